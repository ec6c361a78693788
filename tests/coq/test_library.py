"""The real sources as they are, and with one thing changed."""

import shutil

import pytest
from sympy import Rational

from lemmas.coq import COVERED, CoqFailure, ties
from lemmas.coq.sources import THEORIES
from lemmas.coq.ties.base import Ties
from lemmas.coq.toolchain import compile_all, compile_file, recheck_all, requirements
from lemmas.coq.verification import AXIOMS, check_theorems
from tests.coq.editing import edit
from tests.coq.mutants import provable

MORE = Rational(1001, 1000)


def copy_with_requirements(name, folder):
    required, pending = requirements(THEORIES), [name]
    for each in pending:
        shutil.copy(THEORIES / each, folder)
        pending += [other for other in required[each] if other not in pending]


def test_every_covered_claim_is_confirmed(built):
    found = built[1]
    assert {claim: tuple(each.name for each in found[claim]) for claim in found} == COVERED
    rate = found["gap-rate"][0]
    assert "gap K * L * D ^ (p + 1) / √T ^ (p + 1)" in rate.statement
    assert rate.axioms == AXIOMS


def test_coqchk_confirms_every_file(compiled):
    recheck_all(compiled)


def test_an_admitted_theorem_and_an_admitted_tie_are_refused(compiled):
    edit(compiled / "HardExample.v", "assumption]. Qed.", "assumption]. Admitted.")
    edit(compiled / "Tied_hard.v", "Qed.\nLemma tie_1 ", "Admitted.\nLemma tie_1 ")
    for name in ("HardExample.v", "Tied_hard.v"):
        compile_file(compiled, name)
    with pytest.raises(CoqFailure, match=r"axioms: HardExample\.\w+_holds, Tied_hard\.tie_0$"):
        check_theorems(compiled)


def test_a_constant_changed_in_coq_fails_although_the_proofs_would_stand(built, tmp_path):
    copy_with_requirements("Ties.v", tmp_path)
    shutil.copy(built[0] / "Tied_perseus.v", tmp_path)
    edit(tmp_path / "Statements.v", "(5 * p + 2) / fact p", "(5 * p + 3) / fact p")
    with pytest.raises(CoqFailure, match="its `residue printed` is Python's"):
        compile_all(tmp_path)


def test_every_constant_tie_notices_a_tenth_of_a_percent(compiled):
    changed = [
        {name: [group.constant(term, value * MORE or MORE)]}
        for name, group in ties.all_ties().items()
        if isinstance(group, Ties)
        for term, value in dict.fromkeys(group.constants)
    ]
    proved = provable(compiled, changed)
    assert [trial for trial, passes in zip(changed, proved, strict=True) if passes] == []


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
        tmp_path / ("BeyondStatements.v" if proof == "Window.v" else "Statements.v"),
        f"Definition {definition}",
        f"Definition {definition}{stronger} * ",
    )
    with pytest.raises(CoqFailure, match=proof):
        compile_all(tmp_path)
