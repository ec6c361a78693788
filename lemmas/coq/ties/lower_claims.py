"""The claims of `lemmas.claims.lower`, against their theorems.

Each theorem names a point u of X. The gap and the residue are suprema over X, so each is read at u.
"""

from dataclasses import replace

from lemmas.claims import lower
from lemmas.claims.lower import CLAIMS
from lemmas.claims.stated import Statement
from lemmas.coq.ties.base import Reading, StatedTies, applied
from lemmas.coq.ties.oracle import FLOORS

_PROOF = """split; [unfolded; solve [intuition eauto] |]; cbn [q L space posed confined];
    unfolded; rewrite ?optimal_exponent by sign; same"""


def _floor(statement: Statement, theorem: str, given: str, shown: str, scope: str) -> Reading:
    """That a claim is a theorem's last part, and that its other parts show the claim's premises.

    `given` is what the ledger's entry assumes, and `shown` what else it says of the problem.
    """
    part = f"{applied(theorem)} ({given})"
    goal = (
        f"{scope} -> (findings {part} -> {{premises}} /\\ {shown}) /\\ "
        f"({{0}} O <-> conclusion {part})"
    )
    return Reading(theorem.split(", ")[0], (statement,), goal, _PROOF)


_PREMISES = {
    "smoothness": "smooth",
    "monotonicity": "monotone",
    "Minty": "exists star, weak_solution star",
    "uniform monotonicity": "uniformly_monotone p μ",
}

_A_RUN = "(1 <= n)%nat /\\ 0 < L /\\ 0 < D /\\ T = n /\\ is_output z"
PERSEUS_TIES = StatedTies(
    imports="From Perseus Require Import Tying OracleStatements. Import Oracle.",
    context="Context (P : Problem) (A : Run) (n : nat) (D M δ low high c : R) (u z : V).",
    unfolded="perseus",
    names={
        **{"T": "INR T", "x": "z", "gap": "(fun y => ⟨F u, y - u⟩)"},
        **{"K_perseus": "slowness M δ", "K_paper": "printed_slowness"},
    },
    premises=_PREMISES,
    readings=[
        _floor(statement, theorem, f"{_A_RUN} /\\ {given}", "diameter_at_most D /\\ X u", "0 < D")
        for statement, theorem, given in (
            (
                CLAIMS["perseus-lower-bound"],
                "perseus_lower_bound, q, n, L, D, M, δ, low, high, c, P, x0, u, A, z",
                "low <= high /\\ admissible M δ low high c /\\ "
                "algorithm_1 M δ low high (fun _ => L)",
            ),
            (
                lower.WITH_THE_PAPERS,
                "perseus_lower_bound_printed, q, n, L, D, P, x0, u, A, z",
                "perseus",
            ),
        )
    ],
)

_OF_THE_CLASS = "wider_class /\\ output u"
# The tactics know the order by its name in Statements.v.
_SIZES = "q = Statements.q -> 0 < T"
HARD_TIES = StatedTies(
    imports="From Perseus Require Import Tying OracleStatements HardStatements. "
    "Import Oracle Hard.",
    context="Context (P : Problem) (I : Sizes) (A : Method) (u h e e' : Vector).",
    unfolded="perseus",
    names={
        **{"T": "INR T", "x": "u", "D": "length (e ⊖ e')", "D_Z": "8 * √T ^ 3", "D_Y": "2 * √T"},
        **{"gap": "(fun u => inner (F h) (u ⊖ h))", "duality_gap": "f u h - f h u"},
        **{"K_printed": "printed_lower_bound q", "K_rescaled": "rescaled_lower_bound q"},
    },
    premises={},  # Theorems of their own say that the instance is smooth and monotone.
    readings=[
        _floor(
            CLAIMS["lower-bound"],
            "theorem_3_11, I, A, u, h",
            f"stretch = 1 /\\ {_OF_THE_CLASS}",
            "X h",
            _SIZES,
        ),
        _floor(
            CLAIMS["rescaled-lower-bound"],
            "theorem_3_11_rescaled, I, A, u, h, e, e'",
            f"stretch = T /\\ {_OF_THE_CLASS} /\\ X e /\\ X e'",
            "X h",
            f"{_SIZES} -> 0 <= length (e ⊖ e')",
        ),
    ],
)

_ON_A_BALL = "is_ball D /\\ dimension_at_least space (2 * Q + 2)"
_HALVING = (
    applied("uniform_lower_bound, P, D, μ, Q, (fun _ : R => method), distance, G, star")
    + " (is_ball D /\\ dimension_at_least space (4 * (p + 1) * Q + 1 + Q + 1) /\\ 0 < μ)"
)


def _on(problem: str, *readings: Reading) -> StatedTies:
    """Against every method. The problem is P, with the operator G that the theorem gives."""
    return replace(
        PERSEUS_TIES,
        context="""Context (P : Problem) (D μ distance : R) (Q d : nat) (method : Method)
            (G : nat -> V -> V -> V) (u star : V) (C : V -> Prop) (Convex : convex C).""",
        unfolded="honest contraction",
        names={
            **{"Q": "INR Q", "mu": "μ", "R": "distance", "x": f"@output {problem} method Q"},
            "gap": f"(fun y : V => ⟨@F {problem} u, y - u⟩)",
            "residue": f"(fun y : V => ⟨@F {problem} y, y - u⟩)",
            **{name: f"{floor} q" for name, floor in FLOORS.items()},
        },
        premises={name: f"let P := {problem} in {text}" for name, text in _PREMISES.items()},
        readings=readings,
    )


BALL_TIES = _on(
    "(posed P G)",
    *(
        _floor(CLAIMS[claim], f"{name}, P, D, Q, method, G, u", _ON_A_BALL, "X u", "0 < D")
        for claim, name in (
            ("oracle-lower-bound", "oracle_lower_bound"),
            ("minty-lower-bound", "minty_lower_bound"),
        )
    ),
    Reading(
        "uniform_lower_bound",
        (lower.ILL_CONDITIONED, CLAIMS["uniform-lower-bound"]),
        f"0 <= distance -> 0 < μ -> (findings {_HALVING} -> "
        "halving_floor q * √(4 * (p + 1) * Q + 1)%nat ^ (3 * p - 1) <= L / μ -> {premises} /\\ "
        "@weak_solution (posed P G) star /\\ ‖zero - star‖ = distance) /\\ "
        f"(({{0}} O -> {{1}} O) <-> or_equal (conclusion {_HALVING}))",
        _PROOF.replace("; same", "; repeat rewrite ?plus_INR, ?mult_INR; numerals; same"),
    ),
)
ORTHANT_TIES = _on(
    "(posed (confined P C Convex) G)",
    _floor(
        lower.NEAR_AN_ORTHANT,
        "orthant_lower_bound, P, D, Q, (fun _ : V -> Prop => method), d, C, Convex, G, u",
        "0 < D /\\ dimension_at_least space d /\\ 144 * p ^ 4 * (Q + 2 * p) ^ 5 <= d",
        "@diameter_at_most (confined P C Convex) D /\\ C u",
        "0 < D",
    ),
)
