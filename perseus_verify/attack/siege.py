"""`assert_sound` for a user's own formulas: blind draws first, and then climbs on each claim."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random

from flint import fmpq

from instances.drawing.blueprints import Style
from instances.drawing.choices import Build, Drawn, built
from instances.drawing.shrinking import shrink
from instances.errors import InputError
from instances.problem import Problem
from instances.reading.files import PathLike
from perseus_verify.attack.held import Held
from perseus_verify.attack.lemma import Lemma
from perseus_verify.attack.tally import LemmaCoverage
from perseus_verify.harness.case import Case, NoConstant
from perseus_verify.harness.cases import USUAL_STEPS, own_case
from perseus_verify.harness.climbing import Climb, Climber
from perseus_verify.harness.drawn_runs import with_saved_trace
from perseus_verify.harness.patience import Impatient

# Runs for each of `examples`: blind ones of each kind, and the length of each climb.
_BLIND, _CLIMB, _LONG_CLIMB = 6, 25, 8
_STYLES: tuple[Style, ...] = ("rich", "spinning", "slow", "bent")


class Unchecked(InputError, AssertionError):
    """A formula was decided by no run. The test fails, and its input is the likely cause."""


@dataclass
class Siege:
    """All the runs of one order."""

    lemma: Lemma
    coverage: LemmaCoverage
    shrink_tries: int
    save_to: PathLike

    def __post_init__(self) -> None:
        self.here = LemmaCoverage(self.lemma.formulas)
        self._voids: list[InputError] = []
        self._early: list[str] = []

    def on_problems(self, problems: Sequence[Problem]) -> None:
        lemma = self.lemma
        own = partial(own_case, order=lemma.order, steps=lemma.steps, arithmetic=lemma.arithmetic)
        for problem in problems:
            build = partial(own, problem=problem)
            self._try(lemma, build, built(build, Random(0).randrange))
        self._require_decisions()
        self._warn_of_doubts()

    def on_draws(self, examples: int, seed: object) -> None:
        self.lemma.require_meaning()
        random = Random(str((seed, self.lemma.order)))
        for lemma in self._blind(examples):
            if lemma.pliant or not any(isinstance(void, NoConstant) for void in self._voids):
                self._try(lemma, lemma.build, built(lemma.build, random.randrange))
        self._require_decisions()
        for claim in self.lemma.formulas.claims:
            for number, height in enumerate(("margin", "ratio", "margin")):
                self._climb(
                    self.lemma.climbing(claim, height), (seed, claim, number), _CLIMB * examples
                )
            late = replace(self.lemma.climbing(claim, "late"), steps=self.lemma.steps)
            self._climb(late, (seed, claim), _LONG_CLIMB * examples)
        self._warn_of_doubts()

    def _warn_of_doubts(self) -> None:
        doubts = [
            f"{name!r} is in doubt {self._on(n)}. On one, {why}."
            for name, (n, why) in self.here.doubts.items()
        ]
        for doubt in doubts + ([self._early_ends()] if self._early else []):
            warnings.warn(doubt, stacklevel=4)

    def _on(self, runs: int) -> str:
        tried = self.here.runs + len(self._voids)
        return f"on {runs:,} of the {tried:,} runs of order {self.lemma.order}"

    def _early_ends(self) -> str:
        runs = self._on(len(self._early))
        return f"Judging ends early, and not at a solution, {runs}. On one, {self._early[0]}."

    def _blind(self, examples: int) -> Iterator[Lemma]:
        """Small runs come first, so that most faults show on one."""
        lemma = self.lemma
        small = replace(lemma.climbing(None), steps=min(lemma.steps, USUAL_STEPS))
        for _ in range(_BLIND * examples):
            yield from (small, replace(small, pliant=False))
        for n in range(examples):
            styled = replace(lemma.blueprint, style=_STYLES[n % len(_STYLES)], widest=n % 2 == 0)
            yield from (lemma, replace(lemma, pliant=False, blueprint=styled))

    def _climb(self, lemma: Lemma, seed: object, runs: int) -> None:
        climber = Climber(Climb(lemma, seed, runs))
        for trial in climber.trials(runs):
            climber.tell(trial.made, self._try(lemma, lemma.build, trial).height)

    def _try(self, lemma: Lemma, build: Build[Case], trial: Drawn[Case]) -> Held:
        __tracebackhide__ = True
        held = lemma.hold(trial.value)
        if held.failures:
            smallest = self._smallest(lemma, build, trial, held)
            lines = [*lemma.explained(smallest), *_if_rounding(lemma, held, smallest)]
            shows = bool(smallest.report and smallest.report.failures)
            message = with_saved_trace(lines, smallest.trace, self.save_to, shows)
            raise AssertionError(message) from smallest.yielded.error
        self._early += filter(None, [held.yielded.ends_early])
        if held.void:
            self._voids.append(held.void)
        else:
            self.coverage.see(held)
            self.here.see(held)
        return held

    def _smallest(self, lemma: Lemma, build: Build[Case], trial: Drawn[Case], first: Held) -> Held:
        failed = [first]

        def fails_alike(smaller: Case) -> bool:
            held = lemma.hold(smaller)
            if held.failures and held.failures[0].culprit == first.failures[0].culprit:
                failed.append(held)
            return failed[-1] is held

        if not isinstance(first.yielded.error, Impatient):
            shrink(build, trial, fails_alike, self.shrink_tries)
        return failed[-1]

    def _require_decisions(self) -> None:
        if not self.here.runs:
            raise Unchecked(str(self._voids[0]))
        if 2 * len(self._early) > self.here.runs + len(self._voids):
            raise Unchecked(self._early_ends())
        for name in self.here.unchecked:
            formulas = {**self.lemma.formulas.rules, **self.lemma.formulas.claims}
            raise Unchecked(
                f"No run of order {self.lemma.order} decided {name!r}, which is "
                f"{formulas[name]!r}: {self.here.obstacles[name]}."
            )


def _if_rounding(lemma: Lemma, *failed: Held) -> Iterator[str]:
    """A larger allowance, if it is seen to excuse these runs."""
    for digits in (9, 6):
        wider = (replace(held.trace, rounding=fmpq(1, 10**digits)) for held in failed)
        again = map(lemma.judged, (held.yielded for held in failed), wider)
        if not any(held.failures for held in again):
            yield (
                f"With rounding=1e-{digits} this run passes, so the cause may be rounding or an "
                "inner solver's tolerance."
            )
            return
