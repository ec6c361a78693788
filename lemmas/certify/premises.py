"""The premises of the claims: proved on all of X where that is cheap, else checked on the run."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, permutations
from math import factorial
from typing import Literal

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
    dot,
    midpoints,
    power,
    scale,
    subtract,
)
from instances.bounds.lipschitz import certified_lipschitz
from instances.bounds.monotonicity import certified_modulus
from instances.bounds.uniform import certified_uniform_modulus
from instances.errors import InputError
from lemmas.certify.inequalities import distance_to, taylor_remainder
from lemmas.certify.replay import Prefix, gain
from lemmas.certify.solution import enclose_solution, exact_solution
from lemmas.certify.trace import Trace
from lemmas.certify.verdict import Sides

Standing = Literal[
    "proved", "by construction", "checked on this run", "assumed", "refuted", "fails", "unknown"
]
Locator = Callable[[Trace], Point | None]

NO_SOLUTION = "no solution x* could be certified"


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
        trace, least = self.trace, self.trace.lipschitz_range[0]
        if self.known.by_construction and self.known.lipschitz.get(trace.order, least + 1) <= least:
            return "by construction"
        try:
            return "proved" if certified_lipschitz(self.problem, trace.order) <= least else None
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


class _Watch:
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


class Premises:
    """Watches one replay, and then says how each premise stands."""

    def __init__(self, facts: Facts) -> None:
        self.facts, self._factor = facts, fmpq(1, factorial(facts.trace.order))
        self.solution = facts.solution() if facts.trace.steps else None
        self._F_solution = facts.problem.F.value(self.solution) if self.solution else None
        self._previous: Prefix | None = None
        self.remainder, self.pairs, self.minty_points = _Watch(), _Watch(), _Watch()
        self._monotone_growth, self._minty_growth, self._one_step = _Watch(), _Watch(), _Watch()

    def see(self, k: Prefix) -> None:
        trace, x = self.facts.trace, k.move.x
        if not trace.contract:
            self.remainder.see(k.number, taylor_remainder(k, self._factor).decided)
        elif k.may_be_best and k.step.weight and trace.problem.X.bounded:
            v, push = k.before.v, scale(k.step.weight, k.F_x)
            worst = trace.problem.X.project(subtract(v, push))
            self._one_step.see(k.number, at_most(ZERO, gain(v, x, push, worst)))
        proved = self.facts.monotone == "proved"
        if self._previous and not proved:
            change = subtract(k.F_x, self._previous.F_x)
            self.pairs.see(k.number, at_most(ZERO, dot(change, subtract(x, self._previous.move.x))))
        self._previous = k
        restart = trace.restart
        if not self.solution or not self._F_solution or (proved and not restart):
            return
        offset = subtract(x, self.solution)
        minty, monotone = dot(k.F_x, offset), dot(subtract(k.F_x, self._F_solution), offset)
        self.minty_points.see(k.number, at_most(ZERO, minty))
        self.pairs.see(k.number, at_most(ZERO, monotone))
        if restart and restart.mu:
            exponent = restart.growth_order(trace.order) + 1
            growth = restart.mu * distance_to(x, self.solution, exponent)
            self._minty_growth.see(k.number, at_most(growth, minty))
            self._monotone_growth.see(k.number, at_most(growth, monotone))

    def see_gap(self, step: int, gap: Sides) -> None:
        """The gap's upper end rests on monotonicity, so a test point above it refutes that."""
        self.pairs.see(step, at_most(gap.from_below, gap.small))

    def one_step(self) -> Premise | None:
        """Theorem 3.7 needs this of its shortest step. Only the recipe implies it."""
        trace = self.facts.trace
        if not (trace.contract and trace.problem.X.bounded):
            return None
        failure = "the shortest step so far has ½‖u − v‖² < λ⟨F(x), x − u⟩ for some u in X"
        return self._one_step.premise("one-step gain", None, False, failure)

    def smoothness(self) -> Premise | None:
        if self.facts.trace.contract:
            return None
        prior = self.facts.smooth if self.remainder.open else None
        failure = "the Taylor remainder exceeds L r^p/p!, so L is too small"
        return self.remainder.premise("smoothness", prior, True, failure)

    def monotonicity(self) -> Premise:
        """The gap needs it between x_k and every point of X, which no run can check."""
        prior = self.facts.monotone
        if self.pairs.failed_at:
            failure = "two points have ⟨F(x) − F(y), x − y⟩ < 0"
            return self.pairs.premise("monotonicity", prior, False, failure)
        if self.facts.known.monotone is False and not prior:
            return Premise("monotonicity", "fails", "the problem says so")
        hint = "no proof was found; `monotone = true` under [known] assumes it"
        return Premise("monotonicity", prior) if prior else Premise("monotonicity", "unknown", hint)

    def minty(self) -> Premise:
        prior = None if self.pairs.failed_at else self.facts.monotone
        if not self.solution:
            return Premise("Minty", prior) if prior else Premise("Minty", "unknown", NO_SOLUTION)
        if self.facts.known.by_construction and self.facts.known.solution:
            prior = "by construction"
        failure = "⟨F(x_k), x_k − x*⟩ < 0 for the x* in use; [known] can state another solution"
        return self.minty_points.premise("Minty", prior, False, failure)

    def monotone_growth(self) -> Premise:
        return self._growth(monotone=True)

    def minty_growth(self) -> Premise:
        return self._growth(monotone=False)

    def _growth(self, monotone: bool) -> Premise:
        trace = self.facts.trace
        restart = trace.restart
        assert restart is not None
        words = (
            "uniform" if restart.kind == "uniform" else "strong",
            "monotonicity" if monotone else "Minty",
        )
        name = " ".join(words)
        if not restart.mu or not self.solution:
            return Premise(name, "unknown", NO_SOLUTION if restart.mu else "the trace has no μ")
        if monotone and self.monotonicity().standing in ("fails", "refuted"):
            return Premise(name, "fails", "F is not monotone")
        prior = self.facts.growth(restart.mu, restart.growth_order(trace.order), monotone)
        watch = self._monotone_growth if monotone else self._minty_growth
        # The monotone form implies the Minty form, so only the latter's failure refutes μ.
        return watch.premise(
            name, prior, not monotone, f"μ = {short_text(restart.mu)} is too large"
        )

    def constants_everywhere(self) -> Premise:
        """The proofs need μ and L only along the run. A counterexample needs them on all of X."""
        facts, name = self.facts, "μ and L on all of X"
        trace, X, F = facts.trace, facts.problem.X, facts.problem.F
        mu = trace.restart.mu if trace.restart else None
        assert mu is not None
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
            if at_most(error, power(self._factor * L, 2) * distance_to(x, v, 2 * p)) is False:
                return Premise(name, "refuted", f"L = {short_text(L)} is too small")
        return Premise(name, "unknown", "a counterexample needs both proved, and they could not be")
