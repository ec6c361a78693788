"""Which of the statements in theories/*Statements.v make up each claim of the ledger."""

import re

from lemmas.coq.sources import THEORIES, CoqStatement, statements
from lemmas.coq.toolchain import CoqFailure

# Each of these holds for any constants that a run earns: printed, by parameters or by contract.
_FOR_ANY_CONSTANTS = (
    *("lemma_4_1", "lemma_4_2_regret", "lemma_4_2_steps", "lemma_4_3"),
    *("theorem_3_1", "theorem_3_2", "theorem_3_5", "remark_3_9_restart", "remark_3_9_local"),
    *("linear_convergence", "superlinear_convergence"),
)
_OUTPUTS = ("assumption_is_in_wider_class", "means_are_outputs")

_UNMARKED: dict[str, tuple[str, ...]] = {
    "taylor-remainder": ("taylor_remainder",),
    "descent": ("lemma_4_1", "paper_window"),
    "regret": ("lemma_4_2_regret",),
    "step-sum": ("lemma_4_2_steps",),
    "lambda-sum": ("lemma_4_3",),
    "gap-rate": ("theorem_3_1", "example_run"),
    "restart-contraction": (
        *("theorem_3_2", "monotone_is_minty"),
        *("linear_convergence", "example_restart"),
    ),
    "restart-length": ("theorem_3_2", "printed_restart_length"),
    "local-rate": (
        *("theorem_3_5", "monotone_is_minty"),
        *("superlinear_convergence", "example_restart"),
    ),
    "local-order": (
        *("local_order_p", "paper_window", "taylor_remainder"),
        *("monotone_is_minty", "example_steps"),
    ),
    "residue-rate": ("theorem_3_7", "example_run"),
    "minty-restart": ("remark_3_9_restart", "linear_convergence"),
    "minty-local": ("remark_3_9_local", "superlinear_convergence"),
    "general-constants": (
        *("smooth_fits", "paper_window", *_FOR_ANY_CONSTANTS, "theorem_3_7"),
        *("theorem_3_5_any_window", "theorem_3_5_first_order", "local_order_p"),
        "printed_restart_length",
    ),
    "contract": ("recipe_meets_contract", *_FOR_ANY_CONSTANTS, "theorem_3_7_contract"),
    "anchored-descent": ("anchored_descent",),
    "anchored-count": ("anchored_count", "pulled_smooth", "smooth_fits", "gamma_exists"),
    "anchored-rate": ("anchored_round_rate", "anchored_rate", "example_anchored"),
    "hard-monotone": ("hard_derivatives", "hard_monotone"),
    "hard-smooth": ("hard_derivatives", "hard_smooth"),
    "hard-solution": ("hard_solution",),
    "chain": ("hard_chain", "assumption_is_in_wider_class", "class_is_not_empty"),
    "restricted-value": ("hard_restricted_value",),
    "lower-bound": ("theorem_3_11", *_OUTPUTS),
    "rescaled-lower-bound": ("theorem_3_11_rescaled", *_OUTPUTS),
}


def coverage(stated: dict[str, CoqStatement]) -> dict[str, tuple[str, ...]]:
    """Each claim's theorems, and then their examples. A theorem without an example is refused."""
    covered: dict[str, list[str]] = {}
    for claim, names in _UNMARKED.items():
        covered[claim] = [name for name in names if name in stated and not stated[name].claims]
    for name, statement in stated.items():
        example = stated.get(f"{name}_example")
        if statement.claims and not (example and _applies(example.text, name)):
            raise CoqFailure(
                f"{name} needs an example that applies it: "
                f"Definition {name}_example : Prop := forall ... : nat, applied {name} (...)."
            )
        for claim in statement.claims:
            covered.setdefault(claim, []).append(name)
    return {
        claim: (*names, *(f"{name}_example" for name in names if stated[name].claims))
        for claim, names in covered.items()
    }


def _applies(example: str, theorem: str) -> bool:
    """Whether the example is `applied theorem (...)` for all sizes, and nothing weaker."""
    while (shorter := re.sub(r"\([^()]*\)", "□", example)) != example:
        example = shorter
    return bool(re.fullmatch(rf"(forall [\w ]+ : nat,\s+)?applied {theorem}\s+□", example))


COVERED = coverage(statements(THEORIES))
