"""Every deterministic method loses, and the finished problem is what the result says it is."""

import json
import pickle
import threading
import time
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import count, islice
from math import comb

import numpy as np
import pytest

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import dot, subtract
from instances.constructions import witnesses
from instances.operators.formula import FormulaOperator
from lemmas.lower_bound import duels
from perseus_verify import Case, InputError, Method, check, duel, load_problem, run, solve
from perseus_verify.duels import referee
from perseus_verify.duels.game import most_calls
from tests.perseus_verify.duels import methods

SETTINGS = ("monotone", "minty", "uniformly-monotone")


def play(method, setting="monotone", order=2, calls=5, **options):
    return duel(method, order, calls, setting, **{"arithmetic": "float64"} | options)


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("name", ["extragradient", "scattered", "far_away", "knows_the_trick"])
def test_a_method_loses_by_at_least_the_theorem(name, setting, order):
    lost = play(getattr(methods, name), setting, order, calls=4)
    assert lost.claim.verdict == "holds"
    assert lost.bound >= lost.floor > 0
    assert lost.asked == 4


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("name", ["hybr", "lm", "broyden1", "df-sane"])
@pytest.mark.filterwarnings("ignore:divide by zero")
def test_scipy_loses(name, setting):
    lost = play(methods.root_finder(name), setting, calls=6)
    assert lost.bound >= lost.floor > 0


@pytest.mark.parametrize("method", [methods.newton, methods.root_finder("krylov")])
def test_a_method_that_inverts_the_jacobian_loses_or_is_told_that_it_is_singular(method):
    for setting in ("monotone", "uniformly-monotone"):
        assert play(method, setting).claim.verdict == "holds"
    with pytest.raises(InputError, match=r"it raised .* Jacobian is singular"):
        play(method, "minty")


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("method", [methods.extragradient, methods.nearly_dependent])
def test_a_method_in_mpmath_loses(method, setting):
    lost = duel(method, 2, 3, setting)
    assert lost.bound >= lost.floor > 0


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("name", ["perseus", "anchored"])
def test_a_built_in_method_loses_with_a_step_for_two_calls(name, setting):
    lost = duel(name, 2, 4, setting)
    assert lost.bound >= lost.floor > 0
    if name == "perseus":
        assert run(lost.problem, 2, 2, output=lost.case.output).x == lost.x


@pytest.mark.parametrize("calls", [1, 2, 3, 9])
@pytest.mark.parametrize("order", [1, 2, 4, 7, 12])
def test_the_bound_beats_the_theorem_at_any_order_and_the_simplest_chain_too(order, calls):
    p, B = order, 2 if order == 1 else comb(order - 2, (order - 2) // 2)
    gap, residue = (play(methods.knows_the_trick, s, p, calls) for s in SETTINGS[:2])
    assert (gap.claim.verdict, residue.claim.verdict) == ("holds", "holds")
    simplest = (calls + 1) ** (0.5 - 1.5 * p) / (16 * B * (p - 1) ** (p - 1) * 2 ** (p + 1))
    assert gap.bound >= simplest * gap.diameter ** (p + 1)
    simplest = (calls + 1) ** (-p / 2) / (4 ** (p + 2) * (4 * p) ** p)
    assert residue.bound >= simplest * residue.diameter ** (p + 1)


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_saved_problem_gives_the_same_answers_and_the_same_bound(setting, tmp_path):
    answers = []

    def listening(case):
        for record in methods.scattered(case):
            x = record["x"].copy()
            answers.append((x, case.operator(x), case.jacobian(x)))
            yield record

    lost = play(listening, setting, calls=3)
    (path := tmp_path / "problem.json").write_text(json.dumps(lost.problem.to_dict()))
    problem = load_problem(path)
    case = Case(problem, 2, 1.0, 3, "last", arithmetic="float64")
    # The formulas share no evaluation with the duel's own answers.
    F = FormulaOperator(*problem.F.formulas(), {})
    assert len(answers) == 4
    for x, value, jacobian in answers:
        assert (case.operator(x) == value).all()
        assert (case.jacobian(x) == jacobian).all()
        point = list(map(rational, x))
        assert [float(Fraction(str(entry))) for entry in F.value(point)] == value.tolist()
        slopes = F.taylor(point, 1).float_jacobian(point)
        assert abs(slopes - jacobian).max() < 1e-15
    x, y = (tuple(map(rational, point)) for point in (lost.x, lost.witness))
    assert problem.X.contains(y)
    way, bound = subtract(x, y), rational(lost.bound)
    if setting == "uniformly-monotone":
        assert bound**2 <= dot(way, way)
        star = np.array(solve(problem).x, dtype=float)
        assert np.linalg.norm(star - np.array(lost.x, dtype=float)) >= lost.bound
    else:
        assert bound <= dot(F.value(y if setting == "monotone" else x), way)
    report = check(run(problem, 2, 2).trace.to_dict())
    claim = "residue-rate" if setting == "minty" else "gap-rate"
    assert (report.ok, report.claims[claim].verdict, report.assumed) == (True, "holds", [])


def test_a_second_run_on_the_case_repeats_the_first():
    lost = play(methods.newton, calls=6)
    assert type(lost.case) is Case
    *_, last = islice(methods.newton(lost.case), 6)
    assert last["x"].tolist() == [float(entry) for entry in lost.x]
    assert (lost.lipschitz, lost.diameter) == (1, Fraction(str(lost.case.diameter)))
    copy = pickle.loads(pickle.dumps(lost))
    assert (copy.to_dict(), copy.problem.to_dict()) == (lost.to_dict(), lost.problem.to_dict())


def asks_on(case):
    for k in count(1):
        case.operator(case.x0 + k)


def yields_then_returns(case):
    yield {"x": case.x0 + 7 + 0 * case.operator(case.x0)}
    return case.x0 + 8


def yields_then_asks_on(case):
    yield {"x": case.x0 + 7}
    yield {"step": 1}
    asks_on(case)


def swallows_errors(case):
    try:
        asks_on(case)
    except Exception:
        return case.x0 + 9


def swallows_everything(case):
    for k in count(1):
        with suppress(BaseException):
            case.operator(case.x0 + k)
        yield {"x": case.x0 + 10 * k}


def returns_nothing(case):
    case.operator(case.x0 + 2)


@pytest.mark.parametrize(
    ("method", "entry"),
    [
        (yields_then_returns, 8),
        (yields_then_asks_on, 7),
        (asks_on, 4),
        (swallows_errors, 4),
        (swallows_everything, 40),
        (returns_nothing, 2),
        (lambda case: {"x": list(case.x0 + 5 + 0 * case.operator(case.x0))}, 5),
    ],
)
def test_the_output_is_the_return_value_or_the_last_yield_or_the_last_point(method, entry):
    assert set(play(method, calls=3).x) == {entry}


def is_random(case):
    return case.operator(np.random.default_rng().normal(size=len(case.x0)))


def remembers(case, runs=count()):  # noqa: B008
    return case.operator(case.x0) + next(runs)


def is_stuck(case):
    while True:
        yield {"x": case.operator(case.x0)}


def spins(case):
    case.operator(case.x0)
    while True:
        time.sleep(0.01)


def yields_nan(case):
    while True:
        yield {"x": case.operator(case.x0) * np.nan}


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (is_random, "second run, it asked at another point .* random or keeps state"),
        (remembers, "second run, it ended otherwise .* random or keeps state"),
        (lambda case: case.x0, "it never asked"),
        (is_stuck, "after 1 call, it never stops"),
        (lambda case: ({"x": case.x0} for _ in count()), "at the start, it never stops"),
        (lambda case: case.operator(case.x0)[99], "after 1 call, it raised IndexError"),
        (lambda case: exit(), "it raised SystemExit"),
        (lambda case: case.operator(case.x0) * np.nan, "it returned an x with NaN"),
        (yields_nan, "it yielded an x with NaN"),
        (lambda case: case.operator(case.x0 + np.inf), "it asked at a point with NaN or an inf"),
        (lambda case: case.operator(case.x0)[1:], "the x that it returned: has length 11"),
        (lambda case: iter([case.operator(case.x0)]), "where a dict such as"),
        (lambda case: case.operator(["1e2000"] * 12), "beyond the limit of 1e1000"),
        (lambda case: case.problem.to_dict(), "it may only ask at points"),
        ("perseus2", "did you mean 'perseus'"),
        (3, "expected a function of a case"),
    ],
)
def test_a_method_that_cannot_be_judged_is_told_why(method, message, monkeypatch):
    monkeypatch.setattr(referee, "MAX_IDLE", 50)
    with pytest.raises(InputError, match=f"^method: .*{message}"):
        play(method)


def test_a_silent_loop_is_ended_in_any_thread():
    errors = []

    def attempt():
        with pytest.raises(InputError) as caught:
            play(spins, patience=0.2)
        errors.append(str(caught.value))

    (thread := threading.Thread(target=attempt)).start()
    thread.join(60)
    assert "it never stops: it asked at no new point for 0.2 seconds" in errors[0]


def test_numpy_on_mpmath_numbers_is_pointed_to_float64():
    with pytest.raises(InputError, match="unless arithmetic is float64"):
        duel(methods.newton, 2, 3)
    with pytest.raises(InputError, match=r"1 was given$"):
        duel(lambda: None, 2, 3)


def test_ctrl_c_is_not_taken_for_the_end_of_the_calls():
    def interrupt(*_):
        raise KeyboardInterrupt

    for method in (Method(), methods.extragradient):
        with pytest.raises(KeyboardInterrupt):
            duel(method, 2, 4, progress=interrupt)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"calls": 0}, "calls: must be a whole number from 1 to 999"),
        ({"calls": 400, "setting": "uniformly-monotone"}, "from 1 to 399"),
        ({"order": 0}, "order: must be"),
        ({"setting": "monotonic"}, "did you mean 'monotone'"),
        ({"arithmetic": "float32"}, "did you mean 'float64'"),
        ({"patience": 0}, "patience: must be positive"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    assert most_calls("minty", 2) == 999
    with pytest.raises(InputError, match=message):
        play(methods.newton, **arguments)


def test_a_new_setting_is_one_entry(monkeypatch):
    """Here the monotone chain is judged by the residue."""
    monotone = duels.SETTINGS["monotone"]

    def design(order, calls):
        return replace(monotone.design(order, calls), witness=witnesses.for_the_residue)

    def sides(finished):
        return duels.below_the_residue(finished, finished.x), monotone.sides(finished)[1]

    added = duels.Setting(monotone.claim, "residue", design, sides)
    monkeypatch.setitem(duels.SETTINGS, "strong", added)
    lost = play(methods.newton, "strong", calls=3)
    assert (lost.claim.verdict, lost.to_dict()["measure"]) == ("holds", "residue")
    assert lost.bound > play(methods.newton, calls=3).bound
