"""The values of terms along one run, in rationals and balls."""

from collections.abc import Callable, Mapping
from typing import Any

from flint import fmpq

from instances.arithmetic import reals
from instances.arithmetic.reals import NAN, ONE, ZERO, Real, Vector, hull, is_finite, lightened
from instances.errors import InputError
from instances.problem import Problem
from lemmas.terms import operations as ops
from lemmas.terms.gap import gap_from_above, gap_from_below
from lemmas.terms.meaning import Comparison, Formula, Node
from lemmas.terms.sides import Sides
from lemmas.terms.worst import Affine, Domain, Quadratic

# Ranges may visit this many terms in all, and this many more for each step of the run.
MAX_TERMS, MAX_TERMS_PER_STEP = 1_000_000, 200

Table = dict[Node, Any]
Place = tuple[tuple[int, Table], ...]  # for each level of nodes, its index and its values


class Absent(Exception):
    """A formula says nothing at this step, because something that it names does not exist."""


class Setting:
    """A problem at one precision: what all the stretches of a run share.

    `radius` stands for the diameter of an unbounded set. `monotone` allows a gap's upper bound.
    """

    def __init__(
        self,
        problem: Problem,
        order: int,
        exact: bool,
        monotone: bool = False,
        radius: fmpq | None = None,
    ) -> None:
        self.problem, self.order, self.monotone, self.radius = problem, order, monotone, radius
        self.domain = Domain(problem.X, problem.start)
        # A later pass keeps rationals exact, whatever they cost.
        self.lift: Callable[[Vector], Vector] = (lambda y: y) if exact else lightened
        self.u = Affine([ZERO] * len(problem.start), None, ONE)
        self.recent: dict[int, tuple[Vector, Vector]] = {}

    def F(self, y: Vector) -> Vector:
        if id(y) not in self.recent:
            self.remember(y, self.problem.F.value(self.lift(y)))
        return self.recent[id(y)][1]

    def remember(self, y: Vector, value: Vector) -> None:
        if len(self.recent) > 8:
            del self.recent[next(iter(self.recent))]
        self.recent[id(y)] = y, value  # y is kept, so that its id stays its own

    def diameter_squared(self) -> Real:
        if self.radius is None:
            self.need_bounded("D")
        return self.radius**2 if self.radius else hull(*self.problem.X.diameter_squared())

    def need_bounded(self, what: str) -> None:
        if not self.domain.bounded:
            raise Absent(f"{what} needs a bounded set")


class Evaluation:
    """`constants` has values, or functions that give one. `recorded` has a function of the step.

    Either kind of function may raise Absent. Steps count from 1 to `steps`.
    """

    def __init__(
        self,
        setting: Setting,
        constants: Mapping[str, Any],
        recorded: Mapping[str, Callable[[int], Any]],
        steps: int,
    ) -> None:
        self.setting, self.constants, self.recorded, self.steps = (
            setting,
            constants,
            recorded,
            steps,
        )
        self._fixed: tuple[int, Table] = 0, {}
        self._places: dict[int, Place] = {}
        self._running: dict[Node, list[Any]] = {}
        self._terms_left = MAX_TERMS + MAX_TERMS_PER_STEP * steps

    def __call__(self, node: Node, k: int) -> Any:
        return self._value(node, self._places.get(k) or self._place(k))

    def give(self, node: Node, k: int, value: Any) -> None:
        """Use a value that the caller has already worked out."""
        self._place(k)[1][1][node] = value

    def branch(self) -> "Evaluation":
        """The same run, with nothing worked out yet but what does not depend on k."""
        other = Evaluation(self.setting, self.constants, self.recorded, self.steps)
        other._fixed = self._fixed
        return other

    def forget(self, k: int) -> None:
        """Free the memory of a step. Its values are worked out again if they are asked for."""
        self._places.pop(k, None)

    def sides(self, formula: Formula, k: int) -> list[Sides]:
        """The inequalities that the formula stands for at step k. All of them must hold."""
        place, found = self._place(k), []
        for comparison in formula.comparisons:
            sides = self._compare(comparison, place)
            if comparison.is_equation:
                small, large, _, squares = comparison
                back = Comparison(large, small, True, squares and squares[::-1])
                sides = [s._replace(of_equation=True) for s in sides + self._compare(back, place)]
            found += sides
        return found

    def _place(self, k: int) -> Place:
        return self._places.get(k) or self._places.setdefault(k, (self._fixed, (k, {})))

    def _compare(self, comparison: Comparison, place: Place) -> list[Sides]:
        small, large, _, squares = comparison
        if small.has_u or large.has_u:
            return [self.setting.domain.sides(self._value(small, place), self._value(large, place))]
        if "vector" in (small.shape, large.shape):
            pairs: list[Sides] = ops.entrywise(Sides)(
                *(self._value(n, place) for n in (small, large))
            )
            return pairs
        (low, high), right = self._ends(small, place), self._value(large, place)
        sides = Sides(high, right, None if low is high else low)
        if not (squares and sides.decide() is None and is_finite(high) and is_finite(right)):
            return [sides]
        if (small.nonnegative or low >= 0) and (large.nonnegative or right >= 0):
            decided = reals.at_most(*(self._value(square, place) for square in squares))
            return [sides._replace(decided=decided)]
        return [sides]

    def _ends(self, node: Node, place: Place) -> tuple[Real, Real]:
        """Bounds from below and above, which say more than a ball around both."""
        if node.op == "at":
            return self._ends(node.args[0], self._place(self._step(node.args[1], place)))
        if node.op == "gap":
            return self._gap_ends(node, place)
        return (value := self._value(node, place)), value

    def _value(self, node: Node, place: Place) -> Any:
        table = place[node.level][1]
        value = table.get(node)
        if value is None:
            if node.function:
                value = node.function(*[self._value(arg, place) for arg in node.args])
            else:
                value = _READERS[node.op](self, node, place)
            table[node] = value
        return value

    def _step(self, node: Node, place: Place) -> int:
        step = self._value(node, place)
        if not (isinstance(step, fmpq) and -1 <= step <= self.steps + 2):
            raise Absent(
                f"an index is out of range, as the run's steps count from 1 to {self.steps}"
            )
        return int(step)

    # The operations that need more than their arguments' values.

    def _constant(self, node: Node, place: Place) -> Any:
        value = self.constants[node.value]
        return value() if callable(value) else value

    def _at(self, node: Node, place: Place) -> Any:
        return self(node.args[0], self._step(node.args[1], place))

    def _over(self, node: Node, place: Place) -> Any:
        (body, start, end), (kind, slot) = node.args, node.value
        first, stop = self._step(start, place), self._step(end, place)
        if stop <= first:
            return self._empty(node)
        # If only the range's end moves with k, each step adds one term to the total so far.
        is_running = body.indices <= {slot} and not start.indices
        totals = self._running.setdefault(node, []) if is_running else []
        outer = (*place, *place[-1:] * slot)[: slot + 1]
        for j in range(first + len(totals), stop):
            self._count_a_term()
            value = self._value(body, (*outer, (j, {})))
            if totals and kind == "sum":
                value = ops.tamed(ops.plus(totals[-1], value))
            elif totals:
                value = ops.extreme(kind, totals[-1], value)
            totals.append(value)
        return totals[stop - first - 1]

    def _empty(self, node: Node) -> Any:
        zero = self.setting.u.o
        if node.value[0] != "sum":
            raise Absent(f"a {node.value[0]} is over no steps")
        if node.shape == "vector":
            return Affine(zero, None, ZERO) if node.has_u else zero
        return Quadratic(zero, ZERO, None, ZERO) if node.has_u else ZERO

    def _count_a_term(self) -> None:
        self._terms_left -= 1
        if self._terms_left < 0:
            raise InputError(
                f"the formulas' ranges have more than {MAX_TERMS:,} terms on this run. A range "
                "whose term or start mentions k is summed anew at each step: move k outside it"
            )

    def _best(self, node: Node, place: Place) -> Real:
        """The value at the step with the least key. Steps that cannot be ranked all count."""
        (value, key, last), records = node.args, self._running.setdefault(node, [])
        if (count := self._step(last, place)) < 1:
            raise Absent("the best of no steps is asked for")
        for j in range(len(records) + 1, count + 1):
            size = self(key, j)
            if not records or size < records[-1][0]:
                records.append((size, self(value, j)))
            elif size > records[-1][0]:
                records.append(records[-1])
            else:
                least, best = records[-1]
                records.append((reals.minimum(size, least), hull(self(value, j), best)))
        found: Real = records[count - 1][1]
        return found

    def _dot(self, node: Node, place: Place) -> Any:
        y, z = self._value(node.args[0], place), self._value(node.args[1], place)
        if y is z and not node.has_u:
            y = z = self.setting.lift(y)
        return ops.dot(y, z)

    def _point(self, node: Node, place: Place) -> Vector:
        """An argument of F. A long rational that a formula built would grow with each F."""
        y: Vector = self._value(node, place)
        return y if isinstance(y, tuple) else ops.tamed(y)

    def _taylor(self, node: Node, place: Place) -> Vector:
        setting, (v, h) = self.setting, (self._point(arg, place) for arg in node.args)
        return setting.problem.F.taylor(setting.lift(v), setting.order - 1).value(setting.lift(h))

    def _jacobian(self, node: Node, place: Place) -> Any:
        model = self.setting.problem.F.taylor(
            self.setting.lift(self._point(node.args[0], place)), 1
        )
        return model.jacobian(self.setting.u.o)

    def _nearest(self, node: Node, place: Place) -> Vector:
        """The projection, which is the very same object for an exact point of X."""
        y: Any = self._value(node.args[0], place)
        is_exact = all(isinstance(t, fmpq) for t in y)
        return (
            y if is_exact and self.setting.problem.X.contains(y) else self.setting.domain.project(y)
        )

    def _distance(self, node: Node, place: Place) -> Real:
        y, nearest = self._value(node.args[0], place), self._value(node.args[1], place)
        return ZERO if nearest is y else reals.norm(reals.subtract(y, nearest))

    def _member(self, node: Node, place: Place) -> Real:
        """A ball that may meet X stands for its points in X. An exact point must lie in X."""
        y, nearest, weight = (self._value(arg, place) for arg in node.args)
        is_ball = nearest is not y and not all(isinstance(t, fmpq) for t in y)
        inside = nearest is y or (is_ball and not self._distance(node, place) > 0)
        return ZERO if inside and weight >= 0 else NAN

    def _sup(self, node: Node, place: Place) -> Real:
        if node.value:
            self.setting.need_bounded(f"the {node.value}")
        low, high = self.setting.domain.greatest(self._value(node.args[0], place))
        return high if low is high else hull(low, high)

    def _gap_ends(self, node: Node, place: Place) -> tuple[Real, Real]:
        setting, k = self.setting, place[1][0]
        domain, radius = setting.domain, setting.radius
        if radius is None:
            setting.need_bounded("the gap")
        x, regret, total, outside = (self._value(arg, place) for arg in node.args)
        if not (is_finite(outside) and all(map(is_finite, (*x, *(regret.g or ()))))):
            return NAN, NAN
        above = gap_from_above(domain, regret, total, radius) if setting.monotone else NAN
        thorough = k in (1, 4, 16, 64, self.steps)
        below = gap_from_below(setting.problem.F, domain, x, regret.g or x, radius, thorough)
        return below, above


_READERS: dict[str, Callable[[Evaluation, Node, Place], Any]] = {
    "number": lambda self, node, place: node.value,
    "index": lambda self, node, place: fmpq(place[node.level][0]),
    "u": lambda self, node, place: self.setting.u,
    "recorded": lambda self, node, place: self.recorded[node.value](place[1][0]),
    "same": lambda self, node, place: self._value(node.args[0], place),
    "F": lambda self, node, place: self.setting.F(self._point(node.args[0], place)),
    "project": lambda self, node, place: self.setting.domain.project(
        self._value(node.args[0], place)
    ),
    "gap": lambda self, node, place: hull(*self._gap_ends(node, place)),
    "constant": Evaluation._constant,
    "at": Evaluation._at,
    "over": Evaluation._over,
    "best": Evaluation._best,
    "dot": Evaluation._dot,
    "taylor": Evaluation._taylor,
    "J": Evaluation._jacobian,
    "nearest": Evaluation._nearest,
    "distance": Evaluation._distance,
    "member": Evaluation._member,
    "sup": Evaluation._sup,
}
