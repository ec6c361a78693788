"""The regression harness for users' variants and implementations."""

from collections import Counter
from collections.abc import Callable, Sequence

from instances.errors import InputError, field, quoted
from instances.files import PathLike
from instances.numerals import integer
from instances.problem_file import read_order
from instances.tables import items
from lemmas.trace import TraceLike
from perseus_verify.cases import SUITED, Case, cases
from perseus_verify.hunting import describe_failure, hunt
from perseus_verify.method import Method, Run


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

    def produce(case: Case) -> Run | TraceLike:
        return case.run(method) if isinstance(method, Method) else method(case)

    variant = method.variant if isinstance(method, Method) else "paper"
    certified: Counter[str] = Counter()
    for order in orders:
        runs, passed, stopped = 0, 0, []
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
