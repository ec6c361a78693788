"""Every proof checks, and stops checking when a line or a constant is changed."""

from dataclasses import replace

import pytest
from sympy import Rational

from lemmas.claims import constants
from lemmas.claims.constants import M, p
from lemmas.proofs import PROVED_CLAIMS, BrokenProof, local, proofs_of, rates
from lemmas.proofs import descent as lemma
from lemmas.proofs.notation import anywhere
from lemmas.proofs.one_step import printed_step, step_gain
from lemmas.proofs.parameters import printed_constants
from lemmas.proofs.premises import (
    ANY,
    CONTRACT,
    EXACT_CONTRACT,
    MINTY,
    MONOTONE,
    PAPER,
    STRONG_MINTY,
    STRONGLY_MONOTONE,
    UNIFORMLY_MONOTONE,
    a,
)
from lemmas.proofs.restarts import contraction
from lemmas.proofs.sums import master_bound, regret, step_sum
from lemmas.proofs.weights import inverse_weight_with_error, lambda_sum
from tests.lemmas.proofs.editing import edited

UP, DOWN = Rational(1001, 1000), Rational(999, 1000)


@pytest.mark.parametrize("claim", PROVED_CLAIMS)
def test_each_proof_checks_and_explains_itself(claim):
    proofs = proofs_of(claim)
    assert proofs
    for proof in proofs:
        assert all(step.name and step.statement and step.certificate for step in proof.steps)
        assert not any("unfinished induction" in premise for premise in proof.premises)


def test_a_claim_without_a_proof_has_none():
    assert proofs_of("model-minimizer") == []


def test_classical_facts_are_inherited():
    proof = proofs_of("gap-rate")[-1]
    assert {"Hölder's inequality", "Taylor's remainder", "projection inequality"} <= {
        *proof.assumed
    }


@pytest.mark.parametrize("claim", ["regret", "residue-rate", "minty-restart", "minty-local"])
def test_results_for_nonmonotone_operators_do_not_use_monotonicity(claim):
    assert not any("monoton" in text for proof in proofs_of(claim) for text in proof.premises)


@pytest.mark.parametrize(
    ("old", "new", "step"),
    [
        ("-run.claimed.descent * length**2", "-length**2 / 7", "maximise over the drift"),
        ("5 * p - 2", "5 * p - 1", "collect the powers"),
        ("5 * p + 1", "5 * p", "collect the powers"),
        ("length**2 / 4", "length**2 / 3", "use the window"),
        ("2 * unit * length ** (p + 1)", "2 * unit * length ** (p + 2)", "go through v_k"),
        # A weaker line is accepted, and the next one then fails to follow from it.
        ("length**2 / 4", "length**2 / 5", "maximise over the drift"),
    ],
)
def test_a_changed_line_breaks_the_printed_chain_at_that_step(old, new, step):
    with pytest.raises(BrokenProof, match="one step as printed") as caught:
        edited("one_step", old, new).printed_step(PAPER)
    assert caught.value.step == step


@pytest.mark.parametrize(
    ("module", "old", "new", "proof", "arguments"),
    [
        ("descent", "- STATED_DESCENT *", "- 2 * STATED_DESCENT *", "stated_descent", [PAPER]),
        (
            "one_step",
            "room - gain(scaled_weight)",
            "room - (gain(scaled_weight) + a(k) / 99)",
            "triangle_bound",
            [ANY, a(1), anywhere],
        ),
        (
            "one_step",
            "scaled_weight + Abs(tilt)",
            "scaled_weight + tilt",
            "triangle_bound",
            [ANY, a(1), anywhere],
        ),
        ("weights", "** ((p + 1) / 2),", "** ((p + 2) / 2),", "lambda_sum", [PAPER, MINTY]),
        ("weights", "(-(p + 1) / 2)", "(-(p + 2) / 2)", "mean_regret", [CONTRACT, anywhere]),
        ("rates", "(-(p + 1) / 2)", "(-(p + 2) / 2)", "printed_gap_rate", [PAPER]),
        ("rates", "(-p / 2)", "(-(p + 1) / 2)", "printed_residue_rate", [PAPER]),
        ("rates", "D**2 / sqrt(T)", "D**2 / T", "contract_residue_rate", [CONTRACT]),
        ("restarts", "kappa * D ** (p - 1))", "kappa)", "printed_length", [PAPER]),
        (
            "restarts",
            "restart * kappa)",
            "restart * kappa * D ** (p - 1))",
            "contraction",
            [PAPER, UNIFORMLY_MONOTONE],
        ),
        ("local", "(LOCAL_RADIUS /", "(1 /", "local_radius", [PAPER, STRONGLY_MONOTONE]),
        ("local", "(n + 1), raised", "(n + 2), raised", "local_radius", [PAPER, STRONGLY_MONOTONE]),
        (
            "local",
            "claimed * kappa * R**p",
            "claimed * kappa * R ** (p + 1)",
            "local_order",
            [PAPER],
        ),
        ("local", "claimed * kappa", "claimed * kappa * 99 / 100", "local_order", [PAPER]),
        ("local", "LOCAL * kappa", "LOCAL * kappa * 999 / 1000", "first_order_rate", [local.FREE]),
        ("model", "radius ** (order - 3)", "radius ** (order - 2)", "slope_bound", [M]),
        ("model", "p: order}) * L", "p: order}) * L * 101 / 100", "slope_bound", [M]),
        (
            "parameters",
            "PAPER_DESCENT, ONE_STEP",
            "PAPER_DESCENT * 1001 / 1000, ONE_STEP",
            "gains_at",
            [PAPER, PAPER.window[0]],
        ),
        ("parameters", "FLOOR, PAPER", "FLOOR * 101 / 100, PAPER", "descent_floor", []),
    ],
)
def test_a_changed_exponent_or_constant_breaks_the_proof(module, old, new, proof, arguments):
    with pytest.raises(BrokenProof):
        getattr(edited(module, old, new), proof)(*arguments)


SHARED = {
    "regret": (DOWN, lambda run: regret(run, anywhere)),
    "step_sum": (DOWN, lambda run: step_sum(run, MINTY)),
    "restart": (DOWN, lambda run: contraction(run, UNIFORMLY_MONOTONE)),
    "contraction": (DOWN, lambda run: contraction(run, UNIFORMLY_MONOTONE)),
    "local": (DOWN, lambda run: local.local_rate(run, STRONGLY_MONOTONE)),
    "lambda_sum": (UP, lambda run: lambda_sum(run, MINTY)),
    "descent": (UP, lambda run: master_bound(run, anywhere)),
    "gap": (DOWN, rates.gap_rate),
}
STRENGTHENED = {
    PAPER: SHARED
    | {
        "remainder": (DOWN, printed_step),
        "gap": (DOWN, rates.printed_gap_rate),
        "residue": (DOWN, rates.printed_residue_rate),
    },
    ANY: SHARED
    | {
        "remainder": (DOWN, lambda run: step_gain(run, anywhere)),
        "residue": (DOWN, rates.residue_rate),
    },
    local.FREE: {"local": (DOWN, lambda run: local.free_local_rate(run, STRONG_MINTY))},
    EXACT_CONTRACT: SHARED,
    CONTRACT: {
        "residue": (DOWN, rates.contract_residue_rate),
        "error_residue": (DOWN, rates.contract_residue_rate),
        "error_gap": (DOWN, rates.gap_rate),
        "error_lambda": (DOWN, inverse_weight_with_error),
    },
}


def scaled(run, name, factor):
    return replace(run, claimed=replace(run.claimed, **{name: getattr(run.claimed, name) * factor}))


@pytest.mark.parametrize(
    ("run", "name"),
    [
        pytest.param(run, name, id=name + run.suffix)
        for run in STRENGTHENED
        for name in STRENGTHENED[run]
    ],
)
def test_no_constant_can_be_strengthened(name, run):
    factor, prove = STRENGTHENED[run][name]
    prove(run)
    with pytest.raises(BrokenProof):
        prove(scaled(run, name, factor))


def test_the_stated_tenth_is_too_weak_for_lemma_4_2():
    stated = replace(PAPER, claimed=replace(PAPER.claimed, descent=constants.STATED_DESCENT))
    lemma.descent(stated, anywhere)
    with pytest.raises(BrokenProof, match="squared steps"):
        step_sum(stated, MINTY)


@pytest.mark.parametrize(
    "change",
    [
        {"window": (1 / (20 * p - 4), PAPER.window[1])},
        {"window": (PAPER.window[0], 1 / (10 * p + 1))},
        {"regularization": Rational(4)},
        {"inexactness": Rational(2)},
    ],
)
def test_the_printed_chain_needs_the_printed_parameters(change):
    with pytest.raises(BrokenProof):
        printed_step(replace(PAPER, **change))


def test_a_restart_needs_the_right_growth():
    for growth in (MONOTONE, STRONGLY_MONOTONE):
        with pytest.raises(BrokenProof):
            contraction(PAPER, growth)


def test_a_printed_constant_must_equal_the_general_one():
    with pytest.raises(BrokenProof, match="step 'gap'"):
        printed_constants(scaled(PAPER, "gap", UP))
