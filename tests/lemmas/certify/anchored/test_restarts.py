"""The checker on restarts of the anchored method: sound ones, and doctored ones."""

import copy
from fractions import Fraction
from functools import cache

import pytest
from flint import fmpq

from lemmas.certify.anchored import rounds
from lemmas.certify.anchored.bounds import fewest_rounds
from lemmas.certify.anchored.replay import replay_rounds
from lemmas.claims.anchored import HALVING
from lemmas.claims.stated import Statement
from perseus_verify import Anchored, InputError, check, load_trace, run
from tests.helpers import on_box, standings, verdicts

KNOWN = {"solution": [0], "mu": 1, "mu_order": 2}
SQUARE = on_box(["x^2"], 0, 1, start=[1]) | {"known": KNOWN}


def restarted(restarts=3, **options):
    options = {"lipschitz": 200, "restart": "uniform", "restarts": restarts} | options
    return run(SQUARE, 2, method=Anchored(digits=20), **options)


_sound = cache(lambda: restarted().trace.to_dict())


@pytest.fixture
def trace():
    return copy.deepcopy(_sound())


def test_each_restart_halves_its_bound_and_the_run_ends_with_the_last(trace):
    report = check(trace)
    assert report.ok
    assert verdicts(report) == dict.fromkeys(
        ("anchored-descent", "anchored-restart", "anchored-restart-count"), "holds"
    )
    loaded = load_trace(trace)
    ends = [step for step in replay_rounds(loaded, True) if step.end and step.round.ends_restart]
    assert [step.k.x[0] ** 3 <= fmpq(1, 2**n) for n, step in enumerate(ends, 1)] == [True] * 3
    assert ends[-1].k.number == len(loaded.steps)
    assert 0 <= ends[0].round.number - fewest_rounds(loaded) <= 2


def test_a_restart_that_is_cut_short_has_no_verdict(trace):
    trace.update(steps=trace["steps"][:2], output=None)
    result = check(trace).claims["anchored-restart"]
    assert (result.verdict, result.reason) == ("not-applicable", "no restart was finished")


def _without_restarts(trace):
    plain = run(SQUARE, 2, len(trace["steps"]), method=Anchored(digits=20), lipschitz=200)
    trace.update(steps=plain.trace.to_dict()["steps"], output=None)


@pytest.mark.parametrize(
    "doctor",
    [
        _without_restarts,
        lambda trace: trace["restart"].update(mu="1/2"),  # so it restarts too early
        lambda trace: trace["restart"].update(shrink="0.99"),
        lambda trace: trace["anchor"].update(radius=2),  # so it restarts too late
    ],
)
def test_steps_that_follow_another_schedule_are_illegal(trace, doctor):
    doctor(trace)
    report = check(trace)
    assert report.legal is False
    assert "holds" not in verdicts(report).values()


def test_too_large_a_modulus_is_blamed_and_not_the_claim():
    report = check(restarted(6, mu=1000))
    assert report.legal
    assert standings(report)["uniform monotonicity"] == "fails"
    result = report.claims["anchored-restart"]
    assert (result.verdict, result.inequality) == ("not-applicable", "violated")


def test_too_small_a_radius_is_refuted(trace):
    radius = Fraction(99, 100)
    trace["anchor"]["radius"], trace["restart"]["mu"] = str(radius), str(radius)
    trace.update(steps=trace["steps"][:2], output=None)
    report = check(trace)
    assert (report.legal, standings(report)["radius"]) == (True, "refuted")
    assert report.claims["anchored-restart-count"].verdict == "not-applicable"


def test_a_rule_that_restarts_too_soon_would_be_caught_by_the_claim(monkeypatch):
    monkeypatch.setattr(rounds, "HALVING", Statement(HALVING.language, "0 <= Lam[k]"))
    assert verdicts(check(restarted()))["anchored-restart"] == "violated"


@pytest.mark.parametrize(
    ("doctor", "words"),
    [
        (lambda trace: trace["restart"].update(shrink="0.79"), "shrink: must lie"),
        (lambda trace: trace["restart"].update(kind="local"), "uniform"),
        (lambda trace: trace["anchor"].pop("radius"), "go together"),
        (lambda trace: trace.update(format=2), "format 3"),
    ],
)
def test_a_restart_with_no_meaning_is_refused(trace, doctor, words):
    doctor(trace)
    with pytest.raises(InputError, match=words):
        check(trace)
