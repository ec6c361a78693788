"""The anchored method's two forms, its parameters, and its runs on every kind of set."""

from fractions import Fraction

import mpmath
import pytest

from instances.arithmetic.numerals import fraction, rational
from instances.constructions.rotation import rotation
from lemmas.certify.anchored.trace import RoundEnd
from paper_checks.plain_runs import TWINS
from perseus_verify import Anchored, InputError, anchored, check, load_trace, run
from tests.helpers import is_near, on_box, standings, verdicts

SETS = {
    "box": {"kind": "box", "lower": 0, "upper": 1},
    "ball": {"kind": "ball", "radius": 1},
    "simplex": {"kind": "simplex"},
    "polytope": {"kind": "polytope", "A": [[1, 2], [-1, 0], [0, -1]], "b": [2, 0, 0]},
}


def holds(made):
    report = check(load_trace(made.trace.to_dict()))
    assert made.status in ("finished", "solved"), made.message
    assert report.ok, report.failures
    assert set(verdicts(report).values()) == {"holds"}
    return report


@pytest.mark.parametrize(
    ("name", "order", "scale"),
    [("disc", 2, "1/2"), ("game", 2, 40), ("simplex", 3, 200), ("branches", 4, 500)],
)
def test_the_plain_form_takes_the_certified_steps(name, order, scale):
    twins, L = TWINS[name], TWINS[name].lipschitz(order)
    made = run(twins.problem, order, 10, lipschitz=L, method=Anchored(scale=scale))
    with mpmath.workdps(40):
        D = mpmath.sqrt(int(twins.problem.X.diameter_squared()[1]))
        # The certified form rounds Λ_1 to six digits.
        eta = fraction(made.trace.anchor.weight) * L * D ** (order - 1) / mpmath.factorial(order)
        assert abs(eta / Fraction(scale) - 1) < 1e-5
        arguments = twins.operator, twins.project, twins.start, order, L, 10
        plain = anchored(*arguments, diameter=D, scale=eta)
        exact = [twins.exact(x) for x in (plain.x, *plain.iterates)]
    ends = [n for n, step in enumerate(made.trace.steps, 1) if isinstance(step, RoundEnd)]
    assert plain.ends == ends
    assert scale == "1/2" or len(ends) < 10
    for x, certified in zip(exact, (made.x, *made.iterates), strict=True):
        assert is_near(x, certified, 1e-14)


def test_a_subproblem_takes_one_jacobian_and_two_calls():
    points, jacobians = set(), []

    def operator(x):
        points.add(tuple(x))
        return [x[1] / 8, -x[0] / 8]

    def jacobian(x):
        jacobians.append(tuple(x))
        return [[0, 0.125], [-0.125, 0]]

    anchored(operator, TWINS["disc"].project, [1, 0], 2, 1, 10, diameter=2, derivatives=[jacobian])
    assert (len(jacobians), len(points.union(jacobians))) == (10, 20)


def test_the_two_forms_have_the_same_defaults():
    made = run(rotation(2, 1, rational("1/8")), 2, 12, lipschitz=1, method=Anchored())
    plain = anchored(lambda x: [x[1] / 8, -x[0] / 8], TWINS["disc"].project, [1, 0], 2, 1, 12,
                     diameter=2)  # fmt: skip
    assert len(plain.ends) == len(made.trace.ends) < 12
    assert is_near(map(float, plain.x), made.x, 1e-10)


@pytest.mark.parametrize("speed", ["1e-9", "3e-5", "2.3e-4", "1e6"])
def test_the_residue_on_the_disc(speed):
    made = run(rotation(2, 1, rational(speed)), 2, 256, lipschitz=1, method=Anchored(digits=20))
    assert len(made.trace.steps) == 256
    assert holds(made).residue <= Fraction("5e-5")


@pytest.mark.parametrize("variant", ["paper", "tuned", "adaptive", {"regularization": 2}])
@pytest.mark.parametrize(
    ("kind", "order"), [("box", 2), ("ball", 3), ("simplex", 5), ("polytope", 2)]
)
def test_every_set_and_variant(kind, order, variant):
    problem = on_box(["x^7 + 3*y - 1", "y^7 - 3*x + 1"], start=[1, 0]) | {"set": SETS[kind]}
    holds(run(problem, order, 12, method=Anchored(variant=variant, scale=4, digits=20)))


@pytest.mark.parametrize("solver", ["inexact", "mirror-prox", "adversarial"])
def test_every_solver(solver):
    holds(run("cubic_game", 2, 8, method=Anchored(solver=solver, scale=4, digits=20)))


def test_an_easy_problem_does_not_need_ever_more_digits():
    made = run("disc_affine", 2, 80, method=Anchored(digits=20, max_digits=80))
    assert len(made.trace.steps) == 80
    holds(made)


@pytest.mark.parametrize("order", [2, 3])
def test_the_adaptive_L_fits_steps_as_short_as_a_rounding_error(order):
    problem = on_box(["exp(x) + y - 5", "y^3 - x + 2"], start=[0, 0]) | {"set": SETS["ball"]}
    made = run(problem, order, 40, method=Anchored(variant="adaptive", digits=15))
    assert standings(holds(made))["smoothness"] == "checked on this run"
    assert made.trace.lipschitz_range[1] <= 12  # twice a true Lipschitz constant


def test_the_output_is_that_of_the_last_finished_round():
    def after(steps):
        return run(
            rotation(2, 1, rational("1/10")), 2, steps, lipschitz=1, method=Anchored(scale=9)
        )

    first = len(next(after(20).trace.rounds()))
    assert first > 1
    assert after(first - 1).x == (1, 0)
    assert check(after(first - 1)).claims["anchored-rate"].reason == "no round was finished"
    assert after(first + 1).x == after(first).x == after(first).iterates[-1]


def test_a_run_ends_on_an_exact_solution():
    made = run(on_box("-1", start=[0]), 2, 50, lipschitz=1, method=Anchored())
    assert (made.status, made.x, holds(made).residue) == ("solved", (1,), 0)
    at_rest = run(on_box("1", start=[0]), 2, 50, lipschitz=1, method=Anchored())
    assert (at_rest.status, at_rest.iterates, check(at_rest).ok) == ("solved", [], True)


@pytest.mark.parametrize("name", ["forsaken", "josephy"])
def test_a_non_monotone_operator_is_a_failed_premise(name):
    report = check(run(name, 2, 6, method=Anchored()))
    assert standings(report)["monotonicity"] == "fails"
    assert set(verdicts(report).values()) == {"not-applicable"}


def test_too_small_an_L_is_refuted():
    report = check(run("cubic_game", 2, 6, lipschitz="1/100", method=Anchored()))
    assert standings(report)["smoothness"] == "refuted"
    assert verdicts(report)["anchored-rate"] == "not-applicable"


def test_a_variant_without_a_proof_keeps_only_the_claims_about_rounds():
    report = check(run("cubic_game", 2, 4, method=Anchored(variant={"window": [1, 2]})))
    assert list(verdicts(report).values()) == ["holds", "not-applicable", "not-applicable", "holds"]


def test_a_users_illegal_step_is_refused_and_named():
    made = run("cubic_game", 2, 4, method=Anchored(solver=lambda subproblem: [0, 0]))
    assert (made.status, made.iterates) == ("rejected", [])
    assert check(made).illegal_steps[0].condition == "subproblem"


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Anchored(sigma=1), "sigma"),
        (lambda: Anchored(scale=0), "scale"),
        (lambda: Anchored(update="extragradient"), "update"),
        (lambda: run("cubic_game", 1, 3, method=Anchored()), "at least 2"),
        (lambda: run("cubic_game", 2, 3, method=Anchored(), output="average"), "output"),
        (lambda: run("hs35", 2, 3, method=Anchored(), restart="local"), "only uniform"),
        (lambda: restarted("hs35", restart_length=5), "a rule of its own"),
        (lambda: restarted("kuhn_poker"), "needs μ"),
        (lambda: restarted("hs35", mu="1e-5000"), "above the limit"),
        (lambda: run({"matrix": [[1]], "start": [1]}, 2, 3, method=Anchored()), "bounded"),
        (lambda: anchored(abs, list, [1], 1, 1, 3, diameter=2), "at least 2"),
        (lambda: anchored(abs, list, [1], 2, 1, 3, diameter=2, sigma=2), "sigma"),
    ],
)
def test_bad_arguments_are_named(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()


def restarted(problem, **options):
    return run(problem, 2, method=Anchored(), restart="uniform", restarts=1, **options)
