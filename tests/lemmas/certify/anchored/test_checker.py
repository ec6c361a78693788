"""The anchored checker on traces from another program: sound, broken and doctored ones."""

import copy
from fractions import Fraction
from functools import cache

import pytest

from perseus_verify import Anchored, InputError, check, load_trace, run
from tests.helpers import on_box, standings, verdicts
from tests.lemmas.certify.anchored.program import anchored_trace

_sound = cache(lambda: anchored_trace(0.05, 12, weight=3.0))


@pytest.fixture
def trace():
    """Its rounds take 1, 2, 2, 3 and 3 steps, and the sixth is unfinished."""
    return copy.deepcopy(_sound())


def first_fault(report):
    assert report.exit_status == 1
    assert "holds" not in verdicts(report).values()
    return report.illegal_steps[0].step, report.illegal_steps[0].condition


def test_another_programs_run_is_certified(trace):
    report = check(trace)
    assert report.ok
    assert set(verdicts(report).values()) == {"holds"}
    assert report.x == tuple(Fraction(repr(x_i)) for x_i in trace["steps"][10]["x"])
    assert [len(steps) for steps in load_trace(trace).rounds()] == [1, 2, 2, 3, 3, 1]


def test_a_float_run_along_the_boundary_needs_only_a_snap():
    trace = anchored_trace(0.05, 14, weight=3.0, shift=0.3)
    trace["output"] = {"kind": "last", "x": trace["steps"][-1]["x"]}
    assert first_fault(check(trace))[1] == "feasible"
    report = check(trace, snap=1e-12)
    assert report.ok
    assert 0 < report.snap.largest_move < 1e-15


@pytest.mark.parametrize(
    ("fault", "omega", "weight", "caught", "words"),
    [
        ("no anchor", 0.05, 3.0, (2, "subproblem"), "residue"),
        ("wrong β", 0.05, 3.0, (2, "subproblem"), "residue"),
        ("ends early", 0.01, 100.0, (1, "round"), "too early"),
    ],
)
def test_broken_forms_are_caught_twice(fault, omega, weight, caught, words):
    assert check(anchored_trace(omega, 30, weight)).legal
    report = check(anchored_trace(omega, 30, weight, fault), snap=1e-9)
    assert first_fault(report) == caught
    assert words in report.failures[0]
    assert report.claims["anchored-descent"].inequality == "violated"


def test_a_round_that_goes_on_after_it_passes_is_caught():
    report = check(anchored_trace(0.05, 4, 0.3, "ends late"))
    assert first_fault(report) == (1, "round")
    assert "too late" in report.failures[0]


def _drop_a_step(trace):
    del trace["steps"][1]


def _keep_only_the_ends(trace):
    trace["steps"] = [step for step in trace["steps"] if "w" in step]


def _drop_a_round(trace):
    del trace["steps"][1:3]


def _jump_to_the_solution(trace):
    trace["steps"][2] = {"x": [0, 0], "w": [0, 0]}


def _forge_w(trace):
    trace["steps"][2]["w"] = [0, 0]


def _stretch_a_step(trace):
    trace["steps"][1]["lambda"] *= 2


def _stall_a_step(trace):
    trace["steps"][1]["lambda"] = 0


def _leave_the_set(trace):
    trace["steps"][2]["x"] = [2, 0]


def _overstate_the_weight(trace):
    trace["anchor"]["weight"] = 30


def _understate_sigma(trace):
    trace["anchor"]["sigma"] = "1/10"


def _understate_L(trace):
    trace["lipschitz"] = "1/10"


@pytest.mark.parametrize(
    ("doctor", "caught"),
    [
        (_drop_a_step, (2, "subproblem")),
        (_keep_only_the_ends, (2, "subproblem")),
        (_drop_a_round, (2, "subproblem")),
        (_jump_to_the_solution, (3, "subproblem")),
        (_forge_w, (3, "round")),
        (_stretch_a_step, (2, "window")),
        (_stall_a_step, (2, "window")),
        (_leave_the_set, (3, "feasible")),
        (_overstate_the_weight, (1, "subproblem")),
        (_understate_sigma, (1, "round")),
        (_understate_L, (1, "subproblem")),
    ],
)
def test_nothing_holds_of_a_doctored_trace(trace, doctor, caught):
    doctor(trace)
    assert first_fault(check(trace)) == caught


def test_the_output_is_that_of_the_last_finished_round(trace):
    assert check(trace | {"output": {"x": trace["steps"][10]["x"]}}).ok
    report = check(trace | {"output": {"x": trace["steps"][11]["x"]}})
    assert (report.output_correct, report.exit_status) == (False, 1)


def test_the_report_shows_how_little_a_poor_weight_promises(trace):
    idle = {"x": trace["problem"]["start"], "w": ["0.0375", "-0.025"]}
    anchor = trace["anchor"] | {"weight": "1e-12"}
    rate = check(trace | {"anchor": anchor, "steps": [idle] * 3}).claims["anchored-rate"]
    assert rate.verdict == "holds"
    assert rate.reason.startswith("K·L D^(p+1) ≤ 5.91e13")


def _one_round(operator, x, w, **keys):
    problem = on_box(operator, -1, 1, start=[0] * len(x), **keys)
    head = {"format": 2, "method": "anchored", "order": 2, "lipschitz": 1, "problem": problem}
    return head | {"anchor": {"weight": 1, "sigma": 0.5}, "steps": [{"x": x, "w": w}]}


@pytest.mark.parametrize(("known", "standing"), [({}, "fails"), ({"monotone": True}, "refuted")])
def test_monotonicity_fails_even_where_the_run_does_not_show_it(known, standing):
    report = check(_one_round(["x", "-y"], [0, 0], [0, 0], known=known))
    assert report.legal
    assert standings(report)["monotonicity"] == standing
    assert set(verdicts(report).values()) == {"not-applicable"}


@pytest.mark.parametrize("own", [{}, {"lipschitz": 1}])
def test_a_rounds_last_step_refutes_too_small_an_L_wherever_it_is_stated(own):
    trace = run("cubic_game", 2, 3, lipschitz=1, method=Anchored(scale="1/20")).trace.to_dict()
    assert all("w" in step for step in trace["steps"])
    report = check(trace | {"steps": [step | own for step in trace["steps"]]})
    assert standings(report)["smoothness"] == "refuted"
    holding = [name for name, verdict in verdicts(report).items() if verdict != "not-applicable"]
    assert holding == ["anchored-descent", "anchored-round-rate"]  # Neither needs smoothness.


def test_an_operator_without_a_value_decides_nothing():
    report = check(_one_round(["1/x"], [0], [0]))
    assert (report.legal, report.exit_status) == (None, 3)
    assert set(verdicts(report).values()) == {"not-applicable"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 1}, "needs format 2"),
        ({"format": 99}, "upgrade"),
        ({"method": "anchor"}, "anchored"),
        ({"method": None}, "method is missing"),
        ({"order": 1}, "at least 2"),
        ({"anchor": {"weight": 1, "sigma": 1}}, "sigma"),
        ({"anchor": {"weight": 0, "sigma": 0.5}}, "weight"),
        ({"anchor": {"weight": 1, "sigma": 0.5, "slack": -1}}, "slack"),
        ({"anchor": {"weight": 1, "sigma": 0.5, "slack": 5}}, "D² = 4"),
        ({"contract": {"descent": 1, "step": 1}}, "contract"),
        ({"output": {"kind": "average"}}, "last"),
        ({"steps": [{"x": [0, 0]}]}, "step 1: needs lambda, or w"),
        ({"steps": [{"x": [0, 0], "w": None}]}, "step 1"),
        ({"steps": [{"x": [0, 0], "w": [0]}]}, "step 1: w"),
        ({"problem": {"matrix": [[1, 0], [0, 1]], "start": [0, 0]}}, "bounded"),
    ],
)
def test_a_malformed_trace_is_named(trace, change, words):
    with pytest.raises(InputError, match=words):
        load_trace(trace | change)
