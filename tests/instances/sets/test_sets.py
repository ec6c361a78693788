"""Each set against a brute-force list of its vertices, or against the ball's closed forms."""

from itertools import combinations, product

import pytest
from flint import arb, fmpq, fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.arithmetic.reals import ball, distance_squared, dot, precision, subtract
from instances.errors import InputError
from instances.reading.sets import read_set
from instances.sets import Ball, Product, polytope
from perseus_verify import sets
from tests.helpers import point

directions = st.lists(st.integers(-9, 9), min_size=4, max_size=4)


def rows_of(table):
    """The set as rows ⟨a, x⟩ ≤ b, straight from its table."""
    d = table.get("dimension") or len(table["lower"])
    axes = [point(*(int(i == j) for j in range(d))) for i in range(d)]
    if table["kind"] == "simplex":
        table = {"Aeq": [[1] * d], "beq": [table["total"]], "lower": [0] * d}
    rows = []
    for normals, levels, signs in (
        (table.get("A", []), table.get("b", []), [1]),
        (table.get("Aeq", []), table.get("beq", []), [1, -1]),
        (axes, table.get("upper", []), [1]),
        (axes, table.get("lower", []), [-1]),
    ):
        for a, b, sign in (
            (a, b, sign) for a, b in zip(normals, point(*levels), strict=False) for sign in signs
        ):
            rows.append((tuple(sign * a_i for a_i in point(*a)), sign * b))
    return d, rows


def vertices(table):
    d, rows = rows_of(table)
    found = set()
    for chosen in combinations(rows, d):
        A = fmpq_mat([list(a) for a, _ in chosen])
        if A.det():
            x = tuple(A.solve(fmpq_mat([[b] for _, b in chosen])).entries())
            if all(dot(a, x) <= b for a, b in rows):
                found.add(x)
    return found


def factors(table):
    return table.get("factors", [table])


def beyond(X, numbers):
    size = max(high - low for low, high in zip(X.lower, X.upper, strict=True))
    return tuple(c + size * n / 3 for c, n in zip(X.center(), numbers, strict=False))


@settings(max_examples=150)
@given(sets(), directions, directions)
def test_polyhedra_agree_with_their_vertices(table, first, second):
    for part in (part for part in factors(table) if part["kind"] != "ball"):
        X, corners = read_set(part), vertices(part)
        y, g = beyond(X, first), point(*second[: X.dimension])
        x = tuple(X.project(y))
        assert all(dot(a, x) <= b for a, b in rows_of(part)[1])
        assert all(dot(subtract(y, x), subtract(corner, x)) <= 0 for corner in corners)
        assert X.contains(y) == (x == y)
        assert X.support(g) == max(dot(g, corner) for corner in corners)
        assert X.support(g) == dot(g, X.extreme_point(g))
        longest = max(distance_squared(a, b) for a in corners for b in corners)
        assert X.diameter_squared() == (longest, longest)
        edges = fmpq_mat([subtract(corner, x) for corner in corners])
        assert len(X.directions()) == edges.rank()


@settings(max_examples=150)
@given(sets(), directions, directions, st.sampled_from([fmpq(1, 10**9), fmpq(1, 3)]))
def test_balls_enclose_the_results_at_their_corners(table, first, second, share):
    X = read_set(table)
    y, g = beyond(X, first), point(*second[: X.dimension])
    radius = share * max(high - low for low, high in zip(X.lower, X.upper, strict=True))
    with precision(128):
        projection = X.project([y_i + arb(0, 1) * radius for y_i in y])
        residue = X.residue([g_i + arb(0, 1) * share for g_i in g], X.center())
    with precision(512):
        for signs in product((-1, 1), repeat=X.dimension):
            moved = [y_i + sign * radius for y_i, sign in zip(y, signs, strict=True)]
            for wide, narrow in zip(projection, X.project(moved), strict=True):
                assert ball(wide).overlaps(ball(narrow))
            tilted = [g_i + sign * share for g_i, sign in zip(g, signs, strict=True)]
            assert ball(residue).overlaps(ball(X.residue(tilted, X.center())))


@given(sets(), directions)
def test_a_nearby_point_is_exactly_in_the_set(table, numbers):
    X = read_set(table)
    assert X.describe() == table
    with precision(64):
        assert X.contains(X.nearby(beyond(X, numbers)))


def test_a_ball_and_a_product():
    disc = Ball(point(1, 1), fmpq(5))
    assert disc.project(point(7, 9)) == [4, 5]
    assert disc.support(point(3, 4)) == 32
    assert disc.contains(point(4, 5))
    assert not disc.contains(point(4, "5.000000000000000000000000000000001"))
    both = Product([disc, read_set({"kind": "simplex", "dimension": 2})])
    assert both.project(point(7, 9, 3, 0)) == [4, 5, 1, 0]
    assert both.diameter_squared() == (102, 102)


@pytest.mark.parametrize(
    "table",
    [
        {"kind": "box", "lower": [1, 0], "upper": [1, 0]},
        {"kind": "ball", "center": [1, 0], "radius": 0},
        {"kind": "polytope", "Aeq": [[1, 1], [2, 2], [1, -1]], "beq": [1, 2, 1]},
        {"kind": "polytope", "A": [[1, 1], [-1, 0], [0, -1], [0, 0]], "b": [1, -1, 0, 0]},
    ],
)
def test_a_single_point(table):
    X = read_set(table)
    assert X.project(point(9, -7)) == [1, 0]
    assert (X.diameter(), X.directions()) == (0, [])


def test_a_large_polytope_has_an_interval_for_its_diameter(monkeypatch):
    table = {"kind": "polytope", "A": [[1, 2, 3]], "b": [3], "lower": [0] * 3, "upper": [2] * 3}
    exact, _ = read_set(table).diameter_squared()
    monkeypatch.setattr(polytope, "MAX_ENUMERATED_BASES", 0)
    low, high = read_set(table).diameter_squared()
    assert 0 < low <= exact < high


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"kind": "box", "lower": [1], "upper": [0]}, "empty"),
        ({"kind": "ball", "center": [0], "radius": -1}, "empty"),
        ({"kind": "simplex", "dimension": 2, "total": -1}, "empty"),
        ({"kind": "polytope", "A": [[1], [-1]], "b": [0, -1]}, "empty"),
        ({"kind": "polytope", "Aeq": [[1, 1], [2, 2]], "beq": [1, 3]}, "empty"),
        ({"kind": "box", "lower": ["inf"]}, "empty; for no bound write -inf"),
        ({"kind": "box", "upper": ["-inf"]}, "empty; for no bound write inf"),
        ({"kind": "box", "upper": ["nan"]}, "not a finite number"),
        ({"kind": "box", "lb": [0]}, "did you mean 'lower'"),
        ({"kind": "polytope", "A": [[1]], "b": [1], "UB": [0]}, "did you mean 'upper'"),
    ],
)
def test_bad_sets_are_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        read_set(table)
