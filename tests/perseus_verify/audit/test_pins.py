"""A slip in one of the paper's constants fails the default audit, even if it only weakens."""

import shutil
import subprocess
import sys
from dataclasses import fields

import pytest

from lemmas.claims.constants import PRINTED
from paper_checks import test_printed_constants as pins
from tests.helpers import ROOT


def test_every_printed_constant_has_a_pin():
    source = (ROOT / "paper_checks" / "test_printed_constants.py").read_text("utf-8")
    assert [part.name for part in fields(PRINTED) if f"PRINTED.{part.name}" not in source] == []


@pytest.mark.parametrize(("printed", "used"), {pin[2:]: 0 for pin in pins.PINS})
def test_each_pin_catches_a_change_of_any_number_in_its_constant(printed, used):
    slips = [used.xreplace({number: number + 1}) for number in used.atoms() if number.is_number]
    for slip in [*slips, used + 1]:
        with pytest.raises(AssertionError, match="the paper prints"):
            pins.test_the_constant_is_the_printed_one(printed, slip)


@pytest.mark.slow
def test_a_weaker_constant_fails_the_audit_and_shows_in_the_report(tmp_path):
    for package in ("instances", "lemmas", "paper_checks", "perseus_verify"):
        shutil.copytree(ROOT / package, tmp_path / package)
    for others in (tmp_path / "paper_checks").glob("test_*.py"):
        if others.name != "test_printed_constants.py":  # to spare the time of their runs
            others.unlink()
    constants = tmp_path / "lemmas" / "claims" / "constants.py"
    source = constants.read_text("utf-8")
    constants.write_text(source.replace("(5 * p + 2)", "(5 * p + 3)"), "utf-8")
    arguments = ["audit", "--claim", "residue-rate", "--examples", "1", "--html", "a.html"]
    done = subprocess.run(
        [sys.executable, "-m", "perseus_verify", *arguments],
        cwd=tmp_path,
        env={"PYTHONPATH": str(tmp_path)},
        capture_output=True,
    )
    assert done.returncode == 1, done.stderr
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "the paper prints 2^p * (5*p + 2)/p!" in page
    assert "Failed in this run: 1" in page
    assert "Holds:" not in page
