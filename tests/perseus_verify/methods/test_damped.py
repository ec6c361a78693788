"""The damped method, against its recursion in plain floats and against doctored traces."""

from fractions import Fraction
from functools import cache
from math import factorial, sqrt

import numpy as np
import pytest
from flint import fmpq

from instances.constructions.rotation import rotation
from perseus_verify import check, duel, run
from tests.helpers import on_box

GAME = on_box(["y + x^3", "y^3 - x"], -1, 1, start=[1, "1/2"])


@cache
def sound():
    """Its first steps are damped, and its last are full."""
    return run(rotation(2, 1, fmpq(1, 4)), 2, 12, method="damped", lipschitz=1).trace


def test_the_steps_are_those_of_the_theorems_recursion():
    """Written from DampedStatements.v, in λ and with no closed form for b."""
    p, T, L, D = 2, 12, 1.01, 2
    step_rate = p ** (2 * p - 1 / 2) / (factorial(p) * sqrt(p + 1) ** (p + 1))
    first = p**p * sqrt(T) / (2 * step_rate * L * D)
    x0, J = np.array([1.0, 0]), np.array([[0, 1], [-1, 0]]) / 4
    z, w, b, total, kinds = x0, J @ x0, 1, 0, set()
    for step in sound().records:
        x, g = (np.array(list(map(float, step[name]))) for name in "yg")
        λ, guess = float(step["theta"]) * first * b, z + (x0 - z - total * w) / b
        strain = λ * L * np.linalg.norm(x - guess) / 2
        assert g + (x - guess) / λ - (1 - 1 / b) * w == pytest.approx([0, 0], abs=1e-3)
        assert g == pytest.approx(J @ x) or np.linalg.norm(x) == pytest.approx(1)
        assert step["theta"] == 1 or strain == pytest.approx(1 / sqrt(p), rel=1e-3)
        kinds.add(step["theta"] == 1)
        total += λ
        z, w, b = z + λ * b / total * (x - z), w + λ * b / total * (g - w), b + λ / (p * first * b)
        assert z == pytest.approx(list(map(float, step["x"])), abs=1e-4)
    assert kinds == {True, False}


def _scaled(name, factor):
    def doctor(trace):
        step = trace["steps"][-1]
        values = np.vectorize(lambda text: str(Fraction(text) * Fraction(factor)))(step[name])
        step[name] = values.tolist()

    return doctor


@pytest.mark.parametrize(
    ("rule", "doctor"),
    [
        ("reach", lambda trace: trace["let"].update(D0="1.9999")),
        ("feasible", _scaled("y", 10**6)),
        ("weight", _scaled("theta", "1.0001")),
        ("damping", _scaled("theta", "1/1000")),
        ("accurate", _scaled("g", 100)),
        ("mean-x", _scaled("x", "0.999999999")),
        ("mean-w", _scaled("w", "0.999999999")),
    ],
)
def test_a_doctored_trace_breaks_its_rule(rule, doctor):
    trace = sound().to_dict()
    assert check(trace).ok
    doctor(trace)
    report = check(trace)
    assert report.rules[rule].verdict == "violated"
    assert report.claims["damped-rate"].verdict == "not-applicable"


def test_a_run_that_is_cut_short_has_no_verdict():
    trace = sound().to_dict()
    del trace["steps"][-1]
    assert check(trace).claims["damped-rate"].verdict == "not-applicable"


@pytest.mark.parametrize("order", [1, 2, 3])
def test_it_runs_where_L_is_attained(order):
    problem = on_box([f"x^{order}"], 0, 1, start=[1])
    made = run(problem, order, 8, method="damped", lipschitz=factorial(order))
    assert (made.status, check(made).ok) == ("finished", True)


def test_a_run_that_ends_early_on_a_solution_is_judged_there():
    made = run("disc_affine", 2, 200, method="damped")
    assert (made.status, check(made).exit_status) == ("solved", 0)


def test_the_numbers_do_not_grow_with_the_steps():
    last = run(GAME, 2, 60, method="damped").trace.records[-1]
    assert max(entry.height_bits() for name in "xygw" for entry in last[name]) < 400


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_step_makes_two_calls(order):
    lost = duel("damped", order, 9)
    assert lost.asked == 8
    assert run(lost.problem, order, 4, method="damped").x == lost.x
