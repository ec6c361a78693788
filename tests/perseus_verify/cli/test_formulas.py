"""`run` and `check` on traces of format 3, and on a user's own claims."""

import json
import math
from pathlib import Path

import pytest

from perseus_verify.checking import examine
from perseus_verify.plots.figures import render
from perseus_verify.plots.run_plots import run_plots
from tests.helpers import on_box

NPE = "run", "cubic_game", "-p", 2, "-T", 4, "--method", "npe"


def halving(**formulas):
    """x halves at each step, from 1."""
    steps = [{"x": [f"1/{2**k}"]} for k in (1, 2, 3)]
    keys = {"format": 3, "order": 1, "lipschitz": 1, "rounding": 0, "steps": steps}
    return keys | {"problem": on_box("x", -1, 1, start=[1])} | formulas


def test_a_recorded_method_is_run_saved_and_checked(cli):
    made = cli(*NPE, "--trace", "t.json", "--json")
    checked = cli("check", "t.json", "--json")
    assert (made.status, checked.status, checked.json["method"]) == (0, 0, "npe")
    assert [made.json[key] == checked.json[key] for key in ("rules", "claims")] == [True, True]
    assert "rule window: 1/2 <= L*lam[k]*r <= 1" in cli("check", "t.json").out


def test_a_start_on_a_solution_has_no_step_to_check(cli):
    Path("p.json").write_text(json.dumps(on_box("x", -1, 1, start=[0])))
    outcome = cli("run", "p.json", *NPE[2:])
    assert (outcome.status, outcome.out) == (0, "solved: the start is a solution\n")


@pytest.mark.parametrize(("factor", "status"), [("1", 0), ("1/2", 1)])
def test_other_claims_may_use_the_names_of_the_trace(cli, factor, status):
    cli(*NPE, "--trace", "t.json")
    Path("c.toml").write_text(f'[claims]\nmine = "λ[k]*r ≤ {factor}/L"', "utf-8")
    outcome = cli("check", "t.json", "--claims", "c.toml")
    assert outcome.status == status
    assert ("mine is violated at step 1: 0.165" in outcome.out) == bool(status)
    assert "gap-rate" not in outcome.out


def test_claims_on_a_run_of_perseus_take_their_own_premises(cli):
    cli("run", "forsaken", "-p", 2, "-T", 2, "--trace", "t.json")
    Path("c.toml").write_text('[claims]\nmine = "lam[k] >= 0"')
    for options, premise in [((), "monotonicity"), (("--assume", "minty"), "Minty")]:
        answer = cli("check", "t.json", "--claims", "c.toml", *options, "--json").json
        assert [each["name"] for each in answer["premises"]] == ["smoothness", premise]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--claims", "absent.toml"), "absent.toml: cannot be read"),
        (("--claims", "c.toml"), "never yielded 'y'"),
        (("--claims", "c.toml", "--snap", "1e-9"), "--snap"),
        (("--claims", "c.toml", "--assume", "convex"), "assume"),
        (("--assume", "minty"), "--assume needs --claims"),
        (("--snap", "1e-9"), "`rounding`"),
        (("--lines",), "--lines"),
    ],
)
def test_options_that_do_not_fit_are_named(cli, options, words):
    Path("t.json").write_text(json.dumps(halving(claims={"a": "norm(x[k]) <= 1"})))
    Path("c.toml").write_text('[claims]\nmine = "y[k] <= 0"')
    outcome = cli("check", "t.json", *options)
    assert outcome.status == 2
    assert words in outcome.err


def test_an_equation_within_rounding_is_not_called_certified(cli):
    trace = halving(rules={"half": "x[k] == x[k-1]/2"}, rounding="1e-12")
    Path("t.json").write_text(json.dumps(trace))
    outcome = cli("check", "t.json")
    assert (outcome.status, "within rounding" in outcome.out) == (0, True)
    assert "certified" not in outcome.out


def plotted(formula, name="mine"):
    [plot] = run_plots(*examine(halving(claims={name: formula}), curves=True))
    return plot


@pytest.mark.parametrize(
    ("formula", "scale", "small", "large"),
    [
        ("1/k >= norm(x[k])", "log", [1 / 2, 1 / 4, 1 / 8], [1, 1 / 2, 1 / 3]),
        ("sum(x[k] - x[k-1]) <= 0", "linear", [-1 / 2, -1 / 4, -1 / 8], [0, 0, 0]),
        ("1/4 <= norm(x[k]) <= 1/2", "log", [1 / 2, 1 / 4, 1 / 4], [1 / 2, 1 / 4, 1 / 8]),
    ],
)
def test_the_plot_has_both_sides_at_each_step(formula, scale, small, large):
    plot = plotted(formula)
    assert (plot["y_scale"], plot["series"][0]["x"]) == (scale, [1, 2, 3])
    for series, values in zip(plot["series"], (small, large), strict=True):
        assert series["y"] == pytest.approx(
            [*map(math.log10, values)] if scale == "log" else values
        )


def test_the_plot_names_the_sides_and_scales_what_no_float_holds():
    plot = plotted("0 >= -1e-999*norm(x[k])")
    assert [series["label"] for series in plot["series"]] == ["-1e-999*norm(x[k])", "0"]
    exponent = int(plot["y_label"].removeprefix("in units of 1e"))
    assert plot["series"][0]["y"][0] * 10.0 ** (exponent + 999) == pytest.approx(-1 / 2)


@pytest.mark.slow
def test_names_and_formulas_stay_text(cli):
    name = "[red]$\\x$\x1b[2J"
    trace = halving(let={"_a": "norm(x[k])"}, claims={name: "_a <=\n 1/4"}, method="\x1b[2J")
    Path("t.json").write_text(json.dumps(trace))
    shown = cli("check", "t.json").out
    assert "claim [red]$\\x$\\x1b[2J: _a <= 1/4" in shown
    assert "\x1b" not in shown
    picture = render(run_plots(*examine(trace, curves=True)), "svg", small=True).decode()
    assert "[red]$\\x$ [2J, violated at step 1" in picture
    assert ">_a<" in picture
