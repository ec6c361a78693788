"""A chain's fast evaluation, against its own formulas differentiated as a graph."""

import pickle
import random
from itertools import product

import numpy as np
import pytest
from flint import fmpq

from instances.arithmetic.floats import floats
from instances.arithmetic.reals import ONE, ZERO, ball, balls, dot, precision, subtract
from instances.errors import InputError
from instances.operators.chain import KINDS, ChainOperator, Links
from instances.operators.directions import Directions
from instances.operators.formula import FormulaOperator
from instances.operators.spline import gate, ramp
from instances.reading.chains import read_chain

DIMENSION = 7


def point(rng, size=2):
    return tuple(fmpq(rng.randint(-500 * size, 1000 * size), 1009) for _ in range(DIMENSION))


def chain(kind, p, dense, rng):
    axes = [tuple(fmpq(int(i == j)) for j in range(DIMENSION)) for i in (2, 0, 5)]
    rows = [point(rng, 1) for _ in axes] if dense else axes
    links = Links(kind, p, fmpq(3, 7), fmpq(1, 2), fmpq(5, 4), fmpq(2, p), fmpq(1, 100))
    return ChainOperator(links, Directions(3, DIMENSION, rows))


@pytest.mark.parametrize(("kind", "p", "dense"), list(product(KINDS, (1, 2, 3, 4), (False, True))))
@precision(200)
def test_values_and_derivatives_are_those_of_the_formulas(kind, p, dense):
    rng = random.Random(p)
    F = chain(kind, p, dense, rng)
    reference = FormulaOperator(*F.formulas(), {})
    for _ in range(4):
        v, h = point(rng), point(rng)
        assert F.value(v) == reference.value(v)
        assert all(map(lambda a, b: ball(a).overlaps(ball(b)), F.value(balls(v)), F.value(v)))
        model, expected = F.taylor(v, p - 1), reference.taylor(v, p - 1)
        assert model.value(h) == expected.value(h)
        assert model.jacobian(h).overlaps(expected.jacobian(h))
        assert np.allclose(model.float_jacobian(h), expected.float_jacobian(h))
        for in_float64 in (False, True):
            total, factorial = np.array(floats(F.tensor(v, 0, in_float64))), 1
            for k in range(1, p):
                term, factorial = F.tensor(v, k, in_float64), factorial * k
                term = term if in_float64 else np.reshape(floats(term.ravel()), term.shape)
                for _ in range(k):
                    term = term @ floats(h)
                total += term / factorial
            assert np.allclose(total, floats(expected.value(h)))


@pytest.mark.parametrize("p", range(1, 8))
def test_the_bounds_of_a_spline_hold_and_the_top_one_is_attained(p):
    grid = [fmpq(i, 24) + fmpq(1, 1000) for i in range(-5, 8 * p + 20)]
    for spline, first in ((ramp(p, ZERO, fmpq(1, 3)), 1), (gate(p, ZERO, fmpq(1, 3)), 0)):
        assert spline.bounds(first) == (0, 1)
        for order in range(first, p + 1):
            values, (low, high) = [spline(t, order) for t in grid], spline.bounds(order)
            assert low <= min(values) <= max(values) <= high
        assert (min(values), max(values)) == (low, high)


@pytest.mark.parametrize(("kind", "p", "dense"), list(product(KINDS, (1, 2, 3), (False, True))))
def test_the_certified_constants_hold_at_pairs_of_points(kind, p, dense):
    rng = random.Random(p)
    F = chain(kind, p, dense, rng)
    L, mu = F.lipschitz(p), F.modulus()
    assert (mu is not None) == (kind == "ramps" and not dense)
    assert F.lipschitz(p + 1) is None
    for _ in range(40):
        v, x = point(rng), point(rng)
        h = subtract(x, v)
        error = subtract(F.value(x), F.taylor(v, p - 1).value(h))
        assert dot(error, error) <= (L / [1, 2, 6][p - 1]) ** 2 * dot(h, h) ** p
        assert mu is None or dot(subtract(F.value(x), F.value(v)), h) >= mu * dot(h, h)


def test_the_lipschitz_constant_of_ramps_is_attained():
    F = chain("ramps", 2, False, random.Random(0))
    v = (ZERO, ZERO, fmpq(1, 10), *[ZERO] * 4)
    h = (ZERO, ZERO, fmpq(1, 2), *[ZERO] * 4)
    error = subtract(F.value([a + b for a, b in zip(v, h, strict=True)]), F.taylor(v, 1).value(h))
    assert ONE - fmpq(1, 10**15) < dot(error, error) / (F.lipschitz(2) / 8) ** 2 <= 1


def test_a_chain_survives_its_file_and_a_pickle():
    rng = random.Random(0)
    F, x = chain("gates", 3, True, rng), point(rng)
    assert read_chain(F.describe()["chain"]).value(x) == F.value(x)
    assert pickle.loads(pickle.dumps(F)).value(x) == F.value(x)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "ramp"}, "did you mean 'ramps'"),
        ({"width": 0}, "width: must be positive"),
        ({"weight": -1}, "weight: must be positive"),
        ({"directions": []}, "there must be a row"),
        ({"directions": [[1], [2]]}, "2 rows of length 1"),
        ({"directions": [[1, 0], [2]]}, "row 2: has length 1"),
        ({"directions": [["1e-5000", 0]]}, "more than 4,096 bits"),
    ],
)
def test_a_bad_chain_is_refused_by_name(change, message):
    table = chain("ramps", 2, False, random.Random(0)).describe()["chain"]
    with pytest.raises(InputError, match=message):
        read_chain(table | change)
