"""Algorithm 2 as printed is accused only with the true D, and with μ and L proved on all of X."""

import pytest

from perseus_verify import check, run
from tests.helpers import on_box, standings, verdicts

PRINTED = {"restart": "uniform", "restart_length": "printed", "restarts": 1}
EVERYWHERE = "μ and L on all of X"
TINY = {"lower": "-1/2000", "upper": "1/2000", "start": ["1/2000"]}


def corner(dimension, side):
    """The gradient of Σx³/3 on {x ≥ 0, Σx ≤ side}, written with bounds that never bind."""
    names = [f"x{i}" for i in range(dimension)]
    return {
        "variables": names,
        "objective": f"({' + '.join(f'{name}^3' for name in names)})/3",
        "start": [side] + [0] * (dimension - 1),
        "set": {"kind": "polytope", "A": [[1] * dimension], "b": [side], "lower": 0, "upper": 1},
    }


def test_the_shipped_counterexample_assumes_nothing():
    report = check(run("short_restart", 2, **PRINTED))
    assert verdicts(report)["restart-length"] == "violated"
    assert (standings(report)[EVERYWHERE], report.assumed) == ("proved", [])


def test_the_printed_length_comes_from_the_true_diameter():
    made = run(corner(7, "1/600"), 2, lipschitz=4, mu="1/3", **PRINTED)
    assert made.trace.restart.length == 1
    assert verdicts(check(made))["restart-length"] == "violated"


@pytest.mark.slow
def test_a_diameter_that_leaves_the_length_open_gives_no_verdict():
    keys = corner(16, 1)
    keys["set"] |= {"upper": "1/2"}
    keys["start"][0] = "1/2"
    low, high = run(keys, 2, 1, lipschitz=2).trace.problem.X.diameter_squared()
    assert 2 * low < high
    claim = check(run(keys, 2, lipschitz=2, mu="1/8", **PRINTED)).claims["restart-length"]
    assert claim.verdict == "not-applicable"
    assert "known only within an interval" in claim.reason


@pytest.mark.parametrize(
    ("operator", "settings", "standing", "cause"),
    [
        ("x", {"lipschitz": "4e6", "mu": "1500"}, "refuted", "μ = 1500"),
        ("x*abs(x) + 1e40*(x - abs(x))*(x - abs(x))^2", {}, "refuted", "L = 4"),
        # Too steep only on a sliver that no probe meets, so L is neither proved nor refuted.
        ("x*abs(x) + 1e-23*tanh(1e12*(x + 1/3001))", {}, "unknown", "could not be"),
    ],
)
def test_constants_that_hold_only_along_the_run_make_no_counterexample(
    operator, settings, standing, cause
):
    keys = on_box(operator, **TINY, known={"solution": [0]})
    report = check(run(keys, 2, **({"lipschitz": 4, "mu": "1/2"} | settings), **PRINTED))
    [premise] = [premise for premise in report.premises if premise.name == EVERYWHERE]
    assert (premise.standing, cause in premise.detail) == (standing, True)
    assert "violated" not in verdicts(report).values()


def test_a_sliver_that_is_not_too_steep_leaves_the_constants_proved():
    keys = on_box("x*abs(x) + 1e-25*tanh(1e12*(x + 1/3001))", **TINY)  # |F″| ≤ 2.08
    report = check(run(keys, 2, lipschitz=4, mu="1/2", **PRINTED))
    assert [each.standing for each in report.premises if each.name == EVERYWHERE] == ["proved"]


@pytest.mark.parametrize(("stated", "step"), [(41, 2), (1, 2)])
def test_restarts_must_come_as_stated(stated, step):
    document = run("short_restart", 2, 6, restart="uniform", restart_length=2).trace.to_dict()
    document["restart"]["length"] = stated
    report = check(document)
    assert report.exit_status == 1
    assert report.mismatches[0].startswith(f"at step {step},")
    assert verdicts(report)["restart-contraction"] == "not-applicable"
