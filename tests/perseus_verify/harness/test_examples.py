"""The shipped NumPy methods pass as they are, and fail once a mistake is edited into them."""

import re

import pytest

from perseus_verify import assert_sound, check
from tests.helpers import ROOT

METHODS = {
    "lin_jordan": "under_its_contract",
    "newton_minmax": "newton_minmax",
    "lazy_newton": "lazy_newton",
    "inexact_jacobian": "inexact_jacobian",
    "reduced_gradient": "reduced_gradient",
}
TRANSPOSED = "case.jacobian(v)", "case.jacobian(v).T", "Jacobian is transposed"
NEVER_REFRESHED = "case.jacobian(v)", "case.jacobian(case.x0)", "Jacobian at 1 point"
ALONG_V = "case.operator(x)", "case.operator(v)", r"v moves along F\(v\)"
LARGE_L = "float(case.lipschitz)", "1e6 * case.lipschitz", "1,000,000 times smaller"
MISTAKES = [
    *((name, *mistake) for name in METHODS for mistake in (TRANSPOSED, NEVER_REFRESHED)),
    *((name, *ALONG_V) for name in METHODS if name != "reduced_gradient"),
    ("reduced_gradient", "weight * g", "weight * case.operator(v)", ALONG_V[2]),
    *((name, *LARGE_L) for name in METHODS),
    ("lazy_newton", "v - weight", "v + weight", r"along \+F\(x\)"),
    ("lazy_newton", 'update="extragradient", ', "", 'pass update="extragradient"'),
    ("newton_minmax", "1 / (10 * L", "1 / (5 * L", "breaks the descent"),
    ("newton_minmax", "weight = 1 /", "weight = (1 + (len(steps) >= 12)) /", "breaks the descent"),
    ("inexact_jacobian", "s - weight *", "s -", "without the factor λ"),
    ("lin_jordan", ", weights=weights", "", "the claimed average output"),
    ("lin_jordan", "}[case.output]", '}["average"]', "output is the average point of its steps"),
    ("newton_minmax", "append((x,", "append((steps[0][0] if steps else x,", "hold the same array"),
    (
        "newton_minmax",
        "case.jacobian(v)",
        "case.jacobian(v) + 1e-3 * np.eye(len(v))",
        "scaled down",
    ),
    ("newton_minmax", "case.jacobian(v)", "np.diag(np.diag(case.jacobian(v)))", "breaks the"),
    ("reduced_gradient", "case.jacobian(v)", "2 * case.jacobian(v)", "breaks the"),
    ("lazy_newton", "case.operator(v), J", "2 * case.operator(v), J", "breaks the"),
    ("lin_jordan", "np.argmin", "np.argmax", "the claimed best output"),
]


@pytest.fixture
def example(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")

    def load(name, right="", wrong=""):
        source, names = (ROOT / "examples" / f"{name}.py").read_text("utf-8"), {}
        assert right in source
        exec(source.replace(right, wrong), names)
        return names

    return load


@pytest.mark.parametrize("name", METHODS)
def test_the_example_passes_its_own_test(name, example, capsys):
    example(name)["test_the_contract"]()
    assert "up to dimension 12 and 60 steps" in capsys.readouterr().out


def test_perseus_in_numpy_follows_the_recipe(example):
    perseus = example("lin_jordan")["perseus"]
    covered = assert_sound(perseus, orders=[2], examples=2, arithmetic="float64", sets=["box"])
    assert covered.unchecked == []


@pytest.mark.parametrize("order", [1, 3])
def test_a_method_that_is_tried_at_another_order_is_told_so(order, example, tmp_path):
    options = {"sets": ["free"], "restarts": False, "shrink": False, "save_to": tmp_path}
    method = example("newton_minmax")["newton_minmax"]
    with pytest.raises(AssertionError, match=r"only for order 2, pass orders=\[2\]"):
        assert_sound(method, orders=[order], arithmetic="float64", **options)


@pytest.mark.parametrize(("name", "right", "wrong", "cause"), MISTAKES)
def test_the_mistake_fails_and_is_named(name, right, wrong, cause, example, tmp_path):
    method = example(name, right, wrong)[METHODS[name]]
    sets = ["free"] if name in ("newton_minmax", "reduced_gradient") else ["free", "box"]
    options = {"sets": sets, "restarts": False, "shrink": False, "save_to": tmp_path}
    with pytest.raises(AssertionError, match=cause) as failure:
        assert_sound(method, orders=[2], arithmetic="float64", **options)
    named = re.findall("Likely cause: .*", str(failure.value))
    assert all(re.search(cause, line) for line in named)
    [saved] = tmp_path.iterdir()
    assert check(saved).exit_status == 1


def at_the_solution(act):
    return "        x = v +", f"        if norm(case.operator(v)) < 1e-13:\n{act}\n        x = v +"


@pytest.mark.parametrize(
    ("step", "named"),
    [
        ("(v + 100, 1.0)", "leaves a solution that it had reached"),
        ("(v * np.nan, 1.0)", r"x of step \d+ is not finite. The run had reached a solution"),
        ("(v + np.inf, 1.0)", r"x of step \d+ is not finite"),
        ("(2 * v, np.inf)", r"λ of step \d+ is not finite"),
    ],
)
def test_what_follows_a_solution_counts(step, named, example, tmp_path):
    wrong = at_the_solution(f"            steps.append({step})\n            continue")
    method = example("newton_minmax", *wrong)["newton_minmax"]
    options = {"sets": ["free"], "restarts": False, "shrink": False, "save_to": tmp_path}
    with pytest.raises(AssertionError, match=named):
        assert_sound(method, orders=[2], arithmetic="float64", examples=1, **options)
