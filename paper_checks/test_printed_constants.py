"""The constants that the checker and the proofs use are the ones that the paper prints.

A weaker constant leaves every proof and every run intact, so only a second reading can catch it.
Each is typed here from the paper, in the paper's own arrangement.
"""

import pytest
import sympy

from lemmas.claims import constants
from lemmas.claims.constants import PRINTED, T, p

# The claim, where the paper prints the number, what it prints, and what the project uses.
PINS = [
    ("taylor-remainder", "the proof of Lemma 4.1", "1/p!", PRINTED.remainder),
    ("descent", "the model F_v", "5", constants.PAPER_REGULARIZATION),
    ("descent", "the subproblem's accuracy", "1", constants.PAPER_INEXACTNESS),
    ("descent", "Step 4, the lower end", "1/(20*p - 8)", constants.PAPER_WINDOW[0]),
    ("descent", "Step 4, the upper end", "1/(10*p + 2)", constants.PAPER_WINDOW[1]),
    ("descent", "Lemma 4.1", "1/10", constants.STATED_DESCENT),
    ("descent", "the end of Lemma 4.1's proof", "1/8", PRINTED.descent),
    ("regret", "Lemma 4.2", "1/2", PRINTED.regret),
    ("step-sum", "Lemma 4.2", "4", PRINTED.step_sum),
    ("lambda-sum", "Lemma 4.3", "p!/(20*p - 8) * (1/4)^((p - 1)/2)", PRINTED.lambda_sum),
    ("gap-rate", "the proof of Theorem 3.1", "2^p * (5*p - 2)/p!", PRINTED.gap),
    ("residue-rate", "the proof of Theorem 3.7", "2^p * (5*p + 2)/p!", PRINTED.residue),
    *(
        (claim, "T_inner", "2^(p + 1) * (5*p - 2)/p!", PRINTED.restart)
        for claim in ("restart-contraction", "restart-length", "minty-restart")
    ),
    *(
        (claim, "the proof of Theorem 3.2", "1/2", PRINTED.contraction)
        for claim in ("restart-contraction", "restart-length", "minty-restart")
    ),
    *(
        pin
        for claim in ("local-rate", "minty-local")
        for pin in (
            (claim, "Theorem 3.5, under the root", "2^p * (5*p - 2)/p!", PRINTED.local),
            (claim, "Theorem 3.5, the radius", "1/2", constants.LOCAL_RADIUS),
        )
    ),
    ("hard-solution", "Step 2", "(4*T - 1)/(2^(p + 1) * (p + 1)!)", constants.OPTIMAL_VALUE),
    (
        "restricted-value",
        "Step 4",
        "1/(2^(p + 1) * p!) * (2*T + (2*T - 1)/(p + 1))",
        constants.RESTRICTED_VALUE,
    ),
    ("lower-bound", "Theorem 3.11", "1/(4^(p + 2) * (p + 1)!)", constants.PRINTED_LOWER_BOUND),
    *(
        (claim, "no further term", "0", term)
        for claim, term in (
            ("lambda-sum", PRINTED.error_lambda),
            ("gap-rate", PRINTED.error_gap),
            ("residue-rate", PRINTED.error_residue),
        )
    ),
]


@pytest.mark.parametrize(
    ("printed", "used"),
    [
        pytest.param(printed, used, id=f"{claim}, {place}", marks=pytest.mark.claim(claim))
        for claim, place, printed, used in PINS
    ],
)
def test_the_constant_is_the_printed_one(printed, used):
    difference = sympy.sympify(printed, {"p": p, "T": T}) - used
    assert sympy.expand(difference) == 0, f"the paper prints {printed}, and the project uses {used}"
