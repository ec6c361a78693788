"""The paper's conjecture and its belief. Each verdict follows from a theorem's exponent."""

import pytest
import sympy

from lemmas.claims.anchored_constants import GAMMA
from lemmas.claims.constants import p
from lemmas.coq import COVERED
from lemmas.proofs import proofs_of
from perseus_verify import Anchored, check, run

PAPER_EXPONENT = (p + 1) / 2


def is_better_from_order_2(exponent):
    return (exponent - PAPER_EXPONENT).subs(p, p + 1).expand().is_positive


@pytest.mark.claim("strong-solution-conjecture")
def test_the_anchored_residue_falls_faster_than_conjectured(evidence):
    assert proofs_of("anchored-rate")
    assert "anchored_rate" in COVERED[evidence.claim]
    assert is_better_from_order_2(GAMMA)
    evidence.exact(
        f"`anchored-rate` bounds the residue with the exponent {sympy.together(GAMMA)}, which for "
        f"every p ≥ 2 is above the conjectured one by {sympy.expand(GAMMA - PAPER_EXPONENT)}. By "
        "`oracle-lower-bound` no deterministic method has a better one."
    )
    made = run("disc_affine", 2, 12, method=Anchored(digits=12))
    assert check(made).claims["anchored-round-rate"].verdict == "holds"
    evidence.trace(made.trace, "A run of the anchored method, whose residue is bounded each round")


@pytest.mark.claim("restart-optimality")
def test_the_anchored_restart_has_the_better_exponent(evidence):
    assert {"anchored_restart", "anchored_restart_count"} <= set(COVERED[evidence.claim])
    assert is_better_from_order_2(GAMMA)
    evidence.refutation(
        f"A restart of the anchored method halves R^(p+1) in O(κ^({sympy.together(1 / GAMMA)})) "
        "subproblems, and the next one begins with that smaller R (`anchored-restart`, which is "
        "proved in Coq alone and checked by `--coq`). For every p ≥ 2 and large κ, that is fewer "
        "than Theorem 3.2 allows. This compares two upper bounds, as the remark does, and does "
        "not show that Algorithm 2 is slow."
    )
    made = run("disc_affine", 2, method=Anchored(digits=12), restart="uniform", restarts=3)
    assert check(made).claims["anchored-restart"].verdict == "holds"
    evidence.trace(made.trace, "Three restarts of the anchored method")
