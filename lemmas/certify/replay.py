"""Recompute a method's state from a trace's x_k and λ_k, in rationals and balls."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from instances.arithmetic.reals import (
    HALF,
    NAN,
    ZERO,
    Point,
    Real,
    Vector,
    add,
    at_most,
    distance_squared,
    dot,
    height_bits,
    hull,
    lightened,
    minimum,
    norm,
    norm_squared,
    scale,
    subtract,
    tame,
    upper,
    widen,
)
from instances.sets import ConvexSet
from lemmas.certify.legality import Move
from lemmas.certify.trace import Step, Trace, average


@dataclass
class Sums:
    """The state after T steps from x0, counted since the last restart."""

    x0: Vector
    s: Vector  # −Σλ_k F(x_k)
    peak: Vector  # the projection of x0 + s
    v: Vector  # v_{T+1}, which is the peak under the dual update
    weighted_x: Vector  # Σλ_k x_k
    T: int = 0
    weights: Real = ZERO  # Σλ_k
    progress: Real = ZERO  # Σλ_k⟨F(x_k), x_k − x0⟩
    squares: Real = ZERO  # Σ‖x_k − v_k‖²
    gains: Real = ZERO  # Σ ½‖v_{k+1} − v_k‖² − λ_k⟨F(x_k), x_k − v_{k+1}⟩
    L: fmpq = ZERO  # the largest L_k

    @staticmethod
    def at(x0: Vector) -> "Sums":
        return Sums(x0, [ZERO] * len(x0), x0, x0, [ZERO] * len(x0))

    @cached_property
    def travel(self) -> Vector:
        return subtract(self.peak, self.x0)

    @cached_property
    def energy(self) -> Real:
        """The Lyapunov function E_T, whose maximum is attained at the peak."""
        return dot(self.s, self.travel) - HALF * norm_squared(self.travel)

    @cached_property
    def average(self) -> Vector:
        return scale(1 / self.weights, self.weighted_x)


@dataclass
class Prefix:
    """One step, with the state before and after it. A step without λ leaves the state alone."""

    number: int
    step: Step
    feasible: bool  # if not, the nearest point of X stands in for x, since F lives on X
    move: Move  # under a contract it has no Taylor model
    F_x: Vector
    before: Sums
    after: Sums
    undefined: str | None = None  # the component of F, if one has no value here
    residue: Real = NAN  # on a bounded set
    may_be_best: bool = False  # whether ‖x_k − v_k‖ may be the least since the last restart
    best_residue: Real = NAN  # of the iterate that has that least length
    restart_follows: bool = False

    @property
    def counts(self) -> bool:
        """Whether the step is one of the T that the claims speak of."""
        return self.after is not self.before

    @property
    def solved(self) -> bool | None:
        X, x = self.move.X, self.move.x
        if self.undefined:
            return None
        error = self.residue if X.bounded else distance_squared(x, X.project(subtract(x, self.F_x)))
        return at_most(error, ZERO)


def precisions(trace: Trace) -> list[tuple[int, bool]]:
    """The passes to try in turn, as bits and whether rationals stay exact."""
    sizes = (height_bits((*step.x, step.weight or ZERO)) for step in trace.steps)
    bits = max(height_bits(trace.problem.start), max(sizes, default=0), 64) + 64
    return [(bits, False), (2 * bits, True), (4 * bits + 1024, True), (8 * bits + 16384, True)]


class Extragradient:
    """v ← P(v − λF(x)), as a centre and a Euclidean radius.

    A projection widens no such radius, where a box fed back into it would grow at every step.
    """

    def __init__(self, X: ConvexSet, x0: Vector) -> None:
        self._X, self._radius = X, ZERO
        self._centre = x0

    def step(self, push: Vector) -> Vector:
        pushed = subtract(self._centre, push)
        image = v = [tame(y) for y in self._X.project(pushed)]
        if self._radius:
            v = self._X.project([widen(y, self._radius) for y in pushed])
        self._centre = [y if isinstance(y, fmpq) else y.mid() for y in image]
        error = norm([y.rad() for y in image if not isinstance(y, fmpq)])
        self._radius += upper(error)
        return v


def replay(trace: Trace, exact: bool) -> Iterator[Prefix]:
    """It ends early where F is undefined or λ ≤ 0, since nothing after that has a meaning."""
    problem, X, F = trace.problem, trace.problem.X, trace.problem.F
    lift: Callable[[Vector], Vector] = list if exact else lightened
    # Only a run inside another method can start outside X, and it begins at the nearest point.
    start = problem.start if X.contains(problem.start) else X.project(problem.start)
    sums, epoch = Sums.at(start), list[Step]()
    best: tuple[Real, Real] = ZERO, ZERO
    for number, step in enumerate(trace.steps, 1):
        if step.restart and epoch:
            sums, epoch = Sums.at(restart_point(trace, epoch)), []
        if not epoch:
            walk = Extragradient(X, sums.x0) if trace.update == "extragradient" else None
        feasible = X.contains(step.x)
        x, L = step.x if feasible else X.nearby(step.x), step.lipschitz or trace.lipschitz
        epoch.append(replace(step, x=x))
        h, lifted = lift(subtract(x, sums.v)), lift(x)
        taylor = [] if trace.contract else F.taylor(lift(sums.v), trace.order - 1).value(h)
        move, F_x = Move(X, trace.variant, L, x, h, taylor), F.value(lifted)
        k = Prefix(number, step, feasible, move, F_x, sums, sums)
        k.undefined = problem.undefined_component(F_x) or problem.undefined_component(taylor)
        if not k.undefined:
            k.residue = X.residue(F_x, x) if X.bounded else NAN
            k.may_be_best = sums.T == 0 or not move.r_squared > best[0]
            if sums.T == 0 or move.r_squared < best[0]:
                best = move.r_squared, k.residue
            elif k.may_be_best:
                best = minimum(move.r_squared, best[0]), hull(k.residue, best[1])
            k.best_residue = best[1]
            k.restart_follows = number < len(trace.steps) and trace.steps[number].restart
            if step.weight is not None and step.weight > 0:
                k.after = sums = _advanced(sums, move, lifted, step.weight, F_x, walk)
        yield k
        if not k.counts:
            return


def _advanced(
    sums: Sums, move: Move, x: Vector, weight: fmpq, F_x: Vector, walk: Extragradient | None
) -> Sums:
    push = scale(weight, F_x)
    s = [tame(s_i) for s_i in subtract(sums.s, push)]
    peak = move.X.project(add(sums.x0, s))
    v = walk.step(push) if walk else peak
    return Sums(
        sums.x0,
        s,
        peak,
        v,
        [tame(w) for w in add(sums.weighted_x, scale(weight, x))],
        sums.T + 1,
        tame(sums.weights + weight),
        tame(sums.progress + dot(push, subtract(x, sums.x0))),
        tame(sums.squares + move.r_squared),
        tame(sums.gains + gain(sums.v, x, push, v)),
        max(sums.L, move.L),
    )


def gain(v: Vector, x: Vector, push: Vector, next_v: Vector) -> Real:
    """½‖next v − v‖² − ⟨push, x − next v⟩, where push = λF(x)."""
    return HALF * distance_squared(next_v, v) - dot(push, subtract(x, next_v))


def restart_point(trace: Trace, epoch: Sequence[Step]) -> Point:
    return average(epoch) if trace.restart and trace.restart.output == "average" else epoch[-1].x


def last_epoch(steps: Sequence[Step]) -> Sequence[Step]:
    return steps[max((k for k, step in enumerate(steps) if step.restart), default=0) :]
