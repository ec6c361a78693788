"""A trace: a problem, the parameters, and the x_k and λ_k of each step as exact rationals."""

import hashlib
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from flint import fmpq

from instances.arithmetic.numerals import exact_text, integer, positive, rational, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    distance_squared,
    height_bits,
    precision,
    sqrt,
)
from instances.errors import InputError, field, quoted
from instances.problem import Problem
from instances.reading.files import PathLike, read_document
from instances.reading.problems import read_order, read_problem
from instances.reading.tables import Table, choice, flag, items, vector
from instances.sets.base import texts
from lemmas.certify.contract import UPDATES, Contract, read_contract
from lemmas.certify.restart import Restart, read_restart
from lemmas.certify.variant import Variant, paper, read_variant

FORMAT = 3  # the newest; a trace is written in the oldest format that can hold it
OUTPUTS = ("average", "last", "best")
_FORMAT_2_KEYS = ("update", "contract")
_PROBLEM_KEYS = ("set", "variables", "operator", "objective", "matrix", "game")


@dataclass(frozen=True, slots=True)
class Step:
    x: Point
    weight: fmpq | None  # λ, which a last step on a solution may lack
    lipschitz: fmpq | None = None
    restart: bool = False

    def describe(self) -> dict[str, object]:
        table: dict[str, object] = {"x": texts(self.x)}
        if self.weight is not None:
            table["lambda"] = exact_text(self.weight)
        if self.lipschitz is not None:
            table["lipschitz"] = exact_text(self.lipschitz)
        return table | ({"restart": True} if self.restart else {})


@dataclass(frozen=True)
class Output:
    kind: str
    x: Point | None = None


@dataclass(frozen=True)
class NearSolution:
    """Where a run ended when the only legal next point was irrational."""

    x: Point
    residue: fmpq


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """A run as the checker sees it. `load_trace` and `run` make one.

    With a `contract`, the steps are held to it, and `variant` gives only the order.
    """

    problem: Problem
    variant: Variant
    lipschitz: fmpq
    steps: Sequence[Step]
    restart: Restart | None = None
    output: Output | None = None
    solution: NearSolution | None = None
    update: str = "dual"
    contract: Contract | None = None

    @property
    def is_paper(self) -> bool:
        """Whether the trace claims to be a run of the paper's own method."""
        return self.variant.is_paper and self.update == "dual" and not self.contract

    @property
    def format(self) -> int:
        return 2 if self.update != "dual" or self.contract or self.problem.needs_format_2 else 1

    @cached_property
    def fingerprint(self) -> str:
        """The same for traces that take the same steps from the same start by the same rules."""
        rules = self.variant, self.lipschitz, self.restart, self.update, self.contract
        text = repr((self.problem.start, rules, tuple(self.steps)))
        return hashlib.blake2b(text.encode(), digest_size=12).hexdigest()

    @property
    def order(self) -> int:
        return self.variant.order

    @property
    def lipschitz_range(self) -> tuple[fmpq, fmpq]:
        """The least and the greatest L that the steps use."""
        used = [step.lipschitz or self.lipschitz for step in self.steps] or [self.lipschitz]
        return min(used), max(used)

    @property
    def growth(self) -> tuple[fmpq | None, int]:
        """The μ and n of the stated growth μ‖x − x*‖^(n+1), if there is one."""
        return (
            (self.restart.mu, self.restart.growth_order(self.order)) if self.restart else (None, 1)
        )

    @cached_property
    def gap_radius(self) -> fmpq | None:
        """Twice the run's farthest distance from its start, rounded up. None on a bounded set."""
        if self.problem.X.bounded:
            return None
        distances = (distance_squared(step.x, self.problem.start) for step in self.steps)
        with precision(64):
            return rounded(2 * sqrt(max(distances, default=ZERO)), 2, "up") or ONE

    def precisions(self) -> list[tuple[int, bool]]:
        """The passes to try in turn, as bits and whether rationals stay exact."""
        numbers = [t for step in self.steps for t in (*step.x, step.weight or ZERO)]
        bits = max(height_bits([*self.problem.start, *numbers]), 64) + 64
        return [(bits, False), (2 * bits, True), (4 * bits + 1024, True), (8 * bits + 16384, True)]

    @property
    def output_kind(self) -> str:
        if self.output:
            return self.output.kind
        return self.restart.output if self.restart else "average"

    def to_dict(self) -> dict[str, object]:
        """The trace in the shape of its file, with every real number as exact text."""
        document: dict[str, object] = {
            "format": self.format,
            "problem": self.problem.to_dict(),
            "order": self.order,
            "lipschitz": exact_text(self.lipschitz),
        }
        if self.update != "dual":
            document["update"] = self.update
        if self.contract:
            document["contract"] = self.contract.describe()
        elif not self.variant.is_paper:
            document["variant"] = self.variant.describe()
        if self.restart:
            document["restart"] = self.restart.describe()
        document["steps"] = [step.describe() for step in self.steps]
        if self.output:
            claimed = {"x": texts(self.output.x)} if self.output.x else {}
            document["output"] = {"kind": self.output.kind, **claimed}
        if self.solution:
            residue = exact_text(self.solution.residue)
            document["solution"] = {"x": texts(self.solution.x), "residue": residue}
        return document

    def save(self, path: PathLike) -> None:
        from instances.writing import write_json  # no verdict rests on it

        write_json(path, self.to_dict())

    def __repr__(self) -> str:
        return f"<Trace of order {self.order} with {len(self.steps)} steps>"


TraceLike = Trace | Mapping[str, object] | PathLike


def average(steps: Sequence[Step]) -> Point:
    """Σλ_k x_k / Σλ_k, exactly."""
    weighted = [(step.weight, step.x) for step in steps if step.weight]
    total = sum((weight for weight, _ in weighted), ZERO)
    return tuple(
        sum((weight * x[i] for weight, x in weighted), ZERO) / total for i in range(len(steps[0].x))
    )


def load_trace(trace: TraceLike, read: Callable[[object], Trace] | None = None) -> Trace:
    """From a JSON file or a dict of a file's shape. Without `read`, the method is Perseus."""
    read = read or _read_trace
    if isinstance(trace, Trace):
        return trace
    if isinstance(trace, Mapping):
        return read(trace)
    if not isinstance(trace, str | os.PathLike):
        raise InputError(f"expected a trace, as a dict or a file's name, got {quoted(trace)}")
    with field(str(trace)):
        return read(read_document(trace))


def read_format(value: object) -> int:
    if (version := integer(value, 1, 10**9)) > FORMAT:
        raise InputError(
            f"{version} is newer than format {FORMAT}, which this version reads; "
            "upgrade perseus-verify"
        )
    return version


def read_step(problem: Problem, value: object) -> Step:
    entry = Table(value, ("x", "lambda", "lipschitz", "restart"))
    return Step(
        entry.need("x", lambda x: vector(x, len(problem.variables))),
        entry.get("lambda", rational),
        entry.get("lipschitz", positive),
        bool(entry.get("restart", flag)),
    )


def _read_trace(document: object) -> Trace:
    head = Table(document, ("format", "steps", *_PROBLEM_KEYS), others=True)
    if "steps" not in head and any(key in head for key in _PROBLEM_KEYS):
        raise InputError("this is a problem, not a trace; `run --trace FILE` makes a trace of it")
    version = head.need("format", read_format)
    optional = ("variant", "restart", "output", "solution", *_FORMAT_2_KEYS)
    table = Table(document, ("format", "problem", "order", "lipschitz", "steps", *optional))
    for key in _FORMAT_2_KEYS:
        if key in table and version < 2:
            raise InputError(f'{key} is a key of format 2, so write "format": 2')
    if "contract" in table and "variant" in table:
        raise InputError("a contract stands in place of a variant, so give only one of them")
    problem, order = table.need("problem", read_stored_problem), table.need("order", read_order)

    def point(value: object) -> Point:
        return vector(value, len(problem.variables))

    def output(value: object) -> Output:
        entry = Table(value, ("kind", "x"))
        return Output(entry.need("kind", lambda kind: choice(kind, OUTPUTS)), entry.get("x", point))

    def solution(value: object) -> NearSolution:
        entry = Table(value, ("x", "residue"))
        return NearSolution(entry.need("x", point), entry.need("residue", rational))

    steps = table.need(
        "steps", lambda value: items(value, partial(read_step, problem), noun="step")
    )
    for k, entry in enumerate(steps, 1):
        if entry.weight is None and k < len(steps):
            raise InputError(f"steps: step {k}: lambda is missing; only the last step may lack it")
        if entry.restart and "restart" not in table:
            raise InputError(f"steps: step {k} restarts, but the trace has no restart table")
    return Trace(
        problem,
        table.get("variant", lambda value: read_variant(value, order)) or paper(order),
        table.need("lipschitz", positive),
        steps,
        table.get("restart", read_restart),
        table.get("output", output),
        table.get("solution", solution),
        table.get("update", lambda word: choice(word, UPDATES)) or "dual",
        table.get("contract", read_contract),
    )


def read_stored_problem(value: object) -> Problem:
    if isinstance(value, Problem):
        return value
    problem = read_problem(value)
    # A default start is a convenience that may change, and a trace must mean one thing.
    Table(value, ("start",), others=True).need("start", lambda start: start)
    return problem
