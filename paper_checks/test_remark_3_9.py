"""Remark 3.9: both restarts under Minty conditions, on operators that are not monotone."""

import pytest

from paper_checks.campaigns import (
    check_drawn_problems,
    check_published_problems,
    check_witnesses,
    each_order,
)


@pytest.mark.claim("minty-restart")
def test_linear_rate_proof_for_all_orders(evidence):
    evidence.prove()


@pytest.mark.claim("minty-restart")
@each_order
def test_linear_rate_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("minty-restart")
@each_order
def test_linear_rate_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("minty-restart")
def test_linear_rate_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence)


@pytest.mark.claim("minty-local")
def test_local_rate_proof_for_all_orders(evidence):
    evidence.prove()


@pytest.mark.claim("minty-local")
@each_order
def test_local_rate_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("minty-local")
@each_order
def test_local_rate_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("minty-local")
def test_local_rate_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence)
