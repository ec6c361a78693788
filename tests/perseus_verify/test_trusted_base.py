"""The modules that a verdict of `check` depends on, and the count of them in docs/proofs.md."""

import re
import subprocess
import sys
from collections import Counter

import grimp
import pytest

from perseus_verify import run
from tests.helpers import ROOT, on_box

PACKAGES = ("instances", "lemmas", "perseus_verify")
CHECK = "perseus_verify.checking"
# The only imports that are not followed. What these return is certified like any other input.
PROPOSERS = ("perseus_verify.guesses", "perseus_verify.methods")
# A module belongs to the first part that names it.
PARTS = {
    "Provers of premises": (
        "instances.bounds",
        *(f"lemmas.certify.{name}" for name in ("solution", "faces", "roots", "cuts")),
        "lemmas.certify.sparse_roots",
    ),
    "Readers": ("instances.reading", "instances.writing"),
    "F and X": ("instances.operators", "instances.sets", "instances.problem"),
    "Other methods": (
        "lemmas.certify.anchored",
        "lemmas.certify.recorded",
        "lemmas.claims.anchored",
    ),
    "The core": PACKAGES,
}

PROGRAM = """
import sys, perseus_verify
print(*sys.modules)
assert perseus_verify.check(sys.argv[1]).ok
print(*sys.modules)
"""


@pytest.fixture(scope="module")
def trusted():
    """Every import statement counts, also one inside a function, and so does each package."""
    graph = grimp.build_graph(*PACKAGES, exclude_type_checking_imports=True, cache_dir=None)
    found, pending = set(), [CHECK]
    while pending:
        if (module := pending.pop()) and module not in found:
            found.add(module)
            imported = graph.find_modules_directly_imported_by(module)
            pending += imported - set(PROPOSERS if module == CHECK else ())
            pending.append(module.rpartition(".")[0])
    return found


def source(module):
    path = ROOT.joinpath(*module.split("."))
    return (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_text("utf-8")


def test_the_published_count_is_the_true_one_rounded_up(trusted):
    lines = Counter()
    for module in trusted:
        part = next(part for part, names in PARTS.items() if module.startswith(names))
        lines.update(dict.fromkeys((part, "All"), len(source(module).splitlines())))
    page = (ROOT / "docs" / "proofs.md").read_text("utf-8")
    published = dict(re.findall(r"^\| ([\w ]+) \| ([\d,]+) \|", page, re.MULTILINE))
    assert published == {part: f"{count + -count % 100:,}" for part, count in lines.items()}, lines


def test_no_import_is_hidden_from_the_count(trusted):
    by_name = {
        module for module in trusted if re.search("import_module|__import__", source(module))
    }
    assert by_name == {"perseus_verify"}  # its public names, of which `check` is one


def test_no_solver_or_proof_is_trusted(trusted):
    assert {module for module in trusted if module.startswith("perseus_verify.")} == {CHECK}
    others = ("lemmas.proofs", "lemmas.coq", "instances.drawing")
    assert not [module for module in trusted if module.startswith(others)]


@pytest.mark.slow
def test_check_loads_only_what_is_counted(trusted, tmp_path):
    problem = on_box(["y", "-x"], -1, 1, start=[1, 0], known={"solution": [0, 0]})
    run(problem, order=1, steps=2).trace.save(path := tmp_path / "t.json")
    command = [sys.executable, "-c", PROGRAM, path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    imported, checked = map(str.split, done.stdout.splitlines())
    assert [name for name in imported if name.startswith((*PACKAGES, "numpy"))] == [PACKAGES[2]]
    assert {name for name in checked if name.startswith(PACKAGES)} <= trusted
    assert not {"hypothesis", "matplotlib", "scipy"} & set(checked)
