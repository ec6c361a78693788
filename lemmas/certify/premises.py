"""The premises of the claims: proved on all of X where that is cheap, else tested on the run.

Every method's run is held to these same tests.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, permutations
from math import factorial
from typing import Literal, NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import short_text
from instances.arithmetic.reals import (
    HALF,
    ZERO,
    Point,
    Vector,
    add,
    at_most,
    distance_squared,
    distance_to,
    dot,
    midpoints,
    power,
    scale,
    subtract,
)
from instances.bounds.lipschitz import certified_lipschitz
from instances.bounds.monotonicity import certified_modulus
from instances.bounds.opposed import has_opposed_pair
from instances.bounds.uniform import certified_uniform_modulus
from instances.errors import InputError
from lemmas.certify.solution import enclose_solution, exact_solution
from lemmas.certify.trace import Trace
from lemmas.terms.evaluation import Absent
from lemmas.terms.sides import Sides

Standing = Literal[
    "proved", "by construction", "checked on this run", "assumed", "refuted", "fails", "unknown"
]
Locator = Callable[[Trace], Point | None]

NO_SOLUTION = "no solution x* could be certified"
_NO_MU = "the trace has no μ"
_OPPOSED = "⟨F(x) − F(y), x − y⟩ < 0"


@dataclass(frozen=True)
class Premise:
    """`refuted` contradicts what the problem or the trace states. `fails` contradicts nothing."""

    name: str
    standing: Standing
    detail: str = ""
    overlaps: bool = field(default=False, repr=False)  # so more precision may settle it

    @property
    def missing(self) -> str | None:
        """Why a claim that needs this premise does not apply, if it does not."""
        if self.standing not in ("refuted", "fails", "unknown"):
            return None
        verb = "fails" if self.standing == "fails" else f"is {self.standing}"
        return f"the premise {self.name} {verb}" + (f": {self.detail}" if self.detail else "")


class Facts:
    """What can be proved about a trace's problem, each part computed once and only if needed."""

    def __init__(self, trace: Trace, locate: Locator | None) -> None:
        self.trace, self.problem, self.known = trace, trace.problem, trace.problem.known
        self._locate = locate
        self._moduli: dict[int, fmpq] = {}

    @cached_property
    def modulus(self) -> fmpq | None:
        return certified_modulus(self.problem)

    @cached_property
    def monotone(self) -> Standing | None:
        if self.known.by_construction:
            return "by construction" if self.known.monotone else None
        if self.modulus is not None:
            return "proved"
        return "assumed" if self.known.monotone else None

    @cached_property
    def smooth(self) -> Standing | None:
        return self.lipschitz(self.trace.order, self.trace.lipschitz_range[0])

    def lipschitz(self, order: int, L: fmpq) -> Standing | None:
        if self.known.by_construction and self.known.lipschitz.get(order, L + 1) <= L:
            return "by construction"
        try:
            return "proved" if certified_lipschitz(self.problem, order) <= L else None
        except InputError:
            return None

    def growth(self, mu: fmpq, order: int, monotone: bool) -> Standing | None:
        """Of μ‖x − x*‖^(order+1), in the monotone or in the Minty form."""
        known = self.known
        if known.by_construction:
            built = known.mu and known.mu >= mu and known.mu_order == order
            return "by construction" if built and (known.monotone or not monotone) else None
        if order not in self._moduli:
            self._moduli[order] = certified_uniform_modulus(self.problem, order) or ZERO
        return "proved" if self._moduli[order] >= mu else None

    @cached_property
    def _located(self) -> Point | None:
        return self._locate(self.trace) if self._locate else None

    def solution(self) -> Vector | None:
        """An exact x* if one is found, and otherwise balls that hold one."""
        problem, stated = self.problem, self.known.solution
        if stated and (exact := exact_solution(problem, stated)):
            return exact
        if self._located and (exact := exact_solution(problem, self._located)):
            return exact
        return enclose_solution(problem, filter(None, (self._located, stated)), self.modulus)


class Watch:
    """An inequality that a premise implies, at each step."""

    def __init__(self) -> None:
        self.failed_at: int | None = None
        self.open = self.seen = False

    def see(self, step: int, outcome: bool | None) -> None:
        self.seen = True
        if outcome is False:
            self.failed_at = self.failed_at or step
        self.open |= outcome is None

    def premise(self, name: str, prior: Standing | None, stated: bool, failure: str) -> Premise:
        if self.failed_at:
            standing: Standing = "refuted" if stated or prior else "fails"
            return Premise(name, standing, f"at step {self.failed_at}, {failure}")
        if prior and (prior != "assumed" or self.open or not self.seen):
            return Premise(name, prior)
        if self.open or not self.seen:
            why = "the enclosures overlap" if self.open else "no step could be checked"
            return Premise(name, "unknown", why, self.open)
        return Premise(name, "checked on this run")


class Visit(NamedTuple):
    """A point of X that a run has reached."""

    x: Point
    F_x: Vector
    fits: bool | None  # whether the Taylor remainder on the way to x is within L r^p/p!
    partner: "Visit | None" = None  # an earlier point that a proof pairs with this one


class Premises:
    """Watches one replay, and then says how each premise stands."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self._previous: Visit | None = None
        self._mu, self._growth_order = facts.trace.growth
        self._remainder, self._pairs, self._minty = Watch(), Watch(), Watch()
        self._monotone_growth, self._minty_growth = Watch(), Watch()

    @cached_property
    def solution(self) -> Vector | None:
        return self.facts.solution() if self.facts.trace.steps else None

    @cached_property
    def _F_solution(self) -> Vector:
        return self.facts.problem.F.value(self.star())

    def star(self) -> Vector:
        if not self.solution:
            raise Absent(NO_SOLUTION)
        return self.solution

    def mu(self) -> fmpq:
        if not self._mu:
            raise Absent(_NO_MU)
        return self._mu

    def see(self, step: int, visit: Visit) -> None:
        x, F_x, proved = visit.x, visit.F_x, self.facts.monotone == "proved"
        self._remainder.see(step, visit.fits)
        for other in () if proved else filter(None, (self._previous, visit.partner)):
            self._pairs.see(
                step, at_most(ZERO, dot(subtract(F_x, other.F_x), subtract(x, other.x)))
            )
        self._previous = visit
        if (proved and not self._mu) or not self.solution:
            return
        offset = subtract(x, self.solution)
        minty, monotone = dot(F_x, offset), dot(subtract(F_x, self._F_solution), offset)
        self._minty.see(step, at_most(ZERO, minty))
        self._pairs.see(step, at_most(ZERO, monotone))
        if self._mu:
            growth = self._mu * distance_to(x, self.solution, self._growth_order + 1)
            self._minty_growth.see(step, at_most(growth, minty))
            self._monotone_growth.see(step, at_most(growth, monotone))

    def see_bounds(self, step: int, found: list[Sides]) -> None:
        """A gap's upper end rests on monotonicity, so a test point above it refutes that."""
        if any(sides.least is not None and sides.least > sides.small for sides in found):
            self._pairs.see(step, False)

    def __getitem__(self, name: str) -> Premise:
        if name.startswith(("uniform ", "strong ")):
            return self._growth(name)
        return {
            "smoothness": self._smoothness,
            "monotonicity": lambda: self._monotonicity,
            "Minty": self._minty_condition,
            "μ and L on all of X": self._constants_everywhere,
        }[name]()

    def _smoothness(self) -> Premise:
        prior = self.facts.smooth if self._remainder.open else None
        failure = "the Taylor remainder exceeds L r^p/p!, so L is too small"
        return self._remainder.premise("smoothness", prior, True, failure)

    @property
    def _is_denied(self) -> bool:
        return self.facts.known.monotone is False and not self.facts.monotone

    @cached_property
    def _monotonicity(self) -> Premise:
        """The gap needs it between x_k and every point of X, which no run can check."""
        name, prior, problem = "monotonicity", self.facts.monotone, self.facts.problem
        if self._pairs.failed_at:
            return self._pairs.premise(name, prior, False, f"two points have {_OPPOSED}")
        if self._is_denied:
            return Premise(name, "fails", "the problem says so")
        ends = (problem.start, *(step.x for step in self.facts.trace.steps[-1:]))
        if prior in (None, "assumed") and has_opposed_pair(problem, ends):
            return Premise(
                name, "refuted" if prior else "fails", f"two points of X have {_OPPOSED}"
            )
        hint = "no proof was found; `monotone = true` under [known] assumes it"
        return Premise(name, prior) if prior else Premise(name, "unknown", hint)

    def _minty_condition(self) -> Premise:
        prior = None if self._monotonicity.missing else self.facts.monotone
        if not self.solution:
            return Premise("Minty", prior) if prior else Premise("Minty", "unknown", NO_SOLUTION)
        if self.facts.known.by_construction and self.facts.known.solution:
            prior = "by construction"
        failure = "⟨F(x_k), x_k − x*⟩ < 0 for the x* in use; [known] can state another solution"
        return self._minty.premise("Minty", prior, False, failure)

    def _growth(self, name: str) -> Premise:
        mu, monotone = self._mu, name.endswith("monotonicity")
        if not mu or not self.solution:
            return Premise(name, "unknown", NO_SOLUTION if mu else _NO_MU)
        # The proofs need the growth only along the run, so what F does elsewhere is no obstacle.
        if monotone and (self._pairs.failed_at or self._is_denied):
            return Premise(name, "fails", "F is not monotone")
        prior = self.facts.growth(mu, self._growth_order, monotone)
        watch = self._monotone_growth if monotone else self._minty_growth
        # The monotone form implies the Minty form, so only the latter's failure refutes μ.
        return watch.premise(name, prior, not monotone, f"μ = {short_text(mu)} is too large")

    def _constants_everywhere(self) -> Premise:
        """The proofs need μ and L only along the run. A counterexample needs them on all of X."""
        facts, name = self.facts, "μ and L on all of X"
        trace, X, F = facts.trace, facts.problem.X, facts.problem.F
        mu = self.mu()
        if facts.smooth and facts.growth(mu, trace.order, monotone=True):
            return Premise(name, "proved")
        probes = {X.nearby(X.lower), X.nearby(X.upper), X.center(), facts.problem.start}
        probes |= {midpoints(scale(HALF, add(x, y))) for x, y in combinations(probes, 2)}
        p, L = trace.order, trace.lipschitz_range[0]
        for x, v in permutations(filter(X.contains, sorted(probes)), 2):
            h = subtract(x, v)
            rise = dot(subtract(F.value(x), F.value(v)), h)
            if at_most(mu * distance_to(x, v, p + 1), rise) is False:
                return Premise(name, "refuted", f"μ = {short_text(mu)} is too large")
            error = distance_squared(F.value(x), F.taylor(v, p - 1).value(h))
            if at_most(error, power(L / factorial(p), 2) * distance_to(x, v, 2 * p)) is False:
                return Premise(name, "refuted", f"L = {short_text(L)} is too small")
        return Premise(name, "unknown", "a counterexample needs both proved, and they could not be")
