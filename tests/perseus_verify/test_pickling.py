"""Every public value survives the trip to another process."""

import pickle

import pytest

import perseus_verify as api


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.slow
@pytest.mark.parametrize("name", api.example_names())
def test_the_results_on_every_example(name):
    problem = api.load_problem(name)
    made = api.run(problem, 1, 2, lipschitz=10**4)
    report, found = api.check(made), api.solve(problem, max_steps=2)
    assert copied(problem).to_dict() == problem.to_dict()
    assert copied(made).trace.to_dict() == made.trace.to_dict()
    assert copied(report) == report == api.check(copied(made))
    assert (copied(found).x, copied(found).residue) == (found.x, found.residue)


def test_methods_and_their_runs():
    for method in (api.Method(variant="tuned"), api.Anchored()):
        made = api.run("cubic_game", 2, 6, method=copied(method))
        assert copied(method) == method
        assert api.check(copied(made)) == api.check(made)


def test_the_plain_results():
    arguments = (lambda x: x**3 - 1, lambda y: y.clip(0, 2), [2], 2, 12, 3)
    for result in (api.perseus(*arguments), api.anchored(*arguments, diameter=2)):
        assert list(copied(result).x) == list(result.x)


def test_errors_keep_what_they_carry():
    def stop(*_):
        raise KeyboardInterrupt

    with pytest.raises(api.Interrupted) as stopped:
        api.run("cubic_game", 2, 5, progress=stop)
    assert copied(stopped.value).run.iterates == stopped.value.run.iterates != []
    with pytest.raises(api.InputError) as refused:
        api.run({"variables": ["x"], "operator": ["x +"]}, 2, 5)
    assert str(copied(refused.value)) == str(refused.value)
