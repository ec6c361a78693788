"""Climb towards a claim's tightest run: draw a few, and then keep varying the best one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from random import Random

from instances.arithmetic.exclusive import exclusive
from instances.drawing.blueprints import SCALE
from instances.drawing.choices import Build, Drawn, Made, built, changed, distinct_draws
from instances.drawing.shrinking import shrink
from lemmas.certify.variant import VariantLike
from perseus_verify.checking import examine
from perseus_verify.harness.drawn_runs import Trial, certified_tightness, trials

_BLIND_SHARE = 4  # one in so many of a climb's runs is drawn blind, before the others
_MAX_REPEATS = 200


@dataclass(frozen=True)
class Climb:
    """A climb of `length` runs, as it stands after `done` of them. It can move between workers."""

    claim: str
    order: int
    variant: VariantLike
    seed: tuple[int, int]
    length: int
    done: int = 0
    top: tuple[Fraction, Made] | None = None
    seen: frozenset[tuple[bytes, str]] = frozenset()


@dataclass(frozen=True)
class Leg:
    """Some runs of a climb: the violating one if there is one, and else the tightest."""

    climb: Climb
    fingerprints: tuple[str, ...]
    tightness: Fraction | None = None
    failures: tuple[str, ...] = ()
    trace: dict[str, object] | None = None


@exclusive()  # a Dask worker's threads share one precision
def advance(climb: Climb, runs: int) -> Leg:
    build, top, seen = trials(climb.claim, climb.order, climb.variant), climb.top, set(climb.seen)
    random, leg, fingerprints = Random(str((climb.seed, climb.done))), Leg(climb, ()), []

    def candidates() -> Iterator[Drawn[Trial]]:
        blind = max(0, -(-climb.length // _BLIND_SHARE) - climb.done)
        seed = climb.seed, climb.done
        yield from distinct_draws(build, min(blind, runs), seed, Trial.problem_key, set())
        for _ in range(_MAX_REPEATS * runs):
            yield _neighbour(build, top[1], random) if top else built(build, random.randrange)

    for trial in islice(_unseen(candidates(), seen), runs):
        trace, report = examine(trial.value.run())
        fingerprints.append(report.fingerprint)
        if report.failures:
            smallest = shrink(build, trial, lambda other: bool(examine(other.run())[1].failures))
            trace, report = examine(smallest.run())
            found = report.claims[climb.claim].tightness
            leg = Leg(climb, (), found, tuple(report.failures), trace.to_dict())
            break
        tightness = certified_tightness(report, climb.claim)
        # An equal one is taken too, so that the climb drifts across plateaus.
        if tightness is not None and (top is None or tightness >= top[0]):
            top, leg = (tightness, trial.made), Leg(climb, (), tightness, (), trace.to_dict())
    climb = replace(climb, done=climb.done + runs, top=top, seen=frozenset(seen))
    return replace(leg, climb=climb, fingerprints=tuple(fingerprints))


def _unseen(
    candidates: Iterator[Drawn[Trial]], seen: set[tuple[bytes, str]]
) -> Iterator[Drawn[Trial]]:
    for candidate in candidates:
        case, method = candidate.value
        settings = case.lipschitz, case.steps, method.solver, method.step_size
        key = candidate.value.problem_key(), repr(settings)
        if key not in seen:
            seen.add(key)
            yield candidate


def _neighbour(build: Build[Trial], made: Made, random: Random) -> Drawn[Trial]:
    """One to three choices change. Each label is as likely as another, however often it is used."""
    labels = sorted({label for label, _ in made} - {SCALE, "output"})
    labels += [label for (label, _), choice in made.items() if choice.options is None] * 2
    values = {}
    for label in random.sample(labels, random.choice((1, 1, 2, 3))):
        name = random.choice([name for name in made if name[0] == label])
        value, options = made[name]
        turn = random.choice((-1, 1)) * random.choice((1, 3, 8, 20, 50))
        values[name] = random.randrange(options) if options else value + turn
    return built(build, random.randrange, changed(made, values))
