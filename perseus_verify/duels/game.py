"""`duel`: a first run that makes up the problem, a certificate, and a second run on the result."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from instances.arithmetic.exclusive import exclusive
from instances.arithmetic.numerals import (
    counted,
    decimal_text,
    exact_text,
    fraction,
    integer,
    rational,
    rounded,
)
from instances.arithmetic.reals import ONE, Point, Vector, precision
from instances.constructions.adversary import Adversary
from instances.constructions.hidden import Design
from instances.errors import MAX_DIMENSION, InputError, field, quoted
from instances.operators.chain import ChainOperator
from instances.operators.directions import Directions
from instances.problem import Problem
from instances.reading.problems import read_order
from instances.reading.tables import choice
from lemmas.certify.verdict import ClaimResult
from lemmas.lower_bound.duels import SETTINGS, Finished, certify
from perseus_verify.driver.interface import Runnable
from perseus_verify.duels.players import play_built_in, play_function
from perseus_verify.duels.referee import Foul, Referee, RefereedCase, same
from perseus_verify.harness.case import ARITHMETICS, Case
from perseus_verify.harness.loading import load_function
from perseus_verify.harness.patience import read_patience
from perseus_verify.methods import METHODS, method_named

Player = Callable[[Case], Any] | Runnable


@dataclass(frozen=True, repr=False)
class Duel:
    """A lost duel. All its numbers are exact, and `bound` and `floor` are rounded down.

    problem   the finished problem, and `case` an ordinary case for it
    x         the method's output
    witness   the point of X that shows x to be poor; in the uniformly monotone setting, beside x*
    bound     at most x's gap, its residue, or its distance from x*, by setting
    floor     what the setting's theorem promises for `bound`, and `claim` the verdict on that
    calls     how many the method was allowed, and `asked` how many it made
    """

    setting: str
    problem: Problem
    case: Case
    x: tuple[Fraction, ...]
    witness: tuple[Fraction, ...]
    bound: Fraction
    floor: Fraction
    claim: ClaimResult
    lipschitz: Fraction
    diameter: Fraction
    mu: Fraction | None
    calls: int
    asked: int

    def to_dict(self) -> dict[str, object]:
        def text(number: Fraction) -> str:
            return exact_text(rational(number))

        numbers = ("bound", "floor", "lipschitz", "diameter", "mu")
        return {
            "setting": self.setting,
            "order": self.case.order,
            "calls": self.calls,
            "asked": self.asked,
            "measure": SETTINGS[self.setting].measure,
            **{key: None if (n := getattr(self, key)) is None else text(n) for key in numbers},
            "claim": self.claim.id,
            "verdict": self.claim.verdict,
            "x": list(map(text, self.x)),
            "witness": list(map(text, self.witness)),
        }

    def __repr__(self) -> str:
        bound, measure = (
            decimal_text(rational(self.bound), 4, "down"),
            SETTINGS[self.setting].measure,
        )
        return f"<Duel: after {counted(self.asked, 'call')} the {measure} is at least {bound}>"


@exclusive()
def duel(
    method: Player | str,
    order: int,
    calls: int,
    setting: str = "monotone",
    *,
    arithmetic: str = "exact",
    patience: float = 30,
    progress: Callable[[int, int], None] | None = None,
) -> Duel:
    """Play a deterministic method against a problem that is made up as it asks.

    method      a function of a `Case`, as for `assert_sound`; a `Method`; or a built-in one's name
    order       p: the problem has L = 1 for this order
    calls       the distinct points at which it may ask for F and its derivatives
    setting     "monotone", "minty" or "uniformly-monotone"
    arithmetic  "exact" gives a function mpmath numbers, and "float64" floats
    patience    the seconds for which a function may go on without asking at a new point
    progress    called after each call of both runs, with the calls made and the calls planned
    """
    with field("setting"):
        setting = choice(setting, SETTINGS)
    with field("order"):
        order = read_order(order)
    with field("arithmetic"):
        arithmetic = choice(arithmetic, ARITHMETICS)
    seconds = read_patience(patience)
    with field("calls"):
        design = SETTINGS[setting].design(order, integer(calls, 1, most_calls(setting, order)))
    with field("method"):
        game = _Game(_player(method), setting, design, arithmetic, seconds, progress)
    try:
        with field("method"):
            return game.played()
    except Foul as foul:
        when = (
            f"after {counted(game.calls_so_far, 'call')}" if game.calls_so_far else "at the start"
        )
        when += " of its second run" * game.is_replay
        raise InputError(f"method: {when}, {foul}") from foul.__cause__


def most_calls(setting: str, order: int) -> int:
    """The dimension is affine in the calls, and a problem's file has a limit on it."""
    one, two = (SETTINGS[setting].design(order, calls).dimension for calls in (1, 2))
    return 1 + (MAX_DIMENSION - one) // (two - one)


def _player(method: object) -> Player:
    if isinstance(method, str):
        return load_function(method) if ":" in method else method_named(choice(method, METHODS))()
    if isinstance(method, Runnable) or callable(method):
        return method
    raise InputError(f"expected a function of a case, a Method or a name, got {quoted(method)}")


@dataclass
class _Game:
    method: Player
    setting: str
    design: Design
    arithmetic: str
    patience: float
    progress: Callable[[int, int], None] | None
    calls_so_far: int = 0
    is_replay: bool = False

    def played(self) -> Duel:
        design = self.design
        directions = Directions(len(design.target), design.dimension)
        asked, x = self._make_up(directions)
        F = ChainOperator(design.links, directions)
        target = design.target_in(F)
        problem = design.problem(self.setting, F, None if any(F.value(target)) else target)
        self._replay(directions, asked, x)
        witness = design.witness(F, problem.X, x, target)
        finished = Finished(problem, design.links.order, ONE, design.calls, asked, x, witness)
        bound, floor, claim = certify(SETTINGS[self.setting], finished)
        with precision(64):
            bound, floor = (rounded(number, 12, "down") for number in (bound, floor))
        return Duel(
            self.setting,
            problem,
            self._case(Case, problem),
            tuple(map(fraction, x)),
            tuple(map(fraction, witness)),
            fraction(bound),
            fraction(floor),
            claim,
            fraction(finished.lipschitz),
            fraction(finished.diameter),
            fraction(design.mu) if design.mu else None,
            design.calls,
            len(asked),
        )

    def _make_up(self, directions: Directions) -> tuple[list[Vector], Point]:
        adversary = Adversary(directions, self.design.calls + 1)

        def hide(point: Vector, _: int) -> None:
            adversary.avoid(point)
            adversary.reveal()

        asked, x = self._run(directions, hide)
        adversary.avoid(x)
        while len(directions.rows) < directions.count:
            adversary.reveal()
        return asked, x

    def _replay(self, directions: Directions, asked: list[Vector], x: Point) -> None:
        """The answers are the same, so only the method can make this run differ."""
        cause = "so it is random or keeps state between runs. Seed it, or reset it, as it starts"

        def compare(point: Vector, k: int) -> None:
            if k >= len(asked) or not same(point, asked[k]):
                raise Foul(f"it asked at another point than in its first, {cause}")

        self.is_replay = True
        again, output = self._run(directions, compare)
        if len(again) < len(asked) or output != x:
            raise Foul(f"it ended otherwise than in its first, {cause}")

    def _run(
        self, directions: Directions, on_call: Callable[[Vector, int], None]
    ) -> tuple[list[Vector], Point]:
        design, self.calls_so_far = self.design, 0

        def counting(point: Vector, k: int) -> None:
            try:
                on_call(point, k)
            except InputError as error:
                raise Foul(str(error)) from None
            self.calls_so_far = k + 1
            if self.progress:
                self.progress(design.calls * self.is_replay + k + 1, 2 * design.calls)

        referee = Referee(design.links, directions, design.calls, counting)
        case = self._case(RefereedCase, design.problem(self.setting, referee))
        if isinstance(self.method, Runnable):
            return referee.asked, play_built_in(self.method, case, referee)
        return referee.asked, play_function(self.method, case, referee, self.patience)

    def _case(self, kind: type[Case], problem: Problem) -> Case:
        """Its output is the kind that the setting's upper bound is about."""
        design, number = self.design, float if self.arithmetic == "float64" else Fraction
        output = "average" if problem.known.monotone else "best"
        mu = number(fraction(design.mu)) if design.mu else None
        order, steps = design.links.order, design.calls
        return kind(problem, order, number(1), steps, output, mu=mu, arithmetic=self.arithmetic)
