"""Problem files, and the examples that ship with the project."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from flint import fmpq

from instances.arithmetic.numerals import integer, positive, rational
from instances.errors import MAX_ORDER, InputError, as_text, field, quoted, suggestion
from instances.problem import Known, Problem
from instances.reading.files import PathLike, read_document
from instances.reading.forms import FORMS, read_parts
from instances.reading.parameters import Numbers
from instances.reading.tables import (
    Table,
    advised,
    flag,
    is_list,
    items,
    text,
    vector,
    vector_or_number,
)

ProblemLike = Problem | Mapping[str, object] | PathLike

_EXAMPLES = Path(__file__).parent.parent / "examples"
_KEYS = (
    *("name", "source", "variables", "parameters"),
    *FORMS,
    *("offset", "ridges", "start", "set", "known"),
)
_NUMERIC_KEYS = ("matrix", "game", "offset", "ridges", "start", "set", "known")


def example_names() -> list[str]:
    """The names that `load_problem` and the commands accept in place of a file."""
    return sorted(path.stem for path in _EXAMPLES.glob("*.toml"))


def load_problem(problem: ProblemLike, *, project: bool = False) -> Problem:
    """A problem from a TOML or JSON file, an example's name, or a dict of a file's shape.

    With `project`, a start outside the set is projected on it, as `solve` does.
    """
    if isinstance(problem, Problem):
        return problem
    read = partial(read_problem, move_start=True, project=project)
    if isinstance(problem, Mapping):
        return read(problem)
    name = as_text(problem)
    with field(name):
        try:
            path, exists = Path(name), Path(name).exists()
        except (OSError, ValueError):
            raise InputError("no such file or example") from None
        if name in example_names() and not path.is_file():
            return read_problem(read_document(_EXAMPLES / f"{name}.toml"))
        if not exists:
            raise InputError(f"no such file or example; {suggestion(path.stem, example_names())}")
        return replace(read(read_document(path)), file=name)


def read_order(value: object) -> int:
    return integer(value, 1, MAX_ORDER)


def read_problem(document: object, move_start: bool = False, project: bool = False) -> Problem:
    """A trace's start is never moved, because its steps were taken from the one that it states."""
    with advised("problem_fault", document):
        return problem_from(document, move_start, project)


def problem_from(document: object, move_start: bool = True, project: bool = False) -> Problem:
    table = Table(document, _KEYS)
    numbers = table.get("parameters", Numbers) or Numbers({})
    for key in _NUMERIC_KEYS:
        table.rewrite(key, partial(numbers.resolved, key=key))
    variables, F, X, compare = read_parts(table, numbers)
    d = len(variables)
    start = table.get("start", lambda value: vector_or_number(value, d)) or X.center()
    notes = list(numbers.notes)
    if not X.contains(start):
        from instances.reading.starts import moved_start

        written = table.get("start", lambda value: value)
        start, note = moved_start(X, start, written, numbers.rounded, project)
        if not move_start:
            raise InputError("start: the point is outside the set, if only by rounding")
        notes.append(note)
    return Problem(
        variables,
        F,
        X,
        start,
        name=table.get("name", text) or "",
        source=table.get("source", text) or "",
        known=table.get("known", lambda value: _known(value, d)) or Known(),
        notes=tuple(notes),
        compare=compare,
    )


def _known(value: object, d: int) -> Known:
    table = Table(value, ("solution", "monotone", "mu", "mu_order", "lipschitz"))
    return Known(
        solution=table.get("solution", lambda entries: vector(entries, d)),
        monotone=table.get("monotone", flag),
        mu=table.get("mu", _modulus),
        mu_order=table.get("mu_order", read_order),
        lipschitz=table.get("lipschitz", _by_order) or {},
    )


def _modulus(value: object) -> fmpq | None:
    return positive(value) if rational(value) else None


def _by_order(value: object) -> dict[int, fmpq]:
    if is_list(value):
        return dict(enumerate(items(value, positive), 1))
    if not isinstance(value, Mapping):
        raise InputError("give it by order, as in lipschitz = {1 = 4, 2 = 6}")
    constants = {}
    for order, constant in value.items():
        with field(f"order {quoted(order)}"):
            constants[read_order(order)] = positive(constant)
    return constants
