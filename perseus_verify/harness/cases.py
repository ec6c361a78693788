"""Drawn cases, and the built-in methods that an audit tries on them."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import mpmath
from hypothesis.strategies import SearchStrategy

from instances.arithmetic.numerals import fraction, rounded
from instances.arithmetic.reals import precision
from instances.bounds.lipschitz import default_lipschitz
from instances.drawing.blueprints import FAMILIES, Blueprint, draw_problem
from instances.drawing.choices import Choices, drawn
from instances.problem import Problem
from lemmas.certify.perseus.theory import RESTARTS
from lemmas.certify.restart import proof_length
from lemmas.certify.trace import OUTPUTS
from lemmas.certify.variant import VariantLike, held_to, load_variant
from lemmas.claims.constants import Constants
from lemmas.claims.perseus import CLAIMS
from perseus_verify.algorithm.arguments import Array
from perseus_verify.harness.case import Case as Case
from perseus_verify.methods.perseus import Method
from perseus_verify.subproblem.solvers import Subproblem

DIGITS = 30  # where drawn runs start; the method raises it as needed
USUAL_STEPS = 12
_MAX_RESTART_LENGTH = 2_000


class Plan(NamedTuple):
    """A kind of case. Without `steps` or `restart_length`, they suit the restart's theorem."""

    families: tuple[str, ...]
    restart: str | None = None
    blueprint: Blueprint = Blueprint()
    steps: int | None = None
    restart_length: int | None = None
    outputs: tuple[str, ...] = OUTPUTS


def _plan_for(families: tuple[str, ...], restart: str | None) -> Plan:
    # Most users' problems are plainly monotone, and most tight runs are too.
    return Plan(("monotone",) * 2 * ("monotone" in families) + families, restart)


# The families of drawn problems that meet a premise.
_MEETING = {
    "monotonicity": FAMILIES[:3],
    "uniform monotonicity": ("uniformly-monotone",),
    "strong monotonicity": ("strongly-monotone",),
    "uniform Minty": ("uniform-minty",),
    "strong Minty": ("strong-minty",),
}
SUITED = {
    name: _plan_for(_MEETING.get(statement.premises[-1], FAMILIES), RESTARTS.get(name))
    for name, statement in CLAIMS.items()
}


def draw_case(choices: Choices, plan: Plan, order: int, constants: Constants) -> Case:
    """`constants` are those that the method is held to. They decide how long a restart is."""
    blueprint, restart, in_floats = plan.blueprint, plan.restart, plan.blueprint.well_scaled
    # A run soon lands on a solution at a vertex, and a long restart then shows little.
    if restart == "uniform" and not choices.flag("anywhere"):
        blueprint = replace(blueprint, locations=("inside",))
    problem = draw_problem(choices, order, choices.among("family", plan.families), blueprint)
    L, mu = problem.known.lipschitz[order], problem.known.mu if restart else None
    if in_floats:  # a short decimal survives the way through a float
        L, mu = rounded(L, 3, "up"), mu and rounded(mu, 3, "down")

    length = 1 if restart == "local" else plan.restart_length
    if mu and not length:
        length = min(proof_length(constants, order, L / mu), _MAX_RESTART_LENGTH)
    if plan.steps:
        steps = choices.most("steps", 1, plan.steps)
    elif restart == "uniform" and length:
        steps = length + 2  # two more show whether the restart begins from the right state
    else:
        steps = choices.integer("steps", 1, (4 if order < 4 else 3) if restart else USUAL_STEPS)
    outputs = {"uniform": ("average",), "local": ("last",), None: plan.outputs}[restart]
    case = Case(problem, order, fraction(L), steps, choices.among("output", outputs))
    if mu:
        case = replace(case, restart=restart, restart_length=length, mu=fraction(mu))
    if in_floats:
        mu_float = case.mu and float(case.mu)
        case = replace(case, lipschitz=float(case.lipschitz), mu=mu_float, arithmetic="float64")
        case = replace(case, unit=min(1, 10.0 ** (blueprint.length + blueprint.slope)))
    return case


def plain_case(problem: Problem, order: int, steps: int, arithmetic: str) -> Case:
    """One without restarts. Its constants are short decimals, which survive a float."""
    number, mu = float if arithmetic == "float64" else Fraction, problem.known.mu
    with precision(64):
        L = number(fraction(rounded(default_lipschitz(problem, order), 12, "up")))
        growth = number(fraction(rounded(mu, 12, "down"))) if mu else None
    return Case(problem, order, L, steps, "average", mu=growth, arithmetic=arithmetic)


def own_case(choices: Choices, problem: Problem, order: int, steps: int, arithmetic: str) -> Case:
    """On a user's problem, only the number of steps can shrink."""
    return plain_case(problem, order, choices.most("steps", 1, steps), arithmetic)


def cases(claim: str, order: int, variant: VariantLike = "paper") -> SearchStrategy[Case]:
    constants = held_to(load_variant(variant, order))
    return drawn(lambda choices: draw_case(choices, SUITED[claim], order, constants))


def problem_key(case: Case) -> bytes:
    """The same for cases that pose the same problem."""
    posed = case.problem.to_dict()
    text = repr([value for key, value in posed.items() if key not in ("known", "variables")])
    return hashlib.blake2b(text.encode(), digest_size=8).digest()


def plain_key(case: Case) -> Hashable:
    """The same for plain cases that would run alike."""
    return problem_key(case), case.lipschitz, case.steps


@dataclass(frozen=True)
class _Position:
    """A λ rule that keeps to one place in the window."""

    share: Fraction

    def __call__(self, subproblem: Subproblem, x: Array) -> object:
        low, high = subproblem.window(x)
        weight = low + self.share * (high - low)
        # We see x rounded, so we may miss a window of one point. The method corrects a rounded λ,
        # where it would take a Fraction for our last word.
        return weight if low < high else mpmath.mpf(weight.numerator) / weight.denominator


def draw_method(choices: Choices, variant: VariantLike) -> Method:
    """Every kind of legal choice: accurate, barely legal and hostile points, and any λ."""
    solver = choices.among("solver", ("exact", "inexact", "adversarial"))
    rule = choices.among("rule", ("shortest", "longest", None, None))
    step_size = rule or _Position(Fraction(choices.integer("sixteenths", 1, 15), 16))
    return Method(variant=variant, solver=solver, step_size=step_size, digits=DIGITS)


def methods(variant: VariantLike = "paper") -> SearchStrategy[Method]:
    return drawn(lambda choices: draw_method(choices, variant))
