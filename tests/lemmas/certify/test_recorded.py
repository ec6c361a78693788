"""Trace format 3: a run that brings its own rules and claims."""

import json

import numpy as np
import pytest

from lemmas.certify.recorded.formulas import read_formulas
from lemmas.certify.recorded.trace import with_formulas
from perseus_verify import InputError, check, load_trace, run
from tests.helpers import on_box, standings
from tests.lemmas.terms.runs import STEPS, document, judged

TURN = np.array([[0, 3], [-3, 0]])


def fast_extragradient(slip=0.0, factor=2):
    z = start = np.array([1, 0.5])
    steps = []
    for k in range(12):
        pull = z + (start - z) / (k + 1)
        half = pull - k / (k + 1) / 3 * TURN @ z
        z = pull - TURN @ half / 3 + slip * (k == 4)
        steps.append({"x": z, "half": half})
    return {
        **{"format": 3, "order": 1, "lipschitz": 3, "steps": steps},
        "problem": {"matrix": TURN, "start": start},
        "let": {"pull": "x[k-1] + (x0 - x[k-1])/k"},
        "rules": {"update": "x[k] == pull - F(half[k])/L"},
        "claims": {"rate": f"norm(F(x[k])) <= {factor}*L*R/k"},
    }


def test_a_true_claim_holds_and_its_rule_is_within_rounding():
    report = check(fast_extragradient(factor=2.001))
    assert report.ok
    assert report.rules["update"].verdict == "within-rounding"
    assert (report.claims["rate"].verdict, report.claims["rate"].decided) == ("holds", 12)
    assert standings(report) == {"smoothness": "proved", "monotonicity": "proved"}


def test_a_claim_that_is_attained_is_left_open_by_floats():
    report = check(fast_extragradient())
    assert (report.claims["rate"].verdict, report.exit_status) == ("undecided", 3)
    assert 0 < report.claims["rate"].decided < 12


def test_a_false_claim_is_blamed_with_its_step_and_sides():
    report = check(fast_extragradient(factor=1.9))
    rate = report.claims["rate"]
    assert (report.legal, rate.verdict, rate.step) == (True, "violated", 2)
    assert float(rate.left) / float(rate.right) == pytest.approx(2 / 1.9)


def test_a_broken_rule_is_blamed_and_not_the_claim():
    report = check(fast_extragradient(slip=1e-9, factor=1.9))
    assert [(step.step, step.condition) for step in report.illegal_steps] == [(5, "update")]
    assert report.claims["rate"].verdict == "not-applicable"
    assert report.exit_status == 1


def test_a_saved_trace_gets_the_same_report(tmp_path):
    trace = load_trace(fast_extragradient(factor=1.9) | {"method": "mine", "L1": 3})
    trace.save(path := tmp_path / "trace.json")
    assert json.loads(path.read_text())["format"] == 3
    assert load_trace(path).to_dict() == trace.to_dict()
    assert check(path).to_dict() == check(trace).to_dict()


@pytest.mark.parametrize(
    ("formula", "steps"),
    [
        ("norm(x[k-1]) <= 1", 3),
        ("norm(x[k-2]) <= 1", 2),
        ("norm(x[k+1]) <= 1", 2),
        ("0 <= lam[k-1]", 2),
        ("calls[k] - calls[k-1] <= 2", 3),
        ("y[0] == x0", 3),
    ],
)
def test_a_formula_is_held_wherever_its_indices_exist(formula, steps):
    result = judged(formula)
    assert (result.verdict, result.decided) == ("holds", steps)


@pytest.mark.parametrize("table", ["claims", "rules"])
@pytest.mark.parametrize("formula", ["norm(x[k+3]) <= 1", "norm(x[100]) <= 1", "0 <= mu"])
def test_a_formula_that_is_never_evaluated_does_not_pass(table, formula):
    report = check(document(**{table: {"true": "1 <= k", "never": formula}}))
    assert getattr(report, table)["never"].verdict == "not-applicable"
    assert report.exit_status == 3


def test_each_part_of_a_chain_and_each_entry_of_a_vector_counts():
    assert judged("0 <= k <= 2").step == 3
    assert judged("2 <= k <= 3").step == 1
    assert judged("x[k] >= 0").step == 2
    assert judged("x[k] == x[k]*(1 + 1e-30)").verdict == "violated"


@pytest.mark.parametrize(
    ("keys", "premise"),
    [
        ({"lipschitz": 2}, "smoothness"),
        ({"L1": 2}, "L1"),
        ({"assume": "strongly-monotone", "mu": 2}, "strong monotonicity"),
        ({"problem": on_box(["x", "-y"], -2, 2, start=[1, 0])}, "monotonicity"),
    ],
)
def test_a_false_premise_is_blamed_and_not_the_claim(keys, premise):
    report = check(document(claims={"it": "L1 <= 0"}, **keys))
    assert standings(report)[premise] == "refuted"
    assert report.claims["it"].verdict == "not-applicable"


def test_a_premise_that_the_run_alone_meets_is_assumed():
    def smoothness(F):
        report = check(document(problem=on_box(F, -9, 9, start=[1, 0]), claims={"it": "1 <= k"}))
        return standings(report)["smoothness"]

    assert smoothness(["x/2", "y^3/9"]) == "assumed"
    assert smoothness(["x/2", "9*y^3"]) == "refuted"  # beside the start, off the run's path


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"format": 2}, "need format 3"),
        ({"rounding": "1e-3"}, "between 0 and 1e-6"),
        ({"assume": "convex"}, "unknown value"),
        ({"steps": []}, "there are none"),
        ({"steps": [STEPS[0], {"x": 1}]}, "step 2: 'x' is a number, and was a vector"),
        ({"steps": [{"x": [1, 2, 3]}]}, "step 1: x: has length 3"),
        ({"steps": [{"x": [1, float("nan")]}]}, "not a finite number"),
        ({"steps": [{"star": [1, 2]}]}, "already has a meaning"),
        ({"steps": [{"my x": [1, 2]}]}, "cannot stand in a formula"),
        ({"steps": [{"λ": 1, "lam": 2}]}, "recorded twice"),
    ],
)
def test_bad_keys_are_named(keys, words):
    with pytest.raises(InputError, match=words):
        check(document(claims={"it": "1 <= k"}) | keys)


def test_formulas_about_a_run_of_perseus():
    formulas = {
        "let": {"v": "project(x0 - sum(lam[j]*F(x[j]) for j in range(1, k)))"},
        "claims": {
            "true": "sum(norm(x[j] - v[j])^2 for j in range(1, k + 1)) <= 4*R^2",
            "false": "lam[k]*L*norm(x[k] - v)/2 <= 1/23",
        },
    }
    report = check(with_formulas(run("disc_affine", 2, 3).trace, read_formulas(formulas)))
    assert [claim.verdict for claim in report.claims.values()] == ["holds", "violated"]
