"""The manual's examples, run in an empty folder. A page's blocks run in order and share files."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [line for line in lines if line.startswith("perseus-verify ")]


def write_files(page, folder):
    """A block that is a file begins with its name."""
    for text in (*blocks(page, "toml"), *blocks(page, "python")):
        if named := re.match(r"# (\S+\.(toml|py))\n", text):
            (folder / named[1]).write_text(text, "utf-8")
    for text in blocks(page, "json"):
        (folder / "trace.json").write_text(text, "utf-8")


def pages_with(examples):
    pages = [page for page in PAGES if examples(page)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.stem)


@pytest.mark.slow
@pages_with(lambda page: blocks(page, "python"))
def test_python_examples(page, tmp_path):
    write_files(page, tmp_path)
    for code in blocks(page, "python"):
        (tmp_path / "example.py").write_text(code, "utf-8")
        runner = ["-m", "pytest"] if "def test_" in code else []
        done = subprocess.run(
            [sys.executable, *runner, "example.py"], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.slow
@pages_with(commands)
def test_commands(page, cli, tmp_path):
    write_files(page, tmp_path)
    for line in commands(page):
        expected = re.search(r"# exit status (\d)", line)
        outcome = cli(*shlex.split(line, comments=True)[1:])
        assert outcome.status == (int(expected[1]) if expected else 0), (line, outcome)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_and_paths_exist():
    for page in PAGES:
        text = page.read_text("utf-8")
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", text):
            linked = page.parent / target if target else page
            assert linked.exists(), (page, target)
            assert not anchor or anchor in anchors(linked), (page, target, anchor)
        folders = "instances|lemmas|perseus_verify|paper_checks|tests|examples"
        for path in re.findall(rf"`((?:{folders})/[\w./*]*)`", text):
            assert list(ROOT.glob(path)), (page, path)


def test_the_manual_stays_short():
    assert sum(len(page.read_text("utf-8").split()) for page in PAGES) < 18_000
