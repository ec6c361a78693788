"""The plain mpmath algorithms, and their agreement with the certified ones."""

import ast
import inspect
import math
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from paper_checks.plain_runs import TWINS, cube
from perseus_verify import InputError, Method, perseus, perseus_restart, run
from perseus_verify.algorithm import perseus as algorithm
from tests.helpers import ROOT, is_near, on_box

GAME = TWINS["game"]


@pytest.fixture(autouse=True)
def forty_digits():
    with mpmath.workdps(40):
        yield


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("name", TWINS)
def test_both_paths_take_the_same_steps(name, order):
    twins = TWINS[name]
    L = twins.lipschitz(order)
    plain = perseus(twins.operator, twins.project, twins.start, order, L, 4)
    made = run(twins.problem, order, 4, lipschitz=L)
    # `run` rounds λ into its window at the 18th digit, which the first x does not feel.
    assert is_near(twins.exact(plain.iterates[0]), made.iterates[0], "1e-38")
    for step, ours in zip(twins.steps(plain), made.trace.to_dict()["steps"], strict=True):
        assert is_near(step["x"], ours["x"], "1e-16")
        assert abs(step["lambda"] / Fraction(ours["lambda"]) - 1) < 1e-15


@pytest.mark.parametrize("output", ["average", "last", "best"])
def test_both_paths_have_the_same_outputs(output):
    # The steps grow, so the three outputs differ.
    plain = perseus(lambda x: -x, cube, ["1/10"], 2, 20, 5, output=output)
    made = run(on_box("-x", -1, 1, start=["1/10"]), 2, 5, lipschitz=20, output=output)
    assert is_near(map(str, plain.x), made.x, "1e-14")
    assert (made.x == made.iterates[-1]) == (output == "last")


@pytest.mark.parametrize("restart", ["uniform", "local"])
def test_both_paths_restart_alike(restart):
    runs = perseus_restart(lambda x: x + x**3, cube, [1], 2, 6, 2, restart=restart, mu=4)
    problem = on_box("x + x^3", -1, 1, start=[1])
    made = run(problem, 2, restart=restart, restarts=2, lipschitz=6, mu=4)
    iterates = [x for result in runs for [x] in result.iterates]
    assert len(iterates) == (28 if restart == "uniform" else 2)
    assert is_near(map(str, iterates), [x for [x] in made.iterates], "1e-14")


def test_run_goes_through_the_plain_step(monkeypatch):
    def without_step_5(parts, x0, last):
        return real(parts, x0, last)._replace(s=last.s)

    real = algorithm.step
    monkeypatch.setattr(algorithm, "step", without_step_5)
    assert len(set(run("cubic_game", 2, 3).iterates)) == 1


def test_the_extragradient_update_moves_from_the_last_centre():
    problem, L = on_box(["y + 3", "-x"], -1, 1, start=["-3/4", 0]), 1
    made = run(problem, 1, 20, lipschitz=L, method=Method(update="extragradient"))

    def moved(v, at, size):
        return cube([v[0] - size * (at[1] + 3), v[1] + size * at[0]])

    v = [Fraction(-3, 4), 0]
    for x in made.iterates:
        assert is_near(x, moved(v, v, Fraction(1, 5)), "1e-45")
        v = moved(v, x, Fraction(1, 12))
    assert made.trace.to_dict()["update"] == "extragradient"


def test_given_derivatives_replace_the_differences():
    def jacobian(z):
        calls.append(z)
        return [[5 * z[0] ** 4, 1], [-1, 5 * z[1] ** 4]]

    calls = []
    found = perseus(GAME.operator, cube, GAME.start, 3, 60, 3)
    given = perseus(GAME.operator, cube, GAME.start, 3, 60, 3, derivatives=[jacobian])
    assert len(calls) == 3
    assert mpmath.norm(list(found.x - given.x)) < 1e-35


def test_a_function_is_evaluated_only_inside_its_set():
    def operator(z):
        assert 0 <= z[0] <= 1
        return [z[0] ** 2 * mpmath.sqrt(z[0]) + z[0] - 0.25]

    result = perseus(operator, lambda y: np.clip(y, 0, 1), [0], 2, 4, 10, output="last")
    assert abs(operator(result.x)[0]) < 0.01


def test_a_run_that_crosses_a_branch_finds_the_solution():
    def operator(z):
        return [z[0] + 0.25 + (z[0] ** 2 if z[0] > 0 else 0)]

    *_, last = perseus_restart(operator, cube, [1], 2, 2, 30, restart="local")
    assert last.solved
    assert abs(last.x[0] + 0.25) < 1e-38


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize(("start", "steps"), [(-1, range(1)), (1, range(1, 30))])
def test_step_1_stops_on_a_solution(order, start, steps):
    result = perseus(lambda x: x + 3, cube, [start], order, 1, 100)
    assert (result.solved, list(result.x)) == (True, [-1])
    assert len(result.iterates) in steps


@pytest.mark.parametrize(
    ("operator", "x0", "L"),
    [
        (lambda x: x - 1, [0.5], 1e100),
        (lambda x: [1e100 * x[0], x[1] - 0.5], [0, 1], 1e100),
        (lambda x: [x[0] - 1e50, x[1] - 0.5], [1e50, 1], 1),
    ],
)
def test_a_step_that_is_lost_in_rounding_is_no_solution(operator, x0, L):
    result = perseus(operator, lambda y: y, x0, 2, L, 5)
    assert (result.solved, result.iterates) == (False, [])


@pytest.mark.parametrize("name", ["branches", "disc", "simplex"])
@pytest.mark.slow
def test_a_solution_on_any_set_is_recognised(name):
    twins = TWINS[name]
    assert perseus(twins.operator, twins.project, twins.start, 3, 3, 200).solved


def test_numpys_functions_get_a_hint():
    with pytest.raises(TypeError, match="apply mpmath's functions to each entry"):
        perseus(np.exp, cube, [0], 2, 3, 1)


@pytest.mark.parametrize("digits", [15, 100])
def test_it_works_at_the_callers_precision(digits):
    with mpmath.workdps(digits):
        # From v = 1 the model of F(x) = x is 1 + h − 5h², for h < 0.
        [x] = perseus(lambda x: x, cube, [1], 2, 1, 1).x
        assert mpmath.mp.dps == digits
        assert abs(x - 1 - (1 - mpmath.sqrt(21)) / 10) < 4 * mpmath.eps


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"operator": lambda z: [math.exp(z[0]), z[1]]}, "rounds to floats"),
        ({"operator": lambda z: [z[0]]}, "operator: has 1 entries, and needs 2"),
        ({"operator": lambda z: [mpmath.sqrt(-2), 1]}, "operator: expected real numbers"),
        ({"project": lambda y: np.clip(y.astype(float), -1, 1)}, "project: it rounds to floats"),
        ({"project": None}, "project: expected a function"),
        ({"x0": [2, 0]}, "x0: is outside the set, by 1"),
        ({"order": 0}, "order"),
        ({"lipschitz": -1}, "lipschitz"),
        ({"steps": 2.5}, "steps"),
        ({"output": "mean"}, "output"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    good = {"operator": GAME.operator, "project": cube, "x0": [1, 0], "order": 2, "lipschitz": 20}
    with pytest.raises(InputError, match=message):
        perseus(**good | {"steps": 2} | arguments)


def test_it_stands_apart_from_the_checker():
    code = (
        "import sys, perseus_verify.algorithm.perseus;"
        "print(sorted({name.split('.')[0] for name in sys.modules}))"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    assert {"mpmath", "flint", "lemmas"} & {*ast.literal_eval(done.stdout.decode())} == {"mpmath"}
    assert len(inspect.getsourcelines(algorithm)[0]) <= 150
