"""The kernel refuses false inequalities, bad certificates and undefined expressions."""

from contextlib import suppress
from dataclasses import replace
from itertools import product as grid

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Float, Function, Rational, factorial

from lemmas.claims.constants import p
from lemmas.proofs import classical, model, model_premises, premises, rules
from lemmas.proofs import goals as stated
from lemmas.proofs.kernel import BrokenProof, Chain, Fact
from lemmas.proofs.normal_form import is_nonnegative, is_positive, is_zero
from lemmas.proofs.notation import L, R, T, anywhere, x
from lemmas.proofs.terms import (
    Dot,
    Norm,
    Refused,
    any_positive,
    high_order,
    k,
    n,
    squared,
    total,
    vectors,
)

t, b, r = sympy.Symbol("t", real=True), sympy.Symbol("b", positive=True), Norm(vectors("h")())
u, w, g = vectors("u")(), vectors("w")(), Function("g", positive=True)
HALF = Rational(1, 2)


@pytest.mark.parametrize(
    "expression",
    [
        squared(u + w) - squared(u) - 2 * Dot(w, u) - squared(w),
        (4 * r**2) ** ((p - 1) / 2) * r - 2**p * r**p / 2,
        ((20 * p - 8) ** (2 / (p + 1))) ** ((p + 1) / 2) - 4 * (5 * p - 2),
        1 / factorial(p - 1) - p * (p + 1) / factorial(p + 1),
        total(b * g(k) + 1, T) - b * total(g(k), T) - T,
        Norm(u - w) - Norm(w - u),
        Abs(1 - 5 * p) - 5 * p + 1,
    ],
)
def test_identities_are_found(expression):
    assert is_zero(expression)


@pytest.mark.parametrize(
    "expression",
    [
        1000 - p,
        p - 2,
        high_order - 3,
        n - 1,
        (p - 20) ** 2 - 1,
        t**3,
        Dot(u, w),
        r**p - r ** (p - 1),
        2**p - 3,
        b ** (1 / p) - 1,
        Abs(t) * t,
        Norm(u + w) - Norm(u - w),
        total(g(k) ** 2, T) - total(g(k), T) ** 2,
        total(g(k), T) - T * g(k),
        total(g(k), T) - total(g(k), 2 * T),
        total(k, T) - T * k,
        total(g(k) ** p, T) - g(k) ** p * T,
        total(Norm(g(k) * u), T) - T * Norm(g(k) * u),
        total(g(k) - 1, T),
    ],
)
def test_what_can_be_negative_is_not_accepted(expression):
    assert not is_nonnegative(expression)


@pytest.mark.parametrize("expression", [r, p - 1, r**p, t**2, total(r * g(k), T), sympy.S.Zero])
def test_what_can_vanish_is_not_positive(expression):
    assert is_nonnegative(expression)
    assert not is_positive(expression)


@pytest.mark.parametrize(
    "expression",
    [
        1 / (p - 1),
        1 / r,
        r ** (p - 2),
        t**HALF,
        (-b) ** p,
        b ** (1 / (p - 1)),
        r**b,
        b**k,
        factorial(p - 2),
        total(g(k), T - 1),
        Float(0.5) * b,
        u,
        Dot(u * w, u),
        Dot(u + 1, u),
        Norm(u / t),
        sympy.Symbol("z") ** 2,
    ],
)
def test_what_may_be_undefined_is_refused(expression):
    with pytest.raises(Refused):
        is_nonnegative(expression)


_length = sympy.Symbol("r", nonnegative=True)
_EXPRESSIONS = st.recursive(
    st.sampled_from([p, p - 1, t, b, _length, HALF, Rational(-1), Rational(6), factorial(p)]),
    lambda inner: st.one_of(
        st.builds(sympy.Add, inner, inner),
        st.builds(sympy.Mul, inner, inner),
        st.builds(sympy.Pow, inner, st.sampled_from([2, -1, HALF, p - 1, 2 / (p + 1), -p])),
        st.builds(Abs, inner),
    ),
    max_leaves=5,
)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(_EXPRESSIONS)
def test_an_accepted_sign_is_the_sign_at_every_point(expression):
    try:
        accepted = is_nonnegative(expression)
    except Refused:
        return
    if accepted:
        for point in grid([1, 2], [-3, 0], [Rational(1, 3), 4], [0, 2]):
            value = expression.xreplace(dict(zip((p, t, b, _length), sympy.S(point), strict=True)))
            assert value > 0 if is_positive(expression) else value >= 0


AT_MOST_B = Fact("t ≤ b", t, b)


@pytest.mark.parametrize(
    ("left", "right", "reasons"),
    [
        (t, b, []),
        (b, t, [AT_MOST_B]),
        (b, t, [AT_MOST_B.times(-1)]),
        (t**2, t * b, [AT_MOST_B.times(t)]),
        (2 * t, 2 * b, [AT_MOST_B]),
        (t, b, [AT_MOST_B.times(1 / r)]),
        (Dot(u, w), Norm(u) * Norm(w) / 2, [classical.cauchy_schwarz(u, w)]),
    ],
)
def test_a_bad_certificate_names_the_proof_and_the_step(left, right, reasons):
    with pytest.raises(BrokenProof, match="trial, step 'leap'"), Chain("trial") as chain:
        chain.derive("leap", left, right, *reasons)


def test_an_equation_cannot_come_from_an_inequality():
    chain = Chain("trial")
    chain.start(t)
    with pytest.raises(BrokenProof):
        chain.equals("leap", b, AT_MOST_B)
    chain.at_most("bound", b, AT_MOST_B)
    assert not chain.equals("repeat", b).is_equation
    assert chain.finish().premises == ("t ≤ b",)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: rules.square(sympy.I),
        lambda: rules.square(sympy.sqrt(t)),
        lambda: rules.square(u),
        lambda: rules.telescope(1 / k, T),
        lambda: rules.telescope(g(k) + sympy.I, T),
        lambda: rules.instance(AT_MOST_B, t, 1),
        lambda: rules.instance(Fact("1 ≤ k", 1, k), k, n),
        lambda: rules.instance(Fact("1 ≤ k", 1, k), k, HALF),
        lambda: rules.at_order(AT_MOST_B, 2),
        lambda: rules.divided(Fact("0 ≤ 0", r, 0), Fact("0 ≤ r", 0, r), 1, 0),
        lambda: rules.by_cases(stated.START, premises.near()),
        lambda: rules.by_cases(stated.EITHER_UPDATE, premises.projection(k, anywhere)),
        lambda: rules.by_cases(stated.EITHER_UPDATE, AT_MOST_B, Fact("b ≤ t", b, t)),
        lambda: classical.cauchy_schwarz(u, w, sympy.I),
        lambda: classical.young(b, b, -HALF),
        lambda: classical.peak(t, b, p),
        lambda: premises.diameter(x(0), 2 * x(1) - x(0)),
        lambda: premises.every_restart(premises.near(), 1),
        lambda: model_premises.along_segment(
            model.slope_bound(r).conclusion, r, (r - 1) * high_order * L
        ),
        lambda: rules.raised(AT_MOST_B, 2),
        lambda: rules.raised(Fact("b ≤ 1", b, 1), -1),
        lambda: rules.summed(AT_MOST_B, T, t),
        lambda: rules.telescope(g(k), k),
        lambda: rules.absolute_at_most(AT_MOST_B, AT_MOST_B),
        lambda: rules.between(AT_MOST_B, AT_MOST_B),
        lambda: rules.induction(n, sympy.S.Zero, Fact("base", 0, 0), lambda same: same),
        lambda: rules.induction(n + 1, n, Fact("base", 0, 0), lambda same: same),
        lambda: classical.holder(g(k), t, HALF, T),
        lambda: classical.holder(g(k), g(k), Rational(3, 2), T),
        lambda: classical.bernoulli(b, HALF),
        lambda: classical.bernoulli(t, p),
        lambda: premises.projection(k, u),
        lambda: premises.PAPER.subproblem(k - 1, anywhere),
        lambda: premises.PAPER.jensen(HALF),
        lambda: premises.PAPER.averaging(x(k)),
        lambda: premises.MINTY.between(x(k), anywhere),
    ],
)
def test_a_rule_checks_its_side_conditions(misuse):
    with pytest.raises(BrokenProof, match="trial"), Chain("trial"):
        misuse()


def test_averages_over_different_horizons_are_different_points():
    short, long = (replace(premises.PAPER, steps=steps).averaging(u) for steps in (T, 2 * T))
    chain = Chain("two means")
    chain.start(short.right)
    with pytest.raises(BrokenProof):
        chain.equals("the same", long.right, short.times(-1), long)


def test_a_case_discharges_only_its_own_premise():
    dual = premises.projection(k, anywhere)
    assert stated.DUAL in rules.by_cases(stated.EITHER_UPDATE, dual, dual).basis.premises


@pytest.mark.parametrize(
    "capture",
    [
        lambda: premises.every_restart(Chain("true").derive("true", total(p, 2), 2 * p), k),
        lambda: rules.instance(Fact("sum", total(n, 2), 2 * n), n, k),
        lambda: rules.instance(Fact("sum", total(any_positive, 2), 0), any_positive, g(k)),
    ],
)
def test_no_sum_captures_a_substituted_index(capture):
    with pytest.raises(Refused):
        capture()


def test_an_index_is_not_substituted_under_its_sum():
    fact = rules.instance(Fact("sum", total(g(k), T), g(k)), k, 2)
    assert (fact.left, fact.right) == (total(g(k), T), g(2))


def _hypothesis(left, right):
    kept = []
    with suppress(Refused):
        rules.induction(left, right, AT_MOST_B, lambda fact: kept.append(fact) or fact)
    return kept[0]


def test_a_hypothesis_that_prints_alike_is_not_discharged():
    stray = _hypothesis((n + 1) * high_order, (n + 1) * p)
    with pytest.raises(Refused, match="unfinished induction"):
        rules.induction(n * high_order + p, n * p + p, Chain("").derive("", p, p), lambda _: stray)


def test_a_hypothesis_says_nothing_of_another_n():
    true = Chain("").derive("", 0, 0)
    with pytest.raises(Refused, match="unfinished induction"):
        rules.induction(n, sympy.S.Zero, true, lambda fact: rules.instance(fact, n, n + 1))
    with pytest.raises(Refused, match="unfinished induction"):
        premises.every_restart(Chain("").derive("", R, 0, _hypothesis(R, 0)), 1)


def test_a_high_order_is_recorded():
    assert Chain("").derive("two", 2, high_order).premises == ("p ≥ 2",)
    assert rules.at_order(Chain("").derive("", 0, b), high_order).premises == ("p ≥ 2",)


@pytest.mark.parametrize(
    "beyond",
    [
        lambda fact: rules.summed(fact, 2 * T),
        lambda fact: rules.summed(rules.raised(fact, 2), T + 1),
        lambda fact: rules.summed(Chain("").derive("", fact.left, fact.right, fact), T + 1),
        lambda fact: rules.summed(rules.product(fact, fact).named("square"), T + 1),
        lambda fact: rules.instance(fact, k, 2),
        lambda fact: rules.instance(fact, k, T + 1),
        lambda fact: rules.instance(fact, k, k + 1),
        lambda fact: rules.instance(fact, k, 2 * k),
        lambda fact: rules.induction(fact.left, fact.right, fact, lambda same: same),
        lambda _: premises.at_shortest(replace(premises.PAPER, steps=1).remainder(k)),
    ],
)
def test_a_fact_is_not_used_beyond_its_steps(beyond):
    with pytest.raises(Refused):
        beyond(premises.shortest_step())


def test_an_edited_fact_rests_on_itself():
    assert replace(rules.square(t), left=1).premises == ("1 ≤ t²",)


def test_a_symbol_that_prints_alike_is_another_symbol():
    assert not is_zero(Function("Norm", positive=True)(k) - Function("Norm", real=True)(k))
    assert not is_zero(Dot(vectors("x")(0) - x(0), u))
    with pytest.raises(Refused):
        premises.diameter(vectors("x")(0), x(1))
