"""The lower bound's checkers can each say no, and the command reports them faithfully."""

import json
from dataclasses import dataclass, replace
from functools import cached_property

import pytest
import sympy
import typer
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import ONE, ZERO
from instances.constructions.hard import HardInstance, hard_instance
from instances.errors import InputError
from instances.reading.problems import load_problem
from instances.sets import Box, OrderedBox
from lemmas.certify.trace import Step, Trace
from lemmas.certify.variant import paper
from lemmas.claims.constants import T, p
from lemmas.lower_bound import bounds, check_instance, check_run
from lemmas.lower_bound.brackets import Bracket
from lemmas.lower_bound.chain import check_derivatives, check_steps, queries_of
from lemmas.lower_bound.gaps import gaps_at
from lemmas.lower_bound.members import Choice, member_queries
from lemmas.lower_bound.structure import least_lipschitz
from perseus_verify.cli.lower_bound import lower_bound
from perseus_verify.experiments.hard_runs import run_member, run_perseus
from perseus_verify.method.parts import Method
from perseus_verify.traces.checking import check


@dataclass(frozen=True)
class Altered(HardInstance):
    """The instance with `template` in place of f, where {f} stands for f."""

    template: str

    @property
    def formula(self):
        return self.template.format(f=super().formula)


def altered(template, order=2, horizon=1):
    return Altered(order, horizon, ONE, 4 * horizon + 1, template)


def command(capsys, *arguments, **options):
    with pytest.raises(typer.Exit) as stop:
        lower_bound(*arguments, **options)
    return stop.value.exit_code, capsys.readouterr().out


@pytest.mark.parametrize(
    ("template", "claim", "verdict"),
    [
        ("-({f})", "hard-monotone", "violated"),
        ("{f} - 1e-9*z2^2", "hard-monotone", "violated"),
        ("{f} + 1e-9*z2^2", "hard-monotone", "undecided"),
        ("{f} - 1e-9*z2^2", "restricted-value", "not-applicable"),
        ("7*({f})", "hard-smooth", "violated"),
        ("5*({f})", "hard-smooth", "undecided"),
        ("{f} + 1e-9*z4^4", "hard-smooth", "undecided"),
        ("{f} + z1*y2*y3", "hard-smooth", "undecided"),
        ("{f} + 1e-99*(z1 - 4)", "hard-solution", "violated"),
        ("{f} + 1e-99", "hard-solution", "violated"),
        ("{f} - 1e-99", "restricted-value", "violated"),
    ],
)
def test_an_altered_instance_is_not_certified(template, claim, verdict):
    assert check_instance(altered(template))[claim].verdict == verdict


@pytest.mark.parametrize("leak", ["y2", "z1*y4", "z1*y3", "z4^2", "y1^2*z3", "z3*y3"])
def test_a_leak_of_any_size_is_found_symbolically(leak):
    assert check_derivatives(altered(f"{{f}} + 1e-5000*{leak}")).verdict == "violated"


@pytest.mark.parametrize(("term", "verdict"), [("z4^3", "violated"), ("z4^4", "holds")])
def test_only_derivatives_below_order_p_count(term, verdict):
    assert check_derivatives(altered(f"{{f}} + {term}", order=3)).verdict == verdict


@pytest.mark.parametrize("size", ["1/100", "1e-300"])
def test_a_run_shows_a_leak_even_where_its_points_round_it_away(size):
    hard = altered(f"{{f}} + {size}*y1*y4")
    trace = run_perseus(hard).trace
    assert check_steps(hard, queries_of(trace)).verdict == "violated"
    assert check_run(hard, trace).exit_status == 1


def test_a_member_follows_a_leak():
    hard = altered("{f} + 1e-12*y1*y4")
    steps = run_member(hard.problem, [Choice((-ONE,), (ONE, ONE), ONE, "iterate")])
    assert steps[0][1][hard.dimension + 3] > 0
    assert check_steps(hard, member_queries(hard.problem, steps)).verdict == "violated"


def test_each_part_of_a_step_is_tested_for_exact_zeros():
    hard = hard_instance(2, 1)
    [query] = queries_of(run_perseus(hard).trace)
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


def test_a_gap_below_the_bound_is_a_violation():
    hard = altered("({f})/100")
    findings = check_run(hard, run_perseus(hard).trace)
    assert findings.claims["lower-bound"].verdict == "violated"
    assert findings.claims["gap-floor"].verdict == "violated"
    assert findings.exit_status == 1


def test_a_bound_inside_the_bracket_is_undecided():
    bracket = Bracket(fmpq(1, 3), fmpq(1, 2))
    outcomes = [bracket.at_least(fmpq(n, 12)).decide() for n in (4, 5, 6, 7)]
    assert outcomes == [True, None, None, False]


@pytest.mark.parametrize(
    ("x", "weight", "status"),
    [
        (["0.02"] * 4 + [0, "0.21"] + ["0.01"] * 3 + [0], "1/3", 3),  # legal, and inexact
        ([4, 3, 2, 1, 0, 1, 1, 1, 1, 0], "1", 1),  # a leap to x*
        ([9, 0, 0, 0, 0, 0, 0, 0, 0, 0], "1", 1),  # outside X
    ],
)
def test_a_step_outside_the_class_does_not_accuse_the_theorem(x, weight, status):
    hard, step = hard_instance(2, 1), Step(tuple(map(rational, x)), rational(weight))
    findings = check_run(hard, Trace(hard.problem, paper(2), ONE, [step]))
    assert findings.claims["chain"].verdict == "not-applicable"
    assert findings.claims["lower-bound"].verdict == "not-applicable"
    assert findings.exit_status == status


def test_a_short_run_is_not_a_success_and_a_foreign_one_is_refused():
    hard = hard_instance(2, 2)
    trace = replace(run_perseus(hard).trace, output=None)
    for count in (0, 1):
        assert check_run(hard, replace(trace, steps=trace.steps[:count])).exit_status == 3
    with pytest.raises(InputError, match="at most 2 steps"):
        check_run(hard, replace(trace, steps=trace.steps * 2))
    with pytest.raises(InputError, match="not a run"):
        check_run(hard_instance(2, 2, 3), trace)


@settings(max_examples=40, database=None, deadline=None, derandomize=True)
@given(st.integers(2, 4), st.lists(st.integers(-30, 99), min_size=36, max_size=36))
def test_the_duality_gap_is_bracketed_tightly_anywhere(order, numbers):
    hard = hard_instance(order, 2)
    X, d = hard.problem.X, hard.dimension
    entries = [fmpq(n, 10 if i % (2 * d) < d else 80) for i, n in enumerate(numbers)]
    x, u = X.nearby(entries[: 2 * d]), X.nearby(entries[2 * d :])
    duality, weak = gaps_at(hard, x)
    assert 0 <= weak.low <= duality.low <= duality.high < duality.low + fmpq(1, 10**25)
    assert hard.f(x[:d], u[d:]) - hard.f(u[:d], x[d:]) <= duality.high


def test_the_solution_has_no_gap():
    hard = hard_instance(3, 2)
    assert gaps_at(hard, hard.solution) == ((0, 0), (0, 0))


@pytest.mark.parametrize(("order", "low", "high"), [(2, "0.147", "0.218"), (3, "0.076", "0.110")])
def test_the_least_lipschitz_constant(order, low, high):
    bracket = least_lipschitz(hard_instance(order, 2))
    assert rational(low) < bracket.low < bracket.high < rational(high)


def test_supports_grow_by_one_when_the_precision_shows_them():
    hard = hard_instance(2, 4)
    findings = check_run(hard, run_perseus(hard, Method(digits=150)).trace)
    assert findings.supports == [(1, 1), (3, 2), (4, 3), (5, 4)]


def test_growth_exponents():
    assert bounds.growth_exponent(p * (T**3 + T) ** (p / 2) / sympy.sqrt(T)) == (3 * p - 1) / 2
    with pytest.raises(TypeError):
        bounds.growth_exponent(2**T)


@pytest.mark.parametrize(
    ("order", "horizon", "values"),
    [
        (2, 1, ["1/16", "7/48", "1/8", "1/48"]),
        (2, 2, ["7/48", "5/16", "1/4", "1/24"]),
        (3, 1, ["1/128", "3/128", "1/48", "1/384"]),
        (3, 2, ["7/384", "19/384", "1/24", "1/192"]),
    ],
)
def test_reference_values(order, horizon, values, capsys):
    status, out = command(capsys, order, horizon, as_json=True)
    found = json.loads(out)
    assert status == 0
    keys = "optimal_value", "restricted_value", "gap_floor", "printed_bound"
    assert [found[key] for key in keys] == values
    assert found["supports"] == [[1, 1], [3, 2]][:horizon]
    assert {claim["verdict"] for claim in found["claims"]} == {"holds"}


def test_the_command_writes_its_files(tmp_path, capsys):
    plot, trace, problem = (str(tmp_path / name) for name in ("a.svg", "t.json", "p.json"))
    status, out = command(capsys, 2, 2, "1e-30", 11, plot=plot, trace=trace, save_problem=problem)
    assert status == 0
    assert "lower count" in out
    assert check(trace).ok
    assert len(load_problem(problem).variables) == 22
    assert "<svg" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": 1}, "^order"),
        ({"horizon": 0}, "^horizon"),
        ({"dimension": 4}, "^dimension"),
        ({"lipschitz": "0"}, "^lipschitz"),
        ({"digits": 1}, "^digits"),
        ({"plot": "a.gif"}, "plot's name"),
        ({"trace": "absent/t.json"}, "cannot be written"),
        ({"save_problem": "p.toml"}, "JSON"),
        ({"trace": "t.json", "save_problem": "t.json"}, "already uses"),
    ],
)
def test_bad_arguments_stop_before_any_work(options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        lower_bound(**{"order": 2, "horizon": 1, "save_problem": "p.json"} | options)
    assert not list(tmp_path.iterdir())
