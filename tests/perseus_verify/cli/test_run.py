"""`run` and `check`: the choice of method and update, and what they say about the problem."""

from pathlib import Path

import pytest

GAME = "run", "cubic_game", "--order", 2, "--steps", 9


def test_an_anchored_run_is_saved_checked_and_drawn(cli):
    options = "--method", "anchored", "--scale", 8, "--sigma", "1/2"
    made = cli(*GAME, *options, "--trace", "t.json", "--json").json
    assert (made["method"], made["steps"], made["anchor"]["sigma"]) == ("anchored", 9, "1/2")
    assert 0 < made["rounds"] < 9
    checked = cli("check", "t.json", "--plot", "p.svg", "--json")
    assert checked.status == 0
    assert checked.json["claims"] == made["claims"]
    assert "residue of the output" in Path("p.svg").read_text("utf-8")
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
