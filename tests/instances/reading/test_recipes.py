"""A refusal that shows another way to state a problem shows one that works."""

import textwrap
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from instances.operators.formula import Scope, from_components
from instances.reading.terms import node_term
from perseus_verify import InputError, load_problem, run, solve
from tests.helpers import is_near, on_box, point


def refusal(problem):
    with pytest.raises(InputError) as caught:
        load_problem(problem)
    reason, _, recipe = str(caught.value).partition("\n")
    return reason, textwrap.dedent(recipe)


@pytest.fixture
def follow(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def solved(problem, words):
        reason, recipe = refusal(problem)
        assert words in reason
        (tmp_path / "recipe.toml").write_text(recipe, "utf-8")
        found = solve("recipe.toml")
        assert found.status == "solved"
        return found.x

    return solved


NEAREST = {"variables": ["x", "y"], "objective": "(x - 6)^2 + (y - 8)^2"}


@pytest.mark.parametrize(
    ("keys", "x"),
    [
        ({"constraints": "x^2 + y^2 <= 25"}, [3, 4, 1]),
        ({"Subject_To": ["r[1] ≥ sqrt(x^2 + y^2)"], "parameters": {"r": [5]}}, [3, 4, 10]),
        (
            {"constraints": ["y = x^2 + 7", "x <= 9"], "set": {"kind": "box", "upper": [1, 9]}},
            [1, 8],
        ),
        ({"set": {"constraints": ["x + y <= 2"]}}, [0, 2, 12]),
    ],
)
def test_constraints_get_multipliers(keys, x, follow):
    assert is_near(follow(NEAREST | keys, "multiplier")[: len(x)], x, "1e-25")


@pytest.mark.parametrize(
    "keys", [{"constraints": [{"type": "ineq", "fun": abs}]}, {"set": {"kind": "Ellipsoid"}}]
)
def test_constraints_that_cannot_be_read_get_an_example(keys, follow):
    x, y, _ = follow(NEAREST | keys, "free, box, ball")
    assert is_near([x, y], [-9 / 10**0.5, -1 / 10**0.5], "1e-12")


@pytest.mark.parametrize("key", ["objective", "objectives"])
def test_a_list_of_objectives(key, follow):
    costs = {"variables": ["u", "v"], key: ["(u - v - 1)^2", "v^2 + u*v - 7*v"]}
    assert follow(costs, "a list of 2") == (3, 2)
    assert follow(costs | {key: [abs] * 3}, "a list of 3") == (4, 1)


def test_three_players(follow):
    payoffs = np.random.default_rng(3).integers(0, 9, (3, 2, 3, 2))
    x = np.array(follow({"game": {"payoffs": payoffs}}, "two players"), float)
    mixes = x[:2], x[2:5], x[5:]
    for k, axes in enumerate(("ijk,j,k->i", "ijk,i,k->j", "ijk,i,j->k")):
        gains = np.einsum(axes, payoffs[k], *mixes[:k], *mixes[k + 1 :])
        assert gains @ mixes[k] == pytest.approx(max(gains))
    assert len(follow({"game": {"payoffs": [np.eye(2)] * 3}}, "an example")) == 6


@pytest.mark.parametrize(
    ("name", "text", "words", "first"),
    [
        ("a.nfg", 'NFG 1 R "A" { "1" "2" } { 2 2 }\n3 3 5 0 0 5 1 1', "Gambit", 0),
        ("a.txt", 'EFG 2 R "A" { "1" "2" }', "Gambit", 0),
        ("a_net.tntp", "<NUMBER OF ZONES> 2\n<END OF METADATA>", "TNTP", "11.73"),
        ("a.gms", "positive variables x, y;", "complementary", "1.26"),
    ],
)
def test_the_files_of_other_programs(name, text, words, first, follow, tmp_path):
    (tmp_path / name).write_text(text)
    assert is_near(follow(name, words)[:1], [first], "0.05")


A = np.array([[2.0, 1.0], [0.0, 4.0]])
SAVERS = [
    (".csv", partial(np.savetxt, X=A, delimiter=",", encoding="utf-8-sig")),
    (".tsv", partial(np.savetxt, X=A, delimiter="\t")),
    (".npy", partial(np.save, arr=A)),
    (".npz", partial(np.savez, A=A)),
    (".npz", partial(scipy.sparse.save_npz, matrix=scipy.sparse.csr_array(A))),
    (".mat", partial(scipy.io.savemat, mdict={"A": A})),
    (".mat", partial(scipy.io.savemat, mdict={"A": scipy.sparse.csc_array(A)})),
    (".mtx", partial(scipy.io.mmwrite, a=scipy.sparse.coo_array(A))),
]


@pytest.mark.parametrize(("suffix", "save"), SAVERS)
def test_a_matrix_in_a_file(suffix, save, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(f"data{suffix}")
    exec(refusal(f"data{suffix}")[0].partition("Python: ")[2], names := {})
    assert names["found"].x == (Fraction(3, 8), Fraction(1, 4))


def test_a_recipe_keeps_its_lines_in_the_terminal(cli, tmp_path):
    (tmp_path / "a.tntp").write_text("<NUMBER OF ZONES> 2")
    assert '\n    variables = ["a", "b", "c"]\n' in cli("solve", "a.tntp").err


def test_a_node_as_text_has_its_value():
    formula = "-x/3*(y - 2)^-2 + x*abs(x - y) - max(x, y^3, -1) + sqrt(x^2 + y^2)^3 - 2^-x*y"
    scope = Scope("xy")
    text = node_term(scope.graph, scope.parse(formula), "xy").text
    for x in (point(3, 4), point(-12, -5)):
        first, second = from_components("xy", [formula, text]).value(x)
        assert abs(first - second) < 1e-9


def test_a_function_with_parameters_is_told_to_bind_them():
    def with_args(x, *args):
        return args[0] * x - args[1]

    for keys in ({}, {"args": (2, 3)}, {"operator": lambda x, a, b: a * x - b}):
        assert "bind them" in refusal({"operator": with_args, "start": [1, 1]} | keys)[0]
    assert solve({"operator": lambda x: with_args(x, 2, 3), "start": [1]}).x == (1.5,)


def test_a_saddle_function_of_two_vectors():
    def payoff(x, y):
        return x @ np.array([[4, 0], [1, 2]]) @ y

    mixes = {"kind": "product", "factors": [{"kind": "simplex", "dimension": 2}] * 2}
    saddle = {"function": payoff, "minimize": ["x1", "x2"], "maximize": ["y1", "y2"]}
    assert solve({"saddle": saddle, "set": mixes}).x == tuple(Fraction(n, 5) for n in (1, 4, 2, 3))
    by_vector = {"saddle": saddle | {"minimize": "x", "maximize": "y"}, "set": mixes}
    assert 'minimize = ["x1", "x2"]' in refusal(by_vector)[0]
    short = {"saddle": saddle | {"minimize": ["x1"], "function": np.sum}, "set": mixes}
    assert "dimension is 4, but there are 3 variables" in refusal(short)[0]


def test_only_solve_projects_a_start():
    problem = on_box(["x - 3", "y + x"], 1, 5, start=[0, 9])
    found = solve(problem)
    assert found.x == (3, 1)
    assert found.notes == ("the start was outside the set, by 4.12, and was projected on it",)
    with pytest.raises(InputError, match="outside the set"):
        run(problem, 1, 1)
