"""Runs in other processes and in threads."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
from flint import ctx

from paper_checks.plain_runs import TWINS
from perseus_verify import Interrupted, Method, check, example_names, perseus, run


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("name", example_names())
def test_a_run_pickles(name):
    made = run(name, 2, 1, lipschitz=1000)
    again = copied(made)
    assert (again.status, again.x) == (made.status, made.x)
    assert again.trace.to_dict() == made.trace.to_dict()


def test_a_rejected_run_keeps_its_step_in_a_pickle():
    made = copied(run("cubic_game", 2, 3, method=Method(solver=lambda subproblem: [0, 0])))
    assert [step.condition for step in check(made).illegal_steps] == ["subproblem"]


def test_an_interrupt_and_a_method_pickle():
    made, method = run("hs35", 2, 2), Method(variant={"inexactness": "1/2"}, update="extragradient")
    again = copied(Interrupted(made))
    assert (type(again), str(again), again.run.x) == (Interrupted, made.message, made.x)
    assert copied(method) == method


def test_a_plain_result_pickles():
    game = TWINS["game"]
    result = perseus(game.operator, game.project, game.start, 2, 20, 2)
    assert list(copied(result).x) == list(result.x)


def test_threads_do_not_disturb_each_other():
    def work(digits):
        if digits == 15:
            return list(perseus(game.operator, game.project, game.start, 2, 20, 3).x)
        return run("cubic_game", 2, 4, lipschitz=6, method=Method(digits=digits)).trace.to_dict()

    game, jobs = TWINS["game"], [15, 20, 90, 300] * 4
    before, interval = (mpmath.mp.prec, ctx.prec), sys.getswitchinterval()
    alone = {digits: work(digits) for digits in set(jobs)}
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(work, jobs))
    finally:
        sys.setswitchinterval(interval)
    assert together == [alone[digits] for digits in jobs]
    assert (mpmath.mp.prec, ctx.prec) == before
