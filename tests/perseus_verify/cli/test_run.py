"""`run` and `check`: the choice of method and update, and what they say about the problem."""

import re
from fractions import Fraction
from pathlib import Path

import pytest

from instances.writing import write_json
from perseus_verify import run

GAME = "run", "cubic_game", "--order", 2, "--steps", 9


@pytest.mark.slow
def test_an_anchored_run_is_saved_checked_and_drawn(cli):
    options = "--method", "anchored", "--scale", 8, "--sigma", "1/2"
    made = cli(*GAME, *options, "--trace", "t.json", "--json").json
    assert (made["method"], made["steps"], made["anchor"]["sigma"]) == ("anchored", 9, "1/2")
    assert 0 < made["rounds"] < 9
    checked = cli("check", "t.json", "--plot", "p.svg", "--json")
    assert checked.status == 0
    assert checked.json["claims"] == made["claims"]
    assert "anchored-rate" in Path("p.svg").read_text("utf-8")
    assert f"{made['rounds']} rounds finished" in cli("check", "t.json").out
    assert cli("check", "t.json", "--lines").status == 2


def test_the_update_is_recorded(cli):
    assert cli(*GAME, "--update", "extragradient", "--trace", "t.json").status == 0
    checked = cli("check", "t.json", "--json").json
    assert (checked["method"], checked["update"]) == ("perseus", "extragradient")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--method", "halpern"), "anchored"),
        (("--sigma", "1/2"), "--sigma needs --method anchored"),
        (("--method", "anchored", "--lines"), "--lines"),
        (("--update", "primal"), "extragradient"),
    ],
)
def test_options_that_do_not_fit_are_named(cli, options, words):
    outcome = cli(*GAME, *options)
    assert outcome.status == 2
    assert words in outcome.err


def test_what_reading_changed_is_shown(cli):
    Path("p.toml").write_text(
        'variables = ["x"]\noperator = ["x"]\nstart = ["sqrt(2)/2"]\n'
        '[set]\nkind = "box"\nlower = -1\nupper = 1\n'
    )
    arguments = "run", "p.toml", "--order", 1, "--steps", 2
    [note] = cli(*arguments, "--json").json["notes"]
    assert "rounded" in note
    assert f"note: {note}" in cli(*arguments).out


HUGE = "9" * 5_000


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--restart uniform --restarts 1 --mu 1e-5000", "7e5001 steps, above the limit"),
        (f"--restart uniform --steps 1 --restart-length {HUGE}", "restart_length: must be"),
        (f"--steps {HUGE}", "--steps"),
        (f"--steps 1 --digits {HUGE}", "--digits"),
    ],
    ids=["mu", "restart-length", "steps", "digits"],
)
def test_a_number_beyond_a_limit_is_named(cli, options, words):
    outcome = cli("run", "disc_affine", "-p", 1, *options.split())
    assert outcome.status == 2
    assert words in outcome.err
    assert len(outcome.err) < 200


def test_a_restart_that_no_run_could_finish_is_still_saved(cli):
    options = "--restart", "uniform", "--steps", 2, "--mu", "1e-5000", "--trace", "t.json"
    assert cli("run", "disc_affine", "-p", 1, *options).status == 0
    assert cli("check", "t.json").status == 0


@pytest.mark.parametrize(
    ("factor", "is_rounding"), [(1 + 1e-15, True), (1 + 1e-7, True), (1.01, False), (2, False)]
)
def test_a_snap_is_advised_only_for_errors_of_rounding_size(cli, factor, is_rounding):
    document = run("cubic_game", 2, 3).trace.to_dict()
    last = document["steps"][-1]
    last["lambda"] = str(Fraction(last["lambda"]) * Fraction(factor))
    write_json("t.json", document)
    outcome = cli("check", "t.json")
    advised = re.findall(r"--snap ([^,]+)", outcome.out)
    assert (outcome.status, len(advised)) == (1, is_rounding)
    assert all(cli("check", "t.json", "--snap", tolerance).status == 0 for tolerance in advised)
