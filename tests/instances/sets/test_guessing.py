"""A float's guess shortens an exact search, and never changes its answer."""

import pickle
import random

import pytest
from hypothesis import given, settings

from instances.arithmetic.reals import dot
from instances.reading.sets import read_set
from instances.sets import pivoting, polytope
from instances.sets.guessing import FloatRows
from perseus_verify import sets
from tests.helpers import point

D = 5


def drawn(seed):
    """Rows that repeat, nearly repeat and differ in size beyond a float's range."""
    draw = random.Random(seed)
    A = [[draw.randint(-5, 5) for _ in range(D)] for _ in range(draw.choice((3, 25)))]
    b = [draw.choice((0, 1, 7)) for _ in A]
    A += [[*A[0][:-1], f"{A[0][-1]}.{'0' * 30}1"], [f"{a}e400" for a in A[1]], A[2]]
    b += [b[0], f"{b[1]}e400", "1e500"]
    table = {"kind": "polytope", "A": A, "b": b}
    if seed % 2:
        table |= {"Aeq": [draw.randint(-2, 2) for _ in range(D)], "beq": 0}
    return table, [point(*(draw.randint(-9, 9) for _ in range(D))) for _ in range(4)]


def answers(table, vectors):
    X = read_set(table)
    return X.bounded, X.sides, [(X.greatest(g), X.project(g)) for g in vectors]


def _at_random(self, *arguments):
    rows = list(range(self._equations, len(self._sizes)))
    random.Random(0).shuffle(rows)
    return [*range(self._equations), *rows]


@pytest.mark.parametrize("wrong", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_guesses_change_no_answer(seed, wrong, monkeypatch):
    plain = answers(*drawn(seed))
    monkeypatch.setattr(pivoting, "GUESS_FROM", 0)
    if wrong:
        monkeypatch.setattr(FloatRows, "at_maximum", _at_random)
        monkeypatch.setattr(FloatRows, "at_nearest", _at_random)
    assert answers(*drawn(seed)) == plain


def test_guesses_spare_the_pivots(monkeypatch):
    draw = random.Random(0).randint
    A = [[draw(-9, 9) for _ in range(12)] for _ in range(80)]
    X = read_set({"kind": "polytope", "A": A, "b": [draw(20, 60) for _ in A]})
    monkeypatch.delattr(pivoting.Constraints, "_pivot")
    monkeypatch.delattr(pivoting.Constraints, "_admit")
    assert all(low < 0 < high for low, high in X.sides)
    assert X.contains(tuple(X.project(point(*range(12)))))


def test_the_diameter_of_a_small_simplex_in_a_large_box_is_exact():
    table = {"kind": "polytope", "A": [1] * 7, "b": "1/600", "lower": 0, "upper": 1}
    assert read_set(table).diameter_squared() == point("2/360000", "2/360000")


@settings(max_examples=60)
@given(sets())
def test_rows_define_the_set_and_it_pickles(table):
    X = read_set(table)
    copy = pickle.loads(pickle.dumps(X))
    assert (copy.describe(), copy.sides) == (X.describe(), X.sides)
    if (rows := X.rows()) is None:
        assert "ball" in str(table)
        return
    for y in (X.center(), X.lower, X.upper, X.nearby(X.upper), X.nearby(X.lower)):
        inside = all(dot(a, y) <= b for a, b in rows.inequalities)
        assert X.contains(y) == (inside and all(dot(a, y) == b for a, b in rows.equations))


@pytest.mark.parametrize("seed", range(10))
def test_a_wide_polytope_keeps_its_answers_and_lies_within_its_sides(seed, monkeypatch):
    table, vectors = drawn(seed)
    table |= {"lower": [-3, -1, 0, -2, "-inf" if seed % 3 else -5], "upper": [2, *["inf"] * 4]}
    bounded, sides, rest = answers(table, vectors)
    monkeypatch.setattr(pivoting, "GUESS_FROM", 0)
    for module in (pivoting, polytope):
        monkeypatch.setattr(module, "WIDE", 0)
    wide = answers(table, vectors)
    assert (wide[0], wide[2]) == (bounded, rest)
    for (low, high), (outer_low, outer_high) in zip(sides, wide[1], strict=True):
        assert outer_low is None or outer_low <= low
        assert outer_high is None or outer_high >= high
    assert (X := read_set(table)).contains(X.center())


def test_a_wide_polytope_needs_no_program_for_each_coordinate(monkeypatch):
    monkeypatch.delattr(polytope.Polytope, "_extremes")
    halves = [[1] * 20 + [0] * 20, [0] * 20 + [2] * 19 + [0], [0] * 39 + [1]]
    X = read_set({"kind": "polytope", "Aeq": halves, "beq": [3, 8, 0], "lower": 0})
    assert X.upper == point(*[3] * 20, *[4] * 19, 0)
    assert min(X.center()[:-1]) > 0
    diameter = X.diameter()
    monkeypatch.undo()
    assert float(diameter**2) == pytest.approx(float(X.diameter_squared()[1]))
