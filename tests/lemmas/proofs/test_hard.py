"""The lower bound's proofs stop checking when a definition, a line or a constant is changed."""

from dataclasses import replace

import pytest
from sympy import Rational

from lemmas.proofs import BrokenProof, proofs_of
from lemmas.proofs.hard import chain, chain_premises, premises
from lemmas.proofs.hard import goals as stated
from lemmas.proofs.hard.notation import (
    cut,
    d,
    depth,
    halfway,
    known,
    level,
    other,
    probe,
    reach,
    z,
)
from lemmas.proofs.hard.rules import only_up_to, rewritten
from lemmas.proofs.kernel import Fact, proof_of
from lemmas.proofs.notation import T, anywhere, solution, x
from lemmas.proofs.terms import Refused, k, n, total
from tests.lemmas.proofs.editing import edited
from tests.lemmas.proofs.test_proof_premises import require_true


def _require_grounds(facts):
    for fact in facts if isinstance(facts, tuple) else [facts]:
        for ground in fact.basis.grounds:
            require_true(ground.name, ground, ground.needs)


def _both_gaps(module):
    return (
        module.gap_at_test_points(anywhere, solution, probe),
        module.gap_at_test_point(anywhere, probe),
    )


@pytest.mark.parametrize(
    ("old", "new", "state"),
    [
        ("- f(z_from, point),", "- f(z_from, point) + 1000,", _both_gaps),
        ("- f(z_from, point),", "- f(z_from, point) + GAMMA / 1000,", _both_gaps),
        ("point - test), gap", "point - test) * 1001 / 1000, gap", _both_gaps),
        ("(terms + linear_term", "(terms - linear_term", lambda m: m.saddle(anywhere, other)),
        ("-GAMMA * along_y", "GAMMA * along_y", lambda m: m.gradient_along(anywhere, other)),
        ("(stretch * of_w + of_z_1)", "(of_w + of_z_1)", lambda m: m.first_entries(anywhere)),
        ("- link(k) * before", "- before", lambda m: m.later_entries(anywhere)),
        ("- link(k) * before", "", lambda m: m.later_entries(anywhere, depth)),
        ("- (y_1 - y_2)", "+ (y_1 - y_2)", lambda m: m.top_change(anywhere, other)),
        ("link(k), 1, 4 * T - 1", "link(k), 1, 4 * T", lambda m: m.links()),
        ("penalty(1), 0", "penalty(1), 1", lambda m: m.penalties()),
        ("(4 * T + 1 - k)", "(4 * T - k)", lambda m: m.in_X(solution, "z's cap")),
        ("1, height)", "1, height + 1)", lambda m: m.named_y(halfway)),
        ("k + 2 * T, 2 * T", "k + 2 * T, T", lambda m: m.split(z(anywhere, k))),
        ("D_Z**2 + D_Y**2", "D_Z**2", lambda m: m.diameters()),
    ],
)
def test_a_slip_in_the_instance_is_found_on_data(old, new, state):
    _require_grounds(state(premises))
    with pytest.raises(AssertionError, match="is false in"):
        _require_grounds(state(edited("hard.premises", old, new)))


def _at_cut(name, point):
    def state(module):
        inside = chain.holds_cut(point, known(n)).conclusion
        return getattr(module, name)(known(n), inside)

    return state


@pytest.mark.parametrize(
    ("old", "new", "state"),
    [
        ("- x(0) - shift(STEP)", "- shift(STEP) / 2", _at_cut("projection", chain.anchor(n + 1))),
        ("subproblem(x(STEP), STEP)", "x(STEP)", _at_cut("exact_step", x(n + 1))),
        ("reach(vector(STEP)), known(n)", "reach(vector(STEP)), n", lambda m: m.respects_zeros()),
        ("reach(anywhere), 2 * T", "reach(anywhere), T", lambda m: m.confined()),
        (
            "keep(kept, k + 1), mask",
            "mask, keep(kept, k + 1)",
            lambda m: m.cut_entries(other, level),
        ),
    ],
)
def test_a_slip_in_the_class_is_found_on_data(old, new, state):
    _require_grounds(state(chain_premises))
    with pytest.raises(AssertionError, match="is false in"):
        _require_grounds(state(edited("hard.chain_premises", old, new)))


@pytest.mark.parametrize(
    ("module", "old", "new", "proof"),
    [
        ("convexity", "w(end, k), p - 1)", "w(end, k), p)", "monotone"),
        ("smoothness", "(p + 2) * stretch**p * sizes", "(p + 1) * stretch**p * sizes", "smooth"),
        ("smoothness", '2p", L *', '2p", L * 999 / 1000 *', "smooth"),
        ("smoothness", "            4 * Norm(vector)", "            3 * Norm(vector)", "smooth"),
        ("values", "live = [linked, middle,", "live = [middle,", "vanishes"),
        ("values", "*_best_w(slice(3))", "*_best_w(slice(2))", "no_better_z"),
        ("values", "*_best_y(slice(1, 3))", "*_best_y(slice(1, 2))", "no_better_y"),
        ("chain", "zeros = [of_y, w_from_z", "zeros = [w_from_z", "at_any_point"),
        ("chain", "further = known(n) + 2", "further = known(n) + 1", "chain_property"),
        ("chain", "        target(STEP): defined.respects_zeros()[1],\n", "", "exact_step"),
        ("bounds", "34 * T", "33 * T", "rescaled_bound"),
        ("bounds", "64 * T**3", "29 * T**3", "lower_bound"),
    ],
)
def test_a_changed_line_breaks_its_proof(module, old, new, proof):
    with pytest.raises(BrokenProof):
        getattr(edited(f"hard.{module}", old, new), proof)()


@pytest.mark.parametrize("claim", stated.goals())
def test_no_statement_is_proved_from_less_or_with_a_larger_left_side(claim):
    proofs, statement = proofs_of(claim), stated.goals()[claim][-1]
    weaker = [
        tuple(one for one in statement.premises if one != gone) for gone in statement.premises
    ]
    changes = [{"premises": rest} for rest in weaker] + [{"left": statement.left + Rational(1, 99)}]
    for change in changes:
        with pytest.raises(BrokenProof):
            proof_of(replace(statement, **change), proofs)


def test_a_wrong_derivative_is_found_by_differentiating(monkeypatch):
    right = stated.slopes

    def wrong(e, *rest):
        of_w, of_y = right(e, *rest)
        return of_w * (1 if e == stated.p else e), of_y

    monkeypatch.setattr(stated, "slopes", wrong)
    module = edited("hard.smoothness", "CALCULUS", "CALCULUS")
    module.CALCULUS = stated._calculus()
    with pytest.raises(BrokenProof, match="One more derivative"):
        module.calculus()


def test_rewriting_stays_out_of_sums_and_within_limits():
    ones = premises.named_y(solution)[0]
    whole = total(ones.left, d)
    assert rewritten(whole + ones.left, ones).right == whole + 1
    assert rewritten(ones.left, ones).basis.limits == (4 * T,)
    with pytest.raises(Refused, match="not an equation"):
        rewritten(whole, premises.in_X(anywhere, "y's cap"))
    with pytest.raises(Refused):
        only_up_to(ones, 4 * T + 1)


def test_a_definition_refuses_a_condition_of_another_form():
    kept = cut(anywhere, level)
    met = {name: Fact(name, *row[:2]) for name, row in premises.constraints(kept).items()}
    assert len(chain_premises.member(kept, met).premises) > len(met)
    for name, fact in (
        ("z falls", met["z ≥ 0"]),
        ("z falls", only_up_to(met["z falls"], T)),
        ("y's cap", only_up_to(met["y's cap"], 2 * T)),
    ):
        with pytest.raises(Refused):
            chain_premises.member(kept, met | {name: fact})
    with pytest.raises(Refused):
        chain_premises.zeros_beyond(anywhere, Fact("another point", reach(other), 1))
    with pytest.raises(Refused):
        chain_premises.zeros_beyond(x(k), Fact("k is taken", reach(x(k)), 2 * k))
    with pytest.raises(Refused):
        chain_premises.exact_step(known(n), chain.holds_cut(anywhere, known(n)).conclusion)


@pytest.mark.parametrize(
    "state",
    [
        lambda v: premises.inner_product(v, v),
        lambda v: premises.saddle(anywhere, v),
        lambda v: premises.gradient_along(v, other),
        lambda v: premises.top_change(v, other),
        lambda v: premises.constraints(v),
        lambda v: chain_premises.tail_squared(v, level),
        lambda v: chain_premises.part_of_norm(v, level),
        lambda v: chain_premises.cut_entries(v, level),
    ],
)
def test_no_entry_captures_the_k_of_its_vector(state):
    assert state(x(n))
    with pytest.raises(Refused, match="capture"):
        state(x(k))
