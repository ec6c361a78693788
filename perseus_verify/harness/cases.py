"""Drawn runs: a problem with the settings to run it, and the methods that an audit tries."""

from dataclasses import dataclass
from fractions import Fraction

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

from instances.arithmetic.numerals import fraction
from instances.drawing.strategies import FAMILIES, problems
from instances.problem import Problem
from lemmas.certify.restart import proof_length
from lemmas.certify.trace import OUTPUTS
from lemmas.certify.variant import VariantLike, held_to, load_variant
from perseus_verify.method.arrays import Array
from perseus_verify.method.parts import Method, Run
from perseus_verify.method.running import run
from perseus_verify.method.subproblem import Subproblem

DIGITS = 30  # where drawn runs start; the method raises it as needed

# The families that meet each claim's premises, and the restart that the claim is about.
_ANY = FAMILIES[:1] * 2 + FAMILIES
SUITED: dict[str, tuple[tuple[str, ...], str | None]] = {
    "taylor-remainder": (_ANY, None),
    "descent": (_ANY, None),
    "regret": (_ANY, None),
    "step-sum": (_ANY, None),
    "lambda-sum": (_ANY, None),
    "gap-rate": (FAMILIES[:1] + FAMILIES[:3], None),
    "restart-contraction": (("uniformly-monotone",), "uniform"),
    "local-rate": (("strongly-monotone",), "local"),
    "residue-rate": (FAMILIES[:1] + FAMILIES[3:4] * 2 + FAMILIES[3:], None),
    "minty-restart": (("uniform-minty",), "uniform"),
    "minty-local": (("strong-minty",), "local"),
}
_MAX_RESTART_LENGTH = 2_000


@dataclass(frozen=True)
class Case:
    """What to run. With a `restart`, begin again after every `restart_length` steps."""

    problem: Problem
    order: int
    lipschitz: Fraction
    steps: int
    output: str
    restart: str | None = None
    restart_length: int | None = None
    mu: Fraction | None = None

    def run(self, method: Method) -> Run:
        if method.is_adaptive:
            return run(self.problem, self.order, min(self.steps, 6), method=method)
        return run(
            self.problem,
            self.order,
            self.steps,
            method=method,
            lipschitz=self.lipschitz,
            output=self.output,
            restart=self.restart,
            restart_length=self.restart_length or "proof",
            mu=self.mu,
        )


@st.composite
def cases(draw: DrawFn, claim: str, order: int, variant: VariantLike = "paper") -> Case:
    families, restart = SUITED[claim]
    # A run soon lands on a solution at a vertex, and a long restart then shows little.
    location = draw(st.sampled_from(("inside", None))) if restart == "uniform" else None
    problem = draw(problems(order, draw(st.sampled_from(families)), location=location))
    L, mu = problem.known.lipschitz[order], problem.known.mu
    if not (restart and mu):
        steps, output = draw(st.integers(1, 12)), draw(st.sampled_from(OUTPUTS))
        return Case(problem, order, fraction(L), steps, output)
    if restart == "local":
        steps = draw(st.integers(1, 4 if order < 4 else 3))
        return Case(problem, order, fraction(L), steps, "last", restart, 1, fraction(mu))
    length = proof_length(held_to(load_variant(variant, order)), order, L / mu)
    length = min(length, _MAX_RESTART_LENGTH)
    # Two steps more show whether the restart begins from the right state.
    return Case(problem, order, fraction(L), length + 2, "average", restart, length, fraction(mu))


@dataclass(frozen=True)
class _Position:
    """A λ rule that keeps to one place in the window."""

    share: Fraction

    def __call__(self, subproblem: Subproblem, x: Array) -> Fraction:
        low, high = subproblem.window(x)
        return low + self.share * (high - low)


def methods(variant: VariantLike = "paper") -> SearchStrategy[Method]:
    """Every kind of legal choice: accurate, barely legal and hostile points, and any λ."""
    inner = st.integers(1, 15).map(lambda sixteenths: _Position(Fraction(sixteenths, 16)))
    return st.builds(
        Method,
        variant=st.just(variant),
        solver=st.sampled_from(("exact", "inexact", "adversarial")),
        step_size=st.sampled_from(("shortest", "longest")) | inner,
        digits=st.just(DIGITS),
    )
