"""Runs of the plain mpmath `perseus` and `perseus_restart`, certified for p = 1 to 4."""

from fractions import Fraction
from functools import cache

import mpmath
import pytest

from paper_checks.campaigns import each_order, record
from paper_checks.plain_runs import CUBE, TWINS, Twins, cube
from perseus_verify import check, perseus, perseus_restart

DIGITS = 40
STEPS = 6
CLAIMS = (
    *("taylor-remainder", "descent", "regret", "step-sum"),
    *("lambda-sum", "gap-rate", "residue-rate"),
)


def _with_room(order, L):
    """`perseus` puts λ on its window's end, where rounding may leave it outside.

    An L a little above the one that it is checked against puts λ inside, so no step is moved.
    """
    return L * (1 + Fraction(1, 10**25)) if order > 1 else L


def _certified(twins, order, L, steps, **keys):
    if order == 1:
        # The window is one point, a short fraction that binary numbers can only round.
        steps = [step | {"lambda": step["lambda"].limit_denominator(10**15)} for step in steps]
    trace = {"format": 1, "problem": twins.problem, "order": order, "lipschitz": L, "steps": steps}
    report = check(trace | keys)
    assert report.ok, report.failures or report.notes
    assert not report.assumed
    return report


@cache
@mpmath.workdps(DIGITS)
def _report(name, order):
    twins = TWINS[name]
    L = twins.lipschitz(order)
    result = perseus(twins.operator, twins.project, twins.start, order, _with_room(order, L), STEPS)
    report = _certified(twins, order, L, twins.steps(result))
    assert report.steps == STEPS
    assert max(abs(a - b) for a, b in zip(report.x, twins.exact(result.x), strict=True)) < 1e-35
    return report


@each_order
@pytest.mark.parametrize("claim", [pytest.param(c, marks=pytest.mark.claim(c)) for c in CLAIMS])
def test_plain_runs(evidence, claim, order):
    record(evidence, order, [_report(name, order).claims[claim] for name in TWINS])


@mpmath.workdps(DIGITS)
def _restarted(twins, order, kind, mu):
    L = twins.lipschitz(order)
    arguments = twins.operator, twins.project, twins.start, order, _with_room(order, L), 2
    first, second = map(twins.steps, perseus_restart(*arguments, restart=kind, mu=mu))
    second[0]["restart"] = True
    restart = {"kind": kind, "mu": mu, "length": len(first)}
    return _certified(twins, order, L, first + second, restart=restart)


@pytest.mark.claim("restart-contraction")
@each_order
def test_plain_restarts(evidence, order):
    formula = f"x^{order}" if order % 2 else f"x^{order - 1}*abs(x)"
    twins = Twins(lambda z: z * abs(z) ** (order - 1), cube, [formula], ["1"], CUBE)
    report = _restarted(twins, order, "uniform", Fraction(1, 2**order))
    record(evidence, order, [report.claims[evidence.claim]])


@pytest.mark.claim("local-rate")
@each_order
def test_plain_local_restarts(evidence, order):
    twins = Twins(lambda z: z + z**5 / 50, cube, ["x + x^5/50"], ["1/100"], CUBE)
    record(evidence, order, [_restarted(twins, order, "local", 1).claims[evidence.claim]])
