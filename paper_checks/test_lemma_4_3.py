"""Lemma 4.3: the growth of the sum of the weights."""

import pytest

from paper_checks.campaigns import (
    check_drawn_problems,
    check_published_problems,
    check_witnesses,
    each_order,
)


@pytest.mark.claim("lambda-sum")
def test_proof_for_all_orders(evidence):
    evidence.prove()


@pytest.mark.claim("lambda-sum")
@each_order
def test_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("lambda-sum")
@each_order
def test_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("lambda-sum")
def test_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence)
