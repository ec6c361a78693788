"""The anchored proofs break where a constant is too good, and their one rule refuses misuse."""

import subprocess
import sys

import pytest

from lemmas.claims.anchored_constants import eta
from lemmas.proofs.anchored.round_premises import reach
from lemmas.proofs.anchored.round_rules import every_round
from lemmas.proofs.facts import Fact
from lemmas.proofs.kernel import Chain
from lemmas.proofs.notation import T, solution, x
from lemmas.proofs.terms import Norm, Refused
from tests.helpers import ROOT

_WITH_CHANGED_CONSTANTS = """
import pathlib, sys
from lemmas.claims import anchored_constants as constants
source = pathlib.Path(constants.__file__).read_text("utf-8")
assert sys.argv[1] in source
exec(source.replace(*sys.argv[1:3]), vars(constants))
from lemmas.proofs import BrokenProof, proofs_of
try:
    proofs_of(sys.argv[3])
except BrokenProof as broken:
    print(broken.proof)
"""


@pytest.mark.parametrize(
    ("old", "new", "claim", "broken"),
    [
        ("GAMMA / (k + GAMMA - 1)", "1 / (2 * k + 1)", "descent", "One round"),
        ("+ 4 * delta", "+ 3 * delta", "count", "A step that fails is long"),
        ("(1 + sigma) * (1 + t)", "(1 + t)", "count", "The rounds start near"),
        ("(3 * p - 1) / 2", "3 * p / 2", "count", "The schedule grows"),
        ("(1 + t) / (2 * eta", "(1 + t) / (3 * eta", "rate", "The anchored residue, in rounds"),
    ],
)
def test_a_better_constant_breaks_the_proof(old, new, claim, broken):
    command = [sys.executable, "-c", _WITH_CHANGED_CONSTANTS, old, new, f"anchored-{claim}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.startswith(broken)


def _derived(left, right):
    return Chain("").derive("", left, right)


@pytest.mark.parametrize(
    ("local", "words"),
    [
        (_derived(0, Norm(solution - x(0))), "numbers alone"),
        (_derived(0, eta), "numbers alone"),
        (Fact("a hypothesis", reach, 1), "need not meet"),
        (_derived(1, T), "no step fails"),
        (_derived(reach, T * reach), "no step fails"),
        (_derived(0, 1 / reach), "not an exact real"),
    ],
)
def test_a_fact_is_not_carried_to_rounds_that_it_need_not_hold_for(local, words):
    with pytest.raises(Refused, match=words):
        every_round(local)
