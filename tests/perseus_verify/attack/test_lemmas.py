"""`assert_sound` with formulas: who is blamed, what is never passed, and each option."""

import random
import re
from fractions import Fraction
from itertools import islice

import mpmath
import numpy as np
import pytest

from perseus_verify import InputError, Method, assert_sound, check, load_trace
from tests.helpers import on_box
from tests.perseus_verify.attack import methods

TURN = {"matrix": [[0, 1], [-1, 0]], "start": [1, 0]}
PULL = {"matrix": [[1]], "offset": ["-1/3"], "start": [1]}
CLOSER = {"closer": "norm(x[k] - star) <= norm(x[k-1] - star)"}
RULES = {
    "look": "half[k] == project(x[k-1] - F(x[k-1])/(2*L))",
    "update": "x[k] == project(x[k-1] - F(half[k])/(2*L))",
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sound(method=methods.extragradient, claims=CLOSER, **options):
    defaults = {"arithmetic": "float64", "examples": 1, "max_steps": 6, "max_dimension": 2}
    return assert_sound(method, claims=claims, **defaults | options)


def failure(*arguments, **options):
    with pytest.raises(AssertionError) as caught:
        sound(*arguments, **options)
    return str(caught.value)


def saved(tmp_path):
    [path] = (tmp_path / "counterexamples").iterdir()
    return path


def test_a_false_claim_comes_with_a_small_problem_both_sides_and_a_replay(tmp_path):
    message = failure(methods.fast_extragradient, {"rate": "norm(F(x[k])) <= 0.9*L*R/k"})
    trace, result = load_trace(saved(tmp_path)), check(saved(tmp_path)).claims["rate"]
    assert trace.format == 3
    assert max(len(trace.steps), len(trace.problem.variables)) <= 2
    assert result.verdict == "violated"
    assert f"violated at step {result.step}" in message
    left, right = re.search(r"would need (\S+) <= (\S+)\.\n", message).groups()
    assert (Fraction(left), Fraction(right)) == (Fraction(result.left), Fraction(result.right))
    assert "There are no rules" in message


def test_intact_rules_blame_the_claim_and_a_broken_one_the_code():
    too_fast = {"fast": "norm(x[k] - star) <= R/k"}
    assert "the claim is false" in failure(claims=too_fast, rules=RULES, problems=[TURN])
    other = RULES | {"update": "x[k] == x[k-1] - F(half[k])/L"}
    message = failure(claims=too_fast, rules=other, problems=[TURN])
    assert message.startswith("The code breaks its rule 'update' at step 1")
    assert "fast" not in message


@pytest.mark.parametrize(
    ("claim", "why"),
    [
        ("norm(x[k] - x0) <= norm(x0 - x[k])", "equal to within rounding. If that is meant"),
        ("norm(x[k+100]) <= 1", "out of range"),
        ("norm(x[k] - x0) <= D", "D needs a bounded set"),
        ("norm(x[k] - star) <= R + 1/(k - 1)", "no value at step 1"),
        ("norm(x[k] - star) <= R + mu", "mu needs a family"),
        ("dot(F(half[k]), half[k] - u) <= L*(norm(x[k-1] - u)^2 - norm(x[k] - u)^2)", "write star"),
    ],
)
def test_what_no_run_decides_is_not_passed(claim, why):
    message = failure(claims=CLOSER | {"open": claim}, problems=[TURN])
    assert message.startswith("No run of order 1 decided 'open'")
    assert why in message


def test_a_rule_without_values_is_not_passed():
    assert "decided 'far'" in failure(rules={"far": "x[k+100] == x[k]"}, problems=[TURN])


def test_runs_that_leave_a_claim_in_doubt_are_warned_of():
    with pytest.warns(UserWarning, match="'root' is in doubt on 1 of the 2 runs"):
        covered = sound(
            claims={"root": "0 <= sqrt(sum(x0))"}, problems=[TURN, PULL | {"start": [-1]}]
        )
    assert covered["root"] == 1


def test_a_method_cannot_pass_by_stopping_early():
    def quits(case):
        return islice(methods.extragradient(case), 1)

    assert "the method stops after 1 of 6 steps" in failure(quits, problems=[TURN])
    assert sound(quits, problems=[TURN], max_steps=1)["closer"] == 1
    with pytest.warns(UserWarning, match="not at a solution, on 1 of the 2 runs"):
        sound(quits, problems=[TURN, on_box("1", 0, 1, start=["1/9"], known={"lipschitz": [1]})])


def test_a_rule_that_is_silent_at_some_step_is_not_called_intact():
    def forgets(case):
        for k, step in enumerate(methods.extragradient(case)):
            yield {"x": 2 * step["x"]} if k else step

    options = {"rules": RULES, "problems": [TURN]}
    message = failure(forgets, **options)
    assert "it is not held at step 2, since step 2 did not yield 'half'" in message
    assert "intact" not in message
    with pytest.warns(UserWarning, match="is in doubt .* did not yield 'half'"):
        sound(forgets, None, **options)


def test_a_first_step_that_no_rule_covers_is_pointed_out():
    def starts_badly(case):
        x = 3 * case.x0
        while True:
            yield {"x": x}
            x = x - case.operator(x) / 2

    options = {"rules": {"next": "x[k+1] == x[k] - F(x[k])/2"}, "problems": [PULL]}
    assert "would fail at k = 0. So the fault may lie" in failure(starts_badly, **options)
    with pytest.warns(UserWarning, match="'next' is in doubt .* would fail at k = 0"):
        sound(starts_badly, None, **options)
    options["rules"]["first"] = "x[1] == 3*x0"
    assert "Every rule is intact" in failure(starts_badly, **options)


def test_a_wrong_L_does_not_accuse_the_claim():
    steep = {"matrix": [[1, 0], [0, 9]], "start": [1, 0], "known": {"lipschitz": [1]}}
    message = failure(claims={"c": "norm(x[k]) <= 0"}, problems=[steep])
    assert message.startswith("The problem does not suit the claims: the premise smoothness")


def test_lets_that_double_in_size_cost_no_more_than_their_text():
    let = {"a0": "k + 1/3", "b0": "k"}
    for i in range(40):
        let |= {f"a{i + 1}": f"a{i}*a{i}", f"b{i + 1}": f"b{i} + b{i}"}
    assert sound(claims={"c": "1/a40 <= b40"}, let=let, problems=[TURN])["c"] == 1


def test_the_steps_may_weigh_a_mean():
    mean = "average(x, k, k) == sum(j*x[j] for j in range(1, k + 1))/(k*(k + 1)/2)"
    assert sound(claims={"c": mean}, problems=[TURN])["c"] == 1


def after_two_steps(act):
    def method(case):
        for step in islice(methods.extragradient(case), 2):
            yield step
        yield act(step)

    return method


def never_again(step):
    while True:
        pass


@pytest.mark.parametrize(
    ("method", "said"),
    [
        (after_two_steps(lambda step: 1 / 0), "At step 3 the method raises ZeroDivisionError"),
        (after_two_steps(lambda step: {"x": step["x"] * np.nan}), "At step 3 .* NaN .* for 'x'"),
        (after_two_steps(lambda step: step | {"lam": np.inf}), "At step 3 .* infinity for 'lam'"),
        (after_two_steps(never_again), "never yields step 3: it was stopped after 0.5 seconds"),
        (lambda case: iter(()), "The method never yields"),
        (lambda case: case.x0, "The method never yields"),
    ],
)
def test_a_method_that_breaks_down_is_reported_as_that(method, said):
    with pytest.raises(AssertionError, match=said):
        sound(method, orders=[1], problems=[TURN], patience=0.5)


@pytest.mark.parametrize(
    ("step", "said"),
    [
        ((1, 2), "step 3: expected names with values"),
        ({"x": [1, 2, 3]}, "step 3: x: "),
        ({"L": 1}, "'L' already has a meaning"),
        ({"calls": 0}, "'calls' is counted for you"),
        ({"x": 1}, "'x' is a number, and was a vector"),
    ],
)
def test_a_step_that_cannot_be_read_is_named(step, said):
    with pytest.raises(InputError, match=said):
        sound(after_two_steps(lambda _: step), problems=[TURN])


def test_a_name_that_was_never_yielded_is_refused_at_once():
    with pytest.raises(InputError, match=r"never yielded 'halve'; did you mean 'half'"):
        sound(claims={"c": "norm(halve[k]) <= 1"}, examples=10**6)


def test_magnified_rounding_blames_nobody_but_leaving_a_solution_fails():
    fejer = {"c": "norm(v[k] - star) <= norm(v[k-1] - star)"}
    newton, options = methods.newton_extragradient(10), {"max_steps": 60, "orders": [2]}
    curved = {"variables": ["a"], "operator": ["a*abs(a)/9 + a - 1/3"], "start": [1]}
    assert sound(newton, fejer, problems=[curved], **options).cut == 1

    def leaves(case):
        for step in methods.extragradient(case):
            yield {"x": step["x"] + 100 * (abs(case.operator(step["x"])) < 1e-7)}

    assert "'closer' is violated" in failure(leaves, problems=[PULL], max_steps=90)


def test_magnified_rounding_sets_no_tightness(tmp_path):
    def jumps(case):
        for step in methods.extragradient(case):
            g = case.operator(step["x"])
            yield step | {"y": 1 + (abs(g[0]) < 1e-7) * (1e17 * g[0] % 1)}

    covered = sound(jumps, {"c": "y[k] <= 4"}, problems=[PULL], max_steps=90)
    assert (covered.cut, round(covered.tightness["c"], 3)) == (1, Fraction(1, 4))
    # A true violation stays, and the noise after it goes.
    failure(jumps, {"c": "y[k] <= 1/2"}, problems=[PULL], max_steps=90, shrink=False)
    assert round(check(saved(tmp_path)).claims["c"].tightness, 3) == 2


def test_rounding_far_from_a_solution_is_no_excuse():
    def differences(case):
        x = case.x0
        while True:
            x = x - (case.operator(x + 1e-7) - case.operator(x)) / 1e-7 / 9
            yield {"x": x}

    options = {"rules": {"r": "x[k] == x[k-1] - 1/9"}, "problems": [PULL], "orders": [1]}
    with pytest.raises(InputError, match=r"'r' fails by .* raise `rounding`"):
        sound(differences, None, **options)
    assert sound(differences, None, rounding=1e-7, **options)["r"] == 1


def test_a_random_method_is_not_excused_as_rounding():
    def jumpy(case):
        while True:
            yield {"x": case.x0 * random.uniform(2, 3)}

    assert "'closer' is violated" in failure(jumpy, problems=[TURN])


def test_an_inner_tolerance_is_named_and_can_be_allowed():
    def rough(case):
        for step in methods.extragradient(case):
            yield step | {"x": step["x"] + 1e-10}

    assert "With rounding=1e-9 this run passes" in failure(rough, rules=RULES, problems=[TURN])
    assert sound(rough, rules=RULES, problems=[TURN], rounding=1e-9)["update"] == 1


def test_calls_are_the_distinct_points_that_were_asked_at():
    def wasteful(case):
        for step in methods.extragradient(case):
            case.jacobian(step["half"])
            case.operator(step["half"] / 2)
            yield step

    options = {"problems": [TURN], "orders": [1]}
    assert sound(claims={"cost": "calls[k] == 2*k"}, **options)["cost"] == 1
    assert "would need 3 <= 2" in failure(wasteful, {"cost": "calls[k] <= 2*k"}, **options)


def test_a_problem_outside_the_family_does_not_accuse_the_claim():
    message = failure(problems=[on_box("-x", -1, 1, start=["1/2"], known={"solution": [0]})])
    assert message.startswith("The problem does not suit the claims: the premise monotonicity")
    assert "'closer'" not in message


def test_the_order_and_the_sets_are_read_off_the_method():
    plain = sound(methods.fast_extragradient, {"c": "norm(F(x[k])) <= 2*L*R/k"})
    assert (plain.orders, set(plain.sets)) == ([1], {"free"})
    assert "free" not in sound().sets
    second = sound(methods.newton_extragradient(1), {"c": "norm(v[k] - star) <= R"}, max_steps=2)
    assert second.orders == [2]


def test_a_method_that_ignores_its_set_is_told_so():
    rate = {"c": "norm(F(x[k])) <= 2*L*R/k"}
    assert "never projects" in failure(methods.fast_extragradient, rate, sets=["box"], shrink=False)


@pytest.mark.parametrize("sets", [["simplex"], ["box"], ["ball"], ["polytope", "product"]])
def test_interior_starts(sets):
    def stays(case):
        X, start = case.problem.X, case.problem.start
        for way in X.directions():
            for t in (Fraction(1, 10**9), Fraction(-1, 10**9)):
                size = type(start[0])(t.numerator, t.denominator)
                assert X.contains(tuple(a + size * b for a, b in zip(start, way, strict=True)))
        yield {"x": case.x0}

    options = {
        "rules": {"r": "x[k] == x0"},
        "sets": sets,
        "orders": [1],
        "max_steps": 1,
        "max_dimension": 4,
    }
    assert sound(stays, None, interior=True, **options).runs > 10
    assert "AssertionError" in failure(stays, None, shrink=False, **options)


def test_a_lower_constant_is_one_of_the_whole_space():
    def far_out(case):
        yield {"x": case.x0 + 50, "L_one": case.lipschitz_of(1)}

    claims = {"c": "norm(F(x[k]) - F(x0)) <= L1*norm(x[k] - x0)"}
    rules = {"same": "L_one[k] == L1"}
    assert sound(far_out, claims, rules=rules, orders=[2], sets=["box"], max_steps=1)["c"] > 20


def test_mpmath_code_is_held_to_its_own_precision():
    def method(error):
        def steps(case):
            mpmath.mp.dps = 40
            for step in methods.extragradient(case):
                yield step | {"x": step["x"] + error}

        return steps

    options = {"arithmetic": "exact", "rules": RULES, "problems": [TURN]}
    assert sound(method(0), **options)["update"] == 1
    assert "breaks its rule" in failure(method(1e-30), **options)
    assert mpmath.mp.dps == 15


def test_formulas_about_a_built_in_method():
    options = {"orders": [2], "problems": ["disc_affine"], "max_steps": 3, "arithmetic": "exact"}
    assert sound(Method(), {"c": "lam[k] >= 0"}, **options)["c"] == 1
    assert "violated" in failure(Method(), {"c": "lam[k] <= 0"}, **options)


def test_claims_from_a_file(tmp_path):
    (tmp_path / "f.toml").write_text(
        '[let]\nd = "‖x[k] - star‖"\n[claims]\nc = "0 ≤ d ≤ R"', "utf-8"
    )
    assert sound(claims="f.toml", rules=RULES, problems=[TURN]) == {"c": 1, "look": 1, "update": 1}
    with pytest.raises(InputError, match=r"'d' is in f\.toml too"):
        sound(claims="f.toml", let={"d": "1"})


def test_the_papers_claims_on_ones_own_problems():
    covered = assert_sound(Method(), orders=[2], problems=["disc_affine", "hs35"], max_steps=12)
    assert (covered.runs, covered["descent"]) == (2, 2)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"claims": None}, "give `claims` or `rules`"),
        ({"claims": "norm(x[k]) <= 1"}, r"as in claims=\{"),
        ({"claims": {"c": "norm(x[k]) < 1"}}, "write <="),
        ({"problems": []}, "problems: give at least one"),
        ({"problems": ["nothing"]}, "problems: problem 1: nothing"),
        ({"problems": [TURN], "sets": ["box"]}, "for drawn problems"),
        ({"assume": "monotonic"}, "did you mean 'monotone'"),
        ({"rounding": 1}, "rounding: must lie between"),
        ({"interior": "inside"}, "interior: "),
        ({"method": 3}, "method: expected a function"),
    ],
)
def test_bad_options(options, said):
    with pytest.raises(InputError, match=said):
        sound(**options | {"max_steps": 12})
