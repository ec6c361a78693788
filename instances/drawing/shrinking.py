"""Simplify a failing draw. Hypothesis shrinks only what it drew itself, and not within a budget."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from instances.drawing.choices import MAX_NOTCHES, Build, Drawn, Name, built, changed

T = TypeVar("T")

TRIES = 100
_SIZES = ("steps", "dimension")  # lowered first, since every later try is then cheaper


def shrink(build: Build[T], failing: Drawn[T], fails: Callable[[T], bool], tries: int = TRIES) -> T:
    """The simplest value that was found to fail, with at most `tries` calls of `fails`."""
    shrinker = _Shrinker(build, failing, fails, tries)
    before = None
    while before != shrinker.best.made:
        before = shrinker.best.made
        for label in _SIZES:
            shrinker.lower((label, 0))
        for label in dict.fromkeys(label for label, _ in shrinker.best.made):
            shrinker.attempt({name: 0 for name in shrinker.best.made if name[0] == label})
        for name in list(shrinker.best.made):
            shrinker.attempt({name: 0})
        for notches in (MAX_NOTCHES, MAX_NOTCHES // 2, MAX_NOTCHES // 10):
            for name, (value, _, is_knob) in list(shrinker.best.made.items()):
                if is_knob and abs(value) % (MAX_NOTCHES // 10):
                    shrinker.attempt({name: round(value / notches) * notches})
    return shrinker.best.value


class _Shrinker(Generic[T]):
    def __init__(
        self, build: Build[T], failing: Drawn[T], fails: Callable[[T], bool], tries: int
    ) -> None:
        self.best, self._build, self._fails, self._tries = failing, build, fails, tries
        self._tried = [failing.made]

    def attempt(self, values: Mapping[Name, int]) -> bool:
        made = changed(self.best.made, values)
        if made in self._tried or self._tries <= 0:
            return False
        candidate = built(self._build, lambda options: 0, made)
        self._tried += [made, candidate.made]
        self._tries -= 1
        if self._fails(candidate.value):
            self.best = candidate
        return self.best is candidate

    def lower(self, name: Name) -> None:
        """Bisect, beginning with the simplest option."""
        passing = -1
        while name in self.best.made and passing + 1 < (failing := self.best.made[name].value):
            value = (passing + failing) // 2 if passing >= 0 else 0
            if not self.attempt({name: value}):
                passing = value
