"""The lower bounds for every deterministic method, on certified duels."""

from itertools import product

import numpy as np
import pytest

from instances.arithmetic.numerals import decimal_text, rational
from instances.arithmetic.reals import precision
from lemmas.lower_bound.duels import SETTINGS
from paper_checks.campaigns import each_order
from perseus_verify import Anchored, Method, check, duel, run
from perseus_verify.duels import bounds

each_setting = pytest.mark.parametrize(
    "setting",
    [pytest.param(name, marks=pytest.mark.claim(s.claim)) for name, s in SETTINGS.items()],
)


def outside_any_span(case):
    """Each call shows it one more direction of the chain, which is as fast as any method can be."""
    x, found = np.cos(np.arange(len(case.x0))) / 100, []
    while True:
        new = case.operator(x)
        for u in np.linalg.qr(np.transpose([x, *found]))[0].T:
            new = new - u * (u @ new)
        found.append(-new / np.linalg.norm(new))
        x = 2 * np.sum(found, axis=0)
        yield {"x": case.project(x)}


@each_setting
@each_order
def test_each_method_loses_by_at_least_the_bound(evidence, setting, order):
    players = [("perseus", Method(digits=20), 4)]
    players += [("anchored", Anchored(digits=20), 4)] * (order in Anchored.orders)
    players += [("outside any span", outside_any_span, calls) for calls in (1, 6)]
    for name, method, calls in players:
        result = duel(method, order, calls, setting, arithmetic="float64").claim
        evidence.run(order, result.verdict, result.tightness, f"{setting} {order} {name} {calls}")
        assert result.verdict == "holds", f"{name} with {calls} calls"


@each_setting
def test_each_duel_lies_between_the_proved_bounds(evidence, setting):
    calls = (4, 8, 16)
    with precision(128):
        uppers, floor = bounds.curves(setting, 2)
        for name, Q in product(bounds.players(setting), calls):
            lost = bounds.played(name, setting, 2, Q)
            evidence.run(2, lost.claim.verdict, lost.claim.tightness, f"{setting} {name} {Q}")
            assert floor(Q) < bounds.height(lost), (name, Q)
            ceiling = uppers[name](Q) if name in uppers else None
            assert ceiling is None or bounds.height(lost) < ceiling, (name, Q)
    evidence.plot(bounds.panel(setting, 2, calls))


@each_setting
def test_the_finished_problem_is_an_ordinary_one(evidence, setting):
    lost = duel(method := Method(digits=20), 2, 6, setting)
    again = run(lost.problem, 2, 3, method=method, output=lost.case.output)
    assert again.x == lost.x
    report = check(again.trace.to_dict())
    assert (report.ok, report.legal, report.assumed) == (True, True, [])
    bound = decimal_text(rational(lost.bound), 3, "down")
    evidence.trace(
        again.trace,
        f"Six calls of Perseus for p = 2, after which its {SETTINGS[setting].measure} is at least "
        f"{bound}",
    )
