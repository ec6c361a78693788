"""Drawn problems: a set, a solution, a start, and terms whose constants hold on the whole set."""

from dataclasses import dataclass, replace
from typing import Literal

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    add,
    midpoints,
    norm,
    precision,
    scale,
    subtract,
    upper,
)
from instances.drawing import regions
from instances.drawing.choices import SCALE, Choices
from instances.drawing.families import Frame, Summand
from instances.drawing.regions import BOUNDED_KINDS, LOCATIONS, Region, vector
from instances.problem import Known, Problem
from instances.sets.base import unit_vector

FAMILIES = (
    *("monotone", "strongly-monotone", "uniformly-monotone"),
    *("minty", "strong-minty", "uniform-minty"),
)
# The families that meet each one's assumption.
WITHIN = {
    "monotone": FAMILIES[:3],
    "strongly-monotone": ("strongly-monotone",),
    "uniformly-monotone": ("uniformly-monotone",),
    "minty": FAMILIES,
    "strong-minty": ("strong-minty", "strongly-monotone"),
    "uniform-minty": ("uniform-minty", "uniformly-monotone"),
}
MAX_DIMENSION = 60

Style = Literal["any", "rich", "spinning", "slow", "crawling", "bent", "uphill", "settling"]


@dataclass(frozen=True)
class Blueprint:
    """What to draw. Every style but "any" starts far from a solution that is inside the set.

    rich      has a rotation and curvature, so that every part of a method matters
    spinning  is like it, with a rotation that outweighs even a heavy regularisation
    slow      has a flat solution and a generous L, so that a long run does not converge
    crawling  is like it, with an L so generous that late steps are about as long as early ones
    bent      has the start on a bend of F, so that its Jacobian there is of no use later
    uphill    has little but a Minty family's dip, so that the first steps grow longer
    settling  is rich, with a solution so near 0 that floats do not keep a method away from it
    """

    kinds: tuple[str, ...] = BOUNDED_KINDS
    max_dimension: int = 4
    widest: bool = False  # whether every draw has that dimension
    locations: tuple[str, ...] = LOCATIONS
    unbounded: tuple[bool, ...] = (False,)  # whether a box, a polytope or a product is
    well_scaled: bool = False
    style: Style = "any"
    length: int = 0  # the power of ten of a well-scaled set's size
    slope: int = 0  # and of a well-scaled F's Jacobian
    interior: bool = False  # whether the start keeps away from the boundary
    everywhere: bool = False  # whether L, μ and monotonicity hold outside X too


def _power_of_ten(choices: Choices, blueprint: Blueprint) -> fmpq:
    anything = (0, 0, 0, 1, -1, 3, -3, 6, -6, 12, -12)
    powers = (blueprint.length,) if blueprint.well_scaled else anything
    return fmpq(10) ** choices.among(SCALE, powers)


def draw_region(choices: Choices, blueprint: Blueprint) -> Region:
    least = min(map(regions.least_dimension, blueprint.kinds))
    d = (choices.most if blueprint.widest else choices.integer)(
        "dimension", least, blueprint.max_dimension
    )
    kind = choices.among("kind", [k for k in blueprint.kinds if regions.least_dimension(k) <= d])
    size, unbounded = (
        _power_of_ten(choices, blueprint),
        choices.among("unbounded", blueprint.unbounded),
    )
    return regions.region(choices, kind, d, size, unbounded, blueprint.style == "settling")


@precision(128)
def draw_problem(choices: Choices, order: int, family: str, blueprint: Blueprint) -> Problem:
    where, plain = draw_region(choices, blueprint), blueprint.style == "any"
    inside = not plain or where.X.describe()["kind"] == "free"
    location = "inside" if inside else choices.among("location", blueprint.locations)
    # Seventeenths are not floats, so float code never meets F = 0 exactly and divides by it.
    solution, normal = regions.spot(
        choices, "solution", where, location, 17 if blueprint.well_scaled else 8
    )
    tiny = midpoints(scale(fmpq(1, 17 * 10**18), [ONE] * len(solution)))
    if blueprint.style == "settling" and where.core.contains(tiny):
        solution = tiny
    frame = Frame(where.X, where.core, solution, order, blueprint.everywhere)
    far = regions.far_point(where.core, solution)
    start = _start(choices, blueprint, where, solution, far) if plain else far
    start = regions.inward(where, start) if blueprint.interior else start

    terms = _monotone_terms(choices, frame, blueprint, start)
    if family not in ("monotone", "minty"):  # which keeps κ, and so T_inner, small
        terms = [_at_most_one(term) for term in terms]
    known, growth = growth_of(frame, family)
    terms = [term.times(choices.dial("weight")) for term in terms] + growth
    terms = terms if known.monotone else only_minty(choices, frame, terms)
    # −F(x*) is in the normal cone. A push of 0 makes a solution on the boundary degenerate.
    push = fmpq(choices.among("push", (8, 0, 1, 2, 4, 16, 24, 32, 64)), 8) * choices.dial("force")
    if not any(factor for term in terms for part in term.parts for factor, _ in part):
        terms = [] if push and any(normal) else [frame.norm_power()]
    terms.append(frame.constant(midpoints(scale(-push, normal))))

    slacks = {
        "any": (1, 1, 1, 2) if known.mu else (1, 1, 1, 2, 10),
        "slow": (16,),
        "crawling": (100**order,),
    }
    slack = fmpq(choices.among("slack", slacks.get(blueprint.style, (1,))))
    size = frame.unit * fmpq(10) ** blueprint.slope
    size = size if blueprint.well_scaled else _power_of_ten(choices, blueprint)
    return frame.problem(terms, start, size, slack, known)


def _start(
    choices: Choices, blueprint: Blueprint, where: Region, solution: Point, far: Point
) -> Point:
    start = regions.spot(choices, "start", where, choices.among("from", LOCATIONS[::-1])).x
    start = far if start == solution else start
    digits = choices.among("nearness", (0, 0, 0, 1) if blueprint.well_scaled else (0, 0, 0, 1, 4))
    nearness = min(ONE, choices.dial("distance") / 10**digits)
    return midpoints(add(solution, scale(nearness, subtract(start, solution))))


def _skew(choices: Choices, d: int) -> list[Point]:
    above = [vector(choices, "skew", d - i - 1, nonzero=i == 0) for i in range(d)]
    return [
        tuple(
            above[i][j - i - 1] if j > i else -above[j][i - j - 1] if j < i else ZERO
            for j in range(d)
        )
        for i in range(d)
    ]


def _monotone_terms(
    choices: Choices, frame: Frame, blueprint: Blueprint, start: Point
) -> list[Summand]:
    d, style, terms = frame.X.dimension, blueprint.style, list[Summand]()
    if style == "bent":
        return [frame.bend(start), frame.norm_power().times(fmpq(1, 32))]
    if style == "uphill":
        return [frame.norm_power().times(fmpq(1, 1000))]
    if style in ("slow", "crawling"):
        return [frame.norm_power(), frame.ridge(_short(vector(choices, "ridge", d, True)), "power")]
    if d > 1 and (style != "any" or choices.flag("rotation")):
        spins = (1, 2, 5) if blueprint.well_scaled or style == "rich" else (1, 5, 50)
        weight = 200 if style == "spinning" else choices.among("spin", spins)
        shrink = (d + 3) // 4  # a random matrix's norm grows with its size
        terms.append(frame.linear(_skew(choices, d)).times(fmpq(weight, shrink)))
    for _ in range(choices.integer("ridges", int(style != "any"), 2)):
        shape = choices.among("shape", (*frame.ridge_shapes, "linear", "norm"))
        a = vector(choices, "ridge", d, nonzero=True)
        a = _short(a) if blueprint.well_scaled or d > 4 else a
        if shape == "linear":
            terms.append(frame.linear([midpoints(scale(a_i, a)) for a_i in a]))
        else:
            terms.append(frame.norm_power() if shape == "norm" else frame.ridge(a, shape))
    # Curvature in every direction keeps the Jacobian regular away from x*, as float code expects.
    if style != "any" or blueprint.well_scaled:
        terms.append(frame.norm_power().times(fmpq(1, choices.among("curvature", (1, 8)))))
    return terms


def _short(a: Point) -> Point:
    """A multiple of a with a length between 1/2 and 1."""
    return midpoints(scale(rounded(1 / norm(a), 1, "down"), a))


def _at_most_one(term: Summand) -> Summand:
    return term.times(rounded(1 / max(ONE, upper(term.lipschitz[max(term.lipschitz)])), 1, "down"))


def growth_of(frame: Frame, family: str) -> tuple[Known, list[Summand]]:
    d, known = frame.X.dimension, Known(monotone=family.endswith("monotone"))
    if family.startswith("strong"):
        identity = frame.linear([unit_vector(d, i) for i in range(d)])
        return replace(known, mu=ONE, mu_order=1), [identity]
    if family.startswith("uniform"):
        mu = fmpq(2) ** (1 - frame.order) if known.monotone else ONE
        return replace(known, mu=mu, mu_order=frame.order), [frame.norm_power()]
    return known, []


def only_minty(choices: Choices, frame: Frame, terms: list[Summand]) -> list[Summand]:
    """With more terms, which keep every Minty condition and make the sum non-monotone."""
    terms = terms + _twists(choices, frame)
    return [*terms, frame.dip(regions.far_point(frame.core, frame.solution), terms)]


def _twists(choices: Choices, frame: Frame) -> list[Summand]:
    d = frame.X.dimension
    # A twist is quadratic, so for p = 1 it has an L only on a bounded set.
    if d == 1 or not (frame.is_confined or frame.order > 1) or not choices.flag("twist"):
        return []
    return [_at_most_one(frame.twist(_skew(choices, d), _short(vector(choices, "lean", d, True))))]
