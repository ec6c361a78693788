"""What programs may rely on. Entries may be added here, and never changed or removed."""

import inspect
from dataclasses import fields

import pytest

import perseus_verify as api
from tests.helpers import on_box

PARAMETERS = {
    "run": "problem order steps method lipschitz output restart restart_length restarts mu "
    "progress",
    "check": "trace snap",
    "solve": "problem tolerance order max_steps progress",
    "assert_sound": "method orders examples seed shrink save_to arithmetic sets restarts "
    "max_dimension max_steps lipschitz_factor assume claims rules let problems interior rounding "
    "patience",
    "duel": "method order calls setting arithmetic patience progress",
    "problems": "order family location max_dimension sets",
    "sets": "max_dimension",
    "load_problem": "problem",
    "load_trace": "trace",
    "example_names": "",
    "perseus": "operator project x0 order lipschitz steps output derivatives",
    "perseus_restart": "operator project x0 order lipschitz restarts restart mu derivatives",
    "anchored": "operator project x0 order lipschitz steps diameter scale sigma derivatives",
    "Anchored": "variant solver step_size step digits max_digits update scale sigma",
    "Method": "variant solver step_size step digits max_digits update",
}
ATTRIBUTES = {
    "Run": "status message x iterates trace",
    "Report": "ok exit_status failures legal illegal_steps claims premises assumed x residue "
    "to_dict observed gap_radius",
    "Solution": "status x residue steps message trace error measure active notes",
    "Case": "problem order lipschitz steps output restart restart_length mu run x0 operator "
    "jacobian derivative project trace lipschitz_of diameter",
    "Duel": "problem case x witness bound floor claim lipschitz diameter mu calls asked to_dict",
    "Problem": "name variables to_dict",
    "Trace": "problem order to_dict save",
}


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters(name):
    kept = PARAMETERS[name].split()
    assert list(inspect.signature(getattr(api, name)).parameters)[: len(kept)] == kept


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_attributes(name):
    kind = getattr(api, name)
    assert set(ATTRIBUTES[name].split()) <= {*dir(kind), *(field.name for field in fields(kind))}


def test_what_a_subproblem_offers():
    def solver(sub):
        # For F(x) = x from v = 1, with p = L = 1, the model is 1 + 5(x − 1).
        seen.extend([sub.order, sub.lipschitz, *sub.v, *sub.operator([0.5]), *sub.model([0.5])])
        seen.extend(
            [*sub.project([3]), sub.distance([0.5]), sub.accepts([0.5]), sub.accepts([0.8])]
        )
        seen.extend(12 * end for end in sub.window([0.8]))
        return [0.8]

    seen = []
    made = api.run(
        on_box("x", -1, 1, start=[1]), 1, 1, lipschitz=1, method=api.Method(solver=solver)
    )
    assert seen == [1, 1, 1, 0.5, -1.5, 1, 0.5, False, True, 1, 1]
    assert api.check(made).ok


def test_the_names():
    assert set(api.__all__) == {*PARAMETERS, *ATTRIBUTES, "Subproblem", "InputError", "Interrupted"}
    assert issubclass(api.InputError, ValueError)
    assert issubclass(api.Interrupted, KeyboardInterrupt)
