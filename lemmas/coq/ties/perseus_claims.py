"""The rules and claims of `lemmas.claims.perseus`, against Statements.v. Step k is the last, T."""

from dataclasses import fields, replace
from functools import partial

from lemmas.claims import perseus, sections
from lemmas.claims.catalogue import STATED
from lemmas.claims.constants import Constants
from lemmas.claims.perseus import CLAIMS, LANGUAGE
from lemmas.claims.stated import Statement
from lemmas.coq.ties.base import Reading, StatedTies, bound

# The theorems hold for any L that is at least each step's own. A formula takes the least.
_SCOPE = "(1 <= T)%nat -> X x0 -> range_max (fun j => L' j) 1 (T + 1) = L"
_of_run = partial(bound, goal="{0} T <-> {conclusion}", given="(smooth -> earns K)", scope=_SCOPE)
_of_restart = partial(_of_run, given="(smooth -> earns K) /\\ long_enough K μ T")
_of_first_step = partial(_of_run, given="(smooth -> earns K) /\\ T = 1%nat")

_DESCENT = """eapply iff_trans; [| symmetry; apply descent_by_energy; assumption];
    rewrite negated_sum; apply same_somewhere; intro; apply same_parts; [reflexivity | intro];
    unfolded; same"""
_AT_THE_SHORTEST_STEP = """apply same_everywhere; intro;
    eapply iff_trans; [| apply condition_first];
    apply same_consequence; [reflexivity | intro]; by_points 1 unfolded; unfolded; same"""
_FIRST_STEP = "range_max (fun j => L' j) 1 (1 + 1) = L -> v 1 = x0"
_ACCURATE = (
    "solves M (L' 1%nat) (local_order_residue * L * (L / μ) * ‖x 1 - x0‖ ^ (2 * p)) x0 (x 1)"
)

_CLAIMS = [
    _of_run(
        CLAIMS["taylor-remainder"],
        "taylor_remainder, P, v T, x T",
        given="X (v T) /\\ X (x T)",
        scope="L' T = L",
    ),
    _of_run(
        CLAIMS["descent"],
        "lemma_4_1, P, A, K",
        proof=_DESCENT,
    ),
    _of_run(CLAIMS["regret"], "lemma_4_2_regret, P, A, K"),
    _of_run(CLAIMS["step-sum"], "lemma_4_2_steps, P, A, K, star"),
    _of_run(CLAIMS["lambda-sum"], "lemma_4_3, P, A, K, star"),
    _of_run(
        CLAIMS["gap-rate"],
        "theorem_3_1, P, A, K, D",
        scope=f"{_SCOPE} -> 0 <= D -> ‖x0 - x0‖ <= D",
        proof="by_points 1 unfolded; eapply iff_trans; [apply both_conditions | unfolded; same]",
    ),
    _of_restart(CLAIMS["restart-contraction"], "theorem_3_2, P, A, K, μ, star"),
    # The claim of Algorithm 2 holds at the proof's length, and fails at the printed one.
    _of_restart(perseus.RESTART_LENGTH, "theorem_3_2, P, A, K, μ, star"),
    _of_run(
        perseus.RESTART_LENGTH,
        "printed_restart_fails, P, μ, D, star, x0, A",
        given="perseus /\\ T = 1%nat",
        scope="error_gap K = 0",
        goal="{0} T <-> ~ {conclusion}",
        proof="eapply iff_trans; [| apply not_below]; unfolded; same",
    ),
    _of_first_step(CLAIMS["local-rate"], "theorem_3_5, P, A, K, μ, star"),
    _of_run(
        CLAIMS["residue-rate"],
        "theorem_3_7, P, A, K, D, star",
        given="(smooth -> by_recipe K) /\\ diameter_at_most D",
        scope=f"{_SCOPE} -> 0 <= D",
        proof=_AT_THE_SHORTEST_STEP,
    ),
    _of_run(
        CLAIMS["residue-rate"],
        "theorem_3_7_contract, P, A, c, a, e, D, star",
        given="contract c a e /\\ diameter_at_most D /\\ forall k, loses_nothing k",
        scope=f"{_SCOPE} -> 0 <= D -> K = contracted c a e",
        proof=_AT_THE_SHORTEST_STEP,
    ),
    _of_restart(CLAIMS["minty-restart"], "remark_3_9_restart, P, A, K, μ, star"),
    _of_first_step(CLAIMS["minty-local"], "remark_3_9_local, P, A, K, μ, star"),
    bound(
        perseus.LOCAL_ORDER,
        "local_order_p, P, x0, x 1, M, δ, a, c, L' 1%nat, μ, star",
        goal="{0} 1%nat <-> {conclusion}",
        given="admissible M δ a a c /\\ subproblem M δ (L' 1%nat) x0 (x 1) /\\ "
        "(smooth -> fits (L' 1%nat) x0 (x 1)) /\\ "
        "(uniformly_monotone 1 μ -> weak_solution star -> uniform_minty 1 μ star)",
        scope=_FIRST_STEP,
    ),
]

_UPDATES = "X x0 /\\ (dual \\/ extragradient)"
_RULES = [
    Reading(
        "algorithm_1",
        (perseus.SUBPROBLEM, perseus.WINDOW),
        _UPDATES + " /\\ (∀ k ≤ T, (X (x k) /\\ {0} k) /\\ 0 < λ k /\\ {1} k) "
        "<-> algorithm_1 M δ low high L'",
    ),
    Reading(
        "dual",
        (Statement(LANGUAGE, "v[k+1] == peak"),),
        "(forall k, (k <= T)%nat -> {0} k) <-> dual",
        "apply same_everywhere; intro; apply same_consequence; [reflexivity | intro]; "
        "rewrite negated_sum, Nat.add_1_r; eapply iff_trans; [| apply at_the_peak]; "
        "unfold s; identical",
    ),
    # A smaller constant at some step only makes the rule for its size harder to meet.
    Reading(
        "contract",
        (perseus.CONTRACT_DESCENT, perseus.CONTRACT_STEP),
        "L' = (fun _ => L) -> (0 < c /\\ 0 < a /\\ 0 <= e /\\ " + _UPDATES + " /\\ {0} T /\\ "
        "(∀ k ≤ T, X (x k) /\\ 0 < λ k /\\ {1} k) <-> contract c a e)",
    ),
    Reading(
        "local_order_p",
        (perseus.ACCURATE,),
        f"{_FIRST_STEP} -> (X (x 1) /\\ {{0}} 1%nat <-> {_ACCURATE})",
    ),
    Reading(
        "fits",
        (perseus.FITS,),
        "0 < L' T <= L /\\ {0} T <-> fits (L' T) (v T) (x T)",
    ),
    Reading("loses_nothing", (perseus.LOSES_NOTHING,), "{0} T <-> loses_nothing T"),
    *(
        Reading(
            "long_enough",
            (statement,),
            f"{_SCOPE} -> 0 < restart K -> 0 < μ -> 0 < D -> ({{0}} T <-> long_enough K {μ} T)",
            "eapply iff_trans; [apply root_below; spell; sign | unfold long_enough; same]",
        )
        for statement, μ in ((sections.LONG_ENOUGH, "μ"), (sections.PRINTED_LENGTH, "(μ / D ^ q)"))
    ),
]

TIES = StatedTies(
    imports="From Perseus Require Import Tying.",
    context="""Context (P : Problem) (A : Run) (K : Constants) (L' : nat -> R) (star : V).
        Context (D μ M δ low high c a e : R).""",
    unfolded="""algorithm_1 subproblem solves model contract gain fits loses_nothing halves
        approaches mean regret r score remainder regret_factor""",
    names={
        **{"lam": "λ", "Lk": "L'", "mu": "μ", "delta": "δ", "a_low": "low", "a_high": "high"},
        **{f"K_{part.name}": f"{part.name} K" for part in fields(Constants)},
        **{"K_remainder": "remainder", "K_regret": "regret_factor", "K_contraction": "contraction"},
        **{"K_accuracy": "local_order_residue", "K_order": "local_order M c"},
    },
    premises={
        "smoothness": "smooth",
        "Minty": "weak_solution star",
        "monotonicity": "monotone",
        "uniform monotonicity": "uniformly_monotone p μ /\\ weak_solution star",
        "strong monotonicity": "uniformly_monotone 1 μ /\\ weak_solution star",
        "uniform Minty": "uniform_minty p μ star",
        "strong Minty": "uniform_minty 1 μ star",
        "accuracy": _ACCURATE,
    },
    readings=[*_RULES, *_CLAIMS],
)
GAIN_TIES = replace(
    TIES,
    unfolded="admissible",
    names={"gain": "one_step M δ a"},
    readings=[
        Reading(
            "admissible",
            STATED["general-constants"].statements,
            "0 < M /\\ 0 <= δ /\\ 0 < a /\\ 0 < c /\\ {0} T /\\ {0} T <-> admissible M δ a a c",
        )
    ],
)
