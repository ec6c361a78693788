"""The damped method: the anchored method with one subproblem, and two calls, in each round.

`lemmas.claims.damped` has its rules. A step solves the variational inequality of

    taylor(P(guess), y) − drift + (y − guess)/λ,    1/λ = max(1/cap, L r^(p−1)/(σ p!))

so λ needs no search. The calls are for the Taylor model at P(guess), and for F at y.
"""

from dataclasses import dataclass
from math import factorial
from typing import ClassVar

from flint import fmpq

from instances.arithmetic.numerals import exact_text, on_grid, rounded
from instances.arithmetic.reals import (
    ONE,
    Point,
    Real,
    Vector,
    add,
    distance_to,
    lightened,
    log2,
    midpoint,
    midpoints,
    precision,
    scale,
    sqrt,
    subtract,
)
from lemmas.certify.anchored.pull import Pulled
from lemmas.certify.recorded.formulas import Formulas
from lemmas.certify.recorded.trace import Value
from lemmas.certify.variant import Variant
from lemmas.claims import damped
from lemmas.terms.nodes import Shape
from perseus_verify.driver.certified import require_finite
from perseus_verify.driver.interface import Request
from perseus_verify.driver.recording import Recorder, Recording
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.exact import Center, ExactSubproblem, Shifted

_NEGLIGIBLE = fmpq(1, 10**6)
_UP = 1 + fmpq(1, 10**4)


@dataclass(frozen=True, kw_only=True)
class Damped(Recording):
    name: ClassVar[str] = "damped"
    records: ClassVar[dict[str, Shape]] = damped.RECORDS
    asks_at: ClassVar[str] = "y"
    # Where L is attained, the only legal λ may be irrational.
    room: ClassVar[fmpq] = fmpq(101, 100)

    def steps_within(self, calls: int) -> int:
        return max(1, calls // 2)

    @precision(64)
    def stated(self, request: Request, last: int) -> Formulas:
        problem = request.problem
        reach = rounded(sqrt(problem.X.farthest(problem.start)[1]) * (1 + _NEGLIGIBLE), 6, "up")
        numbers = {"T": request.steps, "D0": exact_text(reach or ONE), **damped.FACTORS}
        return Formulas(
            {name: str(value) for name, value in numbers.items()} | damped.LET,
            {name: rule.text for name, rule in damped.RULES.items()},
            {name: claim.text.replace("[k]", f"[{last}]") for name, claim in damped.CLAIMS.items()},
        )

    def step(self, run: Recorder) -> dict[str, Value]:
        X, (y, model, theta) = run.problem.X, _solved(run)

        # Exact means would grow longer at each step. So x and w are rounded, and y and g follow.
        weight = theta * run["b[k-1]^(p-1)"]
        share = weight * run["b[k-1]"] / (total := run["total[k-1]"] + weight)
        places = run.digits - log2(run["D0"]) * 3 // 10
        inside = _toward(y, X.center(), fmpq(1, 10**run.digits))
        x = X.nearby(on_grid(_toward(run["x[k-1]"], inside, share), places + 10))
        if X.contains(beside := _toward(run["x[k-1]"], x, 1 / share)):
            y = beside
        else:
            x = _toward(run["x[k-1]"], y, share)
        require_finite(run.problem, F_y := run.problem.F.value(lightened(y)))
        w = _toward(run["w[k-1]"], subtract(F_y, model), share)
        w = on_grid(w, places + log2(run["first"] * total) * 3 // 10)
        return {"x": x, "y": y, "g": _toward(run["w[k-1]"], w, 1 / share), "w": w, "theta": theta}


def _solved(run: Recorder) -> tuple[Point, Vector, fmpq]:
    """y, the model's value there, and θ. Each case of the maximum in 1/λ is tried alone."""
    p, cap = run.order, midpoint(run["cap[k-1]"])
    M = rounded(1 / (run["sigma"] * p), 9)

    def case(is_full: bool) -> tuple[Point, Vector, Real]:
        """The last is the strain that a full step of this length would have, over σ."""
        weight, share = (cap, _NEGLIGIBLE) if is_full else (cap / _NEGLIGIBLE, ONE)
        y = newton.solution(sub := _subproblem(run, weight, M * share))
        length = distance_to(y, run["guess"], p - 1)
        return y, sub.model(y), cap * M * run.L * length / factorial(p - 1)

    # Most steps are full. Beyond p = 2, the bare Taylor model is safe only for a short step.
    if p == 2 and (full := case(True))[2] < 1:
        return *full[:2], ONE
    y, model, excess = case(False)
    if excess * _UP > 1:
        return y, model, min(ONE, rounded(_UP / excess, 5, "up"))
    return *case(True)[:2], ONE


def _subproblem(run: Recorder, weight: fmpq, M: fmpq) -> ExactSubproblem:
    """With both (y − guess)/weight and Algorithm 1's regularisation. One of them is negligible."""
    p, guess, v = run.order, run["guess"], run["project(guess)"]
    G = Pulled(run.problem.F, midpoints(add(guess, scale(weight, run["drift"]))), weight)
    model = Shifted(G.taylor(v, p - 1), subtract(guess, v))
    center = Center(run.problem, p, guess, run.digits, False, model)
    require_finite(run.problem, center.F_v)
    return ExactSubproblem(center, Variant(p, M, ONE, (ONE, ONE)), run.L)


def _toward(start: Vector, end: Vector, share: Real) -> Point:
    return midpoints(add(start, scale(share, subtract(end, start))))
