"""Climb towards a claim's tightest run: draw a few, and then keep varying the best one."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Any, NamedTuple, Protocol

from instances.arithmetic.exclusive import exclusive
from instances.drawing.choices import (
    SCALE,
    Choices,
    Drawn,
    Made,
    Name,
    built,
    changed,
    distinct_draws,
)
from instances.drawing.shrinking import shrink
from lemmas.certify.trace import Trace

Height = Fraction | float

_BLIND_SHARE = 4  # one in so many of a climb's runs is drawn blind, before the others
_MAX_REPEATS = 200
_TURNS = (1, 3, 8, 20, 50)  # notches


class Outcome(NamedTuple):
    """One run. `height` only steers. A `final` failure ends the search."""

    trace: Trace
    fingerprint: str
    height: Height | None = None
    tightness: Fraction | None = None
    failures: tuple[str, ...] = ()
    final: bool = False


class Quarry(Protocol):
    """A claim and a method, at one order. It can be sent to a worker."""

    @property
    def order(self) -> int: ...

    def build(self, choices: Choices) -> Any: ...

    def key(self, trial: Any) -> Hashable:
        """The same for trials that would run alike."""

    def outcome(self, trial: Any) -> Outcome: ...


@dataclass(frozen=True)
class Climb:
    """A climb of `length` runs, as it stands after `done` of them. It can move between workers."""

    quarry: Quarry
    seed: object
    length: int
    done: int = 0
    top: tuple[Height, Made] | None = None
    seen: frozenset[Hashable] = frozenset()


@dataclass(frozen=True)
class Leg:
    """Some runs of a climb: the failing one if there is one, and else the highest."""

    climb: Climb
    fingerprints: tuple[str, ...]
    tightness: Fraction | None = None
    failures: tuple[str, ...] = ()
    trace: dict[str, object] | None = None
    final: bool = False


class Climber:
    """It proposes trials, and is told how high each one was."""

    def __init__(self, climb: Climb) -> None:
        self.climb, self.top, self.seen = climb, climb.top, set(climb.seen)
        self._random = Random(str((climb.seed, climb.done)))
        self._stride: dict[Name, int] = {}  # the last turn of the knobs, if it gained

    def trials(self, runs: int) -> Iterator[Drawn[Any]]:
        return islice(filter(self._is_new, self._candidates(runs)), runs)

    def tell(self, made: Made, height: Height | None) -> bool:
        """Whether the trial is the new top. An equal one is, so that a climb crosses plateaus."""
        self._stride, (best, before) = {}, self.top or (None, made)
        if height is None or (best is not None and height < best):
            return False
        if best is not None and height > best and before.keys() == made.keys():
            turned = (name for name in made if made[name].is_knob and made[name] != before[name])
            self._stride = {name: made[name].value - before[name].value for name in turned}
        self.top = height, made
        return True

    def _is_new(self, trial: Drawn[Any]) -> bool:
        is_new = (key := self.climb.quarry.key(trial.value)) not in self.seen
        self.seen.add(key)
        self._stride = self._stride if is_new else {}
        return is_new

    def _candidates(self, runs: int) -> Iterator[Drawn[Any]]:
        climb, pick = self.climb, self._random.randrange
        build, blind = climb.quarry.build, max(0, -(-climb.length // _BLIND_SHARE) - climb.done)
        seed = climb.seed, climb.done
        yield from distinct_draws(build, min(blind, runs), seed, climb.quarry.key, set())
        for _ in range(_MAX_REPEATS * runs):
            yield built(build, pick, self.top and changed(self.top[1], self._move(self.top[1])))

    def _move(self, made: Made) -> dict[Name, int]:
        random, knobs = self._random, [name for name in made if made[name].is_knob]
        if self._stride:
            return {name: made[name].value + 2 * turn for name, turn in self._stride.items()}
        if knobs and random.randrange(4):
            count, size = random.choice((1, 1, 2, 3, len(knobs))), random.choice((*_TURNS[1:], 150))
            turned = random.sample(knobs, min(count, len(knobs)))
            size = size if count <= 3 else size // 3 + 1
            return {name: made[name].value + round(random.gauss(0, size)) for name in turned}
        # One to three choices change. Each label is as likely as another, however often it is used.
        labels = sorted({name[0] for name in made.keys() - knobs} - {SCALE, "output"})
        labels += [name[0] for name in made if made[name].options is None and not knobs] * 2
        values = {}
        for label in random.sample(labels, min(len(labels), random.choice((1, 1, 2, 3)))):
            name = random.choice([name for name in made if name[0] == label])
            value, options, _ = made[name]
            turn = random.choice((-1, 1)) * random.choice(_TURNS)
            values[name] = random.randrange(options) if options else value + turn
        return values


@exclusive()  # a Dask worker's threads share one precision
def advance(climb: Climb, runs: int) -> Leg:
    quarry, climber, best, fingerprints = climb.quarry, Climber(climb), None, []
    for trial in climber.trials(runs):
        outcome = quarry.outcome(trial.value)
        fingerprints.append(outcome.fingerprint)
        if outcome.final:
            smallest = quarry.outcome(
                shrink(quarry.build, trial, lambda t: quarry.outcome(t).final)
            )
            best = smallest if smallest.final else outcome  # a random method may not fail twice
            break
        if climber.tell(trial.made, outcome.height):
            best = outcome
    climb = replace(climb, done=climb.done + runs, top=climber.top, seen=frozenset(climber.seen))
    return _ending_on(best, Leg(climb, tuple(fingerprints)))


def simplified(leg: Leg) -> Leg:
    """With its top run made as small as it can be without losing any tightness."""
    quarry, top, least = leg.climb.quarry, leg.climb.top, leg.tightness
    if leg.final or top is None or least is None:
        return leg

    def is_as_tight(trial: Any) -> bool:
        outcome = quarry.outcome(trial)
        # A run without a height has only ties, such as 0 ≤ 0.
        return (
            not outcome.final and outcome.height is not None and (outcome.tightness or 0) >= least
        )

    smallest = shrink(quarry.build, built(quarry.build, lambda options: 0, top[1]), is_as_tight)
    return _ending_on(quarry.outcome(smallest), leg) if is_as_tight(smallest) else leg


def _ending_on(best: Outcome | None, leg: Leg) -> Leg:
    if best is None:
        return leg
    found = best.tightness, best.failures, best.trace.to_dict(), best.final
    return Leg(leg.climb, leg.fingerprints, *found)
