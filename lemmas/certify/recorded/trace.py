"""A trace of format 3: what each step recorded, and the formulas to hold it to."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from flint import fmpq

from instances import errors
from instances.arithmetic.numerals import exact_text, integer, positive, rational, short_text
from instances.arithmetic.reals import ZERO, Point
from instances.errors import InputError, quoted
from instances.problem import Problem
from instances.reading.problems import read_order
from instances.reading.tables import Table, choice, is_list, items, text, vector
from instances.sets.base import texts
from lemmas.certify.recorded.formulas import TABLES, Formulas, Stated, formulas_of, read_name
from lemmas.certify.trace import Step, Trace, read_format, read_stored_problem
from lemmas.certify.variant import paper
from lemmas.terms.nodes import Shape

# The premises that each family of problems stands for, beside smoothness.
ASSUMPTIONS = {
    "monotone": ("monotonicity",),
    "strongly-monotone": ("monotonicity", "strong monotonicity"),
    "uniformly-monotone": ("monotonicity", "uniform monotonicity"),
    "minty": ("Minty",),
    "strong-minty": ("Minty", "strong Minty"),
    "uniform-minty": ("Minty", "uniform Minty"),
}
FLOAT64_ROUNDING = fmpq(1, 2**40)
_MOST_ROUNDING = fmpq(1, 10**6)  # More would let a wrong step pass for a rounded one.

Value = fmpq | Point


@dataclass(frozen=True, slots=True)
class Record(Step):
    """What one step yielded. Its x is the vector of that name, or else the step's first one."""

    values: Mapping[str, Value] = field(default_factory=dict)

    def describe(self) -> dict[str, object]:
        return {
            name: exact_text(value) if isinstance(value, fmpq) else texts(value)
            for name, value in self.values.items()
        }


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RecordedTrace(Trace):
    """Each recorded number stands for a ball, whose radius is `rounding` times its size.

    A vector's size is the largest entry of x0 and of that name's values so far. `calls` is exact.
    `variant` gives only the order, and `method` is a label.
    """

    formulas: Formulas
    assume: str = "monotone"
    rounding: fmpq = FLOAT64_ROUNDING
    L1: fmpq | None = None
    mu: fmpq | None = None
    method: str | None = None

    @property
    def is_paper(self) -> bool:
        return False

    @property
    def format(self) -> int:
        return 3

    @property
    def output_kind(self) -> str:
        return "last"

    @property
    def growth(self) -> tuple[fmpq | None, int]:
        return self.mu, self.order if self.assume.startswith("uniform") else 1

    @property
    def records(self) -> list[Mapping[str, Value]]:
        return [step.values for step in records_of(self)]

    @cached_property
    def stated(self) -> Stated:
        shapes: dict[str, Shape] = {}
        for number, values in enumerate(self.records, 1):
            for name, value in values.items():
                shape: Shape = "number" if isinstance(value, fmpq) else "vector"
                if (first := shapes.setdefault(name, shape)) != shape:
                    raise InputError(
                        f"step {number}: {quoted(name)} is a {shape}, and was a {first}"
                    )
        return self.formulas.stated(shapes)

    @cached_property
    def fingerprint(self) -> str:
        run = repr((super().fingerprint, self.formulas, self.assume))
        return hashlib.blake2b(run.encode(), digest_size=12).hexdigest()

    def precisions(self) -> list[tuple[int, bool]]:
        """Once the recorded balls are far wider than the arithmetic's, more bits decide nothing."""
        if self.rounding:
            return [(self.rounding.height_bits() + 88, False)]
        return super().precisions()[:3]

    def to_dict(self) -> dict[str, object]:
        numbers = {"lipschitz": self.lipschitz, "L1": self.L1, "mu": self.mu}
        return {
            "format": self.format,
            **({"method": self.method} if self.method else {}),
            "problem": self.problem.to_dict(),
            "order": self.order,
            **{key: exact_text(value) for key, value in numbers.items() if value},
            "assume": self.assume,
            "rounding": exact_text(self.rounding),
            **self.formulas.describe(),
            "steps": [step.describe() for step in self.steps],
        }

    def __repr__(self) -> str:
        return f"<Recorded trace of order {self.order} with {len(self.steps)} steps>"


def read_record(problem: Problem, value: object) -> Record:
    """A step's dict of numbers and vectors."""
    if not isinstance(value, Mapping):
        raise InputError(f'expected names with values, as in {{"x": x}}; got {quoted(value)}')
    values: dict[str, Value] = {}
    for key, entry in value.items():
        if (name := read_name(key)) in values:
            raise InputError(f"{quoted(key)} is recorded twice, in two spellings")
        with errors.field(name):
            if name == "calls":
                values[name] = fmpq(integer(entry, 0, 10**18))
            else:
                values[name] = (
                    vector(entry, len(problem.start)) if is_list(entry) else rational(entry)
                )
    points = (point for point in (values.get("x"), *values.values()) if isinstance(point, tuple))
    return Record(next(points, problem.start), None, values=values)


def read_rounding(value: object) -> fmpq:
    if not 0 <= (rounding := rational(value)) <= _MOST_ROUNDING:
        raise InputError(f"must lie between 0 and 1e-6, got {short_text(rounding)}")
    return rounding


def read_recorded_trace(document: object) -> RecordedTrace:
    keys = ("format", "method", "problem", "order", "lipschitz", "L1", "mu", "assume", "rounding")
    table = Table(document, (*keys, *TABLES, "steps"))
    if table.need("format", read_format) < 3:
        raise InputError('formulas need format 3, so write "format": 3')
    problem, rounding = (
        table.need("problem", read_stored_problem),
        table.get("rounding", read_rounding),
    )
    return RecordedTrace(
        problem,
        paper(table.need("order", read_order)),
        table.need("lipschitz", positive),
        table.need(
            "steps", lambda steps: items(steps, lambda s: read_record(problem, s), noun="step")
        ),
        formulas=formulas_of(table),
        assume=table.get("assume", lambda word: choice(word, ASSUMPTIONS)) or "monotone",
        rounding=FLOAT64_ROUNDING if rounding is None else rounding,
        L1=table.get("L1", positive),
        mu=table.get("mu", positive),
        method=table.get("method", text),
    )


def records_of(trace: Trace) -> list[Record]:
    """Formats 1 and 2 give x, lam and w."""
    if isinstance(trace, RecordedTrace):
        return [step for step in trace.steps if isinstance(step, Record)]
    shown = [step.describe() for step in trace.steps]
    kept = [{key: step[key] for key in ("x", "lambda", "w") if key in step} for step in shown]
    return [read_record(trace.problem, step) for step in kept]


def with_formulas(trace: Trace, formulas: Formulas) -> RecordedTrace:
    """The same run, held to other formulas."""
    if isinstance(trace, RecordedTrace):
        return replace(trace, formulas=formulas)
    steps, L = records_of(trace), trace.lipschitz_range[1]
    return RecordedTrace(trace.problem, trace.variant, L, steps, formulas=formulas, rounding=ZERO)
