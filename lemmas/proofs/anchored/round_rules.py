"""The one rule that leads from the inside of a round to the sequence of rounds."""

from sympy import Expr
from sympy.core.function import AppliedUndef

from lemmas.claims.anchored_constants import sigma
from lemmas.claims.constants import M, c, delta, p
from lemmas.proofs.anchored import goals as stated
from lemmas.proofs.anchored.notation import B, Delta, Lambda, beta, cost, d, rho
from lemmas.proofs.anchored.round_premises import LAST, reach, u
from lemmas.proofs.facts import Fact, conclude
from lemmas.proofs.goal import HIGH_ORDER
from lemmas.proofs.goals import DIAMETER, MONOTONE
from lemmas.proofs.normal_form import is_nonnegative
from lemmas.proofs.notation import L, T
from lemmas.proofs.rules import require_general
from lemmas.proofs.terms import Norm, Refused, k

_RENAMING: dict[Expr, Expr] = {
    T: cost(k) - 1,
    stated.alpha: beta(k) * Lambda(k),
    reach: d(k),
    LAST.error: Delta(k),
    Norm(LAST.z - u): rho(k),
}
_SHARED = {M, delta, c, p, L, B, sigma}  # by all rounds


def every_round(local: Fact) -> Fact:
    """Read a fact about one round's numbers as a fact about round k.

    A round meets `WITHIN_A_ROUND` for these reasons. F is monotone, so G is 1/α-strongly monotone.
    X is compact, so G has a solution. And p ≥ 2, so G's Taylor remainder is that of F.

    The symbols take T and d to be positive. If d = 0, then T = 0: Lemma 4.2 gives r = 0, where no λ
    is in the window. So the fact must be evident where it has no steps to speak of.
    """
    require_general(local)
    sides = local.left, local.right
    for side in sides:
        rest = side.xreplace(dict.fromkeys(_RENAMING, L))
        if rest.atoms(AppliedUndef) or rest.free_symbols - _SHARED:
            raise Refused(f"'{local.name}' is not about the round's numbers alone")
    if others := set(local.basis.premises) - {*stated.WITHIN_A_ROUND, stated.THRESHOLD}:
        raise Refused(f"a round need not meet '{others.pop()}'")
    left, right = (side.xreplace(_RENAMING) for side in sides)
    step_premises = set(local.basis.premises) - set(stated.WITHOUT_STEPS)
    about_steps = step_premises or any(side.has(T) for side in sides)
    idle = {cost(k): 1} if about_steps else {d(k): 0}
    if not is_nonnegative((right - left).xreplace(idle)):
        raise Refused(f"'{local.name}' may be false for a round in which no step fails")
    outer = stated.ROUNDS, stated.PAIRS, stated.SCHEDULE, MONOTONE, DIAMETER, HIGH_ORDER
    return conclude(local.name, left, right, local, discharged=stated.WITHIN_A_ROUND, adding=outer)
