"""Which statements of theories/Statements.v make up each claim of the ledger."""

COVERED: dict[str, tuple[str, ...]] = {
    "taylor-remainder": ("taylor_remainder",),
    "descent": ("lemma_4_1",),
    "regret": ("lemma_4_2_regret",),
    "step-sum": ("lemma_4_2_steps",),
    "lambda-sum": ("lemma_4_3",),
    "gap-rate": ("theorem_3_1",),
    "restart-contraction": ("theorem_3_2", "monotone_is_minty", "linear_convergence"),
    "local-rate": (
        "theorem_3_5",
        "theorem_3_5_any_window",
        "theorem_3_5_first_order",
        "superlinear_convergence",
    ),
    "local-order": ("local_order_p",),
    "residue-rate": ("theorem_3_7", "theorem_3_7_contract"),
    "minty-restart": ("remark_3_9_restart", "linear_convergence"),
    "minty-local": ("remark_3_9_local", "superlinear_convergence"),
    "general-constants": ("recipe_meets_contract", "smooth_fits", "paper_window"),
}
