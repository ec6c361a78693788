"""Theorem 3.7: the rate of the residue under the Minty condition."""

from fractions import Fraction

import pytest

from paper_checks.campaigns import (
    check_drawn_problems,
    check_published_problems,
    check_witnesses,
    each_order,
)
from paper_checks.rates import (
    RESIDUE_MULTIPLES,
    check_rotation_rate,
)


@pytest.mark.claim("residue-rate")
def test_proof_for_all_orders(evidence):
    evidence.prove()


@pytest.mark.claim("residue-rate")
@each_order
def test_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("residue-rate")
@each_order
def test_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("residue-rate")
def test_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence)


@pytest.mark.claim("residue-rate")
def test_the_exponent_is_attained(evidence):
    check_rotation_rate(evidence, RESIDUE_MULTIPLES, lambda p: Fraction(-p, 2), "residue")
