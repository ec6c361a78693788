"""Traces under a contract or the extragradient update, from a method written in fractions."""

import json
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from instances.progress import listening
from lemmas.certify.perseus.theory import check_trace, constants_of
from perseus_verify import InputError, check, load_trace, run
from tests.helpers import on_box, standings, verdicts

A, B = np.array([[3, 4], [-4, 3]]) * Fraction(1, 5), np.array([Fraction(-1, 2), -2])
SETS = {"box": {"kind": "box", "lower": -1, "upper": 1}, "free": {"kind": "free"}}
CONTRACT = {"descent": "1/4", "step": "1/4"}


def first_order(kind, update, steps=12, weight=Fraction(1, 4)):
    """Korpelevich's or Nesterov's method for F = Ax + B: a trace, and each step's gain and r²."""

    def project(y):
        return np.clip(y, -1, 1) if kind == "box" else y

    v = total = np.array([Fraction(x) for x in (1, -1)])
    taken, gains = [], []
    for _ in range(steps):
        x = project(v - weight * (A @ v + B))
        push = weight * (A @ x + B)
        total = total - push
        w = project(total if update == "dual" else v - push)
        gains.append(((w - v) @ (w - v) / 2 - push @ (x - w), (x - v) @ (x - v)))
        taken.append({"x": list(x), "lambda": weight})
        v = w
    problem = {"matrix": A.tolist(), "offset": list(B), "start": [1, -1], "set": SETS[kind]}
    head = {"format": 2, "order": 1, "lipschitz": 1, "problem": problem, "update": update}
    return head | {"contract": CONTRACT, "steps": taken}, gains


def conditions(document):
    return [step.condition for step in check(document).illegal_steps]


@pytest.mark.parametrize("update", ["dual", "extragradient"])
@pytest.mark.parametrize("kind", SETS)
def test_a_contract_is_decided_at_equality_and_observed_from_below(kind, update):
    document, gains = first_order(kind, update)
    gained, squares = np.cumsum(gains, axis=0).T
    best = min(gained / squares)
    report = check(document)
    assert best * Fraction(99999, 100000) < report.observed["descent"] <= best
    assert report.observed["step"] == Fraction(1, 4)
    assert report.ok
    assert "smoothness" not in standings(report)
    held = {name for name, verdict in verdicts(report).items() if verdict == "holds"}
    bounded_only = {"residue-rate"} if kind == "box" else set()
    assert held == {"descent", "regret", "step-sum", "lambda-sum", "gap-rate"} | bounded_only

    tiny = Fraction(1, 10**200)
    assert conditions(document | {"contract": {"descent": best, "step": "1/4"}}) == []
    assert (
        conditions(document | {"contract": {"descent": best + tiny, "step": 1 / 4}})[0] == "descent"
    )
    assert set(conditions(document | {"contract": CONTRACT | {"step": Fraction(1, 4) + tiny}})) == {
        "step"
    }


def test_the_jacobian_error_counts_in_the_step():
    document, _ = first_order("box", "dual")
    contract = {"descent": "1/4", "step": "3/8", "jacobian_error": "1/2"}
    assert check(document | {"contract": contract}).legal
    assert conditions(document | {"contract": contract | {"jacobian_error": "0.49"}})[0] == "step"


def test_what_meets_no_contract_observes_none():
    document, _ = first_order("box", "dual")
    for change, condition in (
        ({"x": [2, 0]}, "feasible"),
        ({"lambda": 0}, "step"),
        ({"lambda": None}, "step"),
    ):
        report = check(
            document | {"steps": [*document["steps"][:3], document["steps"][3] | change]}
        )
        assert [step.condition for step in report.illegal_steps] == [condition]
        assert report.observed == {"descent": None, "step": None}


@pytest.mark.parametrize(("made", "stated"), [("dual", "extragradient"), ("extragradient", "dual")])
def test_the_other_update_is_named(made, stated):
    document, _ = first_order("box", made, 40, Fraction(1, 12))
    del document["contract"]
    document |= {"variant": {"regularization": 12}}
    assert check(document).legal
    assert f'legal with update = "{made}"' in check(document | {"update": stated}).failures[0]


def test_a_broken_recipe_that_meets_a_contract_says_so_truly():
    document, _ = first_order("box", "dual")
    del document["contract"]
    report = check(document)
    assert "meet the contract descent = " in report.failures[0]
    assert check(document | {"contract": report.observed}).legal


def test_the_recipe_on_an_unbounded_set_names_the_way_forward():
    document, _ = first_order("free", "dual")
    del document["contract"]
    with pytest.raises(InputError, match=r"bounded set.*contract.*meets descent = 0\.4"):
        check(document)


def test_the_gap_on_the_whole_space_is_over_the_stated_ball():
    # For a quarter turn the gap over the ball of radius ρ about x0 is ⟨Ax0, x⟩ + ρ‖x‖.
    problem = {"matrix": [[0, 1], [-1, 0]], "start": [1, 0], "set": SETS["free"]}
    steps = [{"x": [1, "3/4"], "lambda": "3/4"}]
    document = first_order("free", "dual")[0] | {"problem": problem, "steps": steps}
    document["contract"] = {"descent": "1/5", "step": "3/4"}
    report = check(document)
    claim = report.claims["gap-rate"]
    assert (report.gap_radius, claim.left, claim.right) == (Fraction(3, 2), "9/8", "3/2")
    assert (claim.tightness, "within 3/2 of" in claim.reason) == (Fraction(3, 4), True)
    trace = load_trace(document)
    weaker = replace(constants_of(trace), gap=constants_of(trace).gap / 5)
    assert check_trace(trace, weaker).claims["gap-rate"].verdict == "violated"


def test_the_residue_rate_needs_a_gain_from_its_own_step():
    # The first step gains enough to pay for the second, which is short and far from solving.
    steps = [{"x": ["1/2"], "lambda": "1/2"}, {"x": ["3/4"], "lambda": "1/4"}]
    document = first_order("box", "dual")[0] | {
        "problem": on_box("x", -1, 1, start=[1]),
        "steps": steps,
    }
    report = check(document)
    assert report.ok
    assert standings(report)["one-step gain"] == "fails"
    assert verdicts(report)["residue-rate"] == "not-applicable"


def test_a_long_extragradient_run_on_a_disc_keeps_its_precision():
    turn = np.array([[0.0, 1.0], [-1.0, 0.0]])

    def project(y):
        return y / max(1, np.linalg.norm(y) * (1 + 1e-12))

    v, steps = np.array([0.6, 0.0]), []
    for _ in range(600):
        x = project(v - 0.01 * (turn @ v + [3, 0]))
        v = project(v - 0.01 * (turn @ x + [3, 0]))
        steps.append({"x": x, "lambda": 0.01})
    disc = {"kind": "ball", "center": [0, 0], "radius": 1}
    problem = {"matrix": turn, "offset": [3, 0], "start": [0.6, 0], "set": disc}
    document = first_order("box", "extragradient")[0] | {"problem": problem, "steps": steps}
    passes = []
    trace = load_trace(document | {"contract": {"descent": 0.4, "step": 0.01}})
    with listening(lambda name, total: nullcontext(passes.append if total else lambda done: None)):
        assert check_trace(trace).legal
    assert len(passes) == len(steps)


def test_only_a_new_key_makes_format_2(tmp_path):
    assert run("cubic_game", 2, 1).trace.to_dict()["format"] == 1
    trace = load_trace(first_order("free", "extragradient")[0])
    trace.save(tmp_path / "trace.json")
    stored = json.loads((tmp_path / "trace.json").read_text())
    assert (stored["format"], stored["update"], stored["contract"]) == (
        2,
        "extragradient",
        CONTRACT,
    )
    assert load_trace(tmp_path / "trace.json").to_dict() == trace.to_dict()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 1}, "format 2"),
        ({"format": 4}, "upgrade"),
        ({"variant": "tuned"}, "in place of a variant"),
        ({"update": "extra"}, "update: unknown value"),
        ({"contract": {"descent": 0, "step": 1}}, "descent: must be positive"),
        ({"contract": {"descent": 1}}, "step is missing"),
        ({"contract": CONTRACT | {"jacobian_error": -1}}, "at least 0"),
    ],
)
def test_bad_keys_are_named(change, words):
    with pytest.raises(InputError, match=words):
        load_trace(first_order("box", "dual")[0] | change)
