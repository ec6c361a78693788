"""The command line: fixed JSON keys, exit statuses and files."""

import os
import subprocess
import sys
from fractions import Fraction

import pytest

import perseus_verify
from instances import writing
from perseus_verify import InputError, load_trace

RUN = ("run", "cubic_game", "--order", 2, "--steps", 5)


@pytest.mark.slow
def test_run_and_check_agree(cli):
    made = cli(*RUN, "--trace", "t.json", "--plot", "p.png", "--json")
    checked = cli("check", "t.json", "--json")
    assert (made.status, checked.status) == (0, 0)
    for key in ("x", "assumed", "legal", "illegal_steps", "claims"):
        assert made.json[key] == checked.json[key]
    assert all({"id", "verdict", "tightness"} <= set(claim) for claim in made.json["claims"])
    assert "certified on this run" in cli("check", "t.json", "--lines").out


def test_exit_statuses(cli):
    assert cli(*RUN, "--lipschitz", "1/100").status == 1
    printed = ("--restart", "uniform", "--restart-length", "printed")
    assert cli("run", "short_restart", "--order", 2, "--steps", 1, *printed).status == 1
    assert cli(*RUN, "--no-such-option").status == 2
    assert "did you mean 'braess'" in cli("solve", "breass", "--json").json["error"]


def test_the_reported_constant_is_the_largest_that_a_step_uses(cli):
    outcome = cli(*RUN, "--variant", "adaptive", "--lipschitz", "1/1024", "--json")
    assert (outcome.status, outcome.json["legal"]) == (0, True)
    assert Fraction(outcome.json["lipschitz"]) > 1


def test_a_variant_file(cli, tmp_path):
    (tmp_path / "v.toml").write_text('regularization = 2\nwindow = ["1/(4*p)", "1/(2*p)"]')
    assert "M = 2, δ = 1" in cli(*RUN, "--variant", "v.toml", "--trace", "t.json").out
    assert "variant" in cli("check", "t.json", "--json").json["claims"][1]["reason"]
    assert load_trace("t.json").to_dict()["variant"]["window"] == ["1/8", "1/4"]


@pytest.mark.parametrize(
    ("order", "descent", "gap", "tuned_gap"),
    [
        (1, "7/36", "6", "0.694"),
        (2, "431/2048", "4.75", "0.316"),
        (3, "289/1352", "2.53", "0.104"),
    ],
)
@pytest.mark.slow
def test_constants(order, descent, gap, tuned_gap, cli):
    paper = cli("constants", "--order", order, "--json").json
    tuned = cli("constants", "--order", order, "--variant", "tuned", "--json").json
    assert (paper["covered"], paper["descent"]) == (True, descent)
    assert round(Fraction(paper["gap"]), 2) == Fraction(gap)
    assert round(Fraction(tuned["gap"]), 3) == Fraction(tuned_gap)
    for row in (row for row in paper["constants"] if row["witnessed"]):
        values = [Fraction(row[key]) for key in ("printed", "printed_proof", "proved", "witnessed")]
        assert values == sorted(values, reverse=row["name"] not in ("descent", "lambda_sum"))


def test_constants_say_why_parameters_are_not_covered(cli):
    found = cli("constants", "--order", 2, "--window", "1/32", "1/2", "--json").json
    assert (found["covered"], found["gap"]) == (False, None)
    assert "upper end" in found["reason"]
    assert cli("constants", "--order", 1, "--inexactness", 0, "--json").json["descent"] == "5/18"


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", "cubic_game", "-p", 2, "-T", 10**7, "--trace", "absent/t.json"),
        ("run", "cubic_game", "-p", 2, "-T", 10**7, "--plot", "absent/p.png"),
        ("solve", "braess", "--trace", "."),
        ("audit", "--html", "absent/a.html"),
        ("search", "descent", "--examples", 10**7, "--save", "absent/s.json"),
        ("compare", "braess", "--plot", "absent/c.svg"),
    ],
)
def test_an_unwritable_path_is_reported_before_the_work(arguments, cli):
    outcome = cli(*arguments)
    assert outcome.status == 2
    assert "cannot be written" in outcome.err


def test_no_input_is_overwritten(cli, tmp_path):
    writing.write_json("p.json", perseus_verify.load_problem("braess").to_dict())
    before = (tmp_path / "p.json").read_bytes()
    assert cli("run", "p.json", "-p", 1, "-T", 1, "--trace", "./p.json").status == 2
    assert (tmp_path / "p.json").read_bytes() == before


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "t.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space"):
        writing.write_atomically(tmp_path / "t.json", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "perseus_verify", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split()[-1] for line in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"sympy", "scipy", "matplotlib"}


def test_the_version(cli):
    assert cli("--version").out == f"perseus-verify {perseus_verify.__version__}\n"
