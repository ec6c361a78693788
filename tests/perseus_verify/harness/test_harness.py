"""Users' variants, and traces from floating-point code."""

import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import count

import mpmath
import pytest

from perseus_verify import Anchored, InputError, Method, assert_sound, check, load_problem, run
from tests.helpers import ROOT, on_box

LIGHT = {"examples": 2, "max_dimension": 4, "max_steps": 12}


@pytest.mark.parametrize("variant", ["tuned", "adaptive"])
def test_the_shipped_variants_pass_the_whole_harness(variant, tmp_path):
    certified = assert_sound(Method(variant=variant), **LIGHT, save_to=tmp_path)
    assert min(certified[claim] for claim in ("descent", "gap-rate", "residue-rate")) > 10
    assert variant == "adaptive" or certified["restart-contraction"]


def test_a_users_whole_step(tmp_path):
    def step(sub):
        x = sub.solution()
        return x, sum(sub.window(x)) / 2

    assert assert_sound(Method(step=step), orders=[2], **LIGHT, save_to=tmp_path)["descent"]


def test_an_unsound_window_breaks_a_lemma(tmp_path):
    with (
        pytest.warns(UserWarning, match="No proof covers"),
        pytest.raises(AssertionError, match=r"descent is violated at step \d"),
    ):
        assert_sound(Method(variant={"window": [1, 1]}), shrink=False, save_to=tmp_path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda case: {"problem": load_problem("cubic_game"), "lipschitz": 6}, "another problem"),
        (lambda case: {"order": 1}, "another order"),
        (lambda case: {"output": "last"}, "another kind of output"),
        (lambda case: {"restart": None, "restart_length": None, "mu": None}, "another restart"),
        (lambda case: {"restart_length": case.restart and 1}, "another restart"),
        (lambda case: {"steps": 1}, "stopped early"),
    ],
)
def test_a_trace_must_answer_its_case(change, message, tmp_path):
    def method(case):
        return replace(case, **change(case)).run(Method()).trace

    with pytest.raises(AssertionError, match=message):
        assert_sound(method, orders=[2], **LIGHT, shrink=False, save_to=tmp_path)


@pytest.mark.parametrize("part", ["solver", "step_size"])
def test_a_fault_that_comes_once_is_not_retried_away(part):
    calls = count()
    flaky = {
        "solver": lambda sub: sub.solution() if next(calls) != 2 else [1, 1],
        "step_size": lambda sub, x: sub.window(x)[1] * (1 if next(calls) != 2 else 2),
    }
    made = run("cubic_game", 2, 5, method=Method(**{part: flaky[part]}))
    assert (made.status, len(made.iterates)) == ("rejected", 2)


def test_a_fault_that_comes_once_fails_the_harness(tmp_path):
    calls = count()
    flaky = Method(step_size=lambda sub, x: sub.window(x)[1] * (1 if next(calls) != 9 else 2))
    with pytest.raises(AssertionError, match="breaks the window"):
        assert_sound(flaky, orders=[2], save_to=tmp_path)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({"solver": lambda sub: None}, "solver returned at step 1: expected a list"),
        ({"step": lambda sub: [sub.solution()]}, "step returned at step 1: has length 1"),
        ({"step_size": lambda sub, x: float("inf")}, "λ returned at step 1: it is too large"),
    ],
)
def test_a_malformed_answer_is_named(part, message):
    with pytest.raises(InputError, match=message):
        run("cubic_game", 2, 1, method=Method(**part))


def test_a_solver_may_return_an_mpmath_matrix():
    method = Method(solver=lambda sub: mpmath.matrix(sub.solution().tolist()))
    assert run("cubic_game", 2, 3, method=method).status == "finished"


def test_a_method_that_takes_no_steps_does_not_pass(tmp_path):
    def idle(case):
        return case.run(Method()).trace.to_dict() | {"steps": [], "output": None, "solution": None}

    with pytest.raises(AssertionError, match="stopped early, after 0 of"):
        assert_sound(idle, orders=[1], examples=1, save_to=tmp_path)


@pytest.mark.parametrize(
    "arguments",
    [
        {"orders": []},
        {"examples": 0},
        {"method": "tuned"},
        {"method": Anchored()},
        {"arithmetic": "float32"},
        {"arithmetic": "float64"},
        {"sets": []},
        {"sets": ["cube"]},
        {"sets": ["free"]},
        {"restarts": -1},
        {"max_dimension": 1, "sets": ["simplex"]},
        {"max_steps": 0},
        {"lipschitz_factor": "1/2"},
    ],
)
def test_a_bad_argument_is_named(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        assert_sound(**{"method": Method()} | arguments)


def test_the_numpy_example_is_certified_after_a_snap(cli, tmp_path):
    script = [sys.executable, ROOT / "examples" / "numpy_perseus.py"]
    (tmp_path / "t.json").write_bytes(subprocess.check_output(script))
    raw = cli("check", "t.json")
    assert raw.status == 1
    assert "outside the set, by" in raw.out
    assert "--snap" in raw.out
    snapped = cli("check", "t.json", "--snap", "1e-12", "--json")
    assert (snapped.status, snapped.json["legal"]) == (0, True)
    assert 0 < Fraction(snapped.json["snap"]["largest_move"]) <= Fraction("1e-12")
    assert cli("check", "t.json", "--snap", "1e-30").status == 1


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("name", ["cubic_game", "disc_affine", "hs35"])
def test_a_run_rounded_to_float64_snaps_back(name, order):
    document = run(name, order, 4).trace.to_dict()
    for entry in (*document["steps"], document["output"]):
        entry["x"] = [float(Fraction(x_i)) for x_i in entry["x"]]
    for step in document["steps"]:
        step["lambda"] = float(Fraction(step["lambda"]))
    document = json.loads(json.dumps(document))
    assert not check(document).ok
    assert check(document, snap=1e-12).ok


def test_a_snap_does_not_hide_a_wrong_weight_that_is_tiny():
    document = run(on_box("1e20*x", start=[1]), 1, 1).trace.to_dict()
    document["steps"][0]["lambda"] = "-1e-13"
    assert check(document, snap="1e-12").legal is False


def test_a_snap_does_not_hide_a_real_mistake():
    document = run("cubic_game", 2, 4).trace.to_dict()
    document["steps"][3]["lambda"] = Fraction(document["steps"][3]["lambda"]) * Fraction("1.000001")
    [step] = check(document, snap="1e-12").illegal_steps
    assert (step.step, step.condition) == (4, "window")


@pytest.mark.parametrize("contract", [None, {"descent": "1/4", "step": "1/22"}])
def test_a_snap_follows_the_extragradient_update_and_a_contract(contract):
    problem = on_box(["30*y - 9 + x^3", "-30*x + 3 + y^3"], 0, 1, start=["9/10", "9/10"])
    document = run(problem, 2, 8, method=Method(update="extragradient")).trace.to_dict()
    assert not check(document | {"update": "dual"}).legal
    for step in document["steps"]:
        step["lambda"] = float(Fraction(step["lambda"]) * (1 + (-1 if contract else 1) * 1e-14))
    document |= {"contract": contract, "output": None}
    assert check(document).legal is False
    assert check(document, snap=1e-9).ok
