"""One case: run the user's method on it, and hold the answer to the case and to the checker."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq

from instances.arithmetic.numerals import counted, decimal_text, rational, short_text
from instances.arithmetic.reals import ZERO, Real, Vector, precision
from instances.errors import InputError, field, quoted
from lemmas.certify.contract import Contract
from lemmas.certify.perseus.replay import last_epoch, replay, restart_point
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace, TraceLike, load_trace
from perseus_verify.checking import examine
from perseus_verify.driver.interface import Run
from perseus_verify.harness.case import Case
from perseus_verify.harness.drawn_runs import SHOWN_FAILURES
from perseus_verify.harness.rounding import SOLVED, Scale, Settled, departure, settle
from perseus_verify.methods.perseus import Method

Implementation = Method | Callable[[Case], Run | TraceLike]

# A solution may be irrational, so in exact arithmetic this share of the start's residual is one.
_EXACTLY_SOLVED = fmpq(1, 10**12)


@dataclass(frozen=True, eq=False)
class Judgement:
    case: Case  # as the method saw it, with the record of what it asked
    asked: int  # steps
    stated: Trace
    judged: Settled
    report: Report | None  # None if the trace is not a run of its case
    failures: list[str]


def judge(method: Implementation, case: Case, lipschitz_factor: fmpq | None) -> Judgement:
    seen, made, crash = _answer(method, case)
    with field("what the method returned"):
        if made is None or isinstance(made, list | tuple):
            raise InputError(f"expected case.trace(steps), got {quoted(made)}")
        stated = made.attempted() if isinstance(made, Run) else load_trace(made)
    output_claimed = bool(stated.output and stated.output.x)
    judged = Settled(stated, False, output_claimed, ZERO)
    if not isinstance(method, Method):
        if wrong := _other_case(case, stated) or _other_lipschitz(case, stated, lipschitz_factor):
            return Judgement(seen, case.steps, stated, judged, None, [wrong])
        # A trace that went through a dict has lost what is known by construction.
        stated = replace(stated, problem=case.problem)
        _require_a_contract_if_unbounded(stated)
        judged = settle(stated) if case.arithmetic == "float64" else judged._replace(trace=stated)
    report = examine(judged.trace)[1]
    failures, illegal = report.failures[:SHOWN_FAILURES], report.illegal_steps
    if illegal:  # the later steps only follow from the first
        failures = [str(step) for step in illegal if step.step == illegal[0].step]
    if not failures and None in (report.legal, report.output_correct):
        failures = [f"The run could not be certified: {report.notes[0]}."]
    if lost := _not_finite(seen, stated) or departure(stated, judged):
        failures.append(lost)
    if not (failures or judged.is_cut) and (early := _early_end(case, judged.trace)):
        if crash:
            raise crash
        failures = [early, *([f"{made.status}: {made.message}"] if isinstance(made, Run) else [])]
    return Judgement(seen, case.steps, stated, judged, report, failures)


def _answer(method: Implementation, case: Case) -> tuple[Case, Run | TraceLike, Exception | None]:
    """Float code that runs on past a solution divides by zero. It is judged up to there."""
    if isinstance(method, Method):
        return case, case.run(method), None

    def call(steps: int) -> tuple[Case, Run | TraceLike]:
        fresh = replace(case, steps=steps)
        with np.errstate(all="ignore"):
            return fresh, method(fresh)

    try:
        return *call(case.steps), None
    except Exception as error:
        crash = error
    crash.add_note(f"It was raised on {_described(case)}")
    numerical = isinstance(crash, ArithmeticError | ValueError | RuntimeError)
    if case.arithmetic != "float64" or not numerical or isinstance(crash, InputError):
        raise crash
    longest, working, failing = None, 0, case.steps
    while working + 1 < failing:
        steps = (working + failing) // 2
        try:
            longest, working = call(steps), steps
        except Exception:
            failing = steps
    if longest is None:
        raise crash
    return *longest, crash


def _described(case: Case) -> str:
    text = f"a case of order {case.order} with {counted(case.steps, 'step')}: {case.problem!r}"
    if case.arithmetic == "float64":
        return text
    return (
        f"{text}\nThis case gives Fractions and arrays of mpmath numbers. For floats, pass "
        'arithmetic="float64" to assert_sound.'
    )


def _other_case(case: Case, trace: Trace) -> str | None:
    used, posed = trace.problem.to_dict(), case.problem.to_dict()
    agrees = {
        "order": trace.order == case.order,
        "problem": all(
            used.get(key) == posed.get(key) for key in ("variables", "operator", "set", "start")
        ),
    }
    if not (trace.restart and trace.restart.kind == "residue"):  # which sets its own restarts
        agrees["restart"] = trace.restart == case.restarting
        agrees["kind of output"] = not trace.output or trace.output.kind == case.output
    wrong = next((name for name, same in agrees.items() if not same), None)
    return wrong and f"The trace is not a run of its case: it has another {wrong}."


def _other_lipschitz(case: Case, trace: Trace, factor: fmpq | None) -> str | None:
    """A smaller L is left to the checker once a factor is stated, since it only asks for more."""
    L, (least, most) = rational(case.lipschitz), trace.lipschitz_range
    if least == most == L or (factor is not None and most <= factor * L):
        return None
    ratio = short_text((most if most > L else least) / L, 3)
    text = f"The trace uses an L that is {ratio} times its case's L = {short_text(L)}"
    if factor is None:
        return f"{text}. If that is intended, pass lipschitz_factor to assert_sound."
    return f"{text}, and lipschitz_factor allows only {short_text(factor)} times."


def _require_a_contract_if_unbounded(trace: Trace) -> None:
    if trace.contract or trace.problem.X.bounded:
        return
    tiny = fmpq(1, 10**30)
    observed = examine(settle(replace(trace, contract=Contract(tiny, tiny))).trace)[1].observed
    found = [f"{key} = {short_text(rational(value))}" for key, value in observed.items() if value]
    raise InputError(
        "Step 3 of Algorithm 1 needs a bounded set, and this case's set is unbounded. Leave "
        '"free" out of sets, or give case.trace a contract={"descent": ..., "step": ...}'
        + (f". This one run has {' and '.join(found)}" if len(found) == 2 else "")
    )


def _not_finite(case: Case, trace: Trace) -> str | None:
    """A step of length 0 at a solution ends Algorithm 1. It has no λ, and nothing follows it."""
    if not case.not_finite:
        return None
    message, stood_still = case.not_finite[0]
    with precision(128):
        if not (trace.steps and Scale.of(case.problem).is_solved(trace.steps[-1].x)):
            return message
    return None if stood_still else f"{message} The run had reached a solution, and may stop there."


def _early_end(case: Case, trace: Trace) -> str | None:
    if len(trace.steps) >= case.steps:
        return None
    scale = Scale.of(case.problem)
    with precision(2 * trace.precisions()[0][0] + 128):
        enough: Real = SOLVED / rational(case.unit)
        if case.arithmetic != "float64":
            enough = _EXACTLY_SOLVED * scale.residual(case.problem.start)
        residuals = [scale.residual(x) for x in _ends(case, trace)]
        if any(residual <= enough for residual in residuals):
            return None
        return (
            f"The method stopped early, after {len(trace.steps)} of its case's "
            f"{counted(case.steps, 'step')}, and not at a solution: the relative residual there "
            f"is {decimal_text(residuals[0], 3)}, above {decimal_text(enough, 3)}."
        )


def _ends(case: Case, trace: Trace) -> list[Vector]:
    """The last x, and the next v, which a method that finds x = v has no step for."""
    if not trace.steps:
        return [case.problem.start]
    [last] = deque(replay(trace, exact=False), maxlen=1)
    epoch, ends = last_epoch(trace.steps), [last.x, last.next_v]
    if last.counts and len(epoch) == case.restart_length:
        ends.append(restart_point(trace, epoch))
    return ends


def is_of_rounding_size(judgement: Judgement) -> bool:
    """Whether a failure in exact arithmetic goes away when the run is judged as one in float64."""
    report = judgement.report
    if judgement.case.arithmetic == "float64" or not (report and report.failures):
        return False
    settled = settle(judgement.stated)
    return bool(settled.trace.steps) and not examine(settled.trace)[1].failures
