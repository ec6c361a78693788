"""Newton proximal extragradient, and with it the driver for methods whose rules are formulas."""

import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings

from perseus_verify import InputError, check, problems, run
from perseus_verify.methods.npe import NewtonProximalExtragradient as NPE
from tests.helpers import on_box, verdicts

GAME = on_box(["y + x^3", "y^3 - x"], -1, 1, start=[1, "1/2"])
# The first step ends on the boundary, and the next centre lies outside.
WALL = on_box(["x - 6 - y^2/4", "y"], -1, 1, start=["1/2", 1])


def test_the_steps_are_those_of_the_published_iteration():
    """Away from the boundary: (I + λJ(v))(x − v) = −λF(v), and then v moves by −λF(x)."""

    def F(z):
        return np.array([z[1] + z[0] ** 3, z[1] ** 3 - z[0]])

    v = np.array([1, 0.5])
    for step in run(GAME, 2, 6, method="npe", lipschitz=6).trace.records:
        x, λ = np.array(list(map(float, step["x"]))), float(step["lam"])
        J = np.array([[3 * v[0] ** 2, 1], [-1, 3 * v[1] ** 2]])
        assert x == pytest.approx(v - np.linalg.solve(np.eye(2) + λ * J, λ * F(v)), abs=1e-5)
        assert 1 / 2 < 6 * λ * np.linalg.norm(x - v) < 1
        v = v - λ * F(x)


@pytest.mark.parametrize("name", ["disc_affine", "braess", "hs35"])
def test_it_solves_on_a_disc_a_simplex_and_a_polytope(name):
    made = run(name, 2, 40, method="npe")
    report = check(made)
    assert (made.status, report.ok) == ("solved", True)
    assert report.residue < Fraction(1, 10**50)


def test_the_centre_may_leave_the_set():
    trace = run(WALL, 2, 4, method="npe").trace
    assert check(trace).ok
    inside = replace(trace.formulas, claims={"inside": "distance(v) <= 0"})
    assert verdicts(check(replace(trace, formulas=inside))) == {"inside": "violated"}


@pytest.mark.slow
@settings(max_examples=15)
@given(problems(2, "monotone", max_dimension=3))
def test_its_claims_hold_on_drawn_problems(problem):
    made = run(problem, 2, 6, method="npe")
    assert made.status in ("finished", "solved")
    assert not made.iterates or check(made).ok


FAULTS = {
    "window": lambda values: values | {"lam": values["lam"] * fmpq(103, 100)},
    "subproblem": lambda values: values | {"n": tuple(-entry for entry in values["n"])},
    "feasible": lambda values: values | {"x": (values["x"][0] + fmpq(1, 10**9), values["x"][1])},
}


@pytest.mark.parametrize("rule", FAULTS)
def test_a_step_that_breaks_a_rule_is_neither_kept_nor_certified(rule):
    class Faulty(NPE):
        def step(self, run):
            return FAULTS[rule](super().step(run))

    made = run(WALL, 2, 1, method=Faulty(max_digits=100))
    assert (made.status, made.iterates) == ("precision-cap", [])
    assert f"the rule {rule}" in made.message
    trace = run(WALL, 2, 1, method="npe").trace
    step = replace(trace.steps[0], values=FAULTS[rule](trace.records[0]))
    assert [step.condition for step in check(replace(trace, steps=[step])).illegal_steps] == [rule]


def test_the_lemma_needs_its_allowance_for_the_error():
    trace = run(GAME, 2, 10, method="npe").trace
    greedy = trace.formulas.claims["descent"].replace("3/5", "1/5")
    report = check(replace(trace, formulas=replace(trace.formulas, claims={"greedy": greedy})))
    assert verdicts(report) == {"greedy": "violated"}


@pytest.mark.parametrize(
    "arguments",
    [
        {"order": 3},
        {"output": "best"},
        {"restart": "local"},
        {"problem": on_box("x", 0, "inf", start=[1])},
    ],
)
def test_what_it_cannot_do_is_named(arguments):
    with pytest.raises(InputError, match="the npe method"):
        run(**{"problem": GAME, "order": 2, "steps": 2, "method": "npe"} | arguments)


def test_a_step_into_a_region_without_values_ends_the_run():
    made = run(on_box("1 + (x - 1/2)^(4/3)", start=[1]), 2, 20, method="npe", lipschitz=1)
    assert made.status == "undefined"


def test_a_run_pickles():
    made = run(GAME, 2, 2, method="npe")
    assert pickle.loads(pickle.dumps(made)).trace.to_dict() == made.trace.to_dict()
