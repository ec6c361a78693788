"""Recompute Algorithm 1's state from a trace's x_k and λ_k, in rationals and balls."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from instances.arithmetic.reals import (
    HALF,
    ZERO,
    Point,
    Real,
    Vector,
    add,
    dot,
    height_bits,
    hull,
    is_finite,
    lightened,
    minimum,
    norm_squared,
    scale,
    subtract,
    tame,
)
from lemmas.certify.legality import Move
from lemmas.certify.trace import Step, Trace, average


@dataclass
class Sums:
    """The state after T steps from x0, counted since the last restart."""

    x0: Point
    s: Vector
    v: Vector  # v_{T+1}
    weighted_x: Vector  # Σλ_k x_k
    T: int = 0
    weights: Real = ZERO  # Σλ_k
    progress: Real = ZERO  # Σλ_k⟨F(x_k), x_k − x0⟩
    squares: Real = ZERO  # Σ‖x_k − v_k‖²
    L: fmpq = ZERO  # the largest L_k

    @staticmethod
    def at(x0: Point) -> "Sums":
        return Sums(x0, [ZERO] * len(x0), x0, [ZERO] * len(x0))

    @cached_property
    def travel(self) -> Vector:
        return subtract(self.v, self.x0)

    @cached_property
    def energy(self) -> Real:
        """The Lyapunov function E_T, whose maximum is attained at v_{T+1}."""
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
    move: Move
    F_x: Vector
    residue: Real
    best_residue: Real  # of the iterate with the least ‖x_k − v_k‖ since the last restart
    before: Sums
    after: Sums
    restart_follows: bool


def precisions(trace: Trace) -> list[tuple[int, bool]]:
    """The passes to try in turn, as bits and whether rationals stay exact."""
    sizes = (height_bits((*step.x, step.weight or ZERO)) for step in trace.steps)
    bits = max(height_bits(trace.problem.start), max(sizes, default=0), 64) + 64
    return [(bits, False), (2 * bits, True), (4 * bits + 1024, True), (8 * bits + 16384, True)]


def replay(trace: Trace, exact: bool) -> Iterator[Prefix]:
    """It ends early where F is undefined or λ ≤ 0, since nothing after that has a meaning."""
    X, F = trace.problem.X, trace.problem.F
    lift: Callable[[Vector], Vector] = list if exact else lightened
    sums, epoch = Sums.at(trace.problem.start), list[Step]()
    best: tuple[Real, Real] = ZERO, ZERO
    for number, step in enumerate(trace.steps, 1):
        if step.restart and epoch:
            sums, epoch = Sums.at(restart_point(trace, epoch)), []
        feasible = X.contains(step.x)
        x, L = step.x if feasible else X.nearby(step.x), step.lipschitz or trace.lipschitz
        epoch.append(replace(step, x=x))
        h, lifted = lift(subtract(x, sums.v)), lift(x)
        taylor = F.taylor(lift(sums.v), trace.order - 1).value(h)
        move, F_x = Move(X, trace.variant, L, x, h, taylor), F.value(lifted)
        if not all(map(is_finite, (*taylor, *F_x))):
            yield Prefix(number, step, feasible, move, F_x, ZERO, ZERO, sums, sums, False)
            return
        residue, before, weight = X.residue(F_x, x), sums, step.weight
        if sums.T == 0 or move.r_squared < best[0]:
            best = move.r_squared, residue
        elif not move.r_squared > best[0]:
            best = minimum(move.r_squared, best[0]), hull(residue, best[1])
        if weight is not None and weight > 0:
            s = [tame(s_i) for s_i in subtract(sums.s, scale(weight, F_x))]
            sums = Sums(
                sums.x0,
                s,
                X.project(add(sums.x0, s)),
                [tame(w) for w in add(sums.weighted_x, scale(weight, lifted))],
                sums.T + 1,
                tame(sums.weights + weight),
                tame(sums.progress + weight * dot(F_x, subtract(lifted, sums.x0))),
                tame(sums.squares + move.r_squared),
                max(sums.L, L),
            )
        follows = number < len(trace.steps) and trace.steps[number].restart
        yield Prefix(number, step, feasible, move, F_x, residue, best[1], before, sums, follows)
        if sums is before:
            return


def restart_point(trace: Trace, epoch: Sequence[Step]) -> Point:
    return average(epoch) if trace.restart and trace.restart.output == "average" else epoch[-1].x


def last_epoch(steps: Sequence[Step]) -> Sequence[Step]:
    return steps[max((k for k, step in enumerate(steps) if step.restart), default=0) :]
