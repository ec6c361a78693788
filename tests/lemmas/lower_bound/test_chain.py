"""The chain checks catch planted leaks and points that stray."""

from dataclasses import replace
from functools import cached_property

import pytest
from flint import arb, fmpq

from instances.arithmetic.reals import ONE, ZERO, precision
from instances.constructions.hard import HardInstance, hard_instance
from instances.sets import Box, OrderedBox
from lemmas.lower_bound import check_instance, check_run
from lemmas.lower_bound.chain import check_derivatives, check_steps, queries_of
from lemmas.lower_bound.members import Choice, member_queries
from paper_checks import drawn_members
from paper_checks.evidence import Evidence
from perseus_verify.experiments.hard_runs import run_member, run_method
from perseus_verify.methods.anchored import Anchored
from perseus_verify.methods.perseus import Method
from tests.lemmas.lower_bound.altered import altered


@pytest.mark.parametrize("leak", ["y2", "z1*y4", "z1*y3", "z4^2", "y1^2*z3", "z3*y3"])
def test_a_leak_of_any_size_is_found_symbolically(leak):
    assert check_derivatives(altered(f"{{f}} + 1e-5000*{leak}")).verdict == "violated"


@pytest.mark.parametrize(("term", "verdict"), [("z4^3", "violated"), ("z4^4", "holds")])
def test_only_derivatives_below_order_p_count(term, verdict):
    assert check_derivatives(altered(f"{{f}} + {term}", order=3)).verdict == verdict


@pytest.mark.parametrize("size", ["1/100", "1e-300"])
def test_a_run_shows_a_leak_even_where_its_points_round_it_away(size):
    hard = altered(f"{{f}} + {size}*y1*y4")
    trace = run_method(hard).trace
    assert check_steps(hard, queries_of(trace)).verdict == "violated"
    assert check_run(hard, trace).exit_status == 1


def test_a_member_follows_a_leak():
    hard = altered("{f} + 1e-12*y1*y4")
    steps = run_member(hard.problem, [Choice((-ONE,), (ONE, ONE), ONE, "iterate")])
    assert steps[0][1][hard.dimension + 3] > 0
    assert check_steps(hard, member_queries(hard.problem, steps)).verdict == "violated"


def test_each_part_of_a_step_is_tested_for_exact_zeros():
    hard = hard_instance(2, 1)
    [query] = queries_of(run_method(hard).trace)
    for part in ("anchor", "taylor", "F_x"):
        for entry, verdict in ((fmpq(1, 10**999), "violated"), (arb(0, 1e-300), "undecided")):
            changed = query._replace(**{part: [*getattr(query, part)[:-1], entry]})
            assert check_steps(hard, [changed]).verdict == verdict
    assert check_steps(hard, []).verdict == "not-applicable"


def test_the_chain_needs_a_set_that_holds_its_cuts():
    class Lifted(HardInstance):
        @cached_property
        def Y(self):
            return Box((fmpq(1, 9),) * 4 + (ZERO,), self.ones(4))

    class Sunken(HardInstance):
        @cached_property
        def Z(self):
            return OrderedBox(-ONE, self.stairs(4))

    for kind in (Lifted, Sunken):
        assert check_derivatives(kind(2, 1, ONE, 5)).verdict == "undecided"
    assert check_instance(Sunken(2, 1, ONE, 5))["hard-monotone"].verdict != "holds"


# Each skips an entry, and none takes a run of four steps beyond R_2k × R_2k.
SLOW_LEAKS = [
    "z2*y4", "z3*y5", "y3*z5", "z3^2*y5", "y2^2*z4", "y3^2*y5", "z4*y4*z6", "z2*y3*y5", "y4^2*z6",
]  # fmt: skip


@pytest.mark.parametrize("rescaled", [False, True])
@pytest.mark.parametrize("leak", SLOW_LEAKS)
def test_a_leak_within_the_limit_of_2k_is_found_on_a_run(leak, rescaled):
    hard = altered(f"{{f}} - 1e-9*{leak}", horizon=4, rescaled=rescaled)
    trace = run_method(hard, Method(digits=150)).trace
    with precision(512):
        assert check_steps(hard, queries_of(trace)).verdict == "violated"


def pushed(hard, x, size):
    """x with the last live entry of y raised, which is outside R_2T × R_2T."""
    i = hard.dimension + hard.live - 1
    return (*x[:i], size, *x[i + 1 :])


def test_a_point_that_strays_is_judged_by_its_residue():
    hard = hard_instance(2, 1)
    [(choice, x)] = run_member(hard.problem, [Choice((-ONE,), (ONE, ONE), ONE, "iterate")])
    with precision(256):
        [query] = member_queries(hard.problem, [(choice, pushed(hard, x, fmpq(1, 100)))])
        result = check_steps(hard, [query])
        assert result.verdict == "not-applicable"
        assert "residue" in result.reason
        due = query.stiffness / 100**2
        assert query.residue > due
        for residue, verdict in (
            (ZERO, "violated"),
            (due / 2, "violated"),
            (arb(0, 1), "undecided"),
        ):
            assert check_steps(hard, [query._replace(residue=residue)]).verdict == verdict


def test_a_centre_that_the_run_could_not_know_is_a_leak():
    hard = hard_instance(2, 1)
    [query] = queries_of(run_method(hard).trace)
    assert check_steps(hard, [query._replace(centers=(hard.solution,))]).verdict == "violated"


@pytest.mark.slow
@pytest.mark.parametrize("size", [fmpq(1, 100), fmpq(1, 10**60)])
@pytest.mark.parametrize("every", [3, 30])
def test_the_audit_fails_if_some_drawn_members_are_pushed_out(every, size, monkeypatch):
    calls = []

    def pushing(problem, choices):
        *steps, (choice, x) = run_member(problem, choices)
        if choices not in calls:
            calls.append(choices)
        if calls.index(choices) % every == 2:
            x = pushed(hard_instance(2, len(choices)), x, size)
        return [*steps, (choice, x)]

    monkeypatch.setattr(drawn_members, "run_member", pushing)
    with pytest.raises(AssertionError, match="is outside R_"):
        drawn_members.check_members(2, "anchor", Evidence("chain", 30, 0))


@pytest.mark.parametrize("leak", SLOW_LEAKS[::3])
def test_a_leak_is_found_on_an_anchored_run(leak):
    hard = altered(f"{{f}} - 1e-9*{leak}", horizon=4, rescaled=True)
    trace = run_method(hard, Anchored(digits=150)).trace
    with precision(1024):
        assert check_steps(hard, queries_of(trace)).verdict == "violated"


def test_an_anchored_round_that_starts_out_of_reach_is_a_leak():
    hard = hard_instance(2, 2, rescaled=True)
    trace = run_method(hard, Anchored()).trace
    first, *rest = trace.steps
    told = replace(first, w=pushed(hard, first.w, -fmpq(1, 10**9)))
    with precision(1024):
        assert check_steps(hard, queries_of(trace)).verdict == "holds"
        result = check_steps(hard, queries_of(replace(trace, steps=(told, *rest))))
    assert (result.verdict, result.step) == ("violated", 2)
    assert "the point of expansion" in result.reason
