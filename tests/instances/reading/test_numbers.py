"""Numbers as other libraries hand them over, and numbers that are very long."""

from contextlib import suppress
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy

from instances.arithmetic.numerals import rational
from perseus_verify import InputError, load_problem, solve
from tests.helpers import point

LONG = 10**5000 + 1


@pytest.mark.parametrize("kind", [gmpy2.mpfr, mpmath.mpf])
def test_zero_is_a_number_and_infinity_is_not(kind):
    assert rational(kind(0)) == rational(-kind(0)) == 0
    assert rational(kind(-0.375)) == rational("-3/8")
    for text in ("inf", "-inf", "nan"):
        with pytest.raises(InputError, match="not a finite number"):
            rational(kind(text))


def test_print_options_cut_no_digits():
    third = np.float64(1) / 3
    with np.printoptions(legacy="1.13"):
        assert rational(third) == rational("0.3333333333333333")
        assert rational(np.float32(third)) == rational("0.33333334")
        F = load_problem({"matrix": np.array([[third]])}).F
    assert F.value(point(1)) == [rational("0.3333333333333333")]


@pytest.mark.parametrize("text", ["1e-400", "-2.5e400", "1.234567e-320", "0.1"])
def test_a_sympy_float_beyond_the_range_of_floats(text):
    x = sympy.Symbol("x")
    F = load_problem({"operator": [x + sympy.Float(text, 15)]}).F
    assert F.value(point(0)) == [rational(text)]


@pytest.mark.parametrize("kind", [np.float16, np.float32])
def test_a_short_float_means_the_same_everywhere(kind):
    entry = np.array([0.3], kind)
    box = {"kind": "polytope", "A": entry[None], "b": entry, "lower": entry}
    problem = load_problem({"matrix": entry[None], "offset": entry, "start": entry, "set": box})
    assert (problem.start, problem.X.sides) == (point("0.3"), (point("0.3", 1),))
    assert problem.F.value(point(-1)) == [0]


@pytest.mark.parametrize("key", ["matrix", "offset", "upper"])
def test_a_masked_entry_is_refused(key):
    given = {"matrix": np.eye(2), "offset": np.ones(2), "upper": np.ones(2)}
    given[key] = np.ma.masked_equal(given[key], 1)
    box = {"kind": "box", "upper": given.pop("upper")}
    with pytest.raises(InputError, match=f"{key}: an entry is masked"):
        load_problem({**given, "set": box})


@pytest.mark.parametrize("kind", [int, Fraction, sympy.Integer, gmpy2.mpz], ids=str)
def test_an_integer_of_5000_digits(kind):
    long = kind(LONG)
    box = {"kind": "box", "lower": -long, "upper": [long]}
    keys = {"variables": ["x"], "parameters": {"a": long}, "operator": ["x - a/2"]}
    problem = load_problem({**keys, "start": [long], "set": box})
    assert problem.F.value(problem.start) == [rational(LONG) / 2]
    assert load_problem(problem.to_dict()).X.sides == (point(-LONG, LONG),)
    for key in ("name", "variables", "operator", "matrix", "game", "set", "known", long):
        for value in (long, [long], {long: long}, {"kind": long}, {"lipschitz": {long: long}}):
            with suppress(InputError):
                load_problem({**keys, key: value})


def test_a_solution_of_5000_digits_can_be_shown():
    found = solve({"matrix": [[1]], "offset": -LONG, "start": LONG})
    assert found.x == (LONG,)
    assert f"1{'0' * 4999}1" in repr(found)
