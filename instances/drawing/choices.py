"""The named choices behind a drawn value. Chance or Hypothesis makes them; a search varies them.

Each is an index into a list whose first entry is the simplest. The lists that Hypothesis sees stay
below 100 entries: it mixes constants from loaded modules into wider ranges, and a seed would then
give different problems in different processes.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from random import Random
from typing import Generic, NamedTuple, TypeVar

import hypothesis
from flint import fmpq
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st
from hypothesis.strategies import DrawFn

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import ONE

T = TypeVar("T")
Name = tuple[str, int]  # a label, and how many choices had it before

_NOTCH = fmpq(21, 20)
MAX_NOTCHES = 200
SCALE = "scale"  # the label of the choices on which no true claim's tightness depends
_MAX_ROUNDS = 20


class Pick(NamedTuple):
    value: int
    options: int | None  # None for a dial or a knob, which count notches
    is_knob: bool = False


Made = Mapping[Name, Pick]


class Choices:
    """Repeats the choices in `given`, and asks `pick` for an index wherever there is none."""

    def __init__(self, pick: Callable[[int], int], given: Made | None = None) -> None:
        self._pick, self._given, self._uses = pick, given or {}, Counter[str]()
        self.made: dict[Name, Pick] = {}

    def _next(
        self, label: str, options: int | None, fresh: Callable[[], int], is_knob: bool = False
    ) -> int:
        name = label, self._uses[label]
        self._uses[label] += 1
        value = self._given[name].value if name in self._given else fresh()
        low, high = (0, options - 1) if options else (-MAX_NOTCHES, MAX_NOTCHES)
        self.made[name] = Pick(max(low, min(high, value)), options, is_knob)
        return self.made[name].value

    def among(self, label: str, options: Sequence[T]) -> T:
        count = len(options)
        return options[self._next(label, count, lambda: self._pick(count)) if count > 1 else 0]

    def integer(self, label: str, low: int, high: int) -> int:
        """The simplest is the one nearest to 0."""
        return self.among(label, sorted(range(high, low - 1, -1), key=abs))

    def most(self, label: str, low: int, high: int) -> int:
        """It is `high` in a draw, and only shrinking lowers it."""
        return low + self._next(label, high - low + 1, lambda: high - low)

    def flag(self, label: str) -> bool:
        return self.among(label, (False, True))

    def dial(self, label: str) -> fmpq:
        """A positive factor. It is 1 in a draw, and only a search turns it."""
        notches = self._next(label, None, lambda: 0)
        return rounded(_NOTCH**notches, 3) if notches else ONE

    def knob(self, label: str) -> fmpq:
        """A number from −1 to 1, on a grid so fine that a search can follow a slope."""

        def fresh() -> int:
            return ((index := self._pick(2 * MAX_NOTCHES + 1)) + 1) // 2 * (1 if index % 2 else -1)

        return fmpq(self._next(label, None, fresh, True), MAX_NOTCHES)


Build = Callable[[Choices], T]


class Drawn(NamedTuple, Generic[T]):
    value: T
    made: Made


def built(build: Build[T], pick: Callable[[int], int], given: Made | None = None) -> Drawn[T]:
    choices = Choices(pick, given)
    return Drawn(build(choices), choices.made)


@st.composite
def drawn(draw: DrawFn, build: Build[T]) -> T:
    return built(build, lambda options: draw(st.integers(0, options - 1))).value


def distinct_draws(
    build: Build[T], count: int, seed: object, key: Callable[[T], Hashable], seen: set[Hashable]
) -> list[Drawn[T]]:
    """Draws whose keys are not in `seen`, which gains them. Fewer only if there are no more.

    Hypothesis has no part in them, so they can be made inside one of its tests.
    """
    random, found = Random(str(seed)), list[Drawn[T]]()
    for _ in range(_MAX_ROUNDS * count):
        if len(found) == count:
            break
        result = built(build, random.randrange)
        if (name := key(result.value)) not in seen:
            seen.add(name)
            found.append(result)
    return found


def seeded(
    seed: object, count: int, phases: Sequence[Phase]
) -> Callable[[Callable[[], None]], Callable[[], None]]:
    """Settings under which a test's examples depend on the seed and Hypothesis's version alone."""
    settings = hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        phases=phases,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    return lambda test: hypothesis.seed(str(seed))(settings(test))


def changed(made: Made, values: Mapping[Name, int]) -> Made:
    return {name: old._replace(value=values.get(name, old.value)) for name, old in made.items()}
