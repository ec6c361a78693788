"""Drive Hypothesis over drawn runs: towards tight cases, and down to a small one on a failure."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import TypeVar

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st
from hypothesis.errors import Flaky
from hypothesis.strategies import SearchStrategy

from instances.arithmetic.numerals import counted
from instances.errors import InputError
from instances.reading.files import PathLike
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace, TraceLike
from lemmas.certify.variant import VariantLike
from perseus_verify.harness.cases import cases, methods
from perseus_verify.method.parts import Run
from perseus_verify.traces.checking import examine

T = TypeVar("T")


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
    produce: Callable[[T], Run | TraceLike],
    claim: str,
    examples: int,
    seed: object,
    shrink: bool = True,
) -> Hunt:
    """Check up to `examples` runs, and steer towards the tightness of `claim`."""
    found = Hunt()

    @hypothesis.seed(str(seed))
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[Phase.generate, Phase.target, *[Phase.shrink] * shrink],
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def attempt(drawn: T) -> None:
        made = produce(drawn)
        trace, report = examine(made)
        if not found.failure:
            found.reports.append(report)
            if isinstance(made, Run) and made.status not in ("finished", "solved"):
                found.stopped.append(made.message)
        if report.failures:
            found.failure = report, trace  # Hypothesis runs the smallest case last
            raise _Failure
        result = report.claims[claim]
        if result.verdict == "holds" and result.tightness is not None:
            hypothesis.target(float(max(result.tightness, Fraction(-1))))
            if found.best is None or result.tightness > found.best[0]:
                found.best = result.tightness, trace

    try:
        attempt()
    except (_Failure, Flaky):
        # A random method need not fail twice on one case. Its failing trace is still certified.
        if not found.failure:
            raise
    return found


def hunt_claim(
    claim: str,
    order: int,
    examples: int,
    seed: object,
    variant: VariantLike = "paper",
    shrink: bool = True,
) -> Hunt:
    """Hunt over the problems that suit a claim, and over all of the built-in legal choices."""
    strategy = st.tuples(cases(claim, order, variant), methods(variant))
    return hunt(
        strategy, lambda pair: pair[0].run(pair[1]), claim, examples, (seed, claim, order), shrink
    )


def describe_failure(report: Report, trace: Trace, folder: PathLike) -> str:
    """Save the trace under a name that its content decides, and say how to replay it."""
    problem = trace.problem.to_dict()
    digest = hashlib.sha256(repr(trace.to_dict()).encode()).hexdigest()[:10]
    path = Path(folder) / f"order-{trace.order}-{digest}.json"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        trace.save(path)
        replay = f"Replay it with: perseus-verify check {path}"
    except (OSError, InputError) as error:
        replay = f"It could not be saved ({error}). The trace is {trace.to_dict()}"
    lines = [f"  {key}: {problem.get(key)}" for key in ("operator", "set", "start")]
    heading = f"Order {trace.order}, L = {trace.lipschitz}, {counted(len(trace.steps), 'step')}, on"
    return "\n".join([*report.failures[:3], heading, *lines, replay])
