"""A sparse problem stays sparse, from its first step to the enclosure of its solution."""

import json
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import diags_array

from benchmarks.problems import banded, shipping, skew_cubic
from perseus_verify import check, run, solve


def solved(d):
    found = solve(banded(d))
    assert found.status == "solved"
    assert found.error < Fraction(1, 10**30)


def checked(d):
    assert check(run(banded(d), 2, 2)).claims["step-sum"].verdict == "holds"


@pytest.mark.slow
@pytest.mark.parametrize(("work", "least"), [(solved, 200), (checked, 80)])
def test_memory_grows_with_the_entries(work, least):
    def peak(d):
        tracemalloc.start()
        work(d)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    work(least)  # SciPy's modules load here.
    assert peak(3 * least) < 5 * peak(least)  # The entries grow 3 times, and a dense matrix 9.


@pytest.mark.parametrize("size", ["1", "1e-400", "1e400"])
def test_the_error_covers_a_known_solution_at_any_scale(size):
    d, size = 64, Fraction(size)
    rows = diags_array([-1.0, 5.0, -2.0], offsets=(-1, 0, 1), shape=(d, d)).toarray()
    A = rows.astype(int).astype(object) * size
    solution = np.array([Fraction(i % 7 - 3, 3**70 + i) + Fraction(1, 3) for i in range(d)])
    box = {"kind": "box", "lower": -1, "upper": 1}
    found = solve({"matrix": A.tolist(), "offset": list(-A @ solution), "set": box})
    assert found.status == "solved"
    assert sum((np.array(found.x) - solution) ** 2) <= found.error**2 < Fraction(1, 10**50)


@pytest.mark.slow
@pytest.mark.parametrize("upper", [100, "inf"])
def test_flows_take_only_shortest_routes(upper):
    problem = shipping(3, 3)
    problem["set"]["upper"] = upper
    found = solve(problem)
    assert (found.status, found.trace.steps) == ("solved", ())
    assert found.error < 1e-30
    x, X = np.array(found.x), problem["set"]
    assert (X["Aeq"] @ x == X["beq"]).all()
    costs = problem["operator"](x.astype(float))
    assert costs @ x == pytest.approx(linprog(costs, A_eq=X["Aeq"], b_eq=X["beq"]).fun)


@pytest.mark.slow
def test_a_degenerate_solution_without_strong_monotonicity_is_enclosed():
    problem = skew_cubic(450)
    rest = problem["operator"]
    problem["operator"] = lambda x: [
        *rest(x[:-2]),
        (x[-2] - 0.25) ** 3 + x[-1],
        x[-1] ** 3 - x[-2] + 0.25,
    ]
    problem["start"] += [0, 0]
    found = solve(problem)
    assert (found.status, found.trace.steps) == ("solved", ())
    assert 0 < found.error < 1e-30
    x = np.array(found.x, float)
    value = problem["operator"](x)
    assert np.abs(np.minimum(x, value)).max() < 1e-12
    assert found.x[-2:] == (0.25, 0)


@pytest.mark.slow
def test_a_large_problem_without_a_solution():
    turn = diags_array([-1.0, 1.0], offsets=(-1, 1), shape=(201, 201))
    found = solve({"matrix": turn, "offset": -1, "set": {"kind": "box", "lower": 0}})
    assert (found.status, found.error) == ("diverged", None)


def test_the_trace_of_an_interior_point_method(cli, tmp_path):
    payoff = np.random.default_rng(1).integers(-9, 9, (20, 22)).tolist()
    (tmp_path / "game.json").write_text(json.dumps({"game": {"payoff": payoff}}))
    outcome = cli("solve", "game.json", "--trace", "t.json")
    assert outcome.status == 0
    assert "The trace has no steps" in outcome.out
    assert check(tmp_path / "t.json").legal
