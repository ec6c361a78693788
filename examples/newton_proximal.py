"""Monteiro and Svaiter's Newton proximal extragradient (SIAM J. Optim. 22, 2012), on a box.

A step is a proximal step from v on the linearisation of F, with λ‖x − v‖ = 1/L. The centre v may
leave the box, so F is linearised at its projection.

Run it with: pytest examples/newton_proximal.py
"""

from collections.abc import Iterator

from newton_step import newton_step
from numpy.linalg import norm

from perseus_verify import Case, assert_sound


def newton_proximal(case: Case) -> Iterator[dict[str, object]]:
    L, v = float(case.lipschitz), case.x0
    while True:
        nearest = case.project(v)
        g, J = case.operator(nearest), case.jacobian(nearest)
        x = newton_step(v, g + J @ (v - nearest), J, L, case.project)
        if not (r := norm(x - v)):
            return
        lam = 1 / (L * r)
        v = x - lam * (case.operator(x) - g - J @ (x - nearest))
        yield {"x": x, "v": v, "lam": lam}


LET = {"r": "norm(x[k] - v[k-1])", "tangent": "taylor(project(v[k-1]), x[k])"}
RULES = {
    "proximal step": "x[k] == project(v[k-1] - lam[k]*tangent)",
    "length": "L*lam[k]*r == 1",
    "update": "v[k] == x[k] - lam[k]*(F(x[k]) - tangent)",
}
CLAIMS = {
    "descent": "2*lam[k]*dot(F(x[k]), x[k] - u) + 3/4*r^2 <= norm(v[k-1] - u)^2 - norm(v[k] - u)^2",
    "rate": "gap(average(x, lam, k)) <= L*D^3/sqrt(3*k^3)",
}


def test_newton_proximal() -> None:
    covered = assert_sound(
        newton_proximal, arithmetic="float64", sets=["box"], let=LET, rules=RULES, claims=CLAIMS
    )
    print(covered)
