"""The command line in unfriendly places: closed pipes, old encodings, and users' own settings."""

import io
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from instances.progress import phase
from perseus_verify.cli.progress import progress
from tests.helpers import ROOT

RUN = ("run", "cubic_game", "-p", "2", "-T", "5")


def command(*arguments, stdout=subprocess.PIPE, cwd=None, **environment):
    return subprocess.run(
        [sys.executable, "-m", "perseus_verify", *arguments],
        stdout=stdout,
        stderr=subprocess.PIPE,
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
    )


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("arguments", [RUN, ("--help",), ("--version",)])
@pytest.mark.slow
def test_a_closed_pipe_is_no_violation(arguments, unbuffered):
    """The output comes from Rich, from Click and from a plain print, as that of --json does."""
    reading, writing = os.pipe()
    os.close(reading)
    done = command(*arguments, stdout=writing, PYTHONUNBUFFERED=unbuffered)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.slow
def test_tables_keep_their_columns_in_a_narrow_encoding(encoding):
    text = command("constants", "-p", "1", PYTHONIOENCODING=encoding).stdout.decode(encoding)
    table = text.split("\n\n")[1].splitlines()
    assert "\\u" not in text
    assert "~ 0.2" in text
    assert len({len(line) for line in table}) == 1


@pytest.mark.slow
def test_a_plot_shows_the_run_whatever_matplotlib_is_told(tmp_path, cli):
    assert cli(*RUN, "--plot", "plain.svg").status == 0
    (tmp_path / "matplotlibrc").write_text(
        "text.usetex: True\naxes.formatter.use_mathtext: True\naxes.facecolor: black\n"
    )
    jupyter = "module://matplotlib_inline.backend_inline"
    done = command(*RUN, "--plot", "styled.svg", cwd=tmp_path, MPLBACKEND=jupyter)
    assert done.returncode == 0, done.stderr
    picture = (tmp_path / "styled.svg").read_text("utf-8")
    assert picture == (tmp_path / "plain.svg").read_text("utf-8")
    assert "gap of the average" in picture
    curves = [
        path.get("d").count("L")
        for path in ElementTree.fromstring(picture).iter("{http://www.w3.org/2000/svg}path")
        if path.get("clip-path") and "stroke: #0072b2" in path.get("style", "")
    ]
    assert curves == [4] * 4  # four panels, each with a line through the five steps


def test_progress_shows_each_phase_with_a_true_total_or_none(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("perseus_verify.cli.progress._REFRESH_SECONDS", -1)
    with progress("solving"), phase("[bold]sides", 60) as advance:
        advance(7)
        with phase("pivoting"):
            pass
    for text in ("solving", "[bold]sides", "7/60", "pivoting"):
        assert text in terminal.getvalue()
    assert "/?" not in terminal.getvalue()
