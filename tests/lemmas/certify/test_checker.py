"""The checker says `violated` and `illegal` when it should, and blames the paper for no more."""

from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

from lemmas.certify.perseus.proof_lines import check_lines
from lemmas.certify.perseus.theory import RUN_CLAIMS, check_trace
from lemmas.certify.trace import load_trace
from lemmas.certify.variant import printed_constants
from lemmas.certify.witnesses import FOLDER
from perseus_verify import Anchored, Method, check, run
from tests.helpers import on_box, standings, verdicts

# Each claim's constant, and the power of the tightness at which a run would attain it.
CONSTANTS = {
    "taylor-remainder": ("remainder", 1),
    "descent": ("descent", -1),
    "regret": ("regret", 1),
    "step-sum": ("step_sum", 1),
    "lambda-sum": ("lambda_sum", -1),
    "gap-rate": ("gap", 1),
    "restart-contraction": ("contraction", 1),
    "local-rate": ("local", 2),
    "residue-rate": ("residue", 1),
    "minty-restart": ("contraction", 1),
    "minty-local": ("local", 2),
}


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("claim", RUN_CLAIMS)
def test_a_constant_just_past_the_witness_is_violated(claim, order):
    trace, printed = load_trace(FOLDER / f"{claim}-p{order}.json"), printed_constants(order)
    result = check_trace(trace).claims[claim]
    assert result.verdict == "holds"
    name, exponent = CONSTANTS[claim]
    share = sympy.Rational(result.tightness * Fraction(999, 1000)) ** exponent
    stronger = replace(printed, **{name: getattr(printed, name) * share})
    assert check_trace(trace, stronger).claims[claim].verdict == "violated"


def trace_of(order=2, steps=4, problem="cubic_game", **settings):
    document = run(problem, order, steps, **settings).trace.to_dict()
    del document["output"]
    return document


def illegal(document):
    report = check(document)
    assert "violated" not in verdicts(report).values()
    return [(step.step, step.condition) for step in report.illegal_steps]


@pytest.mark.parametrize(("a", "change"), [(Fraction(1, 22), 1), (Fraction(1, 32), -1)])
def test_a_weight_off_by_one_part_in_1e25(a, change):
    # v_1 = 0, so r = x_1 is rational and both ends of the window are exact.
    document = trace_of(2, 1, on_box("x - 1", start=[0]), lipschitz=1)
    end = 2 * a / Fraction(document["steps"][0]["x"][0])
    document["steps"][0]["lambda"] = end
    assert illegal(document) == []
    document["steps"][0]["lambda"] = end * (1 + Fraction(change, 10**25))
    assert illegal(document) == [(1, "window")]


def test_the_first_order_window_is_one_exact_number():
    document = trace_of(1, lipschitz=4)
    assert {step["lambda"] for step in document["steps"]} == {"1/48"}
    document["steps"][3]["lambda"] = Fraction(1, 48) + Fraction(1, 10**300)
    assert illegal(document) == [(4, "window")]


@pytest.mark.parametrize("weight", [0, -1, None])
def test_a_weight_that_is_not_positive(weight):
    document = trace_of()
    document["steps"][3]["lambda"] = weight
    assert illegal(document) == [(4, "window")]


def test_a_point_just_outside_the_set():
    document = trace_of(problem="braess")
    x = document["steps"][1]["x"]
    x[0] = Fraction(x[0]) + Fraction(1, 10**200)
    assert illegal(document) == [(2, "feasible")]


def test_the_subproblem_condition_is_decided_at_equality():
    # The residue is (7/2 − 5x)(1 − x) and the allowance is 2x². They meet at x = 1/2.
    head = {"format": 1, "order": 1, "lipschitz": 1, "variant": {"inexactness": 2}}
    head["problem"] = on_box("-7/2", start=[0])
    for x, expected in (
        (Fraction(1, 2), []),
        (Fraction(1, 2) - Fraction(1, 10**99), ["subproblem"]),
    ):
        report = check(head | {"steps": [{"x": [x], "lambda": "1/12"}]})
        assert [step.condition for step in report.illegal_steps] == expected


def test_a_small_lipschitz_constant_is_a_refuted_premise_and_no_false_lemma():
    report = check(run("cubic_game", 2, 10, lipschitz="1/100"))
    assert (report.legal, report.exit_status) == (True, 1)
    assert standings(report)["smoothness"] == "refuted"
    assert set(verdicts(report).values()) == {"not-applicable"}
    assert report.claims["descent"].inequality == "violated"


def test_a_large_modulus_is_a_refuted_premise():
    report = check(run(on_box("x", -1, 1, start=[1]), 2, 2, restart="local", mu=1000))
    assert standings(report)["strong Minty"] == "refuted"
    assert "violated" not in verdicts(report).values()


def test_stated_monotonicity_is_assumed_or_refuted_and_never_proved():
    def report(start, **known):
        # F falls only within 0.001 of 0.37.
        problem = on_box("(x - 0.37)^3 - 3e-6*(x - 0.37)", -1, 1, start=[start], known=known)
        return check(run(problem, 1, 3))

    assert verdicts(report(1))["gap-rate"] == "not-applicable"
    assert report(1, monotone=True).assumed == ["monotonicity"]
    assert standings(report("0.3705", monotone=True))["monotonicity"] == "refuted"


@pytest.mark.parametrize("method", [Method(), Anchored()], ids=["perseus", "anchored"])
def test_every_method_is_held_to_the_same_tests_of_a_premise(method):
    """F falls near 0, which neither run comes close to."""
    problem = on_box("x^3 - x/9", -1, 1, start=[1], known={"monotone": True})
    report = check(run(problem, 2, 4, method=method))
    assert standings(report)["monotonicity"] == "refuted"
    assert report.exit_status == 1


def test_a_stated_solution_is_not_trusted():
    keys = on_box("x - 1/3", start=[1])
    honest = check(run(keys, 2, 5)).claims["step-sum"]
    for stated in ("0.9", "0.3333333333333333333333333333333333333333", 77):
        assert (
            check(run(keys | {"known": {"solution": [stated]}}, 2, 5)).claims["step-sum"] == honest
        )


def test_without_a_certified_solution_its_claims_do_not_apply():
    found = verdicts(check_trace(run("nash_cournot5", 2, 2, lipschitz=1).trace, locate=None))
    assert found["step-sum"] == "holds"
    keys = on_box("x^3 - 2", 0, 2, start=[2])
    found = verdicts(check_trace(run(keys, 2, 2).trace, locate=None))
    assert (found["descent"], found["step-sum"]) == ("holds", "not-applicable")


@pytest.mark.parametrize("kind", ["average", "last", "best"])
def test_a_claimed_output_is_checked(kind):
    document = run("cubic_game", 2, 4, output=kind).trace.to_dict()
    assert check(document).output_correct
    x = document["output"]["x"]
    x[0] = Fraction(x[0]) - Fraction(1, 10**80)
    assert (check(document).output_correct, check(document).exit_status) == (False, 1)


def test_a_huge_value_away_from_the_run_does_not_stop_the_check():
    assert check(run(on_box("exp(x) - 2", 0, "1e7", start=[1]), 2, 3, lipschitz=3)).ok


def test_the_gap_is_bracketed_where_the_best_test_point_is_inside():
    # For F(y) = y, the gap of x is x²/4, at y = x/2.
    made = run(on_box("x", -1, 1, start=[1]), 1, 1, lipschitz=1)
    true = made.x[0] ** 2 / 4 / (6 * 2**2)
    assert true * Fraction(8, 10) < check(made).claims["gap-rate"].tightness <= true


@pytest.mark.parametrize("order", [2, 5])
def test_a_wide_interval_for_the_diameter_counts_at_its_lower_end(order, monkeypatch):
    d = 16
    monkeypatch.setattr("instances.sets.polytope.MAX_ENUMERATED_BASES", 0)
    corner = {"kind": "polytope", "A": [[1] * d], "b": [1], "lower": 0, "upper": 1}
    keys = {"matrix": [[int(i == j) for j in range(d)] for i in range(d)], "set": corner}
    made = run(keys, order, 2, lipschitz=1)
    assert made.trace.problem.X.diameter_squared() == (2, d)
    report = check(made)
    assert report.ok
    monkeypatch.undo()
    exact = check(made.trace.to_dict()).claims["residue-rate"].tightness
    assert report.claims["residue-rate"].tightness < exact


def test_a_remainder_of_zero_has_no_negative_tightness():
    assert check(run("disc_affine", 2, 5)).claims["taylor-remainder"].tightness == 0


def test_an_empty_trace_certifies_nothing():
    assert check(trace_of() | {"steps": []}).exit_status == 3


def test_a_step_where_the_operator_is_undefined_certifies_nothing():
    head = {"format": 1, "order": 1, "lipschitz": 1, "problem": on_box("log(x)", start=[1])}
    report = check(head | {"steps": [{"x": [0], "lambda": "1/12"}]})
    assert report.exit_status == 3
    assert "holds" not in verdicts(report).values()
    assert "checked on this run" not in standings(report).values()


UNSOUND = Method(variant={"window": ["0.9", 1]})


def test_an_uncovered_variant_is_violated_without_accusing_the_paper():
    report = check(run(on_box("x", -1, 1, start=[1]), 1, 3, lipschitz=1, method=UNSOUND))
    assert report.legal
    assert report.claims["descent"].verdict == "violated"
    assert "not about the paper" in report.claims["descent"].reason


def test_the_line_of_the_proof_that_fails_is_named():
    def broken(**settings):
        lines = check_lines(run("cubic_game", 2, 2, **settings).trace)
        assert {line.verdict for line in lines} == {"not-applicable"}
        return [(line.line, line.step) for line in lines if line.inequality == "violated"]

    assert broken(lipschitz=1) == [("Taylor remainder", 1)]
    assert broken(method=UNSOUND) == [("upper end of the window", 1)]


def test_the_slacks_of_the_lines_add_up_to_that_of_the_lemma():
    made = run("cubic_game", 2, 1, method=Method(solver="adversarial"))
    total = sum(Fraction(line.slack) for line in check_lines(made.trace))
    expected = (1 / check(made).claims["descent"].tightness - 1) / 8
    assert abs(total / expected - 1) < Fraction(1, 100)  # each slack is shown to three digits
