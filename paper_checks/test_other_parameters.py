"""Beyond the paper: the constants for any regularisation, inexactness and window."""

import pytest

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import precision
from lemmas.certify.variant import held_to, printed_constants, proved_constants, tuned
from lemmas.claims.constants import evaluate
from paper_checks.campaigns import (
    check_drawn_problems,
    interval_problem,
    record,
)
from perseus_verify import Method, check, run

pytestmark = pytest.mark.claim("general-constants")


def test_proof_for_all_parameters(evidence):
    evidence.prove()


def test_the_one_step_constant_is_attained_with_exact_subproblems(evidence):
    problem = interval_problem("x", -1, 1, start=1)
    made = run(problem, 1, 5, lipschitz=1, method=Method(variant={"inexactness": 0}))
    result, constant = check(made).claims["descent"], held_to(made.trace.variant).descent
    record(evidence, 1, [result])
    assert (str(constant), result.tightness) == ("5/18", 1)
    evidence.exact(f"For p = 1 and δ = 0, c = {constant}, and F(x) = x attains it.")
    evidence.trace(made.trace, "Five exact steps on F(x) = x, which attain c")


def test_the_tuned_variant_has_a_smaller_gap_constant(evidence):
    rows = []
    for order, gain in [(1, 8), (2, 19), (3, 40)]:
        with precision(64):
            ratio = evaluate(printed_constants(order).gap / proved_constants(tuned(order)).gap)
            assert ratio > gain
            rows.append([order, decimal_text(ratio, 3, "down")])
    evidence.table("The printed gap constant over the tuned variant's", ["p", "ratio"], rows)


@pytest.mark.parametrize("variant", ["tuned", "adaptive"])
@pytest.mark.parametrize("order", [1, 2, 3])
def test_variants_keep_their_own_constants(evidence, variant, order):
    check_drawn_problems(evidence, order, variant, claim="descent", share=3)
