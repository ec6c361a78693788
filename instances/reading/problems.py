"""Problem files, and the examples that ship with the project."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from flint import fmpq

from instances.arithmetic.numerals import decimal_text, exact_text, integer, positive, rational
from instances.arithmetic.reals import ZERO, norm, subtract
from instances.errors import (
    MAX_DEGREE,
    MAX_DIMENSION,
    MAX_ORDER,
    InputError,
    field,
    quoted,
    suggestion,
)
from instances.operators import formula
from instances.operators.base import Operator
from instances.operators.matrix import MatrixOperator
from instances.operators.parser import is_name, normalized
from instances.problem import Known, Problem
from instances.reading.files import PathLike, read_document
from instances.reading.sets import read_set
from instances.reading.tables import (
    Table,
    flag,
    is_list,
    items,
    rows,
    text,
    vector,
    vector_or_number,
)
from instances.sets import whole_space

ProblemLike = Problem | Mapping[str, object] | PathLike

_EXAMPLES = Path(__file__).parent.parent / "examples"
_FORMS = ("operator", "objective", "saddle", "matrix")
_KEYS = ("name", "source", "variables", *_FORMS, "offset", "ridges", "start", "set", "known")


def example_names() -> list[str]:
    """The names that `load_problem` and the commands accept in place of a file."""
    return sorted(path.stem for path in _EXAMPLES.glob("*.toml"))


def load_problem(problem: ProblemLike) -> Problem:
    """A problem from a TOML or JSON file, an example's name, or a dict of a file's shape."""
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, Mapping):
        return read_problem(problem)
    name = str(problem)
    with field(name):
        try:
            path, exists = Path(name), Path(name).exists()
        except (OSError, ValueError):
            raise InputError("no such file or example") from None
        if name in example_names() and not path.is_file():
            return read_problem(read_document(_EXAMPLES / f"{name}.toml"))
        if not exists:
            raise InputError(f"no such file or example; {suggestion(path.stem, example_names())}")
        return replace(read_problem(read_document(path)), file=name)


def read_order(value: object) -> int:
    return integer(value, 1, MAX_ORDER)


def read_problem(document: object) -> Problem:
    table = Table(document, _KEYS)
    if "matrix" in table and "variables" not in table:
        count = len(table.need("matrix", lambda value: items(value, lambda row: row)))
        variables = _variables([f"x{i + 1}" for i in range(count)])
    else:
        variables = table.need("variables", _variables)
    d = len(variables)
    F = _operator(table, variables)
    X = table.get("set", lambda value: read_set(value, d)) or whole_space(d)
    start = table.get("start", lambda value: vector_or_number(value, d)) or X.center()
    if not X.contains(start):
        distance = decimal_text(norm(subtract(start, X.project(start))), 3)
        raise InputError(
            f'start: the point is outside the set, by {distance}. Numbers are exact: "1/3" is '
            "not 0.333"
        )
    return Problem(
        variables,
        F,
        X,
        start,
        name=table.get("name", text) or "",
        source=table.get("source", text) or "",
        known=table.get("known", lambda value: _known(value, d)) or Known(),
    )


def _names(value: object) -> list[str]:
    return [name.strip() for name in items(value if is_list(value) else [value], text)]


def _variables(value: object) -> tuple[str, ...]:
    names, seen = _names(value), set()
    if not 1 <= len(names) <= MAX_DIMENSION:
        raise InputError(f"there must be from 1 to {MAX_DIMENSION:,} variables, not {len(names)}")
    for name in names:
        if not is_name(name):
            raise InputError(f"{quoted(name)} is not a name: use a letter, then letters or digits")
        if normalized(name) in seen:
            raise InputError(f"{quoted(name)} is listed twice")
        seen.add(normalized(name))
    return tuple(names)


def _formula_text(value: object) -> str:
    return value if isinstance(value, str) else exact_text(rational(value))


def _operator(table: Table, variables: tuple[str, ...]) -> Operator:
    d = len(variables)
    forms = [form for form in _FORMS if form in table]
    if len(forms) != 1:
        found = " and ".join(forms) or "none"
        raise InputError(f"give exactly one of {', '.join(_FORMS)}; found {found}")
    if forms == ["matrix"]:
        offset = table.get("offset", lambda value: vector_or_number(value, d)) or (ZERO,) * d
        ridges = table.get("ridges", lambda value: Table(value, ("directions", "power")))
        linear = table.need("matrix", lambda value: rows(value, d, d))
        if ridges is None:
            return MatrixOperator(linear, offset)
        with field("ridges"):
            directions = ridges.need("directions", lambda value: rows(value, d))
            exponent = ridges.need("power", lambda value: integer(value, 1, MAX_DEGREE))
        return MatrixOperator(linear, offset, directions, exponent)
    if "offset" in table or "ridges" in table:
        raise InputError(f"offset and ridges go with matrix, not with {forms[0]}")

    def read(value: object) -> Operator:
        if forms == ["saddle"]:
            return _saddle(value, variables)
        if forms == ["objective"]:
            return formula.from_objective(variables, _formula_text(value))
        formulas = items(value if is_list(value) else [value], _formula_text, d, "component")
        return formula.from_components(variables, formulas)

    return table.need(forms[0], read)


def _saddle(value: object, variables: tuple[str, ...]) -> Operator:
    table = Table(value, ("function", "minimize", "maximize"))
    by_form = {normalized(name): name for name in variables}

    def variable(name: str) -> str:
        if normalized(name) not in by_form:
            raise InputError(f"unknown variable {quoted(name)}; {suggestion(name, variables)}")
        return by_form[normalized(name)]

    minimize, maximize = (
        table.need(key, lambda names: [variable(name) for name in _names(names)])
        for key in ("minimize", "maximize")
    )
    for name in variables:
        if (minimize + maximize).count(name) != 1:
            raise InputError(f"{quoted(name)} must be in minimize or in maximize, once")
    return table.need(
        "function", lambda function: formula.from_saddle(variables, text(function), maximize)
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
