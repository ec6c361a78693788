"""The values of terms along one run, in rationals and balls."""

from collections.abc import Callable, Mapping
from typing import Any

from flint import fmpq

from instances.arithmetic import reals
from instances.arithmetic.reals import NAN, ONE, ZERO, Real, Vector, hull, is_finite, lightened
from instances.errors import InputError
from instances.operators.base import TaylorModel
from instances.problem import Problem
from lemmas.terms import operations as ops
from lemmas.terms.gap import gap_from_above, gap_from_below
from lemmas.terms.nodes import Comparison, Formula, K, Node, index_of
from lemmas.terms.sides import Sides
from lemmas.terms.worst import Affine, Domain, Quadratic

# Ranges may visit this many terms in all, and this many more for each step of the run.
MAX_TERMS, MAX_TERMS_PER_STEP = 1_000_000, 200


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
        self.setting, self.steps = setting, steps
        self.constants, self.recorded = constants, recorded
        self.running: dict[Node, list[Any]] = {}  # totals and records, for each step so far
        self.terms_left = MAX_TERMS + MAX_TERMS_PER_STEP * steps
        self._fixed = Place(self, None, 0, 0)
        self._places: dict[int, Place] = {}

    def at(self, k: int) -> "Place":
        if (place := self._places.get(k)) is None:
            place = self._places[k] = Place(self, self._fixed, 1, k)
            place.update(self._fixed)
            place[K] = fmpq(k)
        return place

    def branch(self) -> "Evaluation":
        """The same run, with nothing worked out yet but what does not depend on k."""
        other = Evaluation(self.setting, self.constants, self.recorded, self.steps)
        other._fixed = self._fixed
        return other

    def forget(self, k: int) -> None:
        """Free the memory of a step. Its values are worked out again if they are asked for."""
        self._places.pop(k, None)


class Place(dict[Node, Any]):
    """The values of nodes at step k. Each is worked out when it is first looked up.

    `outer` has the nodes that depend on fewer indices. A range has a place for each of its terms.
    """

    __slots__ = ("k", "level", "outer", "run", "setting")

    def __init__(self, run: Evaluation, outer: "Place | None", level: int, k: int) -> None:
        self.run, self.setting, self.outer, self.level, self.k = run, run.setting, outer, level, k

    def __missing__(self, node: Node) -> Any:
        args, function = node.args, node.function
        if node.level < self.level:
            value = self.outer[node]  # type: ignore[index]
        elif function is None:
            value = _READERS[node.op](self, node)
        elif len(args) == 2:
            value = function(self[args[0]], self[args[1]])
        else:
            value = function(*map(self.__getitem__, args))
        self[node] = value
        return value

    def sides(self, formula: Formula) -> list[Sides]:
        """The inequalities that the formula stands for. All of them must hold."""
        found = []
        for comparison in formula.comparisons:
            sides = self._compare(comparison)
            if comparison.is_equation:
                small, large, _, squares = comparison
                back = Comparison(large, small, True, squares and squares[::-1])
                sides = [s._replace(of_equation=True) for s in sides + self._compare(back)]
            found += sides
        return found

    def _compare(self, comparison: Comparison) -> list[Sides]:
        small, large, _, squares = comparison
        if not squares:
            if small.has_u or large.has_u:
                return [self.setting.domain.sides(self[small], self[large])]
            pairs: list[Sides] = ops.entrywise(Sides)(self[small], self[large])
            return pairs
        (low, high), right = self._ends(small), self[large]
        if low is not high:
            return [Sides(high, right, low)]
        decided = reals.at_most(high, right)
        if decided is None and is_finite(high) and is_finite(right):
            have_signs = (small.nonnegative or high >= 0) and (large.nonnegative or right >= 0)
            decided = reals.at_most(self[squares[0]], self[squares[1]]) if have_signs else None
        return [Sides(high, right, None, decided)]

    def _ends(self, node: Node) -> tuple[Real, Real]:
        """Bounds from below and above, which say more than a ball around both."""
        if node.op == "at":
            return self._moved(node)._ends(node.args[0])
        if node.op == "gap":
            return self._gap_ends(node)
        return (value := self[node]), value

    def _step(self, node: Node) -> int:
        step, steps = self[node], self.run.steps
        if not (isinstance(step, fmpq) and -1 <= (k := int(step.p)) <= steps + 2):
            raise Absent(f"an index is out of range, as the run's steps count from 1 to {steps}")
        return k

    # The operations that need more than their arguments' values.

    def _constant(self, node: Node) -> Any:
        value = self.run.constants[node.value]
        return value() if callable(value) else value

    def _moved(self, node: Node) -> "Place":
        return self.run.at(self._step(node.args[1]))

    def _running(self, node: Node) -> Any:
        """A range whose start is fixed and whose end is k: each step adds one term to the last."""
        (kind, first), totals = node.value, self.run.running.setdefault(node, [])
        if self.k < first:
            return self._empty(node)
        for j in range(first + len(totals), self.k + 1):
            value = (self if j == self.k else self.run.at(j))[node.args[0]]
            totals.append(ops.joined(kind, totals[-1], value) if totals else value)
        return totals[self.k - first]

    def _over(self, node: Node) -> Any:
        """Any other range."""
        (body, start, stop), (kind, slot), total = node.args, node.value, None
        for j in range(self._step(start), self._step(stop)):
            self.run.terms_left -= 1
            if self.run.terms_left < 0:
                raise InputError(
                    f"the formulas' ranges have more than {MAX_TERMS:,} terms on this run. A range "
                    "whose term or start mentions k is summed anew at each step: move k outside it"
                )
            place = Place(self.run, self, slot + 1, self.k)
            place[index_of(slot)] = fmpq(j)
            total = place[body] if total is None else ops.joined(kind, total, place[body])
        return self._empty(node) if total is None else total

    def _empty(self, node: Node) -> Any:
        zero = self.setting.u.o
        if node.value[0] != "sum":
            raise Absent(f"a {node.value[0]} is over no steps")
        if node.shape == "vector":
            return Affine(zero, None, ZERO) if node.has_u else zero
        return Quadratic(zero, ZERO, None, ZERO) if node.has_u else ZERO

    def _best(self, node: Node) -> Real:
        """The value at the step with the least key. Steps that cannot be ranked all count."""
        (value, key), records = node.args, self.run.running.setdefault(node, [])
        if self.k < 1:
            raise Absent("the best of no steps is asked for")
        for j in range(len(records) + 1, self.k + 1):
            place = self.run.at(j)
            if not records or place[key] < records[-1][0]:
                records.append((place[key], place[value]))
            elif place[key] > records[-1][0]:
                records.append(records[-1])
            else:
                least, best = records[-1]
                records.append((reals.minimum(place[key], least), hull(place[value], best)))
        found: Real = records[self.k - 1][1]
        return found

    def _point(self, node: Node) -> Vector:
        """An argument of F. A long rational that a formula built would grow with each F."""
        y: Vector = self[node]
        return y if isinstance(y, tuple) else ops.tamed(y)

    def _taylor(self, node: Node, degree: int) -> TaylorModel:
        return self.setting.problem.F.taylor(self.setting.lift(self._point(node.args[0])), degree)

    def _expansion(self, node: Node) -> Vector:
        model = self._taylor(node, self.setting.order - 1)
        return model.value(self.setting.lift(self._point(node.args[1])))

    def _square(self, node: Node) -> Any:
        y = self[node.args[0]]
        return y.dot(y) if node.has_u else ops.dot(y := self.setting.lift(y), y)

    def _distance(self, node: Node) -> Real:
        y, domain = self[node.args[0]], self.setting.domain
        return ZERO if domain.has(y) else reals.norm(reals.subtract(y, domain.project(y)))

    def _member(self, node: Node) -> Real:
        """A ball that may meet X stands for its points in X. An exact point must lie in X."""
        y, weight = self[node.args[0]], self[node.args[1]]
        inside = self.setting.domain.has(y) or (
            not all(isinstance(t, fmpq) for t in y) and not self._distance(node) > 0
        )
        return ZERO if inside and weight >= ZERO else NAN

    def _sup(self, node: Node) -> Real:
        if node.value:
            self.setting.need_bounded(f"the {node.value}")
        low, high = self.setting.domain.greatest(self[node.args[0]])
        return high if low is high else hull(low, high)

    def _gap_ends(self, node: Node) -> tuple[Real, Real]:
        setting = self.setting
        domain, radius = setting.domain, setting.radius
        if radius is None:
            setting.need_bounded("the gap")
        x, regret, total, outside = map(self.__getitem__, node.args)
        if not all(map(is_finite, (outside, *x, *(regret.g or ())))):
            return NAN, NAN
        above = gap_from_above(domain, regret, total, radius) if setting.monotone else NAN
        thorough = self.k in (1, 4, 16, 64, self.run.steps)
        return gap_from_below(setting.problem.F, domain, x, regret.g or x, radius, thorough), above


_READERS: dict[str, Callable[[Place, Node], Any]] = {
    "number": lambda place, node: node.value,
    "u": lambda place, node: place.setting.u,
    "recorded": lambda place, node: place.run.recorded[node.value](place.k),
    "at": lambda place, node: place._moved(node)[node.args[0]],
    "F": lambda place, node: place.setting.F(place._point(node.args[0])),
    "J": lambda place, node: place._taylor(node, 1).jacobian(place.setting.u.o),
    "project": lambda place, node: place.setting.domain.project(place[node.args[0]]),
    "gap": lambda place, node: hull(*place._gap_ends(node)),
    "constant": Place._constant,
    "running": Place._running,
    "over": Place._over,
    "best": Place._best,
    "square": Place._square,
    "taylor": Place._expansion,
    "distance": Place._distance,
    "member": Place._member,
    "sup": Place._sup,
}
