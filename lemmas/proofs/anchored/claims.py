"""The proofs of the anchored method's claims, after the lemmas that lead to them."""

from collections.abc import Callable

from lemmas.proofs.anchored import descent, one_round, rates
from lemmas.proofs.anchored.goals import goals
from lemmas.proofs.anchored.notation import N
from lemmas.proofs.anchored.round_premises import LAST
from lemmas.proofs.kernel import Proof
from lemmas.proofs.notation import anywhere

__all__ = ["PROOFS", "goals"]

PROOFS: dict[str, Callable[[], list[Proof]]] = {
    "anchored-descent": lambda: [descent.potential_falls(), descent.descent(N)],
    "anchored-count": lambda: [
        one_round.near_the_solution(LAST),
        one_round.own_error(),
        one_round.failed_step_is_long(),
        one_round.failed_steps(),
        rates.reach_sum(N),
        rates.pull_sum(N),
        rates.count(N),
    ],
    "anchored-round-rate": lambda: [
        descent.slack_sum(N),
        descent.master_bound(N, anywhere),
        rates.round_rate(),
    ],
    "anchored-rate": lambda: [rates.rate()],
}
