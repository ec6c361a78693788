"""Change one thing in a statement, or in a `let` that it uses, and a tie must object."""

from dataclasses import replace

from lemmas.claims import perseus
from tests.coq.mutants import Mutant, survivors, tied_mutants


def test_no_mutant_passes_the_ties(compiled):
    assert list(map(str, survivors(compiled, tied_mutants()))) == []


def test_a_statement_may_be_respelled_but_not_weakened_or_freed_of_a_premise(compiled):
    steps = perseus.CLAIMS["step-sum"]
    changes = [
        {"text": "R^2*K_step_sum - sum(norm(v[i] - x[i])^2 for i in range(1, k + 1)) >= 0"},
        {"text": "squares <= K_step_sum*R^2 + 1/10^9"},
        {"text": "squares <= exp(R)"},
        {"premises": ("smoothness",)},
    ]
    mutants = [Mutant(steps.text, str(each), {steps: replace(steps, **each)}) for each in changes]
    assert survivors(compiled, mutants) == mutants[:1]
