"""The regression harness for users' variants and implementations."""

import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from instances.arithmetic.numerals import integer
from instances.errors import InputError, field, quoted
from instances.reading.files import PathLike
from instances.reading.problems import read_order
from instances.reading.tables import items
from lemmas.certify.solution import is_solution
from lemmas.certify.trace import Trace, TraceLike, load_trace
from lemmas.certify.variant import load_variant, why_not_covered
from perseus_verify.harness.cases import SUITED, Case, cases
from perseus_verify.harness.drawn_runs import describe_failure, hunt
from perseus_verify.method.parts import Method, Run


def assert_sound(
    method: Method | Callable[[Case], Run | TraceLike],
    *,
    orders: Sequence[int] = (1, 2, 3),
    examples: int = 8,
    seed: int = 0,
    shrink: bool = True,
    save_to: PathLike = "counterexamples",
) -> dict[str, int]:
    """Run a variant on drawn problems, and raise AssertionError unless every check passes.

    `method` is a `Method`, or a function that runs a `Case` and returns its trace. Each claim is
    hunted with `examples` problems for each order, and those with long restarts with a quarter as
    many. A failure is shrunk and saved in the folder `save_to`. The result counts the certified
    runs of each claim: it is evidence on those runs, not a proof.
    """
    __tracebackhide__ = True
    if not (isinstance(method, Method) or callable(method)):
        raise InputError(f"method: expected a Method or a function, got {quoted(method)}")
    with field("orders"):
        if not (orders := items(list(orders) if isinstance(orders, range) else orders, read_order)):
            raise InputError("give at least one")
    with field("examples"):
        examples = integer(examples, 1, 10**9)

    variant = method.variant if isinstance(method, Method) else "paper"
    certified: Counter[str] = Counter()
    for order in orders:
        runs, passed, stopped = 0, 0, list[str]()
        produce = partial(_produce, method, stopped)
        if why := why_not_covered(load_variant(variant, order)):
            message = f"No proof covers this variant for order {order}: {why}."
            warnings.warn(f'{message} Try it with solver="adversarial" too.', stacklevel=2)
        for claim, (_, restart) in SUITED.items():
            if restart and isinstance(method, Method) and method.is_adaptive:
                continue
            count = max(1, examples // 4) if restart == "uniform" else examples
            strategy = cases(claim, order, variant)
            found = hunt(strategy, produce, claim, count, (seed, claim, order), shrink)
            if found.failure:
                raise AssertionError(describe_failure(*found.failure, save_to))
            for report in found.reports:
                held = [name for name, result in report.claims.items() if result.verdict == "holds"]
                certified.update(held)
                runs, passed = runs + 1, passed + (report.ok and bool(held))
            stopped += found.stopped
        if 2 * passed <= runs or 2 * len(stopped) >= runs:
            why = f" The method stopped early on {len(stopped)}: {stopped[0]}" if stopped else ""
            raise AssertionError(f"Order {order}: {passed} of {runs} runs were certified.{why}")
    return dict(certified)


def _produce(
    method: Method | Callable[[Case], Run | TraceLike], stopped: list[str], case: Case
) -> Run | Trace:
    """A bare trace has no status, so its early end is noted in `stopped`."""
    if isinstance(method, Method):
        return case.run(method)
    made = method(case)
    trace = made.trace if isinstance(made, Run) else load_trace(made)
    if wrong := _departure(case, trace):
        raise AssertionError(f"The trace is not a run of its case: it has another {wrong}.")
    if isinstance(made, Run):
        return made
    if _ends_early(case, trace):
        stopped.append(f"a trace has {len(trace.steps)} of its case's {case.steps} steps")
    return trace


def _departure(case: Case, trace: Trace) -> str | None:
    """What the trace changed of the case. Its L and its parameters are the method's own choice."""
    restart, used, posed = trace.restart, trace.problem.to_dict(), case.problem.to_dict()
    agrees = {
        "order": trace.order == case.order,
        "problem": all(
            used.get(key) == posed.get(key) for key in ("variables", "operator", "set", "start")
        ),
    }
    if not (restart and restart.kind == "residue"):  # which sets its own restarts and output
        asked = case.restart and (case.restart, case.restart_length)
        agrees["restart"] = asked == (restart and (restart.kind, restart.length))
        agrees["kind of output"] = not trace.output or trace.output.kind == case.output
    return next((name for name, same in agrees.items() if not same), None)


def _ends_early(case: Case, trace: Trace) -> bool:
    last = trace.steps[-1].x if trace.steps else case.problem.start
    return len(trace.steps) < case.steps and not is_solution(case.problem, last)
