"""The rules and the claim of `lemmas.claims.damped`, against DampedStatements.v.

Each `let` is tied to a term of Coq, and the rules then use that term. The step is S k.
"""

from lemmas.claims.damped import CLAIMS, LANGUAGE, RULES
from lemmas.claims.stated import Statement
from lemmas.coq.ties.base import Reading, StatedTies, bound

# What the earlier steps give. The trace's means are z' and w', and they were right so far.
_SO_FAR = (
    "0 < D -> 0 < T -> 0 < first -> 0 < b k -> (forall j, (j <= k)%nat -> 0 < b j) -> "
    "z' k = z k -> forall Earlier : k = O \\/ w' k = w k"
)
_WEIGHT = f"{_SO_FAR}, 0 < λ (S k) -> 0 < sum λ (S k) ->"
_FORGET = "destruct (any_first_w _ _ Earlier) as (Guess & Pull & Mean)"
_TUNED = "match goal with H : tuned _ |- _ => destruct H as (Sigma & Damps & First) end"

# The term, the step at which it is used, and how to bring Coq's term into the form of the `let`.
_LETS = {
    "sigma": ("σ", "", "rewrite Sigma; clear Sigma"),
    "first": ("first", "", "rewrite First; clear First; pose proof step_rate_positive"),
    "b": ("b", "k", "rewrite b_as_sum"),
    "cap": ("cap", "k", "unfold cap"),
    "lam": ("λ", "(S k)", "unfold theta, cap"),
    "total": ("total", "k", "rewrite total_as_sum by assumption; by_terms"),
    "share": ("share", "(S k)", "unfold share, theta, total, cap"),
    "guess": ("guess", "(S k)", f"{_FORGET}; rewrite Guess; clear Guess; unfold total"),
    "strain": ("strain", "(S k)", "unfold strain"),
}


def _let(name: str, term: str, step: str, proof: str) -> Reading:
    is_tuned = not step
    return Reading(
        term,
        (Statement(LANGUAGE, name),),
        f"{_WEIGHT if '(' in step else _SO_FAR + ','} {'tuned D -> ' * is_tuned}"
        f"{{0}} {step or 'k'} = {term} {step}",
        f"{(_TUNED + '; ') * is_tuned}{proof}; indices; equal",
    )


_RULES = [
    Reading(
        "damped_rate",
        (RULES["reach"],),
        "0 < D -> ({0} k <-> forall u, X u -> ‖u - x0‖ <= D)",
        "apply same_everywhere; intro; apply same_consequence; [reflexivity | intro]; "
        "eapply iff_trans; [| apply within_reach; assumption]; same",
    ),
    Reading(
        "weighted",
        (RULES["weight"], RULES["damping"]),
        "σ = a -> 0 < a -> 0 < cap (k - 1) -> ({0} k /\\ {1} k <-> weighted k)",
        "eapply iff_trans; [| apply weighted_by_share; assumption]; same",
    ),
    Reading(
        "accurate",
        (RULES["feasible"], RULES["accurate"]),
        f"{_WEIGHT} ({{0}} (S k) /\\ {{1}} (S k) <-> accurate (S k))",
        f"""{_FORGET}; unfold accurate; rewrite Pull; clear Guess Pull Mean; indices;
        apply same_parts; [eapply iff_trans; [| apply no_distance]; identical | intro];
        by_points (4 * λ (S k)) unfolded; same""",
    ),
    Reading(
        "z",
        (RULES["mean-x"],),
        f"{_WEIGHT} ({{0}} (S k) <-> z' (S k) = z (S k))",
        "cbn [z]; indices; apply same_value; equal",
    ),
    Reading(
        "w",
        (RULES["mean-w"],),
        f"{_WEIGHT} ({{0}} (S k) <-> w' (S k) = w (S k))",
        f"{_FORGET}; rewrite Mean by assumption; indices; apply same_value; equal",
    ),
]

TIES = StatedTies(
    imports="From Perseus Require Import DampedTying.",
    context="Context (P : Problem) (A : Run) (Q : Choices) (k : nat) (D : R) (z' w' : nat -> V).",
    unfolded="γ",
    names={
        **{"T": "INR T", "D0": "D", "K_step_rate": "step_rate", "K_rate": "rate"},
        **{"x": "z'", "w": "w'", "y": "x"},
        **{name: term for name, (term, _, _) in _LETS.items()},
    },
    premises={"monotonicity": "monotone"},
    readings=[
        *(_let(name, *parts) for name, parts in _LETS.items()),
        *_RULES,
        bound(
            CLAIMS["damped-rate"],
            "damped_rate, P, A, Q, D",
            given="(1 <= T)%nat /\\ 0 < D /\\ tuned D /\\ X x0 /\\ "
            "∀ k ≤ T, weighted k /\\ accurate k",
            scope="0 < T -> 0 < D -> X x0 -> ‖x0 - x0‖ <= D -> z' T = z T",
            goal="{0} T <-> {conclusion}",
            proof="by_points 1 unfolded; eapply iff_trans; [apply both_conditions |]; "
            "unfolded; same",
        ),
    ],
)
