"""Functions and SymPy expressions, against their own values at a point that tracing never saw."""

import itertools
import math

import numpy as np
import pytest
import scipy.sparse
import scipy.special
import sympy

from instances.arithmetic.floats import floats
from instances.reading.terms import FUNCTIONS
from perseus_verify import InputError, check, load_problem, load_trace, run
from tests.helpers import point

A = np.array([[2, -1, 0], [1, 3, 0.5], [0, -0.25, 1]])
S, b = scipy.sparse.csr_matrix(A), np.array([1, -2, 0.1])
X = np.array([0.3, 0.7, 0.45])
BOX = {"kind": "box", "lower": 0.1, "upper": 0.9}


def filled(x):
    F = np.zeros_like(x)
    F[0] = 1
    F[1:] += np.diff(x) ** 2
    F -= b
    F[2] *= x[0]
    return F


def unpacked(v):
    x, y, z = v
    total = 0
    for u in v:
        total += u
    return x - (y - z), -(x**2) / (-y * z), (-2) ** 2 * 2**-x - total


OPERATORS = [
    lambda x: A @ x + np.tanh(x) - b,
    lambda x: x @ A - np.dot(A, x) + A.dot(x) * x.dot(x) + A.T @ (A @ x - b),
    lambda x: S @ x + S.dot(x) + S * x + x @ S + scipy.sparse.dia_array(A) @ np.exp(x),
    lambda x: x * np.linalg.norm(x) + np.linalg.norm(x - b, 1) + np.linalg.norm(x, np.inf),
    lambda x: x / x.sum() + sum(x) + np.sum(x**2) + np.mean(x) + np.prod(x) + np.cumsum(x),
    lambda x: np.concatenate([x[1:] - x[:-1], [x[-1]]]) + np.roll(x, 1) + x[::-1] + x[[0, 0, 2]],
    lambda x: np.maximum(x, 0.4) - np.minimum(0.5, x[0]) + np.clip(x, 0.4, 0.5) + x.max() + abs(-x),
    lambda x: np.exp(np.array([x[0], x[1] * x[2], -x[0]])) + np.outer(x, b).sum(axis=1),
    lambda x: [x[0] ** (1 / 3), np.pi, np.logaddexp.reduce(x)],
    lambda x: (
        (A * x).sum(0) + np.diag(x) @ b + np.linalg.norm(A * x, axis=1) + np.hstack([x[1:], 1])
    ),
    lambda x: scipy.special.expit(x) + np.einsum("ij,j", A, x),
    filled,
    unpacked,
]


@pytest.mark.parametrize("function", OPERATORS)
def test_a_traced_operator_is_the_function(function):
    problem = load_problem({"operator": function, "start": [0.5] * 3, "set": BOX})
    copy = load_problem(problem.to_dict())
    assert floats(copy.F.value(point(*X))) == pytest.approx(function(X.copy()), rel=1e-12)


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"clip"}))
def test_each_universal_function(name):
    ufunc = getattr(np, name, None) or getattr(scipy.special, name)

    def function(x):
        return 2 / ufunc(*(x + (name == "arccosh"), x[::-1] / 2)[: ufunc.nin]) ** 2

    F = load_problem({"operator": function, "start": [0.5] * 3, "set": BOX}).F
    assert floats(F.value(point(*X))) == pytest.approx(function(X), rel=1e-12)


def test_objectives_saddles_and_named_arguments():
    F = load_problem({"objective": lambda x: x @ A @ x / 2, "start": np.zeros(3)}).F
    assert floats(F.value(point(*X))) == pytest.approx((A + A.T) @ X / 2)
    saddle = {"function": lambda u, v: u * v**2, "minimize": "u", "maximize": "v"}
    problem = load_problem({"saddle": saddle})
    assert (problem.variables, problem.F.value(point(2, 3))) == (("u", "v"), [9, -12])


@pytest.mark.parametrize(
    "keys",
    [
        {"variables": [*"abc"]},
        {"start": np.ones((3, 1))},
        {"set": {"kind": "simplex", "dimension": 3}},
        {"set": {"kind": "box", "lower": np.zeros((3, 1))}, "start": 1},
        {"set": {"kind": "polytope", "Aeq": np.ones(3), "beq": 1}},
    ],
)
def test_the_dimension_comes_from_what_shows_it(keys):
    for function in (lambda x: A @ x - b, lambda x: A @ x - b[:, None]):
        F = load_problem({"operator": function, **keys}).F
        assert floats(F.value(point(*X))) == pytest.approx(A @ X - b)


def assigned(x):
    F = np.zeros(3)
    F[0] = x[0]
    return F


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda x: x if x[0] > 0 else -x, "branches.*`perseus`"),
        (lambda x: np.where(x > 0, x, 0), "branches.*`perseus`"),
        (lambda x: [max(u, 0) for u in x], "np.maximum"),
        (lambda x: [math.exp(u) for u in x], "np.exp.*`perseus`"),
        (assigned, r"line \d+ of assigned, .*np.zeros_like"),
        (np.floor, "no function floor"),
        (lambda x: x * 1j, "not a real number"),
        (lambda x: x + np.inf, "not a finite number"),
        (lambda x: x[7], "IndexError"),
        (lambda x: None, "returns None"),
        (lambda x: x[:2], "returns 2 values, where 3 are"),
        (lambda x, y: x, "takes 2 arguments"),
        (lambda x: np.log(-x), "no finite value"),
        (lambda x, calls=itertools.count(): x + next(calls) / 1000, "differ.*`perseus`"),  # noqa: B008
        (lambda x: 1e-30 * x * (1 + isinstance(x[0], float)), "differ"),
    ],
)
def test_what_cannot_be_traced(function, words):
    with pytest.raises(InputError, match=f"^operator: .*{words}"):
        load_problem({"operator": function, "variables": [*"abc"], "set": BOX})


def test_a_formula_that_doubles_is_refused():
    def squared_often(x):
        for _ in range(100):
            x = x * x + 1
        return x

    with pytest.raises(InputError, match="characters"):
        load_problem({"operator": squared_often, "start": [0]})
    with pytest.raises(InputError, match="number of variables"):
        load_problem({"operator": np.tanh, "set": BOX})


def test_the_trace_of_a_function_stands_alone(tmp_path):
    run({"operator": OPERATORS[0], "start": X, "set": BOX}, 2, 3).trace.save(tmp_path / "t.json")
    assert check(load_trace(tmp_path / "t.json")).ok


@pytest.mark.parametrize("start", [np.ones(3) / 3, [1 / 3] * 3, 1 / 3, np.ones(3, "float32") / 3])
def test_a_float_start_is_moved_onto_the_set(start):
    problem = load_problem({"matrix": A, "start": start, "set": {"kind": "simplex"}})
    assert problem.start == point("1/3") * 3
    assert "moved onto" in problem.notes[0]


@pytest.mark.parametrize("start", [[0.333] * 3, ["0.3333333333333333"] * 3])
def test_any_other_start_outside_is_refused(start):
    with pytest.raises(InputError, match="outside the set"):
        load_problem({"matrix": A, "start": start, "set": {"kind": "simplex"}})


x2, x10, pi = sympy.symbols("x2 x10 pi")


@pytest.mark.parametrize(
    "expression",
    [
        -(x2**2) / (3 * x10) + 0.1 * sympy.sqrt(x2) - sympy.Rational(2, 3) ** x10,
        sympy.Max(x2, x10, 0) * sympy.Abs(x2 - x10) + sympy.E * sympy.pi - sympy.asinh(x2),
        sympy.diff(sympy.log(1 + sympy.exp(x2 * x10)) * sympy.sec(x2) * sympy.atan(x2), x2),
    ],
)
def test_sympy_expressions(expression):
    problem = load_problem({"operator": sympy.Matrix([expression, x10])})
    assert (problem.variables, len(problem.notes)) == (("x2", "x10"), 1)
    expected = float(expression.subs({x2: 0.3, x10: 0.7}))
    assert floats(problem.F.value(point(0.3, 0.7))) == pytest.approx([expected, 0.7])


def test_sympy_symbols_numbers_and_indices():
    y = sympy.IndexedBase("y")
    keys = {"objective": sympy.pi * pi + x2 * y[0, 1] ** 2, "variables": [y[0, 1], pi]}
    box = {"kind": "box", "lower": -sympy.oo, "upper": [sympy.pi, sympy.Float(0.1)]}
    problem = load_problem(keys | {"parameters": {x2: sympy.Rational(1, 2)}, "set": box})
    assert floats(problem.F.value(point(3, 0))) == pytest.approx([3, math.pi])
    assert problem.X.sides[1] == (None, *point("1/10"))


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (sympy.Piecewise((x2, x2 > 0), (0, True)), "no Piecewise"),
        (sympy.gamma(x2), "no gamma"),
        (x2 >= 1, "relation"),
        (sympy.I * x2, "ImaginaryUnit"),
        (x2 + x10, "unknown variable 'x10'"),
        (x2 + sympy.Symbol("x2 + 1"), "not a name"),
        (x2 + pi, "unknown variable 'pi'"),
    ],
)
def test_a_bad_expression(expression, words):
    with pytest.raises(InputError, match=words):
        load_problem({"operator": [expression], "variables": [x2]})
