"""The real sources as they are, and with one thing changed."""

import shutil
from graphlib import TopologicalSorter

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


def with_requirements(names, required):
    for each in names:
        names += [other for other in required[each] if other not in names]
    return set(names)


def copy_with_requirements(name, folder):
    for each in with_requirements([name], requirements(THEORIES)):
        shutil.copy(THEORIES / each, folder)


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


# The theorem's proof is mended too, so that only a tie or an example can object.
PLANTS = {
    "L < 0": (
        ("AnchoredStatements.v", "N n (steps : nat) u,\n", "N n (steps : nat) u, L < 0 ->\n"),
        ("AnchoredRate.v", "intros P Q A N n steps u ", "intros P Q A N n steps u _ "),
    ),
    "T = 1": (
        ("HardStatements.v", "stretch = T ->", "T = 1%nat -> stretch = T ->"),
        ("Theorem_3_11.v", "intros I A u Rescaled ", "intros I A u _ Rescaled "),
    ),
}


@pytest.mark.parametrize(
    ("plant", "theorem", "tie", "example"),
    [
        ("L < 0", "anchored_rate", "Tied_anchored_claims_step.v", "AnchoredExample.v"),
        ("T = 1", "theorem_3_11_rescaled", "Tied_lower_claims_hard.v", "HardExample.v"),
    ],
)
def test_a_hypothesis_that_empties_a_theorem_breaks_its_tie_and_its_example(
    compiled, plant, theorem, tie, example
):
    for name, old, new in PLANTS[plant]:
        edit(compiled / name, old, new)
    required, stale = requirements(compiled), {name for name, _, _ in PLANTS[plant]}
    needed = with_requirements([tie, example], required)
    for name in TopologicalSorter(required).static_order():
        if name in needed - {tie, example} and stale & {name, *required[name]}:
            compile_file(compiled, name)
            stale.add(name)
    with pytest.raises(CoqFailure, match=f"its `{theorem}` says"):
        compile_file(compiled, tie)
    with pytest.raises(CoqFailure, match=f"{example}.*Error: In environment"):
        compile_file(compiled, example)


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
