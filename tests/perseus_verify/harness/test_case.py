"""What a case offers to a user's function, and what it makes of the answer."""

import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from instances.arithmetic.reals import precision
from instances.drawing.regions import KINDS
from instances.reading.tables import vector
from perseus_verify import Case, InputError, assert_sound, load_problem, problems
from perseus_verify.harness.oracle import floats
from tests.helpers import on_box

PROBLEM = load_problem(on_box(["x^2*y + 3*y", "x*y^3"], -5, 5, start=["1/3", 1]))


def case_of(problem=PROBLEM, arithmetic="float64", **settings):
    return Case(problem, 2, 1, 4, "last", arithmetic=arithmetic, **settings)


def test_the_derivatives_have_the_component_first():
    case, x = case_of(), np.array([2.0, 3.0])
    assert case.operator(x).tolist() == [21, 54]
    assert case.jacobian(x).tolist() == [[12, 7], [27, 54]]
    assert case.derivative(x, 2).tolist() == [[[6, 4], [4, 0]], [[0, 27], [27, 36]]]
    assert case.derivative(x, 3)[1].tolist() == [[[0, 0], [0, 18]], [[0, 18], [18, 12]]]
    assert {case.x0.dtype, case.jacobian([2, 3]).dtype} == {np.dtype(float)}
    assert np.isnan(case.operator([np.nan, 0])).all()
    assert pickle.loads(pickle.dumps(case)).jacobian(x).tolist() == [[12, 7], [27, 54]]


def test_the_start_can_be_changed_in_place():
    case = case_of()
    v = case.x0
    v -= 1
    assert case.x0.tolist() == [1 / 3, 1]


def test_exact_cases_compute_at_the_callers_precision():
    simplex = load_problem(on_box(["x", "y", "z"]) | {"set": {"kind": "simplex"}})
    case = case_of(simplex, "exact")
    with mpmath.workdps(80):
        assert abs(3 * case.operator(case.x0)[0] - 1) < mpmath.mpf(10) ** -79
        near, off = (case.trace([(case.x0 + d, 1)]).steps[0].x for d in (0, mpmath.mpf("1e-60")))
    assert (simplex.X.contains(near), simplex.X.contains(off)) == (True, False)


@settings(max_examples=40)
@given(problems(2, sets=KINDS), st.sampled_from([0.1, 1, 1e6]), st.integers(0, 99))
def test_the_projection_in_floats_is_the_exact_one(problem, reach, seed):
    case = case_of(problem)
    size = np.linalg.norm(case.x0) + np.linalg.norm(floats(problem.X.center()))
    size += float(problem.X.diameter()) if problem.X.bounded else 0
    y = case.x0 + np.random.default_rng(seed).normal(size=len(case.x0)) * size * reach
    with precision(200):
        exact = floats(problem.X.project(vector(y, len(y))))
    assert np.linalg.norm(case.project(y) - exact) <= 1e-14 * size * (1 + reach)


def test_a_trace_marks_the_cases_restarts():
    case = case_of(restart="uniform", restart_length=2, mu=0.1)
    steps = (([k, 0], np.float64(0.5)) for k in range(5))
    document = case.trace(steps, variant="tuned", output=[4, 0]).to_dict()
    assert [k for k, step in enumerate(document["steps"]) if "restart" in step] == [2, 4]
    assert document["restart"] == {"kind": "uniform", "mu": "1/10", "length": 2}
    assert (document["format"], document["output"]) == (1, {"kind": "last", "x": ["4", "0"]})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"steps": None}, "steps: expected a list of pairs"),
        ({"steps": [np.zeros(2)]}, r"steps: step 1: expected a pair \(x, λ\)"),
        ({"steps": [(1.0, np.zeros(2))]}, "step 1: x: expected a list"),
        ({"steps": [(np.zeros(3), 1)]}, "step 1: x: has length 3, where 2 is needed"),
        ({"steps": [(np.zeros(2), None)] * 2}, "step 1: λ: only the last step"),
        ({"steps": [(np.zeros(2), 1, 0)]}, "step 1: L: must be positive"),
        ({"update": "extra"}, "update: unknown value"),
        ({"contract": {"descent": 1}}, "contract: step is missing"),
        ({"contract": {"descent": 1, "step": 1}, "variant": "tuned"}, "only one of them"),
        ({"output": [1]}, "output: has length 1"),
    ],
)
def test_a_malformed_answer_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        case_of().trace(**{"steps": []} | arguments)


def test_a_function_that_returns_its_bare_steps_is_told_so():
    with pytest.raises(InputError, match=r"what the method returned: .*case\.trace\(steps\)"):
        assert_sound(lambda case: [(case.x0, 1)], arithmetic="float64")


def test_numpy_code_on_an_exact_case_is_pointed_to_float64():
    with pytest.raises(TypeError) as raised:
        assert_sound(lambda case: np.linalg.solve(case.jacobian(case.x0), case.x0))
    assert 'arithmetic="float64"' in raised.value.__notes__[0]


def test_a_third_order_method_in_floats_passes():
    def third_order(case):
        v, L, eye, steps = case.x0, case.lipschitz, np.eye(len(case.x0)), []
        for _ in range(case.steps):
            g, J, H = (case.derivative(v, k) for k in range(3))
            if np.linalg.norm(g) < 1e-9:
                break
            h = solve_model(g, J, H, 5 * L / 2, eye)
            weight = 6 / (32 * L * (h @ h))
            steps.append((v + h, weight))
            v = v - weight * case.operator(v + h)
        return case.trace(steps, contract={"descent": Fraction(1, 3), "step": Fraction(1, 32)})

    def solve_model(g, J, H, m, eye):
        def linear(r):
            return -np.linalg.solve(J + m * r * r * eye, g)

        h = linear(brentq(lambda r: np.linalg.norm(linear(r)) - r, 1e-14, 1e3, xtol=1e-16))
        for _ in range(30):
            slope = J + H @ h + m * (h @ h * eye + 2 * np.outer(h, h))
            h = h - np.linalg.solve(slope, g + (J + H @ h / 2 + m * (h @ h) * eye) @ h)
        return h

    options = {"sets": ["free"], "restarts": False, "examples": 2, "max_dimension": 5}
    assert assert_sound(third_order, orders=[3], arithmetic="float64", **options).steps == 60


def test_a_case_has_a_diameter_other_constants_and_a_count_of_calls():
    case = case_of(load_problem(on_box(["x^3", "y"], -1, 1)))
    assert (case.lipschitz_of(1), case.lipschitz_of(2), case.lipschitz_of(3)) == (3, 1, 6)
    assert 8**0.5 <= case.diameter < 8**0.5 + 1e-13
    case.operator([0, 0]), case.jacobian([0.0, 0.0]), case.operator([0, 1]), case.project([5, 5])
    assert len(case.oracle.calls) == 2
    free = case_of(load_problem(on_box("x^3") | {"set": {"kind": "free"}}))
    with pytest.raises(InputError, match=r"lipschitz_of\(1\): .*unbounded"):
        free.lipschitz_of(1)
