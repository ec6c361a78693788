"""The real sources, built once. Then one thing at a time is changed in a copy."""

import shutil

import pytest
from sympy import Rational

from lemmas.coq import COVERED, CoqFailure, ties
from lemmas.coq.sources import THEORIES
from lemmas.coq.toolchain import compile_all, compile_file, requirements
from lemmas.coq.verification import AXIOMS, check_theorems, verify_folder

MORE = Rational(1001, 1000)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = shutil.copytree(THEORIES, tmp_path_factory.mktemp("coq") / "theories")
    return folder, verify_folder(folder, recheck=True)


@pytest.fixture
def compiled(built, tmp_path):
    return shutil.copytree(built[0], tmp_path / "copy", ignore=shutil.ignore_patterns("Check*"))


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), "utf-8")


def copy_with_requirements(name, folder):
    required, pending = requirements(THEORIES), [name]
    for each in pending:
        shutil.copy(THEORIES / each, folder)
        pending += [other for other in required[each] if other not in pending]


def test_every_covered_claim_is_confirmed_by_coqc_and_coqchk(built):
    found = built[1]
    assert {claim: tuple(each.name for each in found[claim]) for claim in found} == COVERED
    rate = found["gap-rate"][0]
    assert "gap K * L * D ^ (p + 1) / √T ^ (p + 1)" in rate.statement
    assert rate.axioms == AXIOMS


def test_an_admitted_theorem_is_refused(compiled):
    edit(compiled / "Theorem_3_1.v", "Qed.", "Admitted.")
    compile_file(compiled, "Theorem_3_1.v")
    with pytest.raises(CoqFailure, match=r"standard axioms: Theorem_3_1\.theorem_3_1_holds$"):
        check_theorems(compiled)


def test_a_constant_changed_in_coq_fails_although_the_proofs_would_stand(tmp_path):
    copy_with_requirements("Ties.v", tmp_path)
    edit(tmp_path / "Statements.v", "(5 * p + 2) / fact p", "(5 * p + 3) / fact p")
    compile_all(tmp_path)
    with pytest.raises(CoqFailure, match="its `residue printed` is Python's"):
        ties.check_ties(tmp_path)


def test_every_tie_notices_a_tenth_of_a_percent(compiled):
    for group in ties.all_ties().values():
        changed = [group.constant(term, value * MORE or MORE) for term, value in group.constants]
        assert ties.rejected(compiled, group, changed) == changed


@pytest.mark.parametrize(
    ("definition", "stronger", "proof"),
    [
        ("descent_floor := ", "1.001", "Window.v"),  # attained at p = 1
        ("paper_descent := ", "1.001", "Window.v"),  # attained at the window's lower end
        ("remainder := ", "0.999", "Taylor.v"),  # attained by F(x) = x^p
    ],
)
def test_a_constant_that_is_attained_cannot_be_improved(definition, stronger, proof, tmp_path):
    copy_with_requirements(proof, tmp_path)
    edit(
        tmp_path / "Statements.v",
        f"Definition {definition}",
        f"Definition {definition}{stronger} * ",
    )
    with pytest.raises(CoqFailure, match=proof):
        compile_all(tmp_path)
