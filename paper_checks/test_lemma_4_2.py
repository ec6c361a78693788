"""Lemma 4.2: the regret bound, and the sum of the squared steps."""

from fractions import Fraction

import pytest

from paper_checks.campaigns import (
    check_drawn_problems,
    check_published_problems,
    check_witnesses,
    each_order,
)


@pytest.mark.claim("regret")
def test_regret_proof_for_all_orders(evidence):
    evidence.prove()


@pytest.mark.claim("regret")
@each_order
def test_regret_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("regret")
@each_order
def test_regret_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("regret")
def test_regret_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence)


@pytest.mark.claim("step-sum")
def test_step_sum_proof_for_all_orders(evidence):
    evidence.prove()


@pytest.mark.claim("step-sum")
@each_order
def test_step_sum_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("step-sum")
@each_order
def test_step_sum_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("step-sum")
def test_step_sum_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence, at_least=Fraction(45, 100))
