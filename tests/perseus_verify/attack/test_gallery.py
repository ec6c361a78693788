"""The examples that state their own lemmas pass, and each bug planted in them breaks a rule."""

import re
from functools import partial

import pytest

from perseus_verify import assert_sound, check
from tests.helpers import ROOT

TRANSPOSED = {
    name: (f"case.jacobian({at})", f"case.jacobian({at}).T")
    for name, at in {
        "perseus_lemmas": "v",
        "newton_proximal": "nearest",
        "optimistic": "x",
        "adaptive_optimistic": "x",
    }.items()
}
# In each: a wrong sign, a stale point and a dropped term.
PLANTED = {
    "extragradient": [
        ("x - step * case.operator(half)", "x + step * case.operator(half)"),
        ("case.operator(half)", "case.operator(x)"),
        ("half = case.project(", "half = ("),
    ],
    "fast_extragradient": [
        ("z + (case.x0 - z)", "z - (case.x0 - z)"),
        ("case.operator(half)", "case.operator(z)"),
        ("k / (k + 1) * step", "step"),
    ],
    "extra_anchored": [
        ("a *= 1 -", "a *= 1 +"),
        ("* case.operator(x)", "* case.operator(case.x0)"),
        ("x + (case.x0 - x) / (k + 1)", "x"),
    ],
    "mirror_prox": [
        ("np.exp(-(g", "np.exp((g"),
        ("x = moved(x,", "x = moved(half,"),
        ("weights = x * np.exp", "weights = np.exp"),
    ],
    "perseus_lemmas": [
        ("s = s - lam", "s = s + lam"),
        ("case.jacobian(v)", "case.jacobian(case.x0)"),
        ("s = s - lam", "s = -lam"),
    ],
    "newton_proximal": [
        ("v = x - lam", "v = x + lam"),
        ("case.jacobian(nearest)", "case.jacobian(case.x0)"),
        ("g + J @ (v - nearest)", "g"),
    ],
    "optimistic": [
        ("eta * g + correction", "eta * g - correction"),
        ("case.jacobian(x)", "case.jacobian(case.x0)"),
        ("eta * g + correction", "eta * g"),
    ],
    "adaptive_optimistic": [
        ("correction = eta *", "correction = -eta *"),
        ("case.jacobian(x)", "case.jacobian(case.x0)"),
        ("eta * g + correction", "eta * g"),
    ],
}
BUGS = [(name, *bug) for name, bugs in PLANTED.items() for bug in bugs]
BUGS += [(name, *bug) for name, bug in TRANSPOSED.items()]


@pytest.fixture
def run_example(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")

    def run(name, right="", wrong="", **options):
        source, names = (ROOT / "examples" / f"{name}.py").read_text("utf-8"), {}
        assert right in source
        assert source.count("\n") < 100
        exec(source.replace(right, wrong), names)
        names["assert_sound"] = partial(assert_sound, **options)
        [test] = [value for key, value in names.items() if key.startswith("test_")]
        test()

    return run


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", PLANTED)
def test_it_passes(name, run_example, capsys):
    run_example(name, examples=1, max_steps=20)
    assert re.search(r"claim .*: decided by \d\d+ runs", capsys.readouterr().out)


@pytest.mark.parametrize(("name", "right", "wrong"), BUGS)
def test_the_bug_is_blamed_on_the_code(name, right, wrong, run_example, tmp_path):
    with pytest.raises(AssertionError, match=r"^The code breaks its rule '.*' at step \d"):
        run_example(name, right, wrong, shrink=False, save_to=tmp_path)
    [saved] = tmp_path.iterdir()
    report = check(saved)
    assert (report.legal, report.exit_status) == (False, 1)
    assert "violated" not in {claim.verdict for claim in report.claims.values()}
