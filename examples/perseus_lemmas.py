"""Lin and Jordan's Perseus (arXiv:2205.03202) for p = 2, with its lemmas typed as formulas.

Run it with: pytest examples/perseus_lemmas.py
"""

from collections.abc import Iterator

from newton_step import newton_step
from numpy.linalg import norm

from perseus_verify import Case, assert_sound


def perseus(case: Case) -> Iterator[dict[str, object]]:
    L, s = float(case.lipschitz), 0 * case.x0
    while True:
        v = case.project(case.x0 + s)
        x = newton_step(v, case.operator(v), case.jacobian(v), 5 * L, case.project)
        if not (r := norm(x - v)):
            return
        lam = 1 / (12 * L * r)
        s = s - lam * case.operator(x)
        yield {"x": x, "v": v, "lam": lam}


LET = {
    "r": "norm(x[k] - v[k])",
    "model": "taylor(v[k], x[k]) + 5*L*r*(x[k] - v[k])",
}
RULES = {
    "centre": "v[k] == project(x0 - sum(lam[j]*F(x[j]) for j in range(1, k)))",
    "feasible": "x[k] == project(x[k])",
    "subproblem": "dot(model, x[k] - u) <= L*r^3/2",
    "window": "1/32 <= lam[k]*L*r/2 <= 1/22",
}
CLAIMS = {
    "steps": "sum(r[j]^2 for j in range(1, k + 1)) <= 4*R^2",
    "rate": "gap(average(x, lam, k)) <= 16*L*D^3/k^(3/2)",
}


def test_perseus() -> None:
    print(
        assert_sound(
            perseus, arithmetic="float64", sets=["box"], let=LET, rules=RULES, claims=CLAIMS
        )
    )
