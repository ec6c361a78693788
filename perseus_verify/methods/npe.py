"""Monteiro and Svaiter's Newton proximal extragradient (SIAM J. Optim. 22, 2012), for p = 2.

A step is an inexact proximal step from v on the linearisation of F, with λ‖x − v‖ about 1/L.
n stands for a normal vector of X at x. The centre v may leave X, so F is linearised at P(v).
"""

from dataclasses import dataclass
from typing import ClassVar

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import ONE, distance_to, subtract
from lemmas.certify.recorded.formulas import Formulas
from lemmas.certify.recorded.trace import Value
from lemmas.certify.variant import Variant
from lemmas.terms.nodes import Shape
from perseus_verify.driver.certified import require_finite
from perseus_verify.driver.loop import NeedsPrecision
from perseus_verify.driver.recording import Recorder, Recording
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.exact import Center, ExactSubproblem, Shifted

# Adding M L r (x − v) to the linearisation makes a proximal step with λ = 1/(M L r). So one
# subproblem takes the place of a search for λ.
_M = fmpq(101, 100)


@dataclass(frozen=True, kw_only=True)
class NewtonProximalExtragradient(Recording):
    name: ClassVar[str] = "npe"
    orders: ClassVar[range] = range(2, 3)
    records: ClassVar[dict[str, Shape]] = {"x": "vector", "n": "vector", "lam": "number"}
    formulas: ClassVar[Formulas] = Formulas(
        let={
            "v": "x0 - sum(lam[j]*(F(x[j]) + n[j]) for j in range(1, k))",
            "r": "norm(x[k] - v)",
            "error": "lam[k]*(taylor(project(v), x[k]) + n[k]) + x[k] - v",
        },
        rules={
            "feasible": "distance(x[k]) <= 0",
            "subproblem": "norm(error)^2 + 2*lam[k]*sup(dot(n[k], u - x[k])) <= (r/10)^2",
            "window": "1/2 <= L*lam[k]*r <= 1",
        },
        # With F in place of its linearisation, the relative error is at most σ = 1/10 + 1/2.
        claims={
            "descent": "(1 - (3/5)^2)*r^2 <= norm(v - u)^2 - norm(v[k+1] - u)^2"
            " - 2*lam[k]*dot(F(x[k]), x[k] - u)",
            "gap-rate": "gap(average(x, lam, k)) <= 5/4*L*D^3/k^(3/2)",
        },
    )

    def step(self, run: Recorder) -> dict[str, Value]:
        v, nearest = run["v"], run["project(v)"]
        model = Shifted(run.problem.F.taylor(nearest, 1), subtract(v, nearest))
        center = Center(run.problem, 2, v, run.digits, False, model)
        require_finite(run.problem, center.F_v)
        sub = ExactSubproblem(center, Variant(2, _M, ONE, (ONE, ONE)), run.L)
        x = newton.solution(sub)
        if not (r := distance_to(x, v, 1)) > 0:
            raise NeedsPrecision
        n = tuple(-rounded(entry, run.digits) for entry in sub.model(x))
        return {"x": x, "n": n, "lam": rounded(1 / (_M * run.L * r), 6)}
