"""Every proof checks, and stops checking when a line or a constant is changed."""

import ast
import types
from dataclasses import replace
from pathlib import Path

import pytest
from sympy import Rational

import lemmas.proofs
from lemmas.claims import constants
from lemmas.claims.constants import M, p
from lemmas.proofs import PROVED_CLAIMS, BrokenProof, proofs_of
from lemmas.proofs import descent as lemma
from lemmas.proofs.parameters import printed_constants
from lemmas.proofs.premises import (
    ANY,
    MINTY,
    MONOTONE,
    PAPER,
    STRONGLY_MONOTONE,
    UNIFORMLY_MONOTONE,
    anywhere,
)
from lemmas.proofs.rates import gap_rate, residue_rate
from lemmas.proofs.restarts import contraction, local_rate
from lemmas.proofs.sums import lambda_sum, regret, step_sum

PACKAGE = Path(lemmas.proofs.__file__).parent
TRUSTED = {"kernel", "rules", "classical", "premises", "model_premises", "hard_premises"}
UP, DOWN = Rational(1001, 1000), Rational(999, 1000)


@pytest.mark.parametrize("claim", PROVED_CLAIMS)
def test_each_proof_checks_and_explains_itself(claim):
    proofs = proofs_of(claim)
    assert proofs
    for proof in proofs:
        assert all(step.name and step.statement and step.certificate for step in proof.steps)
        assert not any("induction hypothesis" in premise for premise in proof.premises)


def test_a_claim_without_a_proof_has_none():
    assert proofs_of("optimality") == []


def test_classical_facts_are_inherited():
    proof = proofs_of("gap-rate")[-1]
    assert {"Hölder's inequality", "Taylor's remainder", "projection inequality"} <= {
        *proof.assumed
    }


@pytest.mark.parametrize("claim", ["regret", "residue-rate", "minty-restart", "minty-local"])
def test_results_for_nonmonotone_operators_do_not_use_monotonicity(claim):
    assert not any("monoton" in text for proof in proofs_of(claim) for text in proof.premises)


def test_only_trusted_modules_state_facts():
    for path in PACKAGE.glob("*.py"):
        calls = (node for node in ast.walk(ast.parse(path.read_text())) if type(node) is ast.Call)
        called = {ast.unparse(call.func).split(".")[-1] for call in calls}
        if called & {"Fact", "Proof", "given", "assume", "assume_given"}:
            assert path.stem in TRUSTED


def edited(module, old, new):
    """A private copy of a proof module, with one piece of its text replaced."""
    source = (PACKAGE / f"{module}.py").read_text()
    assert old in source
    copy = types.ModuleType(module)
    exec(source.replace(old, new), vars(copy))
    return copy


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
        edited("descent", old, new).printed_step(PAPER)
    assert caught.value.step == step


@pytest.mark.parametrize(
    ("module", "old", "new", "proof", "arguments"),
    [
        ("descent", "- STATED_DESCENT *", "- 2 * STATED_DESCENT *", "stated_descent", [PAPER]),
        ("descent", "-gain(a(k)) *", "-(gain(a(k)) + a(k) / 99) *", "general_step", [ANY]),
        ("descent", "Abs(1 - pull * a(k))", "(1 - pull * a(k))", "general_step", [ANY]),
        ("sums", "** ((p + 1) / 2),", "** ((p + 2) / 2),", "lambda_sum", [PAPER, MINTY]),
        ("rates", "(-(p + 1) / 2)", "(-(p + 2) / 2)", "gap_rate", [PAPER]),
        ("rates", "(-p / 2)", "(-(p + 1) / 2)", "residue_rate", [PAPER]),
        ("restarts", "kappa * D ** (p - 1))", "kappa)", "printed_length", [PAPER]),
        (
            "restarts",
            "long_enough(kappa)",
            "long_enough(kappa * D ** (p - 1))",
            "contraction",
            [PAPER, UNIFORMLY_MONOTONE],
        ),
        ("restarts", "(LOCAL_RADIUS /", "(1 /", "local_radius", [PAPER, STRONGLY_MONOTONE]),
        (
            "restarts",
            "(n + 1), raised",
            "(n + 2), raised",
            "local_radius",
            [PAPER, STRONGLY_MONOTONE],
        ),
        (
            "restarts",
            "claimed * kappa * R**p",
            "claimed * kappa * R ** (p + 1)",
            "local_order",
            [PAPER],
        ),
        ("restarts", "claimed * kappa", "claimed * kappa * 99 / 100", "local_order", [PAPER]),
        ("model", "radius ** (order - 3)", "radius ** (order - 2)", "slope_bound", [M]),
        ("model", "p: order}) * L", "p: order}) * L * 101 / 100", "slope_bound", [M]),
        (
            "parameters",
            "PAPER_DESCENT_FLOOR)",
            "PAPER_DESCENT_FLOOR * 101 / 100)",
            "best_descent",
            [PAPER],
        ),
        ("lower_bound", "factor = constants", "factor = 5 * constants", "lower_bound", []),
        ("lower_bound", "_RESTRICTED = ", "_RESTRICTED = L / 99 + ", "restricted_value", []),
        ("lower_bound", "_OPTIMAL = ", "_OPTIMAL = -L / 99 + ", "optimal_value", []),
    ],
)
def test_a_changed_exponent_or_constant_breaks_the_proof(module, old, new, proof, arguments):
    with pytest.raises(BrokenProof):
        getattr(edited(module, old, new), proof)(*arguments)


STRENGTHENED = {
    "descent": (UP, lambda run: lemma.descent(run, anywhere)),
    "remainder": (DOWN, lambda run: lemma.descent(run, anywhere)),
    "regret": (DOWN, lambda run: regret(run, anywhere)),
    "step_sum": (DOWN, lambda run: step_sum(run, MINTY)),
    "lambda_sum": (UP, lambda run: lambda_sum(run, MINTY)),
    "gap": (DOWN, gap_rate),
    "residue": (DOWN, residue_rate),
    "restart": (DOWN, lambda run: contraction(run, UNIFORMLY_MONOTONE)),
    "contraction": (DOWN, lambda run: contraction(run, UNIFORMLY_MONOTONE)),
    "local": (DOWN, lambda run: local_rate(run, STRONGLY_MONOTONE)),
}


def scaled(run, name, factor):
    return replace(run, claimed=replace(run.claimed, **{name: getattr(run.claimed, name) * factor}))


@pytest.mark.parametrize("run", [PAPER, ANY], ids=["printed", "general"])
@pytest.mark.parametrize("name", STRENGTHENED)
def test_no_constant_can_be_strengthened(name, run):
    factor, prove = STRENGTHENED[name]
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
        lemma.printed_step(replace(PAPER, **change))


def test_the_final_step_of_the_lower_bound_has_a_factor_of_four_to_spare():
    source = edited("lower_bound", "factor = constants", "factor = 4 * constants")
    assert source.lower_bound().conclusion.left == 4 * proofs_of("lower-bound")[-1].conclusion.left


def test_a_restart_needs_the_right_growth():
    for growth in (MONOTONE, STRONGLY_MONOTONE):
        with pytest.raises(BrokenProof):
            contraction(PAPER, growth)


def test_a_printed_constant_must_equal_the_general_one():
    with pytest.raises(BrokenProof, match="step 'gap'"):
        printed_constants(scaled(PAPER, "gap", UP))
