"""A witness bounds a constant only as a certified run whose premises are proved on all of X."""

import json
from fractions import Fraction

import pytest

from lemmas.certify import witnesses
from lemmas.certify.margins import margins
from lemmas.certify.variant import paper


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_no_witness_passes_its_proved_constant(order):
    ratios = {name: Fraction(row.ratio) for name, row in margins(paper(order)).items()}
    assert min(ratios.values()) >= 1
    assert {name for name, ratio in ratios.items() if ratio > 2} <= {"residue", "restart"}


@pytest.fixture
def altered(tmp_path, monkeypatch):
    stored = json.loads((witnesses.FOLDER / "short-restart-p1.json").read_text())
    monkeypatch.setattr(witnesses, "FOLDER", tmp_path)

    def restart_witness(change):
        change(stored)
        (tmp_path / "short-restart-p1.json").write_text(json.dumps(stored))
        return witnesses.restart_witness(1)

    return restart_witness


def test_a_restart_that_fails_bounds_the_constant_by_its_length(altered):
    # F = x with L = 11 and μ = 1: the average of 94 steps is still above 1/√2.
    assert str(altered(lambda trace: None)) == "94/11"


def test_a_restart_that_contracts_bounds_nothing(altered):
    def one_step_more(trace):
        x = Fraction(trace["steps"][-1]["x"][0]) * (1 - Fraction(54, 55 * 132))
        trace["steps"].append({"x": [str(x)], "lambda": "1/132"})
        trace["restart"]["length"] += 1

    assert altered(one_step_more) is None


def test_a_modulus_that_holds_only_along_the_run_is_refused(altered):
    def flatter_near_the_solution(trace):
        trace["problem"]["operator"] = ["x*tanh(1e6*x)"]

    with pytest.raises(ValueError, match="not proved on all of X"):
        altered(flatter_near_the_solution)
