"""Whatever a proof takes without proof is true of concrete data, and nearly fails on some.

A premise with a slip in it could prove anything, and the kernel would not notice.
"""

from collections import defaultdict
from contextlib import suppress
from functools import cache

import pytest

from lemmas.proofs import PROVED_CLAIMS, proofs_of, statements_of
from tests.lemmas.proofs.evaluation import ROUNDING, Uninterpreted, all_scenarios

# A premise is tight where its slack is at most this share of the sizes of its terms.
TIGHT = 1 / 20


@cache
def slacks(left, right, premises, limits):
    """The slacks in every scenario that meets the premises, with the scenario's name."""
    found = []
    for scenario in all_scenarios():
        if scenario.meets(premises):
            with suppress(Uninterpreted):
                found += [(slack, scenario.name) for slack in scenario.slacks(left, right, limits)]
    return found


def require_true(name, inequality, premises):
    steps = inequality.steps
    found = slacks(inequality.left, inequality.right, premises, () if steps is None else (steps,))
    assert found, f"no scenario evaluates '{name}', which needs {[*map(str, premises)]}"
    found = [(slack, scenario) for slack, scenario in found if slack is not None]
    for slack, scenario in found:
        assert slack >= -ROUNDING, f"'{name}' is false in {scenario}"
        assert not inequality.is_equation or slack <= ROUNDING, f"'{name}' is false in {scenario}"
    return min((slack for slack, _ in found), default=1)


def grounds_of(claim):
    return {ground for proof in proofs_of(claim) for ground in proof.conclusion.basis.grounds}


@pytest.mark.parametrize("claim", PROVED_CLAIMS)
def test_every_premise_is_evaluated_and_true(claim):
    for ground in grounds_of(claim):
        require_true(ground.name, ground, ground.needs)


@pytest.mark.parametrize("claim", PROVED_CLAIMS)
def test_every_statement_has_a_case_and_is_true_in_it(claim):
    for statement in statements_of(claim):
        require_true(statement.title, statement, statement.premises)


def test_every_premise_is_tight_somewhere():
    least = defaultdict(list)
    for claim in PROVED_CLAIMS:
        for ground in grounds_of(claim):
            least[ground.name].append(require_true(ground.name, ground, ground.needs))
    assert not {name: float(min(found)) for name, found in least.items() if min(found) > TIGHT}
