"""Drawn problems keep the constants that they state, on the whole of their set."""

from dataclasses import replace
from itertools import combinations
from math import factorial
from random import Random

import pytest
from flint import fmpq
from hypothesis import find, given, settings
from hypothesis import strategies as st

from instances.arithmetic.reals import (
    add,
    distance_squared,
    dot,
    midpoints,
    nonnegative_power,
    precision,
    scale,
    subtract,
)
from instances.drawing.blueprints import FAMILIES, Blueprint, draw_problem, draw_region
from instances.drawing.choices import built, changed
from instances.drawing.pliant import draw_pliant
from instances.drawing.regions import KINDS, far_point
from instances.drawing.shrinking import shrink
from instances.sets import Ball, Product
from lemmas.certify.solution import is_solution
from perseus_verify import InputError, problems, sets

EVERY_SET = Blueprint(KINDS, unbounded=(False, True))
STYLES = ("rich", "spinning", "slow", "bent", "uphill")


def distance(x, y, exponent):
    return nonnegative_power(distance_squared(x, y), fmpq(exponent, 2))


def rise(F, x, y):
    return dot(subtract(F.value(x), F.value(y)), subtract(x, y))


def points_of(problem, core, random):
    """The two ends of the dip come first. The others lie from very near x* to far off the core."""
    X, solution = problem.X, problem.known.solution
    far, width = far_point(core, solution), max(subtract(core.upper, core.lower))
    points = [far, midpoints(scale(fmpq(1, 2), add(far, solution))), problem.start, solution]
    for reach in (fmpq(1, 1000), fmpq(1, 3), 1, 1, 30, 10**4):
        way = [fmpq(random.randint(-99, 99), 99) * reach * width for _ in solution]
        points.append(X.nearby(midpoints(add(solution, way))))
    return points


@precision(400)
def broken_promises(problem, points, order, family):
    F, known = problem.F, problem.known
    mu, pairs = known.mu or 0, list(combinations(points, 2))
    exponent = order + 1 if family.startswith("uniform") else 2
    models = {(v, q): F.taylor(v, q - 1) for v in points for q in known.lipschitz}
    kept = {
        "solution": is_solution(problem, known.solution) and problem.X.contains(problem.start),
        "L": not any(
            distance(F.value(x), models[v, q].value(subtract(x, v)), 1)
            > L * distance(x, v, q) / factorial(q)
            for v, x in pairs
            for q, L in known.lipschitz.items()
        ),
        "L is stated": set(range(1 if problem.X.bounded else order, order + 1))
        <= set(known.lipschitz),
        "μ is stated": bool(mu) == family.startswith(("uniform", "strong")),
        "Minty": not any(
            dot(F.value(x), subtract(x, known.solution))
            < mu * distance(x, known.solution, exponent)
            for x in points
        ),
        "monotone": not any(rise(F, x, y) < mu * distance(x, y, exponent) for x, y in pairs)
        if known.monotone
        else rise(F, *points[:2]) < 0,
    }
    return [name for name, holds in kept.items() if not holds]


def draw(order, family, blueprint, random):
    """With the dials turned, as a search turns them."""

    def build(choices):
        return draw_problem(choices, order, family, blueprint)

    made = built(build, random.randrange).made
    dials = {name: random.randint(-40, 40) for name in made if made[name].options is None}
    problem, made = built(build, random.randrange, changed(made, dials))
    core = built(lambda choices: draw_region(choices, blueprint), None, made).value.core
    with precision(128):
        return problem, points_of(problem, core, random)


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_drawn_problems_keep_their_promises(order, family):
    random = Random(f"{order} {family}")
    blueprints = [EVERY_SET] * 8 + [replace(EVERY_SET, style=style) for style in STYLES]
    for blueprint in [*blueprints, replace(EVERY_SET, max_dimension=7, widest=True)]:
        scaled = replace(blueprint, well_scaled=random.random() < 0.5)
        problem, points = draw(order, family, scaled, random)
        assert problem.known.monotone == family.endswith("monotone")
        assert not broken_promises(problem, points, order, family), problem


def test_a_wrong_constant_would_be_noticed():
    problem, points = draw(2, "uniformly-monotone", replace(EVERY_SET, style="slow"), Random(0))
    known = problem.known
    wrong = replace(
        known, lipschitz={q: L / 100 for q, L in known.lipschitz.items()}, mu=known.mu * 100
    )
    found = broken_promises(replace(problem, known=wrong), points, 2, "uniformly-monotone")
    assert found == ["L", "Minty", "monotone"]


@pytest.mark.parametrize("location", ["inside", "face", "vertex"])
@settings(max_examples=40)
@given(data=st.data())
def test_the_solution_is_where_it_was_asked_for(location, data):
    problem = data.draw(problems(2, location=location))
    X, x = problem.X, problem.known.solution
    outward = midpoints(add(x, scale(fmpq(1, 1000), subtract(x, X.center()))))
    assert X.contains(outward) == (location == "inside")
    parts = X.factors if isinstance(X, Product) else [X]
    if location == "vertex" and not any(isinstance(part, Ball) for part in parts):
        for way in X.directions():
            nudge = scale(max(subtract(X.upper, X.lower)) / max(map(abs, way)) / 10**6, way)
            assert not all(X.contains(tuple(move(x, nudge))) for move in (add, subtract))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["box", "polytope", "product"])
def test_a_kind_is_unbounded_only_beside_the_whole_space(kind):
    def is_open(problem):
        return not problem.X.bounded and problem.X.describe()["kind"] == kind

    assert find(problems(2, sets=["free", kind], max_dimension=2), is_open)

    @settings(max_examples=10)
    @given(problems(2, sets=[kind]))
    def bounded(problem):
        assert problem.X.bounded
        assert problem.X.describe()["kind"] == kind

    bounded()


def test_an_unknown_kind_is_named():
    with pytest.raises(InputError, match=r"kinds: .*'boxx'.*did you mean 'box'"):
        sets(kinds=["boxx"])


def test_shrinking_finds_the_least_size_that_fails():
    def build(choices):
        return choices.most("dimension", 1, 12), choices.most("steps", 1, 60), choices.flag("odd")

    failing = built(build, lambda options: 1)
    assert failing.value == (12, 60, True)
    assert shrink(build, failing, lambda v: v[0] > 4 and v[1] > 12, 100) == (5, 13, False)
    assert shrink(build, failing, None, 0) == failing.value


def promises_broken_anywhere(draw_it, order, family, seed, share=1):
    """At points all over the space, since a user's method may leave the set."""
    random, blueprint = Random(seed), replace(EVERY_SET, well_scaled=True, everywhere=True)
    problem = built(lambda c: draw_it(c, order, family, blueprint), random.randrange).value
    known, size = problem.known, max(map(abs, subtract(problem.start, problem.known.solution)))
    points = [problem.start, known.solution]
    for reach in (fmpq(1, 9), 1, 1, 3, 3, 20):
        way = [fmpq(random.randint(-99, 99), 99) * reach * size for _ in problem.start]
        points.append(midpoints(add(known.solution, way)))
    known = replace(known, lipschitz={q: share * L for q, L in known.lipschitz.items()})
    broken = set(broken_promises(replace(problem, known=known), points, order, family))
    with precision(128):
        inside = [problem.X.nearby(x) for x in points]
    # The Minty condition is about X, and these points need not show that a dip is not monotone.
    broken -= {"L is stated", "Minty", *(() if known.monotone else ["monotone"])}
    return broken | {"Minty"} & set(broken_promises(problem, inside, order, family))


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("order", [1, 2, 3])
def test_problems_for_users_lemmas_keep_their_promises_everywhere(order, family):
    for seed in range(16):
        draw_it = draw_pliant if seed % 4 else draw_problem
        assert not promises_broken_anywhere(draw_it, order, family, f"{order} {family} {seed}")


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_pliant_problems_L_cannot_be_lowered(order):
    lowered = (
        promises_broken_anywhere(draw_pliant, order, "monotone", seed, fmpq(95, 100))
        for seed in range(100)
    )
    assert {"L"} in lowered
