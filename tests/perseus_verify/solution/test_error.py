"""`error` covers the true solution, and no digit is shown that it does not cover."""

import pickle
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import cbrt, mpf, sqrt

from instances.arithmetic.numerals import fraction, rational, rounded
from perseus_verify import solve
from perseus_verify.solution.digits import value_text
from tests.helpers import on_box

BALL, SIMPLEX = {"kind": "ball", "radius": 1}, {"kind": "simplex"}
TRIANGLE = {"kind": "polytope", "A": [[1, 2]], "b": [1], "lower": 0}


def least(objective, variables, X):
    return {"variables": list(variables), "objective": objective, "set": X}


def _shares(*weights):
    return [w / sum(weights) for w in weights]


def _on_circle():
    angle = mpmath.findroot(
        lambda a: (mpmath.cos(a) - 2) ** 3 * mpmath.tan(a) - (mpmath.sin(a) + 1) ** 3, -0.3
    )
    return mpmath.cos(angle), mpmath.sin(angle), 0


KNOWN = {
    "a tiny root": (on_box("x - 1e-25", 0, 2), lambda: [mpf(10) ** -25]),
    "a tiny irrational root": (on_box("x^3 - 2e-75", 0, 2), lambda: [cbrt(2) / 10**25]),
    "a flat root": (on_box("(x - sqrt(2))^5", 0, 2), lambda: [sqrt(2)]),
    "a huge root": (on_box("x^3 - 2e150", 0, "inf"), lambda: [cbrt(2) * 10**50]),
    "x + y on a ball": (least("x + y", "xy", BALL), lambda: [-sqrt(0.5)] * 2),
    "a quartic on a sphere": (least("(x - 2)^4 + (y + 1)^4 + z^4", "xyz", BALL), _on_circle),
    "a quartic inside a ball": (
        least("(x - sqrt(2)/3)^4 + (y + x)^4", "xy", BALL),
        lambda: [sqrt(2) / 3, -sqrt(2) / 3],
    ),
    "a quartic on a simplex": (
        least("x^4 + 2*y^4 + 3*z^4", "xyz", SIMPLEX),
        lambda: _shares(1, 1 / cbrt(2), 1 / cbrt(3)),
    ),
    "a quartic on a polytope": (
        least("x^4/4 - x + y^4/4 - 2*y", "xy", TRIANGLE),
        lambda: [x := 1 / (1 + 2 * cbrt(2)), cbrt(2) * x],
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_the_error_covers_the_solution(name):
    problem, formula = KNOWN[name]
    found = solve(problem)
    with mpmath.workdps(400):
        true = [fraction(rational(x)) for x in formula()]
    miss = sum((a - b) ** 2 for a, b in zip(found.x, true, strict=True))
    assert found.status == "solved"
    assert miss <= (found.error + Fraction(1, 10**390)) ** 2
    assert found.error < max(map(abs, true)) / 10**20


def test_solutions_that_fill_a_segment_of_a_simplex_are_enclosed():
    found = solve(least("(x + y)^4 + 2*z^4", "xyz", SIMPLEX))
    z, e = found.x[2], found.error
    assert 0 < e < 1e-30
    assert 2 * (z - e) ** 3 - (1 - z + e) ** 3 < 0 < 2 * (z + e) ** 3 - (1 - z - e) ** 3


def test_a_flat_segment_of_solutions_gives_an_exact_one():
    found = solve(least("(x + 2*y - 1/3)^4", "xyz", SIMPLEX))
    assert (found.error, found.x[0] + 2 * found.x[1]) == (0, Fraction(1, 3))


def test_the_tiny_root_is_printed_right(cli, tmp_path):
    (tmp_path / "p.toml").write_text(
        'variables = ["x"]\noperator = ["x - 1e-25"]\nset = {kind = "box", lower = 0, upper = 2}'
    )
    assert cli("solve", "p.toml", "--json").json.items() >= {"x": ["1e-25"], "error": "0"}.items()
    assert "1e-25" in cli("solve", "p.toml").out


@pytest.mark.parametrize("objective", ["abs(x - 1/3)", "abs(x - 1/3) + x^2/2"])
def test_a_gradient_that_jumps_over_zero_has_no_solution(objective, cli, tmp_path):
    (tmp_path / "p.toml").write_text(
        f'variables = ["x"]\nobjective = "{objective}"\nstart = [1]\n'
        'set = {kind = "box", lower = -1, upper = 1}'
    )
    outcome = cli("solve", "p.toml", "--max-steps", 100)
    assert outcome.status == 1
    for words in ("no digit certified", "Only the residue is certified", "Not solved"):
        assert words in outcome.out


@settings(max_examples=300)
@given(st.fractions(-10, 10), st.integers(-40, 40), st.integers(1, 99), st.integers(-45, 2))
def test_the_text_of_a_value_is_true_of_both_ends(value, exponent, size, smallness):
    value *= Fraction(10) ** exponent
    error = size * Fraction(10) ** (exponent + smallness)
    shown, _, margin = value_text(value, error).partition(" ± ")
    for end in (value - error, value + error):
        if margin:
            assert abs(end - Fraction(shown)) <= Fraction(margin)
        else:
            assert rounded(rational(end), 30) == rational(shown)


def test_doubtful_digits_are_left_out():
    assert value_text(Fraction("1.6912e-20"), Fraction("2e-20")) == "0 ± 3.7e-20"
    assert value_text(Fraction("1.41421356"), Fraction("1e-3")) == "1.4 ± 0.016"


@pytest.mark.parametrize("name", ["hs35", "kuhn_poker", "murty30", "river_basin"])
def test_a_result_pickles(name):
    found = solve(name)
    copy = pickle.loads(pickle.dumps(found))
    assert (copy.x, copy.error, copy.active) == (found.x, found.error, found.active)
    assert copy.trace.to_dict() == found.trace.to_dict()
    assert copy.trace.problem.X.contains(tuple(map(rational, copy.x)))
