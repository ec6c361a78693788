"""Indexed names, parameters, min and max, constant formulas, games and sparse matrices."""

import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from flint import arb, fmpq

from instances.arithmetic.reals import is_finite, precision, widen
from perseus_verify import InputError, example_names, load_problem, solve
from tests.helpers import on_box, point
from tests.instances.reading.test_input import CLEAN, assert_refused


def value(keys, *x):
    problem = load_problem(keys)
    copy = load_problem(json.loads(json.dumps(problem.to_dict())))
    assert copy.to_dict() == problem.to_dict()
    assert copy.F.value(point(*x)) == problem.F.value(point(*x))
    return tuple(problem.F.value(point(*x)))


def test_indexed_names_ignore_spaces():
    keys = on_box(["x[1, 2] - 2*w[ north ]", "x[1,2]^2"], variables=["x[1,2]", "w[north]"])
    assert value(keys, 3, 5) == (-7, 9)
    with pytest.raises(InputError, match=r"write 'x\[1,2\]'"):
        load_problem(keys | {"operator": ["x(1, 2)", "0"]})
    with pytest.raises(InputError, match="write 'x1'"):
        load_problem(on_box("x(1)", variables=["x1"]))


def test_parameters_reach_formulas_sets_and_starts():
    parameters = {"a": "1/3", "b": "3*a + 1", "c": [5, "b^2"], "M": [[1, 2], [3, 4]]}
    keys = on_box("a*x + c[2] - M[2,1]", "-b", "c[1]", start="a", parameters=parameters)
    problem = load_problem(keys)
    assert value(keys, 6) == (3,)
    assert (problem.X.sides, problem.start, problem.notes) == (((-2, 5),), point("1/3"), ())


def test_an_irrational_constant_is_exact_in_a_formula_and_rounded_in_a_set():
    problem = load_problem(on_box("x - w", 0, "w", parameters={"w": "pi/2"}))
    assert problem.notes == ("set: 'w' was rounded to 60 digits",)
    with precision(1000):
        assert abs(problem.F.value(point(0))[0] + arb.pi() / 2) < fmpq(1, 10**290)
        assert abs(problem.X.upper[0] - arb.pi() / 2) < fmpq(1, 10**59)


def test_a_rounded_start_is_moved_onto_the_set():
    keys = on_box(["x", "y"], start=["sqrt(1/2)", "sqrt(2)/2"])
    for radius in ("1", "1 - 1e-61"):
        problem = load_problem(keys | {"set": {"kind": "ball", "radius": radius}})
        assert problem.X.contains(problem.start)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [("max(x, 1)", 3), ("min(x, 1)", 1), ("min(5, x, 2*x, x^2, 4)", 3), ("max(2, 7, 1)*x", 21)],
)
def test_min_and_max(formula, expected):
    assert value(on_box(formula), 3) == (expected,)


def test_a_jump_has_no_slope():
    F = load_problem({"variables": ["x"], "objective": "max(x, 0)"}).F
    assert not is_finite(F.taylor([widen(fmpq(0), fmpq(1, 9))], 1).jacobian(point(0))[0, 0])


def test_the_bellman_equation():
    operator = ["x - max(1 + 0.8*x, 0.8*y)", "y - max(2 + 0.8*y, 3 + 0.8*x)"]
    assert solve(on_box(operator, 0, 100)).x == (8, 10)


@pytest.mark.parametrize("name", ["min", "max", "pi", "inf", "nan", "oo"])
def test_a_variable_keeps_its_name_from_a_new_word(name):
    keys = on_box(f"2*{name} - 1", variables=[name])
    assert value(keys, 3) == (5,)
    assert not load_problem(keys).needs_format_2


@pytest.mark.parametrize(
    ("keys", "needed"),
    [
        (on_box("x", 0, "pi"), False),
        ({"game": {"payoff": [[1]]}}, False),
        ({"matrix": np.eye(40), "set": {"kind": "simplex"}}, False),
        (on_box("max (x, 0)"), True),
        (on_box("x", parameters={"a": 1}), True),
        (on_box("x[1]", variables=["x[1]"]), True),
        (on_box("x", 0, "inf"), True),
        ({"matrix": scipy.sparse.eye(2), "set": {"kind": "simplex"}}, True),
    ],
)
def test_which_problems_need_format_2(keys, needed):
    assert load_problem(keys).needs_format_2 == needed


def test_each_player_of_a_game_maximises():
    # The first row dominates, and against it the column player gives up least with the third.
    assert solve({"game": {"payoff": [[5, 4, 3], [2, 1, 0]]}}).x == (1, 0, 0, 0, 1)
    assert solve({"game": {"payoff": [[2, -1], [-1, 1]]}}).x == (Fraction(2, 5), Fraction(3, 5)) * 2
    payoffs = [[[1, 2, 3], [4, 5, 6]], [[7, 8, 9], [10, 11, 12]]]
    assert value({"game": {"payoffs": payoffs}}, 0, 1, 0, 0, 1) == (-3, -6, -10, -11, -12)


TWO_MIXES = {"kind": "product", "factors": [{"kind": "simplex", "dimension": 2}] * 2}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"matrix": [[1, 2, 3], [4, 5, 6]]}, r"2 rows and 3 columns.*\[game\]"),
        ({"matrix": [[1, 2], [4, 5]], "set": TWO_MIXES}, r"4 variables.*\[game\]"),
        ({"matrix": [[1, 2], [4, 5]], "variables": [*"abcd"]}, r"4 variables.*\[game\]"),
        ({"payoff": [[1]]}, r"\[game\]"),
        ({"game": {"payoff": [[1]]}, "set": TWO_MIXES}, "has its own"),
        ({"game": {"payoffs": [[[1, 2]], [[1], [2]]]}}, "1 row and 2 columns"),
        ({"game": {"payoff": [[]]}}, "from 1 to"),
        ({"game": {"payoff": [[1, 2], [3]]}}, "row 2: has length 1"),
        ({"matrix": {"size": 2, "entries": [[0, 1, 5]]}}, "entry 1: .*from 1 to 2"),
        ({"matrix": {"size": 2, "entries": [[1, 1, 5], [1, 1, 5]]}}, "twice"),
        ({"matrix": np.array([[1, np.nan], [0, 1]])}, "row 1: entry 2: .*finite"),
        ({"matrix": [[False]]}, "expected a number"),
    ],
)
def test_a_bad_matrix(keys, words):
    with pytest.raises(InputError, match=words):
        load_problem(keys)


def test_every_spelling_of_a_matrix_is_the_same_operator():
    A = scipy.sparse.diags([-0.1, 2, 0.3], [-1, 0, 2], shape=(50, 50))
    expected = value({"matrix": A.toarray().tolist()}, *range(50))
    assert expected[1] == fmpq(29, 10)
    for matrix in (A, A.todok(), A.todense(), A.toarray(), A.toarray().astype("float32")):
        assert value({"matrix": matrix}, *range(50)) == expected
        model = load_problem({"matrix": matrix}).F.taylor(point(*range(50)), 1)
        assert (model.float_jacobian(point(*range(50))) != A).nnz == 0
    assert len(load_problem({"matrix": A}).to_dict()["matrix"]["entries"]) == A.nnz


@pytest.mark.parametrize("d", [3, 40])
def test_the_float_jacobian_is_the_jacobian(d):
    ridges = {"directions": np.eye(d, k=1) - 2 * np.eye(d), "power": 3}
    for keys in ({"matrix": np.eye(d, k=1), "ridges": ridges}, {"operator": lambda x: x * x[::-1]}):
        h = point(*range(d))
        model = load_problem(keys | {"start": h}).F.taylor(h, 2)
        found = scipy.sparse.csr_array(model.float_jacobian(h)).toarray()
        assert found == pytest.approx(np.array(model.jacobian(h).tolist(), dtype=float))


@pytest.mark.parametrize("name", example_names())
def test_a_used_problem_pickles(name):
    problem = load_problem(name)
    x = [arb(x_i) for x_i in problem.start]
    problem.F.taylor(x, 1).jacobian(x)
    copy = pickle.loads(pickle.dumps(problem))
    assert copy.to_dict() == problem.to_dict()
    assert repr(copy.F.value(copy.start)) == repr(problem.F.value(problem.start))


@pytest.mark.parametrize("space", ["\N{NO-BREAK SPACE}", "\N{NARROW NO-BREAK SPACE}"])
@pytest.mark.parametrize("suffix", ["toml", "json"])
def test_a_no_break_space_is_a_space(space, suffix, tmp_path):
    (tmp_path / "clean.toml").write_text(CLEAN, encoding="utf-8")
    clean, path = load_problem(tmp_path / "clean.toml"), tmp_path / f"p.{suffix}"
    text = CLEAN if suffix == "toml" else json.dumps(clean.to_dict(), indent=1)
    path.write_text(text.replace(" ", space), encoding="utf-8")
    problem = load_problem(path)
    assert problem.F.value(point(2, 3)) == clean.F.value(point(2, 3))
    assert (problem.X.sides, problem.name) == (clean.X.sides, f"π{space}game")


def test_a_table_of_numbers_is_named_as_such(cli, tmp_path):
    np.save(tmp_path / "A.npy", np.eye(2))
    (tmp_path / "A.csv").write_text("1,0\n0,1\n")
    for name in ("A.npy", "A.csv"):
        assert_refused(cli("solve", name), f"a {name[1:]} file", "`matrix`")


def test_a_missing_constant_names_its_flag(cli, tmp_path):
    (tmp_path / "p.json").write_text(json.dumps(on_box("sqrt(x)")))
    outcome = cli("run", "p.json", "--order", 1, "--steps", 1)
    assert_refused(outcome, "--lipschitz")
    assert "ower the order" not in outcome.err
