"""Which of the statements in theories/*Statements.v make up each claim of the ledger."""

# Each of these holds for any constants that a run earns: printed, by parameters or by contract.
_FOR_ANY_CONSTANTS = (
    *("lemma_4_1", "lemma_4_2_regret", "lemma_4_2_steps", "lemma_4_3"),
    *("theorem_3_1", "theorem_3_2", "theorem_3_5", "remark_3_9_restart", "remark_3_9_local"),
    *("linear_convergence", "superlinear_convergence"),
)
_OUTPUTS = ("assumption_is_in_wider_class", "means_are_outputs")

COVERED: dict[str, tuple[str, ...]] = {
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
