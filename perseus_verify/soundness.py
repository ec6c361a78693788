"""`assert_sound`: its options, and the choice between the paper's claims and the user's own."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

from instances.arithmetic.numerals import decimal_text, integer, rational
from instances.drawing.blueprints import FAMILIES
from instances.drawing.shrinking import TRIES
from instances.drawing.strategies import read_blueprint
from instances.errors import InputError, field
from instances.problem import Problem
from instances.reading.files import PathLike
from instances.reading.problems import ProblemLike, load_problem, read_order
from instances.reading.tables import choice, flag, items
from lemmas.certify.recorded.trace import read_rounding
from perseus_verify.attack.options import ORDERS, given_formulas, read_lemmas
from perseus_verify.attack.siege import Siege
from perseus_verify.attack.tally import LemmaCoverage
from perseus_verify.driver.interface import Runnable
from perseus_verify.harness.case import ARITHMETICS, Case
from perseus_verify.harness.cases import USUAL_STEPS
from perseus_verify.harness.coverage import Coverage
from perseus_verify.harness.judging import Implementation
from perseus_verify.harness.patience import read_patience
from perseus_verify.harness.plans import Reach
from perseus_verify.harness.theorems import Harness, require_suitable
from perseus_verify.methods.perseus import Method

_RESTARTS = 3
_problem: Callable[[Any], Problem] = load_problem


def assert_sound(
    method: Implementation | Runnable | Callable[[Case], Iterable[Mapping[str, object]]],
    *,
    orders: Sequence[int] | None = None,
    examples: int = 8,
    seed: int = 0,
    shrink: bool = True,
    save_to: PathLike = "counterexamples",
    arithmetic: str = "exact",
    sets: Sequence[str] | None = None,
    restarts: bool | int = True,
    max_dimension: int = 12,
    max_steps: int = 60,
    lipschitz_factor: object = None,
    assume: str | None = None,
    claims: Mapping[str, str] | PathLike | None = None,
    rules: Mapping[str, str] | None = None,
    let: Mapping[str, str] | None = None,
    problems: Sequence[ProblemLike] | None = None,
    interior: bool = False,
    rounding: object = None,
    patience: float = 30,
) -> Coverage:
    """Run a method on drawn problems, and raise AssertionError unless every run passes.

    With `claims` or `rules`, the method is a function of a `Case` that yields a dict for each
    step, and its runs are held to those formulas. Without them it is a `Method`, or a function
    that returns `case.trace(...)`, and its runs are held to the paper's claims.

    orders            by default 1, 2 and 3; with formulas, those that the method is seen to have
    examples          the effort: the number of problems of every kind grows with it
    seed              it decides which problems are drawn
    shrink, save_to   a failure is made small, and its trace is saved in that folder
    arithmetic        "exact", or "float64" for well-scaled cases in NumPy floats
    sets              some of "free", "box", "ball", "simplex", "polytope" and "product". Beside
                      "free", the others may be unbounded too. By default all but "free", or "free"
                      alone if neither the method nor the formulas mention a set
    max_dimension     the dimension of the widest cases
    max_steps         the steps of the long cases. A restart's theorem may ask for more
    assume            a family of `problems()`, such as "minty". With formulas, "monotone"
    problems          your own, in place of drawn ones
    interior          whether drawn starts lie strictly inside the set

    With formulas:

    claims, rules, let  dicts from a name to a formula. `claims` may name a TOML file of all three
    rounding            the relative error of a yielded number; for floats 2^−40, about 1e-12
    patience            the seconds that the method may take for one step

    Without them:

    restarts          False for a method without them, or how many to reach; True is three
    lipschitz_factor  allows any L, or one for each step, up to this many times the case's

    The result counts the runs that decided each claim, and prints what was covered. It is evidence
    on those runs, not a proof.
    """
    __tracebackhide__ = True
    has_formulas = not (claims is None and rules is None and let is None)
    with field("orders"):
        listed = list(orders) if isinstance(orders, range) else orders
        if listed is not None and not (orders := items(listed, read_order)):
            raise InputError("give at least one")
    with field("arithmetic"):
        in_floats = choice(arithmetic, ARITHMETICS) == "float64"
    with field("interior"):
        interior = flag(interior)
    blueprint = replace(read_blueprint(max_dimension, sets, "sets"), interior=interior)
    with field("examples"):
        examples = integer(examples, 1, 10**9)
    with field("max_steps"):
        max_steps = integer(max_steps, 1 if has_formulas else USUAL_STEPS, 10**6)
    with field("problems"):
        own = [] if problems is None else items(problems, _problem, noun="problem")
        if problems is not None and (not own or interior or sets is not None):
            raise InputError("give at least one; `sets` and `interior` are for drawn problems")
    with field("assume"):
        family = choice(assume or ("monotone" if has_formulas else "minty"), FAMILIES)
    seed = int(seed) if isinstance(seed, Integral) else seed  # NumPy's print differently
    tries = TRIES if shrink else 0

    if has_formulas:
        if lipschitz_factor is not None:
            raise InputError("lipschitz_factor: with formulas, write the multiple of L in them")
        with field("rounding"):
            allowance = None if rounding is None else read_rounding(rounding)
        seconds = read_patience(patience)
        covered = LemmaCoverage(formulas := given_formulas(let, rules, claims))
        for lemma in read_lemmas(
            method, formulas, orders, family, in_floats, blueprint, sets is not None,
            steps=max_steps, rounding=allowance, patience=seconds, problems=own,
        ):  # fmt: skip
            siege = Siege(lemma, covered, tries, save_to)
            siege.on_problems(own) if own else siege.on_draws(examples, seed)
        return covered

    if rounding is not None:
        raise InputError("rounding: it goes with `claims` or `rules`")
    method = require_suitable(method, in_floats, blueprint.kinds)
    with field("restarts"):
        count = _RESTARTS * restarts if isinstance(restarts, bool) else integer(restarts, 0, 10**4)
    with field("lipschitz_factor"):
        factor = None if lipschitz_factor is None else rational(lipschitz_factor)
        if factor is not None and factor < 1:
            raise InputError(f"must be at least 1, got {decimal_text(factor)}")
    count = 0 if isinstance(method, Method) and method.is_adaptive else count
    blueprint = replace(blueprint, well_scaled=in_floats)
    reach = Reach(blueprint, max_steps, count, examples, family, own)
    harness, coverage = Harness(method, factor, tries, save_to), Coverage()
    for order in orders or ORDERS:
        if failure := harness.first_failure(reach, order, seed, coverage):
            raise AssertionError(failure)
    return coverage
