"""`compare`, and the methods that it runs."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import pytest
from flint import fmpq

from instances.arithmetic.numerals import fraction
from perseus_verify import Method, check, load_problem, run
from perseus_verify.experiments.comparison import compare
from perseus_verify.experiments.relatives import RELATIVES
from perseus_verify.methods.anchored import Anchored
from perseus_verify.methods.perseus import start
from perseus_verify.subproblem.arrays import working_digits
from tests.helpers import is_near, on_box

FREE = {"variables": ["x", "y"], "operator": ["x*abs(x)/2 + 3*y", "1 - 3*x"], "start": [4, 3]}
CONTRACTS = {
    "Lin and Jordan": {"descent": "1/4", "step": "1/23"},
    "Newton-MinMax": {"descent": "2/5", "step": "1/21"},
    "lazy Newton": {"descent": "2/5", "step": "3/321"},
    "inexact Jacobian": {"descent": "1/5", "step": "1/28", "jacobian_error": "12/100"},
    "reduced gradient": {"descent": "1/3", "step": "1/4"},
}


def steps_of(relative, problem, L, count):
    with working_digits(50):
        return list(islice(relative(load_problem(problem), fmpq(L)), count))


def contract_report(name, relative):
    steps = [step.describe() for step in steps_of(relative, FREE, 2, 25)]
    keys = {"format": 2, "problem": load_problem(FREE), "order": 2, "lipschitz": 2}
    return check(
        keys | {"steps": steps[:6] if "reduced" in name else steps} | {"contract": CONTRACTS[name]}
    )


@pytest.mark.parametrize("name", RELATIVES)
def test_each_relative_meets_its_contract(name):
    report = contract_report(name, RELATIVES[name])
    assert (report.legal, report.failures) == (True, [])


def test_too_little_regularisation_breaks_a_contract():
    broken = replace(RELATIVES["Newton-MinMax"], regularization=fmpq(1, 10))
    assert contract_report("Newton-MinMax", broken).illegal_steps[0].condition == "descent"


@pytest.mark.parametrize("update", ["dual", "extragradient"])
def test_the_first_relative_is_perseus(update):
    steps = steps_of(replace(RELATIVES["Lin and Jordan"], update=update), "cubic_game", 6, 12)
    made = run("cubic_game", 2, 12, lipschitz=6, method=Method(update=update))
    assert is_near(map(fraction, steps[-1].x), made.iterates[-1], "1e-15")


def test_the_lazy_method_takes_a_new_jacobian_every_tenth_step():
    lazy = RELATIVES["lazy Newton"]
    fresh, usual, stale = (steps_of(replace(lazy, period=m), FREE, 2, 11) for m in (1, 10, 99))
    assert fresh[0] == usual[0]
    assert fresh[1] != usual[1]
    assert [a == b for a, b in zip(usual, stale, strict=True)] == [True] * 10 + [False]


@pytest.mark.slow
def test_the_command(cli, tmp_path):
    outcome = cli("compare", "cubic_game", "--steps", 25, "--plot", "c.svg", "--json")
    methods = {method["name"]: method for method in outcome.json["methods"]}
    assert (outcome.status, len(methods)) == (0, 22)
    assert all(method["calls"] for method in methods.values())
    residues = {name: Fraction(method["residue"]) for name, method in methods.items()}
    for p in (2, 3):
        adaptive, tuned, paper = (
            residues[f"Perseus p={p} {variant}"] for variant in ("adaptive", "tuned", "paper")
        )
        assert max(adaptive, tuned) < paper
    picture = (tmp_path / "c.svg").read_text()
    assert all(name in picture for name in methods)


@pytest.mark.slow
def test_the_anchored_method_is_measured_at_its_output():
    results = compare(load_problem("cubic_game"), 9, True, lambda *_: None)
    [anchored] = [result for result in results if result.name == "anchored p=2"]
    report = check(run("cubic_game", 2, 9, method=Anchored()))
    assert anchored.calls[-1] <= 9
    assert abs(fraction(anchored.gaps[-1]) / report.residue - 1) < 1e-5


def test_the_subproblems_that_the_adaptive_variant_discards_are_counted():
    driver = start(load_problem("cubic_game"), 1, Method(variant="adaptive"), fmpq(1, 1024))
    step = next(iter(driver))
    assert step.lipschitz * 1024 == 2 ** (driver.solves - 1) > 1


@pytest.mark.slow
def test_there_is_no_gap_without_monotonicity(cli):
    methods = cli("compare", "forsaken", "--steps", 2, "--json").json["methods"]
    assert {method["gap"] for method in methods} == {None}


def test_an_unbounded_set_has_the_natural_residual_and_no_gap(cli, tmp_path):
    problem = on_box("x - 1", 0, "inf", start=[3], known={"lipschitz": {"1": 1, "2": 1}})
    (tmp_path / "p.json").write_text(json.dumps(problem))
    answer = cli("compare", "p.json", "--steps", 1, "--json").json
    methods = {method["name"]: method for method in answer["methods"]}
    assert (answer["measure"], len(methods)) == ("natural residual", 8)
    assert {method["gap"] for method in methods.values()} == {None}
    # With L = 1, extragradient's first point is 3 − 0.7·2, where F is 0.6.
    assert abs(Fraction(methods["extragradient"]["residue"]) - Fraction(3, 5)) < 0.01
