"""The proofs of each claim about the lower bound, after the lemmas that lead to them."""

from collections.abc import Callable

from lemmas.proofs.hard import bounds, chain, convexity, smoothness, values
from lemmas.proofs.hard.chain_premises import confined
from lemmas.proofs.hard.goals import goals
from lemmas.proofs.hard.notation import level, other
from lemmas.proofs.kernel import Proof
from lemmas.proofs.notation import anywhere

__all__ = ["PROOFS", "goals"]

PROOFS: dict[str, Callable[[], list[Proof]]] = {
    "hard-monotone": lambda: [
        convexity.convex(anywhere, other),
        convexity.concave(anywhere, other),
        convexity.monotone(),
    ],
    "hard-smooth": lambda: [*smoothness.calculus(), smoothness.smooth()],
    "hard-solution": lambda: [
        values.stairs_fall(),
        values.vanishes(),
        values.optimal_value(),
        values.no_better_y(),
        values.no_better_z(),
    ],
    "chain": lambda: [
        chain.holds_cut(anywhere, level),
        chain.at_any_point(),
        chain.projection(),
        chain.exact_step(),
        chain.chain_property(),
    ],
    "restricted-value": lambda: [
        values.printed_minimisation(),
        values.restricted_value(confined()),
        values.restricted_value_attained(),
    ],
    "lower-bound": lambda: [bounds.diameter_of_Z(), bounds.diameter_of_Y(), bounds.lower_bound()],
    "rescaled-lower-bound": lambda: [bounds.gap_floor(), bounds.rescaled_bound()],
}
