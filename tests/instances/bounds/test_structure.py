"""Each rule for L and μ: that it proves what it should, and never more than sampling allows."""

import random
from itertools import pairwise
from math import factorial

import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.arithmetic.reals import (
    ZERO,
    add,
    ball,
    balls,
    distance_squared,
    is_finite,
    midpoints,
    norm,
    precision,
    scale,
    subtract,
)
from instances.bounds import lipschitz, monotonicity
from instances.bounds.convexity import Curvature
from instances.bounds.lipschitz import certified_lipschitz
from instances.bounds.monotonicity import certified_modulus
from instances.bounds.spans import reach_on, spans
from instances.operators.evaluation import evaluate
from perseus_verify import InputError, check, load_problem, run
from tests.helpers import on_box, standings
from tests.instances.bounds.sampling import distance, points_in, rise


def box(lower, upper):
    return {"kind": "box", "lower": lower, "upper": upper}


WIDE, FREE, SIMPLEX = box(-4, 5), {"kind": "free"}, {"kind": "simplex"}
BALL = {"kind": "ball", "radius": 2}


def posed(F, X):
    """A text is an objective in x, y and z."""
    keys = {"variables": [*"xyz"], "objective": F} if isinstance(F, str) else on_box(F)
    return load_problem(keys | {"set": X})


def pairs_in(X, count=30):
    """Far apart, and close together."""
    for x, y in pairwise(points_in(X, count, random.Random(1), reach=6)):
        yield x, y
        yield x, midpoints(add(x, scale(fmpq(1, 1000), subtract(y, x))))


@precision(300)
def assert_monotone(problem, mu):
    for x, y in pairs_in(problem.X):
        gain = rise(problem.F, x, y)
        assert not gain < mu * distance_squared(x, y), (x, y)
        assert is_finite(gain) or mu == 0


@precision(300)
def sampled_constant(problem, order, count=30):
    """A lower bound on L, from Taylor remainders."""
    greatest = arb(0)
    for v, x in pairs_in(problem.X, count):
        if x != v:
            model = problem.F.taylor(balls(v), order - 1).value(subtract(x, v))
            error = norm(subtract(problem.F.value(balls(x)), model))
            assert is_finite(error), (v, x)
            greatest = max(greatest, ball(factorial(order) * error / distance(x, v, order)).lower())
    return greatest


CONVEX = [
    "log(1 + exp(x + 2*y)) + log(1 + exp(-z))",
    "log(exp(x) + exp(y) + exp(z))",
    "log(1 + exp(x + y) + 2*exp(y - z))/3",
    "sqrt(1 + x^2 + y^2 + z^2)",
    "sqrt(pi + 3*(x - y)^2 + (z - 1)^2)",
    "(x^2 + y^2 + z^2)^2",
    "x^4 + 2*x^2*y^2 + y^4",
    "max(0, 1 - x - y)^2 + log(cosh(x - z))",
    "exp(x^2 + abs(y - z)^3)",
]
TYPED_OUT = [
    ["exp(x)/(exp(x) + exp(y))", "exp(y)/(exp(x) + exp(y))"],
    ["(2*exp(2*x) + exp(x - y))/(exp(2*x) + exp(x - y))", "-exp(x - y)/(exp(2*x) + exp(x - y))"],
    ["(x - 1)/sqrt(1 + (x - 1)^2 + y^2)", "y/sqrt(1 + (x - 1)^2 + y^2)"],
    ["4*x*(x^2 + y^2) + y", "4*y*(x^2 + y^2) - x"],
    ["x^3 + x*y^2", "x^2*y + y^3"],
    ["x*sqrt(x^2 + y^2)", "y*sqrt(x^2 + y^2)"],
    ["1/(1 + exp(y - x))", "1/(1 + exp(x - y))"],
    ["exp(x)/(3 + 2*exp(x))", "y - sin(y)"],
    ["x^3 - 3*x^2 + 3*x - 2"],
    ["x^5/5 - 4*x^3/3 + 4*x"],
    ["x*abs(2*x)", "((y + abs(y))/2)^2"],
    ["x + sin(y)", "y + tanh(x)"],
    ["min(x, 1) + max(x, -2)"],
]


@pytest.mark.parametrize(
    ("F", "X"),
    [
        *[(F, X) for F in CONVEX + TYPED_OUT for X in (BALL, FREE)],
        *[
            (F, X)
            for F in ("x*log(x) + y*log(y/3) + z*log(z)", ["sqrt(x)", "1 + log(y)"], "-log(x + y)")
            for X in (box("1/100", 2), box(0, "inf"), SIMPLEX)
        ],
        (["sqrt(x)"], box(0, 1)),
        (["x^3 - 3*x"], box(1, "inf")),
        ("exp(x) - x^2/2", box(0, 1)),
    ],
    ids=str,
)
def test_what_is_proved_monotone(F, X):
    problem = posed(F, X)
    mu = certified_modulus(problem)
    assert mu is not None
    assert_monotone(problem, mu)


@pytest.mark.parametrize(
    ("F", "X"),
    [
        (["x^3 - 3*x^2 + (3 - 1e-40)*x"], WIDE),
        (["x^3 - 3*x"], box("1 - 1e-40", "inf")),
        (["-1/x"], WIDE),
        (["tan(x)"], WIDE),
        (["x - 1e-9*x^3"], FREE),
        (["tanh(x) - 1e-30*x"], FREE),
        (["x + 1.001*sin(y)", "y + tanh(x)"], FREE),
        (["exp(x)/(exp(x) + exp(y))", "1.001*exp(y)/(exp(x) + exp(y))"], FREE),
        (["x^3 + 4*x*y^2", "4*x^2*y + y^3"], WIDE),
        ("x^2 - abs(x)", WIDE),
        ("x^2 - max(x, 0)", WIDE),
        ("log(exp(x) - exp(y))", box([2, 0, 0], [3, 1, 1])),
        ("log(1 + x^2 + y^2)", WIDE),
        ("(1 + x^2 + y^2)^0.499", FREE),
        ("sqrt(x^2 + y^2 - 1)", box(1, 2)),
        ("(x^2 + y^2 - 1)^2", WIDE),
        ("(x + y)^3", WIDE),
        ("-pi*exp(x + y^2)", WIDE),
        ("x*log(x)", box(-1, 1)),
    ],
    ids=str,
)
def test_what_is_not_monotone(F, X):
    assert certified_modulus(posed(F, X)) is None


def test_a_saddle_must_be_concave_in_what_it_maximises():
    def modulus(sign):
        function = f"log(exp(x) + exp(y)) + x*z - y*w {sign} sqrt(1 + z^2 + w^2)"
        saddle = {"function": function, "minimize": ["x", "y"], "maximize": ["z", "w"]}
        return certified_modulus(load_problem({"saddle": saddle}))

    assert (modulus("-"), modulus("+")) == (0, None)


def logistic(reach):
    draw = random.Random(0)
    forms = [" + ".join(f"{draw.randint(-9, 9)}/10*{x}" for x in "vwxyz") for _ in range(20)]
    objective = " + ".join(
        [*(f"log(1 + exp({t}))" for t in forms), *(f"{x}^2/20" for x in "vwxyz")]
    )
    return load_problem(
        {"variables": [*"vwxyz"], "objective": objective, "set": box(-reach, reach)}
    )


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_a_logistic_regression_gets_a_usable_constant(order):
    sampled = sampled_constant(logistic(1), order)
    for reach in (1, 3, 10**6):
        assert sampled <= certified_lipschitz(logistic(reach), order) <= 20 * sampled


def test_a_logistic_regression_keeps_theorem_3_1():
    assert certified_modulus(logistic(3)) == fmpq(1, 10)
    report = check(run(logistic(3), 2, 3))
    assert report.ok
    assert standings(report)["monotonicity"] == "proved"


@pytest.mark.parametrize("order", [1, 2, 3, 5])
@pytest.mark.parametrize("F", [*CONVEX[:4], *TYPED_OUT[:3], *TYPED_OUT[6:8]], ids=str)
def test_constants_on_the_whole_space(F, order):
    L = certified_lipschitz(posed(F, FREE), order)
    sampled = sampled_constant(posed(F, box(-1, 1)), order, count=20)
    assert sampled <= L <= (20 if order < 5 else 200) * sampled


@pytest.mark.parametrize(
    ("formula", "order", "least"),
    [
        ("x*abs(2*x)", 2, 4),
        ("((x + abs(x))/2)^2", 2, 2),
        ("(1 - x)*abs(3*x - 3)", 2, 6),
        ("(x - 1 + abs(1 - x))^2", 2, 8),
        ("max(x, 0)^3", 3, 6),
        ("x*min(x, 0)", 2, 2),
        ("sin(x)*abs(x)", 2, 2),
    ],
)
def test_a_kink_times_a_zero_is_smooth(formula, order, least):
    problem = posed([formula], box(-1, 2))
    L = certified_lipschitz(problem, order)
    assert sampled_constant(problem, order) <= L <= 2 * least
    with pytest.raises(InputError, match="not smooth enough"):
        certified_lipschitz(problem, order + 1)


@pytest.mark.parametrize(
    "formula",
    [
        "(x + 1e-30)*abs(2*x)",
        "(1 + abs(x))^2",
        "cos(x)*abs(x)",
        "max(x, 1)^2",
        "y*abs(x)",
        "(x + y + abs(x))^2",
    ],
)
def test_a_kink_times_anything_else_is_not(formula):
    with pytest.raises(InputError, match="not smooth enough"):
        certified_lipschitz(posed([formula, "y"], box(-1, 2)), 2)


@pytest.mark.parametrize("F", [["x^3"], ["exp(-x)", "x*y"], ["log(x + 9)"]], ids=str)
def test_no_constant_for_what_grows_without_bound(F):
    with pytest.raises(InputError, match="--lipschitz"):
        certified_lipschitz(posed(F, FREE), 1)


@pytest.mark.slow
def test_derivatives_that_outgrow_the_limit_are_refused():
    with pytest.raises(InputError, match=r"order 4 grow beyond .*lower the order"):
        run(on_box("sin(" * 60 + "x" + ")" * 60), 4, 1)


UNARY = [
    *(
        f"{name}({{}})"
        for name in ["exp", "log", "sqrt", "abs", "tanh", "cosh", "sinh", "atan", "sin", "tan"]
    ),
    *(f"({{}})^{q}" for q in ("2", "3", "4", "-1", "-2", "1.5", "0.25", "-0.5")),
    *("-({})", "pi*({})", "1 + {}", "max({}, 0)", "min({}, 1)", "log(1 + exp({}))"),
    *("1/(2 + 3*exp({}))", "({0})*abs({0})"),
]
BINARY = ["{} + {}", "{} - ({})/3", "({})*({})", "exp({}) + exp({})", "1 + ({})^2 + ({})^2"]
formulas = st.recursive(
    st.sampled_from(["x", "y", "x + y", "2*x - 1", "1 - x - y", "x/2 + y/2 + 1"]),
    lambda parts: (
        st.builds(str.format, st.sampled_from(UNARY), parts)
        | st.builds(str.format, st.sampled_from(BINARY), parts, parts)
    ),
    max_leaves=4,
).filter(lambda text: text.count("exp") + text.count("sh(") < 4 and len(text) < 90)
regions = st.sampled_from([box(-1, 2), box(0, 1), box("1/2", "inf"), FREE, SIMPLEX, BALL])


def drawn(F, X):
    keys = {"objective": F} if isinstance(F, str) else {"operator": F}
    try:
        return load_problem({"variables": [*"xy"], "set": X} | keys)
    except InputError:
        return load_problem({"variables": [*"xy"], "set": X, "operator": [0, 0]})


@pytest.mark.slow
@settings(max_examples=300)
@given(formulas, regions, st.booleans())
@precision(200)
def test_spans_and_curvature_hold_at_points(text, X, inside):
    problem = drawn([text, "0"], X)
    graph, roots = problem.F.formulas()
    order, center = graph.reachable(roots), problem.X.center()
    with precision(128):
        found = spans(graph, order, reach_on(problem.X), inside)
    curvature = Curvature(graph, order, found)

    def at(x):
        values = {}
        evaluate(graph, order, x, values)
        return values

    points = points_in(problem.X, 10, random.Random(2), reach=2)
    if inside:
        points = [
            tuple((999 * a + b) / 1000 for a, b in zip(x, center, strict=True)) for x in points
        ]
    for x, y in pairwise(points):
        at_x, at_y, between = at(x), at(y), at(scale(fmpq(1, 2), add(x, y)))
        for n, span in found.items():
            assert not ball(at_x[n]) < span.low
            assert not ball(at_x[n]) > span.high
            assert not (span.nonzero and at_x[n] == 0)
            bend = at_x[n] + at_y[n] - 2 * between[n]
            assert not (n in curvature.convex and bend < ZERO)
            assert not (n in curvature.concave and bend > ZERO)


@pytest.mark.slow
@settings(max_examples=60)
@given(formulas | st.lists(formulas, min_size=2, max_size=2), regions, st.integers(1, 3))
@precision(128)
def test_constants_from_structure_hold_at_points(F, X, order):
    problem = drawn(F, X)
    if (mu := monotonicity._by_structure(problem.X, problem.F)) is not None:
        assert_monotone(problem, mu)
    if (L := lipschitz._by_structure(problem.X, *problem.F.formulas(), order)) is not None:
        assert sampled_constant(problem, order, count=12) <= L
