"""One run of a method under a referee, up to its output: a user's function, or a built-in one."""

import re
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import mpmath

from instances.arithmetic.reals import Point, midpoints
from instances.errors import InputError, field, quoted
from lemmas.certify.trace import Trace
from perseus_verify.driver.interface import Interrupted, Runnable
from perseus_verify.duels.referee import Foul, Referee
from perseus_verify.harness.calls import OutOfCalls
from perseus_verify.harness.case import Case
from perseus_verify.harness.oracle import read_point
from perseus_verify.harness.patience import Impatient, patient
from perseus_verify.methods.perseus import Method
from perseus_verify.running import run


def play_built_in(method: Runnable, case: Case, referee: Referee) -> Point:
    """It is stopped as by Ctrl-C, and then works out its output from the steps that it finished."""

    def interrupt() -> None:
        referee.stop = lambda: None
        raise KeyboardInterrupt

    referee.stop = interrupt
    output = case.output if type(method) is Method else None  # only Algorithm 1 has a choice
    try:
        steps = method.steps_within(case.steps)
        return run(case.problem, case.order, steps, method=method, output=output).point
    except Interrupted as stop:
        if referee.refused is None:
            raise
        return stop.run.point


def play_function(
    method: Callable[[Case], Any], case: Case, referee: Referee, patience: float
) -> Point:
    """What it returned, or else the last x that it yielded, or else the last point named."""
    output: Point | None = None
    referee.idle_since = time.monotonic()
    watched = patient(patience, lambda: referee.idle_since)
    try:
        with mpmath.workprec(mpmath.mp.prec), watched, suppress(OutOfCalls):
            result = method(case)
            while isinstance(result, Iterator):
                try:
                    record = next(result)
                except StopIteration as end:
                    result = end.value
                    break
                output = _yielded(record, referee) or output
                if referee.refused:  # A bare `except` has swallowed the stop.
                    raise OutOfCalls
            if result is not None:
                output = _point(_returned(result), referee, "returned")
    except Impatient:
        raise Foul(
            f"it never stops: it asked at no new point for {patience:g} seconds. If it needs that "
            "long, raise `patience`"
        ) from None
    except (Exception, SystemExit) as error:
        raise Foul(_raised(error, case)) from error
    if not referee.asked:
        raise Foul("it never asked for F or a derivative; call case.operator(x)")
    return output or midpoints(referee.refused or referee.asked[-1])


def _raised(error: BaseException, case: Case) -> str:
    text = f"it raised {type(error).__name__}: {str(error)[:300]}"
    if case.arithmetic == "exact" and re.search("dtype|ufunc|mpf|object arrays", text):
        return f"{text}. Its vectors hold mpmath numbers unless arithmetic is float64"
    if not case.problem.known.monotone and re.search("singular|inver", text, re.IGNORECASE):
        return f"{text.rstrip('.')}. A Minty duel's Jacobian is singular at each point asked"
    return text


def _yielded(record: object, referee: Referee) -> Point | None:
    referee.note_idling()
    if not isinstance(record, Mapping):
        raise Foul(f'it yielded {quoted(record)}, where a dict such as {{"x": x}} is needed')
    return _point(record["x"], referee, "yielded") if "x" in record else None


def _returned(result: Any) -> object:
    """A point, or something with an `x`, such as SciPy's results and this project's."""
    if isinstance(result, Trace) and result.steps:
        return (result.output and result.output.x) or result.steps[-1].x
    return result.get("x") if isinstance(result, Mapping) else getattr(result, "x", result)


def _point(x: object, referee: Referee, verb: str) -> Point:
    try:
        with field(f"the x that it {verb}"):
            point = read_point(x, referee.dimension)
    except InputError as error:
        raise Foul(str(error)) from None
    if point is None:
        raise Foul(f"it {verb} an x with NaN or an infinity in it")
    return point
