"""A solution on a face of a polyhedron. It need be neither isolated nor strictly complementary.

Coordinates u, with x = origin + Σ u_k·way_k, turn the cone of X at that face into a box, and F
into G_k = ⟨way_k, F⟩. A solution has G = 0 in the coordinates off their bounds, and G pushes
outward in the others. Equations that are exact linear combinations of others are left out.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb_mat, fmpq

from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    ball,
    balls,
    dot,
    is_finite,
    midpoint,
    midpoints,
    norm,
    scale,
    subtract,
    widen,
)
from instances.operators.evaluation import evaluate
from instances.problem import Problem
from instances.sets import Box
from instances.sets.base import Row, Side, negated, unit_vector
from instances.sets.box import strictly_within
from instances.sets.pivoting import Constraints, column, independent, matrix
from lemmas.certify.roots import jacobian, krawczyk, step_length

MAX_DENSE = 400  # variables


class _Chart(NamedTuple):
    """X is the image of those u in the box `sides` that also have ⟨a, u⟩ ≤ b in each of `rows`."""

    origin: Point
    ways: list[dict[int, fmpq]]  # without their zeros
    sides: Sequence[Side]
    rows: list[Row]

    def point(self, u: Vector) -> list[Real]:
        x: list[Real] = list(self.origin)
        for u_k, way in zip(u, self.ways, strict=True):
            for i, entry in way.items():
                x[i] = x[i] + entry * u_k
        return x

    def along(self, g: Vector) -> list[Real]:
        return [dot(list(way.values()), [g[i] for i in way]) for way in self.ways]


def on_face(problem: Problem, guess: Point, hair: fmpq) -> Vector | None:
    """Balls that hold a solution on the face of those constraints that are within `hair`."""
    if not (found := _chart(problem, guess, hair)):
        return None
    chart, u = found
    box = _on_face_of_box(problem, chart, u, hair)
    return chart.point(box) if box and all(dot(a, box) <= b for a, b in chart.rows) else None


def _chart(problem: Problem, x: Point, hair: fmpq) -> tuple[_Chart, Point] | None:
    """The first coordinates are the slacks of independent tight rows. It comes with x's own u."""
    X, d = problem.X, len(x)
    if d > MAX_DENSE:
        return None
    if isinstance(X, Box):
        return _Chart((ZERO,) * d, [{i: ONE} for i in range(d)], X.sides, []), x
    if (given := X.rows()) is None:
        return None
    tight = [(a, b) for a, b in given.inequalities if b - dot(a, x) <= hair * max(map(abs, a))]
    cone = Constraints(d, given.equations, tight)
    # Where tight rows depend on each other, those that hold back a step along −F come first.
    pushed = subtract(x, scale(step_length(problem, x), problem.F.value(balls(x))))
    holding = [cone.rows[i] for i in cone.project(midpoints(pushed))[1].rows]
    rows = [*cone.rows[: cone.equations], *holding, *tight]
    rows = [(midpoints(scale(1 / s, a)), b / s) for a, b in rows if (s := max(map(abs, a)))]
    axes = [(negated(unit_vector(d, i)), ZERO) for i in range(d)]
    places = independent([a for a, _ in rows + axes], d)
    basis = [(rows + axes)[k] for k in places]
    ways = -matrix([a for a, _ in basis], d).inv()
    origin = tuple((-ways * column([b for _, b in basis])).entries())
    sides = [
        (ZERO if k < len(rows) else None, ZERO if k < cone.equations else None) for k in places
    ]
    images = (matrix([a for a, _ in given.inequalities], d) * ways).tolist()
    others = zip(images, given.inequalities, strict=True)
    return _Chart(
        origin,
        [{i: entry for i, entry in enumerate(way) if entry} for way in ways.transpose().tolist()],
        sides,
        [(tuple(image), midpoint(b - dot(a, origin))) for image, (a, b) in others],
    ), midpoints([b - dot(a, x) for a, b in basis])


def _on_face_of_box(problem: Problem, chart: _Chart, guess: Point, hair: fmpq) -> Vector | None:
    sides = chart.sides
    u = tuple(
        next((end for end in side if end is not None and abs(u_k - end) <= hair), u_k)
        for u_k, side in zip(guess, sides, strict=True)
    )
    free = [k for k, side in enumerate(sides) if strictly_within(side, u[k])]
    fixed = {k for k, (low, high) in enumerate(sides) if low is not None and low == high}

    def G(at: Vector) -> list[Real]:
        return chart.along(problem.F.value(chart.point(at)))

    def G_slopes(at: Vector, rows: Sequence[int], columns: Sequence[int]) -> list[list[Real]]:
        halfway = [chart.along(row) for row in jacobian(problem, chart.point(at)).tolist()]
        by_column = [chart.along([row[j] for row in halfway]) for j in columns]
        return [[entries[k] for entries in by_column] for k in rows]

    def placed(columns: Sequence[int], entries: Vector) -> list[Real]:
        moved = dict(zip(columns, entries, strict=True))
        return [moved.get(k, u_k) for k, u_k in enumerate(u)]

    if not free or not all(map(is_finite, value := G(u))):
        return None
    J = G_slopes(u, range(len(u)), free)
    weak = [k for k, g in enumerate(value) if not (k in free or norm([g]) > hair * norm(J[k]))]
    equations = free + [k for k in weak if k not in fixed]
    rows = _independent(problem, chart, equations, placed(free, [widen(u[k], hair) for k in free]))
    if not (columns := _pivot_columns([J[k] for k in rows], free)):
        return None
    found = krawczyk(
        tuple(u[j] for j in columns),
        [value[k] for k in rows],
        lambda entries: arb_mat(G_slopes(placed(columns, entries), rows, columns)),
    )
    if not found:
        return None
    box = placed(columns, found)
    others = [k for k in equations if k not in rows]
    implied = set(_independent(problem, chart, rows + others, box)) <= set(rows)
    inside = all(strictly_within(sides[k], box[k]) for k in free)
    outward = all(
        is_finite(g)
        and (k in equations or k in fixed or (u[k] == low and g >= 0) or (u[k] == high and g <= 0))
        for k, (g, (low, high)) in enumerate(zip(G(box), sides, strict=True))
    )
    return box if implied and inside and outward else None


def _independent(problem: Problem, chart: _Chart, rows: list[int], box: Vector) -> list[int]:
    """Those components of G that on the box are not rational combinations of earlier ones."""
    graph, components = problem.F.formulas()
    nodes = [graph.sum((w, components[i]) for i, w in chart.ways[k].items()) for k in rows]
    values: dict[int, Real] = {}
    evaluate(graph, graph.reachable(nodes), chart.point(box), values)
    weights = {graph.one: [ZERO] * len(rows)}
    for k, node in enumerate(nodes):
        weights[graph.one][k], parts = graph.terms(node)
        for n, weight in parts.items():
            if isinstance(constant := values[n], fmpq):
                weights[graph.one][k] += weight * constant
            else:
                weights.setdefault(n, [ZERO] * len(rows))[k] = weight
    vectors = list(zip(*weights.values(), strict=True))
    return [rows[k] for k in independent(vectors, len(weights))]


def _pivot_columns(rows: list[list[Real]], names: list[int]) -> list[int]:
    """A guess at the columns that make the rows a regular square matrix, or none."""
    if len(rows) >= len(names):
        return names if len(rows) == len(names) else []
    chosen = []
    while rows:
        row, *rows = rows
        j = max(range(len(row)), key=lambda j: ball(row[j]).abs_lower())
        if not ball(row[j]).abs_lower() > 0:
            return []
        chosen.append(names[j])
        rows = [subtract(other, scale(other[j] / row[j], row)) for other in rows]
    return chosen
