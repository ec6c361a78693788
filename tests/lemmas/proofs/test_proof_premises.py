"""Whatever a proof takes without proof is true of concrete data, and nearly fails on some.

A premise with a slip in it could prove anything, and the kernel would not notice.
"""

from collections import defaultdict
from contextlib import suppress
from functools import cache

import pytest
from sympy import Rational, S

from lemmas.proofs import PROVED_CLAIMS, classical, proofs_of, statements_of
from lemmas.proofs.facts import given
from lemmas.proofs.goal import Condition
from lemmas.proofs.notation import F, T, anywhere, solution, x
from lemmas.proofs.terms import k
from tests.lemmas.proofs.editing import edited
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
    # An equation has no slack to hide a slip in.
    return 0 if inequality.is_equation else min((slack for slack, _ in found), default=1)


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


def _require_grounds(fact):
    for ground in fact.basis.grounds:
        require_true(ground.name, ground, ground.needs)


@pytest.mark.parametrize(
    ("module", "old", "new", "state"),
    [
        ("model_premises", "bound = L *", "bound = L / 1000 *", lambda m: m.jacobian_remainder()),
        (
            "model_premises",
            "bound = L *",
            "bound = L * 99 / 100 *",
            lambda m: m.jacobian_remainder(),
        ),
        ("model_premises", "0, slope_of_F", "L / 1000, slope_of_F", lambda m: m.monotone_slope()),
        (
            "premises",
            "** p / factorial(p)",
            "** p / factorial(p + 1)",
            lambda m: m.PAPER.remainder(k),
        ),
        ("premises", "** p / factorial(p)", "** p / p**p", lambda m: m.ANY.remainder(k)),
        (
            "premises",
            "allowed = self.",
            "allowed = S(99) / 100 * self.",
            lambda m: m.ANY.subproblem(k, anywhere),
        ),
        (
            "premises",
            "/ factorial(p - 1)",
            "/ factorial(p)",
            lambda m: m.PAPER.subproblem(k, anywhere),
        ),
        ("premises", "second), D)", "second), D * 99 / 100)", lambda m: m.diameter(solution, x(0))),
        (
            "premises",
            "(2 / (p + 1)), T)",
            "(2 / p), T)",
            lambda m: m.long_enough(m.PAPER.claimed.restart * m.kappa),
        ),
        ("premises", "r(best), r(k)", "r(k), r(best)", lambda m: m.shortest_step()),
        (
            "premises",
            "x(0) + s(index), v(index + 1)",
            "x(0) + s(index), v(index)",
            lambda m: m.projection(T, anywhere),
        ),
        ("premises", "stated.EXTRAGRADIENT)", "stated.START)", lambda m: m.extragradient(anywhere)),
        (
            "premises",
            "weight(k) * Dot(vector, x(k))",
            "weight(k) * Dot(vector, v(k))",
            lambda m: m.PAPER.averaging(F(x(1))),
        ),
        (
            "premises",
            "floor = self.",
            "floor = S(101) / 100 * self.",
            lambda m: m.UNIFORM_MINTY.between(x(k), solution),
        ),
        (
            "premises",
            "premise, a_low, size",
            "premise, a_low * 101 / 100, size",
            lambda m: m.promised_step(m.CONTRACT),
        ),
        (
            "premises",
            "sides = c *",
            "sides = c * 101 / 100 *",
            lambda m: m.promised_descent(m.CONTRACT),
        ),
    ],
)
def test_a_planted_slip_in_a_premise_is_found(module, old, new, state):
    _require_grounds(state(edited(module, old, old)))
    with pytest.raises(AssertionError, match="is false in"):
        _require_grounds(state(edited(module, old, new)))


def test_a_new_premise_fails_until_it_has_a_scenario():
    with pytest.raises(AssertionError, match="no scenario evaluates 'new'"):
        _require_grounds(given("new", Condition("something new"), 0, T))


@pytest.mark.parametrize("m", [S(0), Rational(1, 2), S(1), S(3)])
def test_the_classical_inequalities_are_sharp_for_every_exponent(m):
    assert classical.young(4, 4, m).slack == 0
    assert classical.peak(4 * m, 4 * (m + 1), m).slack == 0
    assert classical.bernoulli(1, m + 1).slack == 0
