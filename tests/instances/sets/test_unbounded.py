"""Unbounded sets against the same rows inside a box too large to matter."""

import json
import pickle
from itertools import product

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.arithmetic.reals import ball, precision
from instances.reading.sets import read_set
from instances.sets import UnboundedSet
from tests.helpers import point

triples = st.lists(st.integers(-3, 3), min_size=3, max_size=3)
FAR = 10**9

UNBOUNDED = [
    {"kind": "free", "dimension": 2},
    {"kind": "box", "lower": ["0", "-inf"]},
    {"kind": "box", "lower": ["0", "1"], "upper": ["inf", "1"]},
    {"kind": "polytope", "dimension": 2},
    {"kind": "polytope", "A": [["1", "1"]], "b": ["1"]},
    {"kind": "polytope", "Aeq": [["1", "2"]], "beq": ["1"], "lower": ["0", "-inf"]},
    {
        "kind": "product",
        "factors": [
            {"kind": "ball", "center": ["0"], "radius": "1"},
            {"kind": "box", "upper": ["-2"]},
        ],
    },
]


@pytest.mark.parametrize("table", UNBOUNDED)
def test_an_unbounded_set_is_stored_whole(table):
    X = read_set(table)
    assert not X.bounded
    assert json.loads(json.dumps(X.describe(), allow_nan=False)) == table
    assert pickle.loads(pickle.dumps(X)).describe() == table
    assert X.contains(X.center())
    part = X.near(X.center(), fmpq(1))
    assert part.bounded
    assert len(part.directions()) == len(X.directions())


@pytest.mark.parametrize("table", UNBOUNDED)
def test_what_needs_a_bounded_set_says_so(table):
    X, g = read_set(table), point(1, 1)
    for ask in (X.diameter, lambda: X.support(g), lambda: X.extreme_point(g), lambda: X.lower):
        with pytest.raises(UnboundedSet, match="unbounded in coordinate"):
            ask()


@pytest.mark.parametrize("table", UNBOUNDED)
def test_a_ball_projects_to_an_enclosure(table):
    X = read_set(table)
    for y in (point(0, 1), point(-4, 3), point(5, -2)):
        with precision(64):
            wide = X.project([y_i + arb(0, 0.5) for y_i in y])
        for moves in product(point("-1/2", "1/2"), repeat=2):
            exact = X.project([y_i + move for y_i, move in zip(y, moves, strict=True)])
            with precision(256):
                assert all(ball(a).overlaps(ball(b)) for a, b in zip(wide, exact, strict=True))


@settings(max_examples=100)
@given(st.lists(triples, max_size=5), st.lists(triples, max_size=1), triples, triples)
def test_polyhedra_agree_with_a_far_cap(normals, equations, g, y):
    table = {"kind": "polytope", "dimension": 3, "A": normals, "b": [1] * len(normals)}
    table |= {"Aeq": equations, "beq": [0] * len(equations)}
    X, capped = read_set(table), read_set({**table, "lower": -FAR, "upper": FAR})
    assert X.project(point(*y)) == capped.project(point(*y))
    assert len(X.directions()) == len(capped.directions())
    most = capped.support(point(*g))
    assert X.greatest(point(*g)) == (most if most < 10**4 else None)
    for side, ends in zip(X.sides, capped.sides, strict=True):
        assert side == tuple(end if abs(end) < 10**4 else None for end in ends)
    assert X.bounded == (X.sides == capped.sides)


@pytest.mark.parametrize(
    "infinity", ["inf", "+Infinity", "∞", None, np.inf, np.float32("inf"), mpmath.inf, sympy.oo]
)
def test_the_spellings_of_infinity(infinity):
    X = read_set({"kind": "box", "lower": -np.inf, "upper": [infinity, 2]})
    assert X.sides == ((None, None), (None, 2))
    assert [X.greatest(point(*g)) for g in ((0, 3), (1, 0), (0, -1))] == [6, None, None]


def test_columns_and_single_rows():
    plain = {"kind": "polytope", "Aeq": [[1, 2]], "beq": [1], "lower": [0, 0]}
    for written in (
        {"Aeq": [1, 2], "beq": 1},
        {"Aeq": np.array([1, 2]), "beq": np.array([[1]]), "lower": np.zeros((2, 1))},
        {"lower": [[0, 0]]},
    ):
        assert read_set(plain | written).describe() == read_set(plain).describe()
