"""Theorem 3.11, Step 3: x_k lies in R_2k × R_2k. `lemmas/proofs/hard/chain.py` has the proof."""

import pytest
from flint import fmpq
from hypothesis import strategies as st

from instances.arithmetic.numerals import decimal_text
from instances.constructions.hard import hard_instance
from lemmas.lower_bound.chain import check_derivatives, cut, support
from paper_checks.campaigns import drawn
from paper_checks.drawn_members import KINDS, check_members
from paper_checks.hard_runs import RUNS, hard_run
from perseus_verify.experiments.hard_runs import support_plot

pytestmark = pytest.mark.claim("chain")


def test_the_chain_for_every_order_and_horizon(evidence):
    evidence.prove()


def test_no_derivative_skips_an_entry(evidence):
    orders, horizons = (2, 3, 4, 5, 6), (1, 2, 3, 5)
    for p in orders:
        for T in horizons:
            assert check_derivatives(hard_instance(p, T, 1, 4 * T + 2)).verdict == "holds"
    evidence.exact(
        f"For p in {orders} and T in {horizons}, with x̄ and h symbolic: at a point of R_k × R_k "
        "each derivative of order below p maps into R_(k+1) × R_(k+1), and setting a tail to 0 "
        "keeps a point in X. So projection keeps these subspaces, which the paper uses without "
        "proof, and so does every exact subproblem solution."
    )


def test_the_subspace_hides_nothing_from_projection_or_from_the_residue(evidence):
    hard = hard_instance(2, 2)
    X, d, cuts = hard.problem.X, hard.dimension, []
    entries = st.lists(st.integers(-99, 99), min_size=2 * d, max_size=2 * d)

    @drawn(evidence, st.tuples(entries, entries, st.integers(0, d)))
    def check(case):
        first, second, k = case
        y, g = (tuple(cut([fmpq(n, 10) for n in numbers], k)) for numbers in (first, second))
        x = X.nearby(y)
        assert max(support(x)) <= k
        worst = cut(X.extreme_point(tuple(-g_i for g_i in g)), k)
        assert X.contains(worst)
        assert X.residue(g, x) == sum(g_i * (a - b) for g_i, a, b in zip(g, x, worst, strict=True))
        cuts.append(k)

    check()
    evidence.exact(
        f"For T = {hard.horizon} and {len(cuts)} drawn pairs y, g in R_k × R_k: y projects into "
        "the subspace, and the residue of g over all of X is attained within it."
    )


@pytest.mark.parametrize(("p", "T", "digits"), RUNS)
def test_runs_of_perseus(p, T, digits, evidence):
    trace, findings = hard_run(p, T, digits)
    assert findings.report.legal
    assert findings.claims["chain"].verdict == "holds"
    assert len(findings.supports) == T
    evidence.run(p, findings.claims["chain"].verdict, run=findings.report.fingerprint)
    if T > 2:
        evidence.table(
            f"Perseus with p = {p} and T = {T}, at {digits} digits. Each subproblem's residue over "
            f"all of X is at most {decimal_text(findings.residue, 2, 'up')}.",
            ("step k", "support of z", "support of y", "the limit 2k"),
            [(k, z, y, 2 * k) for k, (z, y) in enumerate(findings.supports, 1)],
        )
        evidence.plot(support_plot(findings))
        evidence.trace(trace, f"Perseus on the hard instance, for p = {p} and T = {T}")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("p", [2, 3])
def test_drawn_members_of_the_class(p, kind, evidence):
    check_members(p, kind, evidence)
