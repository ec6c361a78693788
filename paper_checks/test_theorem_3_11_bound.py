"""Theorem 3.11, Step 4 and the Final Step: the restricted value, and the bound on the gap."""

import pytest

from instances.arithmetic.numerals import exact_text
from instances.constructions.hard import hard_instance
from lemmas.lower_bound import bounds, check_instance
from lemmas.lower_bound.gaps import restricted_bracket
from paper_checks.hard_runs import RUNS, hard_run
from perseus_verify.experiments.hard_runs import gap_plot

ORDERS, HORIZONS = (2, 3, 4), (1, 2, 3)
CASES = f"p in {ORDERS} and T in {HORIZONS}"


def instances():
    return [hard_instance(p, T) for p in ORDERS for T in HORIZONS]


@pytest.mark.claim("restricted-value")
def test_the_restricted_value_for_every_order(evidence):
    evidence.prove()


@pytest.mark.claim("restricted-value")
def test_the_restricted_value_is_attained(evidence):
    for hard in instances():
        assert check_instance(hard)["restricted-value"].verdict == "holds"
        assert restricted_bracket(hard) == (bounds.restricted_value(hard),) * 2
    evidence.exact(
        f"For {CASES}, z = (2T, …, 1, 0, …) and y = 2T ones are a saddle point of the restricted "
        "problem, and its value is exactly the stated one."
    )


@pytest.mark.claim("lower-bound")
def test_the_bound_for_every_order_and_horizon(evidence):
    evidence.prove()


@pytest.mark.claim("lower-bound")
@pytest.mark.parametrize(("p", "T", "digits"), RUNS)
def test_each_iterate_and_the_average_have_a_large_gap(p, T, digits, evidence):
    trace, findings = hard_run(p, T, digits)
    claim = findings.claims["lower-bound"]
    assert claim.verdict == findings.claims["gap-floor"].verdict == "holds"
    assert list(findings.gaps) == [*range(T + 1), None]
    assert all(weak.low <= duality.low <= duality.high for duality, weak in findings.gaps.values())
    evidence.run(p, claim.verdict, claim.tightness, run=findings.report.fingerprint)
    if T > 2:
        low, high = findings.gaps[None].duality.texts(6)
        evidence.exact(
            f"For p = {p}, T = {T} and L = 1, the average's duality gap is in [{low}, {high}], "
            f"against the printed {exact_text(bounds.printed_bound(findings.hard))}. For it and "
            "each iterate, the gap of Theorem 3.1, which the theorem does not bound, is also at "
            f"least the gap floor 2Tγ = {exact_text(bounds.gap_floor(findings.hard))}."
        )
        evidence.plot(gap_plot(findings))
        evidence.trace(trace, f"Perseus on the hard instance, for p = {p} and T = {T}")


@pytest.mark.claim("lower-bound")
def test_where_the_printed_bound_gives_ground(evidence):
    dropped = set()
    for hard in instances():
        p, T, bound = hard.order, hard.horizon, bounds.printed_bound(hard)
        last_line = 4 * T * hard.gamma / (p + 1)  # the Final Step's 2TL/(2^p (p+1)!)
        assert last_line <= bounds.restricted_value(hard) - bounds.optimal_value(hard)
        assert bounds.gap_floor(hard) == 2 * (p + 1) * bound
        dropped.add(last_line / bound)
    [factor] = dropped
    assert factor >= 1
    evidence.exact(
        f"For {CASES}, the proof's last step gives up a factor {factor}, and the gap floor is "
        "2(p + 1) times the printed bound."
    )


@pytest.mark.claim("lower-bound")
def test_the_printed_diameters_are_upper_bounds(evidence):
    rows = []
    for T in HORIZONS:
        hard = hard_instance(2, T)
        true = [X.diameter_squared()[1] for X in (hard.Z, hard.Y)]
        printed = bounds.printed_diameters_squared(hard)
        assert true[0] < printed[0]
        assert true[1] == printed[1]
        rows.append([T, true[0], printed[0]])
    evidence.exact(
        "In the cases of the table, the true D_Z is below the printed one, and D_Y is as printed. "
        "So the bound holds with the true diameters too."
    )
    evidence.table("The squared diameter of Z", ["T", "true", "printed"], rows)
