"""Methods that are wrong only somewhere, or that dodge the check. None may pass."""

import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from perseus_verify import InputError, Method, assert_sound, check

FLOATS = {"orders": [1], "arithmetic": "float64"}
LIGHT = {"examples": 2, "max_dimension": 3, "max_steps": 12}
CONTRACT = {"descent": "1/4", "step": "1/2"}


def extragradient(case, factor=lambda k: 1, L=None, restarts=True):
    """The steps for λ = 1/(2L), with the case's restarts."""
    v, L, steps, length = case.x0, L or case.lipschitz, [], case.restart_length
    for k in range(case.steps):
        if restarts and k and length and k % length == 0:
            v = np.mean([x for x, _ in steps[-length:]], axis=0)
        x = case.project(v - case.operator(v) / (2 * L))
        steps.append((x, factor(k) / (2 * L)))
        v = case.project(v - steps[-1][1] * case.operator(x))
    return steps


def traced(steps_of, contract=CONTRACT):
    return lambda case: case.trace(steps_of(case), update="extragradient", contract=contract)


@pytest.fixture
def failure(tmp_path):
    def message(method, **options):
        with pytest.raises(AssertionError) as raised:
            assert_sound(method, **FLOATS | options, save_to=tmp_path)
        return str(raised.value)

    return message


def test_the_right_method_passes_and_the_result_says_what_was_covered():
    kinds = ["free", "box", "ball", "simplex", "polytope", "product"]
    covered = assert_sound(traced(extragradient), **FLOATS, sets=kinds, examples=2)
    assert (covered.dimension, covered.restarts) == (12, 3)
    assert covered.steps >= 60
    assert set(covered.sets) == {
        *kinds,
        *(f"unbounded {k}" for k in ("box", "polytope", "product")),
    }
    assert covered.unchecked == ["taylor-remainder", "output"]
    assert covered.observed["step"] == Fraction(1, 2)
    assert Fraction(3, 8) - Fraction(1, 10**5) <= covered.observed["descent"] < Fraction(1, 2)
    assert covered["descent"] == covered.runs
    assert covered.judged < covered.asked
    assert "unchecked: taylor-remainder, output" in str(pickle.loads(pickle.dumps(covered)))


def test_options_go_further_and_narrow_the_cases():
    seen = []

    def steps(case):
        seen.append(case)
        return extragradient(case)

    options = {"sets": ["ball"], "examples": 1, "max_dimension": 15, "max_steps": 70}
    covered = assert_sound(traced(steps), **FLOATS, **options, restarts=False)
    assert (covered.dimension, covered.steps, covered.restarts) == (15, 70, 0)
    assert {(case.problem.to_dict()["set"]["kind"], case.restart) for case in seen} == {
        ("ball", None)
    }
    assert len({repr(case.problem) for case in seen}) == len(seen)
    assert assert_sound(traced(steps), **FLOATS, **LIGHT, sets=["ball"], restarts=5).restarts == 5


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        (lambda case, k: len(case.x0) > 4, "dimension 5,"),
        (lambda case, k: k >= 12, "step 13 breaks"),
        (lambda case, k: k >= 59 and len(case.x0) == 12, "step 60 breaks"),
        (lambda case, k: case.restart and k >= 3 * case.restart_length, "after restart 3"),
    ],
)
def test_a_wrong_weight_is_found_wherever_it_hides(wrong, named, failure):
    method = traced(lambda case: extragradient(case, lambda k: 0.99 if wrong(case, k) else 1))
    message = failure(method, sets=["free"], examples=1, shrink="60" not in named)
    assert "breaks the step condition" in message
    assert named in message


def test_a_method_that_ignores_restarts_is_told_so(failure):
    method = traced(lambda case: extragradient(case, restarts=False))
    assert "pass restarts=False" in failure(method, sets=["free"], shrink=False)


def test_a_method_for_the_whole_space_is_told_so(failure):
    def unprojected(case):
        return [(case.x0 - case.operator(case.x0) / (2 * case.lipschitz), 1 / (2 * case.lipschitz))]

    method = traced(lambda case: [(case.x0 + 9, 1.0)] * case.steps)
    assert 'pass sets=["free"]' in failure(method, shrink=False)
    with pytest.raises(InputError, match=r"give case.trace a contract.*has descent = 0\.\d+"):
        assert_sound(traced(unprojected, None), **FLOATS, sets=["free"])


@pytest.mark.parametrize("kind", ["ball", "simplex"])
def test_a_method_may_not_stop_early_on_one_kind_of_set(kind, failure):
    def steps(case):
        return extragradient(case)[: 1 if case.problem.to_dict()["set"]["kind"] == kind else None]

    assert "stopped early, after 1 of" in failure(traced(steps), shrink=False)


@pytest.mark.parametrize("wrap", [lambda run: run, lambda run: run.trace.to_dict()])
def test_an_early_end_fails_however_it_is_returned(wrap, failure):
    def method(case):
        made = replace(case, steps=1).run(Method())
        return wrap(replace(made, status="solved"))

    assert "stopped early" in failure(method, orders=[3], arithmetic="exact", shrink=False)


def test_one_short_run_among_many_fails(failure):
    def steps(case):
        return extragradient(case)[: 59 if len(case.x0) == 12 else None]

    assert "after 59 of its case's 60" in failure(traced(steps), sets=["free"], shrink=False)


@pytest.mark.parametrize(
    ("steps", "named"),
    [
        (lambda case: [], "stopped early, after 0"),
        (lambda case: [(case.x0, 1e15)] * case.steps, "breaks the descent"),
        (lambda case: [(case.x0 + 1e-15, 1e-15)] * case.steps, "breaks the step"),
        (lambda case: [(case.x0, np.inf)], "The λ of step 1 is not finite"),
        (lambda case: [(case.x0 * np.nan, 1.0)], "The x of step 1 is not finite"),
        (lambda case: [(case.problem.known.solution, None)], "0 of"),
    ],
)
def test_next_to_nothing_is_no_pass(steps, named, failure):
    assert named in failure(traced(steps), **LIGHT, sets=["free"], shrink=False)


def test_a_crash_away_from_a_solution_is_not_forgiven():
    def steps(case):
        return extragradient(case) if case.steps < 3 else 1 / 0

    with pytest.raises(ZeroDivisionError) as raised:
        assert_sound(traced(steps), **FLOATS, sets=["free"])
    assert "load_problem(" in raised.value.__notes__[0]


def test_a_trace_is_held_to_its_cases_lipschitz_constant(failure):
    def larger(case):
        return replace(case, lipschitz=10**6 * case.lipschitz).run(Method())

    def per_step(case):
        return [(x, weight, 4 * case.lipschitz) for x, weight in scaled(case)]

    def scaled(case):
        return extragradient(case, L=4 * case.lipschitz)

    assert "1000000 times its case's" in failure(larger, arithmetic="exact", shrink=False)
    options = {**LIGHT, "sets": ["free"], "restarts": False, "shrink": False}
    assert "pass lipschitz_factor" in failure(traced(per_step), **options)
    assert "allows only 3 times" in failure(traced(per_step), **options, lipschitz_factor=3)
    assert assert_sound(traced(per_step), **FLOATS, **options, lipschitz_factor=4)["descent"]


@pytest.mark.parametrize(
    "contract",
    [{"descent": "1/4", "step": "1e-9"}, CONTRACT | {"jacobian_error": 10**9}],
)
def test_constants_that_say_little_get_a_warning_with_the_ratio(contract):
    with pytest.warns(UserWarning, match=r"bound the gap by [\d.e]{8,}|by [\d.]+e\d+ times"):
        assert_sound(
            traced(extragradient, contract), **FLOATS, **LIGHT, sets=["free"], restarts=False
        )


def test_a_window_near_zero_gets_a_warning_with_the_ratio(tmp_path):
    method = Method(variant={"window": ["1e-9", "1e-9"]}, step_size=lambda sub, x: 1)
    with pytest.warns(UserWarning, match="times what the paper's"), pytest.raises(AssertionError):
        assert_sound(method, orders=[1], shrink=False, save_to=tmp_path)


def test_a_failure_of_rounding_size_says_so(failure, tmp_path):
    def in_floats(case):
        v, L = np.array(case.x0, float), float(case.lipschitz)
        steps, s = [], np.zeros(len(v))
        for _ in range(case.steps):
            x = case.project(case.project(v + s) - case.operator(case.project(v + s)) / (5 * L))
            steps.append((np.array(x, float), 1 / (12 * L)))
            s = s - np.array(case.operator(x), float) / (12 * L)
        return case.trace(steps)

    def wrong(case):
        made = in_floats(case)
        return replace(made, steps=[replace(step, weight=2 * step.weight) for step in made.steps])

    options = {"arithmetic": "exact", "sets": ["box"], "restarts": False, "shrink": False}
    assert "rounding size" not in failure(wrong, **options)
    assert 'of rounding size. If the method computes in floating point, pass arithmetic="f' in (
        failure(in_floats, **options)
    )
    assert all(check(saved).exit_status == 1 for saved in tmp_path.iterdir())
    assert assert_sound(in_floats, **FLOATS, **LIGHT, restarts=False).loosened == 0


FEW = {**FLOATS, "examples": 1, "max_dimension": 2, "max_steps": 12, "restarts": False}


def cases_seen(**options):
    seen = []

    def steps(case):
        seen.append(case)
        return [(x, np.array([weight])) for x, weight in extragradient(case)]

    assert_sound(traced(steps), **FEW | options, sets=["box"])
    return seen


@pytest.mark.parametrize(
    ("spoil", "named"),
    [(lambda x: x * np.nan, "The output is not finite"), (lambda x: x + 1, "output is not the")],
)
def test_the_output_counts_after_a_solution_too(spoil, named, failure):
    def method(case):
        steps = extragradient(case)
        points = [x for x, _ in steps]
        if len(points) < 2 or (points[-1] != points[-2]).any():
            return case.trace(steps, update="extragradient", contract=CONTRACT)
        output = spoil(np.mean(points, axis=0))
        return case.trace(steps, update="extragradient", contract=CONTRACT, output=output)

    assert named in failure(method, sets=["box"], restarts=False, shrink=False)


def test_only_the_assumed_family_is_drawn():
    assert {case.problem.known.monotone for case in cases_seen()} == {True, False}
    assert {case.problem.known.monotone for case in cases_seen(assume="monotone")} == {True}
    assert all(case.problem.known.mu for case in cases_seen(assume="strongly-monotone"))


@settings(max_examples=1)
@given(st.integers(3, 9))
def test_a_seed_draws_the_same_as_a_numpy_integer_and_inside_a_hypothesis_test(seed):
    plain, other, numpy = (
        [repr(case.problem) for case in cases_seen(seed=value)]
        for value in (seed, seed + 1, np.int64(seed))
    )
    assert other != plain == numpy


def test_a_centre_that_is_not_projected_is_named(failure):
    def steps(case):
        v, weight = case.x0, 1 / (2 * case.lipschitz)
        for _ in range(case.steps):
            yield (x := case.project(v - weight * case.operator(v))), weight
            v = v - weight * case.operator(x)

    assert "Likely cause: v is not projected" in failure(traced(steps), sets=["box"], shrink=False)
