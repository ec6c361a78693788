"""The ordered box, held against the same set written as a polytope."""

from itertools import product

import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.arithmetic.reals import NAN, ZERO, dot, is_finite, lower, subtract, upper
from instances.errors import InputError
from instances.reading.sets import read_set
from instances.sets import OrderedBox, Polytope
from instances.sets.base import unit_vector
from tests.helpers import point

drawn = settings(max_examples=60)


@st.composite
def cases(draw):
    d, floor = draw(st.integers(1, 5)), draw(st.integers(-2, 2))
    caps = point(*draw(st.tuples(*[st.integers(floor, floor + 5)] * d)))
    vectors = st.tuples(*[st.integers(-20, 20).map(lambda n: fmpq(n, 3))] * d)
    return OrderedBox(fmpq(floor), caps), caps, draw(vectors), draw(vectors)


def as_polytope(X, caps):
    d = X.dimension
    rows = [(tuple(subtract(unit_vector(d, i + 1), unit_vector(d, i))), ZERO) for i in range(d - 1)]
    return Polytope(d, rows, [], X.lower, caps)


@drawn
@given(cases())
def test_it_agrees_with_the_polytope(case):
    X, caps, y, g = case
    reference, x = as_polytope(X, caps), X.nearby(y)
    assert X.contains(x)
    assert X.contains(y) == reference.contains(y)
    assert X.project(y) == list(x) == reference.project(y)
    assert X.residue(g, x) == reference.residue(g, x)
    assert X.contains(X.extreme_point(g))
    assert dot(g, X.extreme_point(g)) == X.support(g) == reference.support(g)
    assert X.contains(X.center())
    assert len(X.directions()) == len(reference.directions())
    assert read_set(X.describe()).describe() == X.describe()


@drawn
@given(cases())
def test_balls_enclose_the_result_at_each_corner(case):
    X, _, y, g = case
    x, radius = X.nearby(y), fmpq(1, 2)
    projection = X.project([y_i + arb(0, radius) for y_i in y])
    residue = X.residue([g_i + arb(0, radius) for g_i in g], x)
    for corner in product((-radius, radius), repeat=X.dimension):
        moved = X.nearby(tuple(subtract(y, corner)))
        assert all(lower(b) <= m <= upper(b) for b, m in zip(projection, moved, strict=True))
        assert lower(residue) <= X.residue(subtract(g, corner), x) <= upper(residue)


@drawn
@given(cases())
def test_it_misses_a_box_only_if_no_point_is_in_it(case):
    X, _, y, g = case
    x = X.nearby(y)
    assert not X.misses(tuple(map(min, x, g)), tuple(map(max, x, g)))
    assert X.misses(y, y) == (not X.contains(y))


def test_the_caps_apply_inside_the_pooling():
    assert OrderedBox(ZERO, point(4, 3, 2, 1)).nearby(point(0, 0, 0, 8)) == point(1, 1, 1, 1)


def test_a_residue_at_a_vertex_is_exactly_zero():
    X = OrderedBox(ZERO, point(3, 2, 1))
    assert X.residue([-arb.pi(), arb(2).sqrt(), arb(1) / 3], point(3, 0, 0)) == 0


def test_the_jacobian_gives_the_change_of_the_projection():
    X, y, move = OrderedBox(ZERO, point(9, 8, 7, 6)), point(12, 2, 4, -1), fmpq(1, 100)
    jacobian = X.projection_jacobian(y)
    for j in range(4):
        change = subtract(
            X.nearby(tuple(a + move * (i == j) for i, a in enumerate(y))), X.nearby(y)
        )
        assert change == [move * jacobian.get((i, j), 0) for i in range(4)]


def test_an_undefined_entry_stays_undefined():
    X = OrderedBox(ZERO, point(2, 1))
    assert not any(map(is_finite, X.project([NAN, ZERO])))
    assert not is_finite(X.residue([NAN, ZERO], point(0, 0)))


def test_the_diameter_uses_the_caps_that_bind():
    assert OrderedBox(fmpq(1), point(3, 9, 2)).diameter_squared() == (9, 9)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"upper": [2, -1]}, "empty: entry 2"),
        ({"dimension": 2}, "upper is missing; the set must be bounded"),
        ({"upper": [2, 1], "lower": [0, 1]}, "lower: .* one lower bound"),
        ({"upper": [2, 1], "radius": 1}, "radius"),
    ],
)
def test_bad_tables(keys, message):
    with pytest.raises(InputError, match=message):
        read_set({"kind": "ordered_box", **keys})
