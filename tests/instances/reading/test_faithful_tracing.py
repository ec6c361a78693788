"""A Python function is solved as the function that it is, or refused by name."""

import itertools
import pickle
from fractions import Fraction

import numpy as np
import pytest

from instances.arithmetic.floats import floats
from perseus_verify import InputError, load_problem, solve
from tests.helpers import point

A = np.array([[3, -1, 0], [1, 2, 0.5], [0, -0.25, 1]])
X = np.array([0.8, -0.3, 0.55])
norm = np.linalg.norm
ORDINARY = [
    *(lambda x, q=q: x * norm(x, q) for q in (1, 2, 3, 2.5, -1, np.inf, -np.inf)),
    *(lambda x, q=q: x * norm(A * x, q) for q in (None, "fro", 1, -1, np.inf, -np.inf)),
    lambda x: x / norm(x, keepdims=True),
    lambda x: norm(A * x, ord=4, axis=1, keepdims=True),
    lambda x: norm(A * x, np.inf, axis=0),
    lambda x: x * np.linalg.vector_norm(A * x, ord=3) + np.linalg.vector_norm(x, keepdims=True),
    lambda x: x.real + x[0].real + np.real(x[1]) + x.conj() + x.imag,
    lambda x: x * x.var() + np.std(x) + np.var(x, ddof=1),
    lambda x: (A * x).std(axis=0) + np.var(A * x, 1, keepdims=True).ravel(),
    lambda x: x * np.vecdot(x, x) + np.vecdot(A, x) + np.linalg.vecdot(A, A * x, axis=0),
    lambda x: np.minimum(np.array([x[0], 1.0, x[1]]), 0.5),
    lambda x: np.sin(np.array([[x[1], 2, 0.5]])),
    lambda x: np.exp(np.hstack([x[0], 0.0, x[2]])),
    lambda x: np.clip(x, -np.inf, 0.6) + np.clip(x[1], 0, np.inf) + x.clip(0),
    lambda x: np.maximum(x, [-np.inf, 0, 1]),
    lambda x: np.asarray(x, dtype=float) * np.array([x[2], 1, x[0]], float),
]
if hasattr(np, "matvec"):
    ORDINARY.append(lambda x: np.matvec(A, x) + np.vecmat(x, A))


@pytest.mark.parametrize("function", ORDINARY)
def test_an_ordinary_spelling_is_traced(function):
    array = np.array
    F = load_problem({"operator": function, "start": [1, 2, 3]}).F
    assert floats(F.value(point(*X))) == pytest.approx(np.ravel(function(X)), rel=1e-12)
    assert np.array is array


def sorted_in_place(x):
    y = x.copy()
    y.sort()
    return y


def with_a_fallback(x):
    try:
        return x if x.sum() < 1e6 else 2 * x
    except:  # noqa: E722
        return x


def with_a_solver(x):
    try:
        return np.linalg.solve(np.eye(3), x)
    except TypeError:
        return x


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (np.sort, "np.sort"),
        (lambda x: x[np.argsort(x).ravel()], "np.argsort"),
        (lambda x: np.partition(x, 0), "np.partition"),
        (lambda x: x - np.median(x), "np.median"),
        (lambda x: np.nan_to_num(np.log(x)), "np.nan_to_num"),
        (lambda x: x * np.nan_to_num(x[0]), "np.nan_to_num"),
        (lambda x: x * norm(A * x, 2), "np.linalg.norm, formulas have no norm of order 2"),
        (lambda x: x * norm(x, 0), "no norm of order 0"),
        (lambda x: np.asarray(x, np.float32), "rounds a variable to float32"),
        (lambda x: x + np.ma.masked_greater([1.0, 2.0, 3.0], 2), "masked"),
        (lambda x: np.exp([x[0], 0.0, 1.0]), r"np.array\(...\) around"),
        (sorted_in_place, "of sorted_in_place, it compares"),
        (with_a_fallback, "of with_a_fallback, it compares"),
        (with_a_solver, "np.linalg.solve"),
    ],
)
def test_what_no_formula_can_say_is_refused_by_name(function, words):
    with pytest.raises(InputError, match=words):
        load_problem({"operator": function, "start": [1, 2, 3]})


def test_the_answer_is_held_against_the_function():
    def bends_far_away(x):
        return x - 400 if x.dtype == object or x[0] < 100 else 2 * x - 500

    problem = load_problem({"operator": bends_far_away, "start": [1]})
    with pytest.raises(InputError, match=r"at the point found: .* differ at \[400.0\]: 300"):
        solve(problem)
    assert solve(pickle.loads(pickle.dumps(problem))).x == (400,)


def test_an_answer_where_the_function_has_no_value_is_refused():
    def drops_a_logarithm(x):
        return x + 70 + np.zeros((1, 1)) @ np.log(x + 50)

    with pytest.raises(InputError, match=r"no value at \[-70.0\]"):
        solve({"operator": drops_a_logarithm, "start": [1]})


def test_a_zero_factor_keeps_the_domain():
    F = load_problem({"operator": lambda x: x + 0 * np.sqrt(x), "start": [1]}).F
    assert np.isnan(floats(F.value(point(-1)))[0])


@pytest.mark.parametrize(
    ("function", "root"),
    [
        (lambda x: x + 0.1 + 0.2 - 0.3, 0),  # floats miss 0
        (lambda x: x - 901 + np.exp(x) / np.exp(x), 900),  # floats overflow
    ],
)
def test_the_faults_of_floats_are_no_mismatch(function, root):
    found = solve({"operator": function, "start": [1]})
    assert found.status == "solved"
    assert abs(found.x[0] - root) < Fraction(1, 10**20)


def test_a_loaded_problem_outlives_its_closure():
    problems = [load_problem({"operator": lambda x: x - c, "start": [0]}) for c in (1, 2)]  # noqa: B023
    found = solve(problems[0])
    assert found.x == (1,)
    assert "has changed since" in found.notes[0]


def test_a_function_that_changes_while_it_is_solved_is_refused():
    steps = itertools.count()
    shift = [0]

    def progress(*_):
        shift[0] = 1 + next(steps)

    with pytest.raises(InputError, match="differ"):
        solve({"operator": lambda x: x**3 - 2 + shift[0], "start": [1]}, progress=progress)


@pytest.mark.parametrize("constant", ["log(-2)", "sqrt(1 - pi)", "1/sin(0)"])
def test_a_gradient_does_not_drop_a_constant_without_a_value(constant):
    with pytest.raises(InputError, match="no finite real value"):
        load_problem({"variables": ["x"], "objective": f"x^2 + {constant}"})
