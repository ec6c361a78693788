"""`solve` on sets without bounds, or with far ones."""

import json
from fractions import Fraction

import numpy as np
import pytest

from perseus_verify import check, solve
from tests.helpers import is_near, on_box

ORTHANT = {"kind": "box", "lower": 0}
LCP = {
    "matrix": [[0, 0, -1, -1], [0, 0, 1, -2], [1, -1, 2, -2], [1, 2, -2, 4]],
    "offset": [2, 2, -2, -6],
}


def on(X, *operator, **keys):
    return on_box(list(operator), **keys) | {"set": X}


def free(*operator, **keys):
    return on({"kind": "free"}, *operator, **keys)


def test_a_complementarity_problem():
    found = solve(LCP | {"set": ORTHANT})
    assert found.x == tuple(map(Fraction, ("14/5", 0, "4/5", "6/5")))
    assert (found.status, found.measure) == ("solved", "natural residual")
    assert (found.residue, found.error, found.active) == (0, 0, ("x2 ≥ 0",))
    assert check(found.trace).legal


@pytest.mark.parametrize("cap", ["1e20", "1e100", "1e9999"])
def test_a_far_bound_costs_nothing(cap):
    found, plain = (solve(LCP | {"set": ORTHANT | {"upper": end}}) for end in (cap, "inf"))
    assert (found.x, found.steps) == (plain.x, plain.steps)
    assert len(json.dumps(found.trace.to_dict())) < 2 * len(json.dumps(plain.trace.to_dict()))


def test_a_transport_equilibrium():
    costs = {
        "a1": "0.225",
        "a2": "0.153",
        "a3": "0.162",
        "b1": "0.225",
        "b2": "0.162",
        "b3": "0.126",
    }
    operator = [f"{route[0]} + {cost} - p{route[1]}" for route, cost in costs.items()]
    operator += ["350 - a1 - a2 - a3", "600 - b1 - b2 - b3"]
    operator += [f"a{j} + b{j} - {need}" for j, need in enumerate((325, 300, 275), 1)]
    found = solve(on(ORTHANT, *operator, variables=[*costs, "a", "b", "p1", "p2", "p3"]))
    assert found.x[6:] == tuple(map(Fraction, (0, 0, "0.225", "0.153", "0.126")))
    spent = sum(Fraction(c) * x for c, x in zip(costs.values(), found.x, strict=False))
    assert (found.error, spent) == (0, Fraction("153.675"))


SOLVABLE = {
    "far away": (free("x - 1e50"), ["1e50"]),
    "beyond the last window": (free("x - 1e200"), ["1e200"]),
    "a tiny operator": (free("1e-40*(x^3 - 8)"), [2]),
    "flat for a long way": (free("atan(x - 1000)"), [1000]),
    "one tiny component": (free("x - 1", "1e-60*(y - 5000)"), [1, 5000]),
    "a Bellman equation": (
        free("x - max(1 + 0.8*x, 0.8*y)", "y - max(2 + 0.8*y, 3 + 0.8*x)"),
        [8, 10],
    ),
    "a rotation": (free("y + 2", "1 - x"), [1, -2]),
    "a linear program": (
        on({"kind": "polytope", "A": [[-5, -5], [-2, -6]], "b": [-20, -12], "lower": 0}, 0.6, 1),
        [3, 1],
    ),
    "a hyperplane": (on({"kind": "polytope", "Aeq": [1, 1], "beq": 3}, "x^3", "8*y^3"), [2, 1]),
    "a vast ball": (on({"kind": "ball", "radius": "1e100"}, "x - 1", "exp(y) - 1"), [1, 0]),
    "a narrow bump far out": (on(ORTHANT, "1/(1 + (x - 700)^2) - 1/2", "y - 3", start=0), [699, 3]),
    "a bend beyond the last window": (free("tanh(x - 1e40)"), ["1e40"]),
    "a bend behind the start": (free("1/2 - 1/(1 + exp(250 - x))"), [250]),
    "a repelling root": (free("1 - x^3", start=[30]), [1]),
}


@pytest.mark.parametrize("kind", SOLVABLE)
def test_solvable_problems(kind):
    problem, solution = SOLVABLE[kind]
    found = solve(problem)
    assert found.status == "solved"
    assert is_near(found.x, solution, found.error)
    assert found.error < 1e-30


def test_a_solution_from_another_start_says_so():
    [note] = solve(free("(x - 1)*exp(-x^2)", start=[30])).notes
    assert "another start" in note


def test_a_root_that_repels_the_steps():
    shares = [f"exp(6 - {p})/(1 + exp(6 - x) + exp(6 - y))" for p in "xy"]
    margins = [
        f"{s}*(1 - ({m})*(1 - {s}))" for s, m in zip(shares, ("x - 1", "y - 3"), strict=True)
    ]
    found = solve(free(*margins, start=[1, 3]))
    assert (found.status, found.notes) == ("solved", ())
    x = np.array(found.x, float)
    weights = np.exp(6 - x)
    assert (x - [1, 3]) * (1 - weights / (1 + weights.sum())) == pytest.approx([1, 1])


def test_running_off_says_little_unless_the_operator_is_monotone():
    found = solve(free("2 + sin(x)/(1 + x^2)", start=[9]))
    assert found.status == "not-found"
    assert "may lie elsewhere" in found.message


ESCAPING = {
    "a constant push": {"matrix": [[0]], "offset": [-3], "set": ORTHANT},
    "a fading push": on(ORTHANT, "-exp(-x)"),
    "a fading push beside a root": on(ORTHANT, "x - sqrt(2)", "-exp(-y)"),
    "a weak push": on(ORTHANT, "x - 1", "-1e-6"),
    "towards minus infinity": free("exp(x)"),
    "an unbounded linear program": on(
        {"kind": "polytope", "A": [1, -1], "b": 1, "lower": 0}, -1, -1
    ),
}


@pytest.mark.parametrize("kind", ESCAPING)
def test_points_that_run_off(kind, cli, tmp_path):
    (tmp_path / "p.json").write_text(json.dumps(ESCAPING[kind]))
    outcome = cli("solve", "p.json", "--json")
    assert (outcome.status, outcome.json["status"], outcome.json["error"]) == (1, "diverged", None)
    assert "run off to infinity" in outcome.json["message"]


@pytest.mark.parametrize(
    "problem", [free("x^2 + 1e-70"), free("x + y - 1", "x + y - 1 + 1e-60")], ids=["flat", "rank 1"]
)
def test_a_small_residual_is_not_enough(problem):
    found = solve(problem, max_steps=150)
    assert found.residue < 1e-30
    assert found.status != "solved"
    assert found.error is None


@pytest.mark.parametrize("push", ["-3", "-exp(-x)"])
def test_a_cap_that_holds_the_point_is_shown(push):
    found = solve(on_box(push, 0, "1e100"))
    assert (found.x, found.error, found.active) == ((10**100,), 0, ("x ≤ 1e100",))


def test_the_active_bounds_of_each_kind_of_set():
    factors = [
        {"kind": "ball", "radius": 2, "dimension": 1},
        {"kind": "simplex", "dimension": 2},
        {"kind": "polytope", "A": [[1], [-1]], "b": [5, 1]},
        {"kind": "ordered_box", "upper": [3, 3]},
    ]
    X = {"kind": "product", "factors": factors}
    found = solve(on(X, 1, 1, 2, 1, "e - 1", "f - 2", variables="abcdef"))
    assert found.active == ("the radius 2 in factor 1", "c ≥ 0", "row 2 of A in factor 3", "e ≥ f")
