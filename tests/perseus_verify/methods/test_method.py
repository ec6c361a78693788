"""Algorithms 1 and 2."""

from fractions import Fraction

import mpmath
import pytest
from flint import ctx

from perseus_verify import InputError, Interrupted, Method, check, example_names, load_problem, run
from perseus_verify.methods.perseus import start
from tests.helpers import is_near, on_box, point, verdicts


@pytest.mark.parametrize(
    ("order", "L", "x1"),
    [
        (1, 4, ("37/40", "87/160")),
        (2, 6, ("0.824005243679429109010754976498", "0.602006157487133810641688220827")),
        (3, 6, ("0.620555121852811880366210679471", "0.644156215507912669170729082986")),
    ],
)
def test_the_first_step_on_the_cubic_game(order, L, x1):
    assert is_near(run("cubic_game", order, 1, lipschitz=L).x, x1, "1e-30" if order > 1 else 0)


@pytest.mark.parametrize("name", example_names())
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.slow
def test_every_example_runs_legally(name, order):
    made = run(name, order, 3)
    assert made.status in ("finished", "solved")
    assert check(made).ok


@pytest.mark.parametrize("solver", ["exact", "inexact", "mirror-prox", "adversarial"])
@pytest.mark.parametrize("name", ["cubic_game", "braess", "disc_affine", "hs35"])
@pytest.mark.parametrize("order", [1, 3])
def test_every_solver_is_legal_on_every_kind_of_set(solver, name, order):
    made = run(name, order, 3, method=Method(solver=solver, digits=20))
    assert made.status == "finished"
    assert check(made).ok


def test_the_three_outputs():
    runs = {kind: run("cubic_game", 2, 6, output=kind) for kind in ("average", "last", "best")}
    iterates = runs["last"].iterates
    weights = [Fraction(step["lambda"]) for step in runs["last"].trace.to_dict()["steps"]]
    pairs = list(zip(weights, iterates, strict=True))
    assert runs["average"].x == tuple(
        sum(w * x[i] for w, x in pairs) / sum(weights) for i in (0, 1)
    )
    assert runs["last"].x == iterates[-1]
    # For p = 2 the shortest step has the largest λ.
    assert runs["best"].x == max(pairs)[1]


def test_a_start_on_a_solution():
    made = run(on_box("x - 1/2", start=["1/2"]), 2, 5)
    assert (made.status, made.x, made.iterates) == ("solved", (Fraction(1, 2),), [])
    assert check(made).ok


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("output", ["average", "best"])
def test_a_run_that_reaches_a_solution_returns_it(order, output):
    made = run(on_box("x + 2", start=[1]), order, 200, output=output)
    assert (made.status, made.x) == ("solved", (0,))
    assert check(made).ok


def test_an_irrational_solution_ends_the_run_with_a_legal_prefix():
    keys = on_box(["x - 2", "y - 2"], start=[0, 0]) | {"set": {"kind": "ball", "radius": 1}}
    made = run(keys, 2, 50)
    assert made.status == "solved"
    assert len(made.iterates) <= 8
    assert is_near([2 * x_i**2 for x_i in made.x], [1, 1], "1e-40")
    assert check(made).ok


def test_a_large_component_does_not_hide_an_unsolved_one():
    problem = on_box(["1e60*x", "y - 1/2"], -1, 1, start=[1, -1])
    made = run(problem, 2, 200, lipschitz="1e60", method=Method(max_digits=60))
    assert made.status == "precision-cap"


def test_far_bounds_do_not_make_a_start_look_solved():
    problem = on_box("x - 1", "-1e60", "1e60", start=[2])
    made = run(problem, 2, 5, method=Method(max_digits=50))
    assert (made.status, made.trace.solution) == ("precision-cap", None)
    assert is_near(run(problem, 2, 5).x, [1], "1e-50")


@pytest.mark.parametrize("order", [2, 3])
def test_a_stiff_direction_does_not_hide_an_unsolved_one(order):
    # The run comes to rest at 0, where the residue is 1. The solution is (1/4, −1/4).
    stiff = ["1e120*(x + y) + (x - y - 1/2)", "1e120*(x + y) - (x - y - 1/2)"]
    method, settings = Method(digits=20, max_digits=100), {"restart": "local", "mu": 1}
    problem = on_box(stiff, -1, 1, start=[1, 1])
    made = run(problem, order, 50, lipschitz="1e120", method=method, **settings)
    assert made.status == "precision-cap"


@pytest.mark.parametrize("size", ["1e-70", "1e70"])
def test_an_irrational_solution_is_found_at_any_scale_and_is_short(size):
    keys = on_box([f"{size}*(x - 2)", f"{size}*(y - 2)"], start=[0, 0])
    made = run(keys | {"set": {"kind": "ball", "radius": 1}}, 2, 50, method=Method(max_digits=400))
    assert made.status == "solved"
    assert check(made).residue < Fraction(1, 10**50) * min(1, Fraction(size))
    assert made.x[0].denominator < 10**200


def test_a_users_rule_can_start_from_the_built_in_solution():
    mine = run("hs35", 2, 3, method=Method(solver=lambda subproblem: subproblem.solution()))
    assert mine.status == "finished"
    assert is_near(mine.x, run("hs35", 2, 3).x, "1e-40")


def test_the_precision_rises_to_its_cap_and_the_steps_are_kept():
    problem, settings = on_box("x - 1/3 + x^2", start=[1]), {"restart": "local", "mu": 1}
    capped = run(problem, 2, 30, method=Method(digits=20, max_digits=20), **settings)
    assert capped.status in ("precision-cap", "solved")
    assert 0 < len(capped.iterates) < len(run(problem, 2, 15, **settings).iterates)
    assert check(capped).legal


@pytest.mark.parametrize(
    ("variant", "advice"), [({"window": [1, 1]}, "widen"), ({"inexactness": 0}, "positive")]
)
def test_parameters_without_a_rational_step_are_explained(variant, advice):
    made = run("cubic_game", 2, 1, method=Method(variant=variant, max_digits=100))
    assert made.status == "precision-cap"
    assert advice in made.message


def test_the_callers_precision_is_never_changed():
    def failing(subproblem):
        raise RuntimeError("mine")

    with mpmath.workdps(17):
        before = mpmath.mp.prec, ctx.prec
        seen = []
        check(run("cubic_game", 2, 2, progress=lambda *_: seen.append((mpmath.mp.prec, ctx.prec))))
        with pytest.raises(RuntimeError, match="mine"):
            run("cubic_game", 2, 2, method=Method(solver=failing))
        assert {*seen, (mpmath.mp.prec, ctx.prec)} == {before}


def test_restart_lengths():
    for length, expected in (("proof", 41), ("printed", 1), (7, 7)):
        made = run("short_restart", 2, restart="uniform", restarts=2, restart_length=length)
        steps = made.trace.to_dict()["steps"]
        assert [k for k, step in enumerate(steps) if step.get("restart")] == [expected]
        verdict = verdicts(check(made))["restart-contraction"]
        assert verdict == ("holds" if length == "proof" else "not-applicable")


@pytest.mark.parametrize("solver", ["exact", "inexact", "mirror-prox", "adversarial"])
def test_a_step_into_a_region_without_values_ends_the_run(solver):
    problem, method = on_box("1 + (x - 1/2)^(4/3)", start=[1]), Method(solver=solver, digits=20)
    made = run(problem, 2, 20, method=method, lipschitz=1)
    assert made.status == "undefined"
    assert "component 1" in made.message


def test_a_bad_point_from_a_users_solver_is_never_kept():
    made = run("cubic_game", 2, 3, method=Method(solver=lambda subproblem: [0, 0]))
    assert (made.status, made.iterates) == ("rejected", [])
    assert [step.condition for step in check(made).illegal_steps] == ["subproblem"]


def test_an_interrupt_carries_the_steps_so_far():
    def stop_at_three(done, total):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        run("cubic_game", 2, 10, progress=stop_at_three)
    assert len(stop.value.run.iterates) == 3
    assert check(stop.value.run).ok


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ({"order": 0}, "order"),
        ({"order": 1.5}, "order"),
        ({"steps": 0}, "steps"),
        ({"steps": None}, "steps"),
        ({"lipschitz": -1}, "lipschitz"),
        ({"output": "mean"}, "output"),
        ({"restart": "uniform"}, "mu"),
        ({"mu": 1}, "restart"),
        ({"method": "tuned"}, "method"),
    ],
)
def test_a_bad_argument_is_named(arguments, name):
    with pytest.raises(InputError, match=name):
        run(**{"problem": "cubic_game", "order": 2, "steps": 2} | arguments)


def test_an_unbounded_set_is_refused_with_the_way_forward():
    with pytest.raises(InputError, match=r"unbounded.*Step 3.*`solve`.*`contract`"):
        run(on_box("x - 1", 0, "inf", start=[2]), 2, 3)


def test_a_kink_at_the_centre_is_named():
    made = run(on_box("abs(x - 1/3) + 1", -1, 1, start=["1/3"]), 2, 3, lipschitz=1)
    assert (made.status, made.iterates) == ("undefined", [])
    assert "component 1" in made.message


def test_a_driver_that_starts_on_a_solution_has_a_centre():
    driver = start(load_problem(on_box("x - 1/2", start=["1/2"])), 2, Method(variant="adaptive"))
    assert (list(driver), driver.center_point()) == ([], point("1/2"))
