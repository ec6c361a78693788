"""Polyhedra A x ≤ b, Aeq x = beq, bounded or not. Rows may repeat or depend on each other."""

from collections.abc import Sequence
from functools import cached_property
from math import comb

from flint import fmpq

from instances.arithmetic.numerals import exact_text, on_grid, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    distance_squared,
    dot,
    height_bits,
    hull,
    log2,
    maximum,
    midpoint,
    midpoints,
    norm,
    subtract,
    widen,
)
from instances.progress import phase
from instances.sets.base import (
    Bound,
    ConvexSet,
    Row,
    Rows,
    Side,
    SparseMatrix,
    bound_rows,
    bound_texts,
    farthest_of,
    negated,
    texts,
    unit_vector,
)
from instances.sets.box import Box
from instances.sets.pivoting import WIDE, Basis, Constraints, Face, column, reduced_rows

# The diameter is exact when the vertices can be listed within these limits, and an interval beyond.
MAX_ENUMERATED_BASES = 2_000
_MAX_ENUMERATED_ENTRIES = 100_000  # bases times the entries of the constraints
_SHORT_BITS = 200


def _mean(points: list[Point]) -> Point:
    return tuple(sum(entries, ZERO) / len(points) for entries in zip(*points, strict=True))


def _longest_squared(points: list[Point]) -> fmpq:
    """‖x − y‖² ≤ 2‖x − c‖² + 2‖y − c‖² for any c, which rules out most pairs."""
    c, longest = [rounded(c_i, 6) for c_i in _mean(points)], ZERO
    ranked = sorted(((midpoint(distance_squared(x, c)), x) for x in points), reverse=True)
    for i, (outer, x) in enumerate(ranked):
        for inner, y in ranked[i + 1 :]:
            if 2 * (outer + inner) <= longest:
                break
            longest = max(longest, midpoint(distance_squared(x, y)))
    return longest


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
        bounds = bound_rows(lower, upper)
        with phase("finding a vertex of the polytope"):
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
        axes = [unit_vector(self.dimension, i) for i in range(self.dimension)]
        with phase("finding the polytope's extent", 2 * self.dimension) as advance:
            for g in (*map(negated, axes), *axes):
                found = self._system.maximize(g, basis)
                points.append(tuple(found.vertex.entries()) if found else None)
                basis = found or basis
                advance(len(points))
        return points

    @cached_property
    def _vertices(self) -> list[Point]:
        return list(dict.fromkeys(filter(None, self._extremes)))

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        if self.dimension >= WIDE and ((box := self._outer_box()).bounded or not self.bounded):
            return box.sides
        ends = [x[i % self.dimension] if x else None for i, x in enumerate(self._extremes)]
        return tuple(zip(ends[: self.dimension], ends[self.dimension :], strict=True))

    def _outer_box(self) -> Box:
        """The stated bounds, narrowed by each row in turn."""
        inequalities, equations, *_ = self._given
        lows, highs = map(list, zip(*self._stated_box().sides, strict=True))
        for a, b in (*inequalities, *equations, *((negated(a), -b) for a, b in equations)):
            ends = {i: (lows if a_i > 0 else highs)[i] for i, a_i in enumerate(a) if a_i}
            least = {i: end for i, end in ends.items() if end is not None}
            if len(least) < len(ends):
                continue
            room = b - sum((a[i] * end for i, end in least.items()), ZERO)
            for i, end in least.items():
                far = highs if a[i] > 0 else lows
                if (old := far[i]) is None or room < a[i] * (old - end):
                    far[i] = end + room / a[i]
        return Box(lows, highs)

    def _best(self, g: Point, start: Basis | None = None) -> Basis:
        self.require_bounded()
        basis = self._system.maximize(g, start)
        assert basis is not None
        return basis

    def greatest(self, g: Point) -> Real | None:
        basis = self._system.maximize(g)
        return dot(g, basis.vertex.entries()) if basis else None

    def near(self, x: Point, reach: fmpq) -> ConvexSet:
        box = self._stated_box().near(x, reach)
        return Polytope(self.dimension, *self._given[:2], box.lower, box.upper)

    def _stated_box(self) -> Box:
        missing = (None,) * self.dimension
        return Box(self._given[2] or missing, self._given[3] or missing)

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
            i in face.rows
            or slack >= radius * sum(map(abs, filter(None, a)), ZERO)  # implies the next
            or slack >= radius * norm((face.projector * column(a)).entries())
            for i, ((a, _), slack) in enumerate(zip(self._system.rows, slacks, strict=True))
        )

    def residue(self, g: Vector, x: Vector) -> Real:
        basis = self._best(negated(midpoints(g)))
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
        return [b + box.support(negated(a)) for a, b in self._system.rows]

    def extreme_point(self, g: Point) -> Point:
        return tuple(self._best(g).vertex.entries())

    def diameter_squared(self) -> tuple[fmpq, fmpq]:
        self.require_bounded()
        return self._diameter_squared

    def diameter(self) -> Real:
        """The same value, without the linear programs that the interval's lower end takes."""
        box = Box(self.lower, self.upper)
        return super().diameter() if self._all_vertices else box.diameter()

    @cached_property
    @phase("listing the polytope's vertices")
    def _all_vertices(self) -> list[Point] | None:
        """None if they are too many."""
        d, rows, equations = self.dimension, len(self._system.rows), self._system.equations
        bases = comb(rows - equations, d - equations)
        if bases > MAX_ENUMERATED_BASES:
            enough = 2 * rows if d <= 3 else 4 * d  # for any polygon, and for a clipped simplex
            bases = min(MAX_ENUMERATED_BASES, max(enough, _MAX_ENUMERATED_ENTRIES // (rows * d)))
        return self._system.vertices(bases)

    def farthest(self, z: Vector) -> tuple[Vector, Real]:
        return farthest_of(self._all_vertices, z) if self._all_vertices else super().farthest(z)

    @cached_property
    @phase("measuring the polytope's diameter")
    def _diameter_squared(self) -> tuple[fmpq, fmpq]:
        if vertices := self._all_vertices:
            return (exact := _longest_squared(vertices)), exact
        longest = max(self._long_chord(x) for x in self._vertices[:4])
        return longest, Box(self.lower, self.upper).diameter_squared()[1]

    def _long_chord(self, x: Point) -> fmpq:
        """The squared length of a chord, lengthened by moving each end outwards in turn."""
        y = self.center()
        for _ in range(4):
            basis = self._best(midpoints(subtract(y, x)), self._system.first_basis)
            x, y = tuple(basis.vertex.entries()), x
        return midpoint(distance_squared(x, y))

    def center(self) -> Point:
        return self._center

    @cached_property
    def _center(self) -> Point:
        """The mean of the extreme points. Their denominators multiply, so a long one is rounded."""
        floats = self.dimension >= WIDE and self._system.floats
        if floats and (inside := floats.inside([b for _, b in self._system.rows])):
            return self.nearby(inside)
        if not self.bounded:
            return self._bounded_part().center()
        mean = _mean(self._vertices)
        if height_bits(mean) <= _SHORT_BITS:
            return mean
        widths = [high - low for low, high in zip(self.lower, self.upper, strict=True)]
        places = 6 - log2(min(filter(None, widths), default=ONE)) * 3 // 10
        return min(mean, self.nearby(on_grid(mean, places)), key=height_bits)

    def directions(self) -> list[Point]:
        if not self.bounded:
            return self._bounded_part().directions()
        slacks = self._system.slacks(column(self.center()))
        tight = [
            a
            for (a, b), slack in zip(self._system.rows, slacks, strict=True)
            if slack == 0 and self.support(negated(a)) == -b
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

    def rows(self) -> Rows:
        rows, count = self._system.rows, self._system.equations
        return Rows(rows[:count], rows[count:])

    def active(self, x: Point, names: Sequence[str]) -> list[str]:
        tight = [f"row {i} of A" for i, (a, b) in enumerate(self._given[0], 1) if dot(a, x) == b]
        return tight + self._stated_box().active(x, names)

    def misses(self, lower: Point, upper: Point) -> bool:
        box = Box(lower, upper)
        return any(
            -box.support(negated(a)) > b or (i < self._system.equations and box.support(a) < b)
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
