"""Drive Hypothesis over runs on distinct drawn problems, and say what to do about a failure."""

import hashlib
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple, TypeVar

import hypothesis
from hypothesis import Phase
from hypothesis.strategies import SearchStrategy

from instances.arithmetic.numerals import counted, short_text
from instances.drawing.blueprints import Blueprint, draw_problem
from instances.drawing.choices import Build, Choices, drawn, seeded
from instances.errors import InputError, quoted, suggestion
from instances.reading.files import PathLike
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace
from lemmas.certify.variant import VariantLike, held_to, load_variant
from perseus_verify.checking import examine
from perseus_verify.driver.interface import Run
from perseus_verify.harness.cases import (
    SUITED,
    USUAL_STEPS,
    Case,
    draw_case,
    draw_method,
    plain_case,
    plain_key,
    problem_key,
)
from perseus_verify.harness.climbing import Outcome
from perseus_verify.methods import method_named
from perseus_verify.methods.perseus import Method
from perseus_verify.running import run

T = TypeVar("T")

SHOWN_FAILURES = 3
_LINE_WIDTH = 400


class Trial(NamedTuple):
    case: Case
    method: Method

    def run(self) -> Run:
        return self.case.run(self.method)

    def problem_key(self) -> bytes:
        return problem_key(self.case)


def trials(claim: str, order: int, variant: VariantLike) -> Build[Trial]:
    """The problems that suit a claim, with all of the built-in legal choices."""
    constants = held_to(load_variant(variant, order))

    def build(choices: Choices) -> Trial:
        case = draw_case(choices, SUITED[claim], order, constants)
        return Trial(case, draw_method(choices, variant))

    return build


@dataclass(frozen=True)
class PaperClaim:
    """A claim of the paper, as the quarry of a climb."""

    claim: str
    order: int
    variant: VariantLike

    def build(self, choices: Choices) -> Trial:
        return trials(self.claim, self.order, self.variant)(choices)

    def key(self, trial: Trial) -> Hashable:
        case, method = trial
        settings = case.lipschitz, case.steps, method.solver, method.step_size
        return trial.problem_key(), repr(settings)

    def outcome(self, trial: Trial) -> Outcome:
        return _outcome(trial.run(), self.claim)


@dataclass(frozen=True)
class MethodClaim:
    """A claim of any other method of the registry, which runs with its default options."""

    claim: str
    order: int
    method: str

    @staticmethod
    def for_orders(claim: str, method: str, orders: Sequence[int]) -> "list[MethodClaim]":
        orders = orders or [p for p in (1, 2, 3) if p in method_named(method).orders]
        known = examine(run("disc_affine", orders[0], 1, method=method))[1].claims
        if claim not in known:
            raise InputError(f"{method} has no claim {quoted(claim)}; {suggestion(claim, known)}")
        return [MethodClaim(claim, order, method) for order in orders]

    def build(self, choices: Choices) -> Case:
        problem = draw_problem(choices, self.order, "monotone", Blueprint())
        return plain_case(problem, self.order, choices.integer("steps", 1, USUAL_STEPS), "exact")

    def key(self, case: Case) -> Hashable:
        return plain_key(case)

    def outcome(self, case: Case) -> Outcome:
        return _outcome(run(case.problem, case.order, case.steps, method=self.method), self.claim)


def _outcome(made: Run, claim: str) -> Outcome:
    if not made.attempted().steps:  # it began on a solution
        return Outcome(made.trace, made.trace.fingerprint)
    trace, report = examine(made)
    failures, height = tuple(report.failures), certified_tightness(report, claim)
    tightness = report.claims[claim].tightness
    return Outcome(trace, report.fingerprint, height, tightness, failures, bool(failures))


@dataclass
class Hunt:
    """The reports of the drawn runs, the tightest certified run, and the smallest failure."""

    reports: list[Report] = field(default_factory=list)
    stopped: list[str] = field(default_factory=list)  # why a method gave up early, each time it did
    best: tuple[Fraction, Trace] | None = None
    failure: tuple[Report, Trace] | None = None


class _Failure(AssertionError):
    pass


def hunt(
    strategy: SearchStrategy[T],
    produce: Callable[[T], Run],
    claim: str,
    examples: int,
    seed: object,
    key: Callable[[T], Hashable] = repr,
) -> Hunt:
    """Check the runs of `examples` draws. One with the `key` of an earlier one is drawn anew."""
    found, seen = Hunt(), set[Hashable]()

    @seeded(seed, examples, [Phase.generate, Phase.shrink])
    @hypothesis.given(strategy)
    def attempt(value: T) -> None:
        hypothesis.assume(found.failure or key(value) not in seen)
        seen.add(key(value))
        trace, report = examine(made := produce(value))
        if not found.failure:
            found.reports.append(report)
            if made.status not in ("finished", "solved"):
                found.stopped.append(made.message)
        if report.failures:
            found.failure = report, trace  # Hypothesis runs the smallest case last
            raise _Failure
        tightness = certified_tightness(report, claim)
        if tightness is not None and (found.best is None or tightness > found.best[0]):
            found.best = tightness, trace

    with suppress(_Failure):
        attempt()
    return found


def hunt_claim(
    claim: str, order: int, examples: int, seed: object, variant: VariantLike = "paper"
) -> Hunt:
    strategy = drawn(trials(claim, order, variant))
    return hunt(strategy, Trial.run, claim, examples, (seed, claim, order), Trial.problem_key)


def certified_tightness(report: Report, claim: str) -> Fraction | None:
    result = report.claims[claim]
    return result.tightness if result.verdict == "holds" else None


def describe_failure(report: Report, trace: Trace, folder: PathLike) -> str:
    return with_saved_trace(report.failures[:SHOWN_FAILURES], trace, folder)


def with_saved_trace(
    failures: Sequence[str], trace: Trace, folder: PathLike, shows_it: bool = True
) -> str:
    """Save the trace under a name that its content decides, and say how to replay it."""
    digest = hashlib.sha256(repr(trace.to_dict()).encode()).hexdigest()[:10]
    path = Path(folder) / f"order-{trace.order}-{digest}.json"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        trace.save(path)
        replay = f"Replay it with: perseus-verify check {path}"
        replay = replay if shows_it else f"The problem and the steps before that are in {path}"
    except (OSError, InputError) as error:
        replay = f"It could not be saved ({error}). The trace is {trace.to_dict()}"
    return "\n".join([*failures, *problem_lines(trace), replay])


def problem_lines(trace: Trace) -> list[str]:
    problem, stated = trace.problem.to_dict(), trace.problem.known.describe()
    keys = [key for key in ("operator", "matrix", "offset", "set", "start") if key in problem]
    lines = [f"  {key}: {problem[key]}" for key in keys]
    lines += [f"  {key}: {stated[key]}" for key in ("solution", "mu") if key in stated]
    return [
        f"Order {trace.order}, dimension {trace.problem.X.dimension}, "
        f"L = {short_text(trace.lipschitz)}, {counted(len(trace.steps), 'step')}, on",
        *(line if len(line) <= _LINE_WIDTH else f"{line[:_LINE_WIDTH]}..." for line in lines),
    ]
