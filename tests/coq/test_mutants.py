"""Change one thing in a statement, or in a `let` that it uses, and a tie must object."""

from dataclasses import replace

from lemmas.claims import perseus
from tests.coq.mutants import Mutant, survivors, tied_mutants

STEPS = perseus.CLAIMS["step-sum"]


def changed(**change):
    return Mutant(STEPS.text, str(change), {STEPS: replace(STEPS, **change)})


def test_the_ties_let_through_another_spelling_and_no_mutant(compiled):
    respelled = changed(
        text="R^2*K_step_sum - sum(norm(v[i] - x[i])^2 for i in range(1, k + 1)) >= 0"
    )
    weaker = changed(text="squares <= K_step_sum*R^2 + 1/10^9")
    without_a_premise = changed(premises=("smoothness",))
    found = survivors(compiled, [respelled, weaker, without_a_premise, *tied_mutants()])
    assert list(map(str, found)) == [str(respelled)]
