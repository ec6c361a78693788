"""The rules and claims of `lemmas.claims.anchored`, against AnchoredStatements.v."""

from functools import partial

from lemmas.claims import anchored
from lemmas.claims.anchored import CLAIMS, ROUNDS
from lemmas.claims.stated import Statement
from lemmas.coq.ties.base import Reading, StatedTies, bound

# A formula about rounds is taken at round S N, which is any round from the first on.
_SIGNS = "0 < η -> 0 < D -> X (z (S N))"
_of_round = partial(
    bound, goal="{0} (S N) <-> {conclusion}", given="(monotone -> finished (S N))", scope=_SIGNS
)
_ALLOWS = "X (z (S N)) /\\ {0} (S N) <-> passes (S N) SLACK (z (S N)) (w (S N))"
_BY_POINTS = """assert (0 < α (S N)) by sign; apply same_parts; [reflexivity | intro];
    by_points (4 * α (S N)) unfolded; unfolded; same"""

_RULES = [
    Reading(
        "passes",
        (statement,),
        f"0 < η -> 0 < D -> ({_ALLOWS.replace('SLACK', slack)})",
        _BY_POINTS,
    )
    for statement, slack in ((anchored.MAY_END, "(τ (S N))"), (anchored.MUST_END, "0"))
] + [
    Reading("halving", (anchored.HALVING,), "0 < D -> ({0} N <-> halving μ N)"),
    Reading(
        "Λ",
        (Statement(ROUNDS, "Lam[k] == next_weight"),),
        "{0} (S (S N))",
        "exact eq_refl",
    ),
    # No theorem asks anything of a round's last step. Its room is the ε that the slack allows.
    Reading(
        "τ",
        (Statement(ROUNDS, "room <= 0"),),
        "{0} N <-> β N ^ 2 * τ N / (4 * α N) <= 0",
    ),
]

_CLAIMS = [
    _of_round(
        CLAIMS["anchored-descent"],
        "anchored_descent, P, Q, A, S N",
        proof="by_points (2 * Λ (S N) * (1 + 1 / β (S N))) unfolded; unfolded; same",
    ),
    _of_round(
        CLAIMS["anchored-round-rate"],
        "anchored_round_rate, P, Q, A, S N",
        given="(monotone -> finished (S N)) /\\ bounded /\\ (1 <= S N)%nat",
        proof="by_points 1 unfolded; unfolded; same",
    ),
    _of_round(
        CLAIMS["anchored-restart"],
        "anchored_restart, P, Q, A, S N, μ, star",
        given="(monotone -> finished (S N)) /\\ halving μ (S N)",
    ),
]

# After k subproblems, N rounds are finished. In the next one, all steps but the last have failed.
_LASTING = "(monotone -> finished N) /\\ (smooth -> lasting (N + 1) n)"
_of_steps = partial(bound, goal="{0} k <-> {conclusion}")

_COUNTS = [
    _of_steps(
        CLAIMS["anchored-count"],
        "anchored_count, P, Q, A, N, n",
        given="(monotone -> finished (N - 1)) /\\ (smooth -> lasting N n) /\\ bounded",
        scope="INR k = ∑ j ≤ N, (n j + 1) -> begun k = INR N",
    ),
    _of_steps(
        CLAIMS["anchored-rate"],
        "anchored_rate, P, Q, A, N, n, k",
        given=_LASTING + " /\\ bounded /\\ start < k <= ∑ j ≤ (N + 1), (n j + 1)",
        scope="0 < D -> X (z N) -> start < k -> output k = z N",
        proof="""assert (0 < Rpower (k - start) γ) by apply exp_pos;
            by_points (Rpower (k - start) γ) unfolded;
            apply same_everywhere; intro; apply same_consequence; [reflexivity | intro];
            eapply iff_trans; [| apply times_below; assumption]; unfolded; same""",
    ),
    _of_steps(
        CLAIMS["anchored-restart-count"],
        "anchored_restart_count, P, Q, A, N, n, μ, star",
        given=_LASTING + " /\\ Un_cv (euler γ) Γ /\\ ~ halving μ N",
        scope="0 < μ -> INR k = ∑ j ≤ (N + 1), (n j + 1)",
    ),
]

_NAMES = {
    **{"R": "D", "mu": "μ", "sigma": "σ", "tau": "t * D ^ 2", "x0": "z 0", "Lam": "Λ"},
    **{f"K_{name}": name for name in anchored.FACTORS},
}
_ties = partial(
    StatedTies,
    imports="From Perseus Require Import Tying Schedule.",
    context="""Context (P : Problem) (Q : Parameters) (A : Rounds) (N k : nat) (n : nat -> nat).
        Context (μ : R) (star : V) (output : nat -> V) (begun : nat -> R).""",
    unfolded="passes accurate halving guess y α τ slack_share β γ contraction",
    premises={
        "monotonicity": "monotone",
        "smoothness": "smooth",
        "uniform monotonicity": "uniformly_monotone p μ /\\ 0 < μ",
        "radius": "solution_within_D star",
    },
)
TIES = _ties(names=_NAMES, readings=[*_RULES, *_CLAIMS])
STEP_TIES = _ties(names=_NAMES | {"z": "output", "N": "begun"}, readings=_COUNTS)
