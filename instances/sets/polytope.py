"""Polyhedra A x ≤ b, Aeq x = beq, bounded or not. Rows may repeat or depend on each other."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from math import comb

from flint import fmpq

from instances.arithmetic.numerals import exact_text
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    distance_squared,
    dot,
    hull,
    maximum,
    midpoint,
    midpoints,
    norm,
    subtract,
    widen,
)
from instances.sets.base import (
    Bound,
    ConvexSet,
    Side,
    SparseMatrix,
    bound_texts,
    texts,
    unit_vector,
)
from instances.sets.box import Box
from instances.sets.pivoting import Basis, Constraints, Face, Row, column, matrix, reduced_rows

# The diameter is exact when there are at most this many candidate vertices, and an interval beyond.
MAX_ENUMERATED_BASES = 2_000


def _negated(a: Point) -> Point:
    return tuple(-a_i for a_i in a)


class Polytope(ConvexSet):
    def __init__(
        self,
        dimension: int,
        inequalities: Sequence[Row] = (),
        equations: Sequence[Row] = (),
        lower: Sequence[Bound] = (),
        upper: Sequence[Bound] = (),
    ) -> None:
        self.dimension = dimension
        self._given = inequalities, equations, lower, upper
        self._axes = axes = [unit_vector(dimension, i) for i in range(dimension)]
        bounds = [(_negated(axes[i]), -low) for i, low in enumerate(lower) if low is not None]
        bounds += [(axes[i], high) for i, high in enumerate(upper) if high is not None]
        self._system = Constraints(dimension, equations, [*inequalities, *bounds])
        self._bounded = self._system.is_bounded()

    def __reduce__(self) -> tuple[type["Polytope"], tuple[object, ...]]:
        return Polytope, (self.dimension, *self._given)

    @property
    def bounded(self) -> bool:
        return self._bounded

    @cached_property
    def _extremes(self) -> list[Point | None]:
        """A lowest point in each coordinate, and then a highest, whatever was asked before."""
        points: list[Point | None] = []
        basis = self._system.first_basis
        for g in (*map(_negated, self._axes), *self._axes):
            found = self._system.maximize(g, basis)
            points.append(tuple(found.vertex.entries()) if found else None)
            basis = found or basis
        return points

    @cached_property
    def _vertices(self) -> list[Point]:
        return list(dict.fromkeys(filter(None, self._extremes)))

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        ends = [x[i % self.dimension] if x else None for i, x in enumerate(self._extremes)]
        return tuple(zip(ends[: self.dimension], ends[self.dimension :], strict=True))

    def _best(self, g: Point, start: Basis | None = None) -> Basis:
        self.require_bounded()
        basis = self._system.maximize(g, start)
        assert basis is not None
        return basis

    def greatest(self, g: Point) -> Real | None:
        basis = self._system.maximize(g)
        return dot(g, basis.vertex.entries()) if basis else None

    def near(self, x: Point, reach: fmpq) -> ConvexSet:
        inequalities, equations, lower, upper = self._given
        missing = (None,) * self.dimension
        box = Box(lower or missing, upper or missing).near(x, reach)
        return Polytope(self.dimension, inequalities, equations, box.lower, box.upper)

    def _bounded_part(self) -> ConvexSet:
        """It has the same affine hull as the whole."""
        return self.near(self.nearby((ZERO,) * self.dimension), ONE)

    def contains(self, x: Point) -> bool:
        slacks = self._system.slacks(column(x))
        return all(slack >= 0 for slack in slacks) and not any(slacks[: self._system.equations])

    def project(self, y: Vector) -> list[Real]:
        middle = midpoints(y)
        nearest, face = self._system.project(middle)
        x: list[Real] = list(nearest.entries())
        radius = norm(subtract(y, middle))
        if radius == 0:
            return x
        # Projection is 1-Lipschitz. What the face pins down stays exact if all of y lands on it.
        stays = self._lands_on(face, y, self._system.slacks(nearest), radius)
        return [
            x_i if stays and face.projector[i, i] == 0 else widen(x_i, radius)
            for i, x_i in enumerate(x)
        ]

    def _lands_on(self, face: Face, y: Vector, slacks: list[fmpq], radius: Real) -> bool:
        """Whether the optimality conditions for this face hold throughout the ball y."""
        signs = zip(face.rows, face.weights.tolist(), face.shifts.entries(), strict=True)
        return all(
            i < self._system.equations or dot(weights, y) >= shift for i, weights, shift in signs
        ) and all(
            i in face.rows or slack >= radius * norm((face.projector * column(a)).entries())
            for i, ((a, _), slack) in enumerate(zip(self._system.rows, slacks, strict=True))
        )

    def residue(self, g: Vector, x: Vector) -> Real:
        basis = self._best(_negated(midpoints(g)))
        at_vertex = dot(g, subtract(x, basis.vertex.entries()))
        if all(isinstance(g_i, fmpq) for g_i in g):
            return at_vertex
        # Another g in the ball gains at most its wrong-signed multipliers times their rows' slacks.
        gain: Real = ZERO
        for i, edge in zip(basis.rows, basis.inverse.transpose().tolist(), strict=True):
            if i >= self._system.equations:
                gain = gain + dot([maximum(ZERO, dot(g, edge))], [self._greatest_slacks[i]])
        return at_vertex + hull(ZERO, gain)

    @cached_property
    def _greatest_slacks(self) -> list[Real]:
        box = Box(self.lower, self.upper)
        return [b + box.support(_negated(a)) for a, b in self._system.rows]

    def extreme_point(self, g: Point) -> Point:
        return tuple(self._best(g).vertex.entries())

    def diameter_squared(self) -> tuple[fmpq, fmpq]:
        self.require_bounded()
        return self._diameter_squared

    @cached_property
    def _diameter_squared(self) -> tuple[fmpq, fmpq]:
        system = self._system
        choices = range(system.equations, len(system.rows)), self.dimension - system.equations
        if comb(len(choices[0]), choices[1]) <= MAX_ENUMERATED_BASES:
            corners = {self._corner(rows) for rows in combinations(*choices)}
            vertices = [x for x in corners if x is not None and self.contains(x)]
            pairs = combinations(vertices, 2)
            exact = max((midpoint(distance_squared(x, y)) for x, y in pairs), default=ZERO)
            return exact, exact
        longest = max(self._long_chord(x) for x in self._vertices[:16])
        return longest, Box(self.lower, self.upper).diameter_squared()[1]

    def _corner(self, rows: tuple[int, ...]) -> Point | None:
        chosen = [self._system.rows[i] for i in (*range(self._system.equations), *rows)]
        normals = matrix([a for a, _ in chosen], self.dimension)
        if normals.det() == 0:
            return None
        return tuple(normals.solve(column([b for _, b in chosen])).entries())

    def _long_chord(self, x: Point) -> fmpq:
        """The squared length of a chord, lengthened by moving each end outwards in turn."""
        y = self.center()
        for _ in range(4):
            basis = self._best(midpoints(subtract(y, x)), self._system.first_basis)
            x, y = tuple(basis.vertex.entries()), x
        return midpoint(distance_squared(x, y))

    def center(self) -> Point:
        if not self.bounded:
            return self._bounded_part().center()
        count = len(self._vertices)
        return tuple(sum(entries, ZERO) / count for entries in zip(*self._vertices, strict=True))

    def directions(self) -> list[Point]:
        if not self.bounded:
            return self._bounded_part().directions()
        slacks = self._system.slacks(column(self.center()))
        tight = [
            a
            for (a, b), slack in zip(self._system.rows, slacks, strict=True)
            if slack == 0 and self.support(_negated(a)) == -b
        ]
        pivots = {row.index(fmpq(1)): row for row in reduced_rows(tight, self.dimension)}
        indices = range(self.dimension)
        return [
            tuple(-pivots[i][free] if i in pivots else fmpq(int(i == free)) for i in indices)
            for free in indices
            if free not in pivots
        ]

    def projection_jacobian(self, y: Point) -> SparseMatrix:
        rows = self._system.project(y)[1].projector.tolist()
        return {(i, j): entry for i, row in enumerate(rows) for j, entry in enumerate(row) if entry}

    def projection_slopes(self, y: Vector) -> SparseMatrix | None:
        middle = midpoints(y)
        nearest, face = self._system.project(middle)
        stays = self._lands_on(face, y, self._system.slacks(nearest), norm(subtract(y, middle)))
        return self.projection_jacobian(middle) if stays else None

    def misses(self, lower: Point, upper: Point) -> bool:
        box = Box(lower, upper)
        return any(
            -box.support(_negated(a)) > b or (i < self._system.equations and box.support(a) < b)
            for i, (a, b) in enumerate(self._system.rows)
        )

    def describe(self) -> dict[str, object]:
        inequalities, equations, lower, upper = self._given
        table: dict[str, object] = {
            "kind": "polytope",
            "A": [texts(a) for a, _ in inequalities],
            "b": [exact_text(b) for _, b in inequalities],
            "Aeq": [texts(a) for a, _ in equations],
            "beq": [exact_text(b) for _, b in equations],
            **bound_texts(lower, upper),
        }
        given = {key: value for key, value in table.items() if value}
        return given if len(given) > 1 else {**given, "dimension": self.dimension}
