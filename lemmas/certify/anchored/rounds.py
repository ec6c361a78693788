"""One round of the anchored method, exactly: its schedule, its problem, and the pairs it tests."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from flint import fmpq

from instances.arithmetic.reals import ZERO, Point, Vector, height_bits, precision, subtract
from instances.problem import Known, Problem
from lemmas.certify.anchored.pull import Pulled
from lemmas.certify.anchored.trace import Anchor, AnchoredTrace, RoundEnd
from lemmas.certify.perseus.move import Move
from lemmas.certify.trace import Step, Trace
from lemmas.claims.anchored import HALVING, ROUNDS
from lemmas.claims.perseus import SUBPROBLEM
from lemmas.claims.stated import Frame
from lemmas.terms.evaluation import Evaluation, Setting
from lemmas.terms.sides import Sides


class Round:
    """Round `number` from the anchor point x0, after one that ended on `last` with that weight.

    The names are those of `lemmas.claims.anchored`.
    """

    def __init__(
        self,
        run: AnchoredTrace,
        anchor: Anchor,
        x0: Point,
        number: int,
        last: RoundEnd,
        weight: fmpq,
    ) -> None:
        self.run, self.anchor, self.x0, self.number = run, anchor, x0, number
        self.constants: dict[str, Any] = {
            **{"p": fmpq(run.order), "x0": x0, "sigma": anchor.sigma, "tau": anchor.slack},
            **{"R": anchor.radius, "mu": run.growth[0]},
        }
        before = {"z": last.x, "w": last.w, "Lam": weight}
        columns = {name: {number - 1: value}.__getitem__ for name, value in before.items()}
        values = Evaluation(Setting(run.problem, run.order, True), self.constants, columns, number)
        frame = Frame(ROUNDS, values, number)
        # With this many bits, no rational below is long enough to be turned into a ball.
        sizes = (weight, anchor.weight, anchor.slack, anchor.radius or ZERO, run.growth[0] or ZERO)
        with precision(run.order * height_bits(sizes) + 64):
            self.weight: fmpq = frame["next_weight"] if number > 1 else anchor.weight
            frame.give(Lam=self.weight)
            self._schedule = {
                name: frame[name] for name in ("Lam", "beta", "alpha", "slack", "room")
            }
            self.y: Point = tuple(frame["y"])
            self.guess: Point = tuple(frame["guess"])
            self.ends_restart = bool(run.restart and frame.decide(HALVING))
        assert all(isinstance(t, fmpq) for t in (*self._schedule.values(), *self.y, *self.guess))
        self.alpha: fmpq = self._schedule["alpha"]
        self._frame = frame

    @staticmethod
    def first(run: AnchoredTrace, anchor: Anchor | None = None, x0: Point = ()) -> "Round":
        x0 = x0 or run.problem.start
        return Round(
            run, anchor or run.anchor, x0, 1, RoundEnd(x0, None, w=(ZERO,) * len(x0)), ZERO
        )

    def following(self, end: RoundEnd) -> "Round":
        if self.ends_restart:
            return Round.first(self.run, self.run.shrunk(self.anchor), end.x)
        return Round(self.run, self.anchor, self.x0, self.number + 1, end, self.weight)

    @cached_property
    def G(self) -> Pulled:
        return Pulled(self.run.problem.F, self.y, self.alpha)

    @cached_property
    def problem(self) -> Problem:
        """Its start may lie outside X. A run of Algorithm 1 begins at the projection."""
        return replace(self.run.problem, F=self.G, start=self.guess, known=Known())

    def inner(self, steps: Sequence[Step] = ()) -> Trace:
        return Trace(self.problem, self.run.variant, self.run.lipschitz, steps)

    def pair(self, z: Point, w: Vector, F_z: Vector) -> Frame:
        """The round, if it were to end on z and w."""
        return self._frame.supposing(z=z, w=w, Fz=F_z, y=self.y, guess=self.guess, **self._schedule)

    def own_pair(self, move: Move, F_x: Vector) -> Frame:
        """The pair that a step offers: z = x and w = F(x) − G_v(x)."""
        return self.pair(move.x, subtract(F_x, move["model"]), F_x)

    def last_subproblem(self, move: Move) -> Sides:
        """Step 3 of Algorithm 1, for the last step. It may miss by as much as the test allows.

        Otherwise a round that starts almost on G's solution would need ever more digits.
        """
        [sides] = move.sides(SUBPROBLEM)
        return Sides(sides.small, sides.large + self._schedule["room"])
