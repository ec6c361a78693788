"""The variables, the operator and the set, for each way to give an operator.

What only Python can give, a function or a SymPy expression, is read by modules that load on demand.
No verdict on a file depends on them.
"""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import NamedTuple

from instances.arithmetic.numerals import integer
from instances.arithmetic.reals import ZERO, Point
from instances.errors import (
    MAX_DEGREE,
    MAX_DIMENSION,
    InputError,
    as_text,
    field,
    quoted,
    suggestion,
)
from instances.operators import formula
from instances.operators.base import Operator
from instances.operators.matrix import MatrixOperator
from instances.operators.parser import is_name, normalized
from instances.reading.matrices import read_game, square_matrix
from instances.reading.parameters import Numbers, formula_text
from instances.reading.sets import read_set
from instances.reading.tables import (
    Table,
    advised,
    flat,
    is_function,
    is_list,
    is_symbolic,
    items,
    rows,
    text,
    vector_or_number,
)
from instances.sets import ConvexSet, whole_space

FORMS = ("operator", "objective", "saddle", "matrix", "game", "chain")
_PLAYERS = ("minimize", "maximize")


class Parts(NamedTuple):
    variables: tuple[str, ...]
    F: Operator
    X: ConvexSet
    compare: Callable[[Point], None] | None = None


def read_parts(table: Table, numbers: Numbers) -> Parts:
    forms = [form for form in FORMS if form in table]
    if len(forms) != 1:
        found = " and ".join(forms) or "none"
        raise InputError(f"give exactly one of {', '.join(FORMS[:-1])}; found {found}")
    [form] = forms
    if form != "matrix" and ("offset" in table or "ridges" in table):
        raise InputError(f"offset and ridges go with matrix, not with {form}")
    if form == "game":
        return _game(table)
    if form == "chain":
        return _chain(table)
    if form == "matrix":
        return _matrix(table)
    return _formulas(table, form, numbers)


def _names(value: object) -> list[str]:
    def name(entry: object) -> str:
        return as_text(entry) if is_symbolic(entry) else text(entry).strip()

    return items(flat(value) if is_list(value) else [value], name)


def _variables(value: object) -> tuple[str, ...]:
    names, seen = _names(value), set()
    if not 1 <= len(names) <= MAX_DIMENSION:
        raise InputError(f"there must be from 1 to {MAX_DIMENSION:,} variables, not {len(names)}")
    for name in names:
        if not is_name(name):
            raise InputError(
                f"{quoted(name)} is not a name: use a letter, then letters or digits, and then "
                "perhaps an index, as in x[1] or x[2,3]"
            )
        if normalized(name) in seen:
            raise InputError(f"{quoted(name)} is listed twice")
        seen.add(normalized(name))
    return tuple(names)


def _sized(table: Table, d: int) -> tuple[str, ...]:
    variables = table.get("variables", _variables) or tuple(f"x{i + 1}" for i in range(d))
    if len(variables) != d:
        raise InputError(f"variables: has length {len(variables)}, where {d} is needed")
    return variables


def _set(table: Table, d: int) -> ConvexSet:
    return table.get("set", lambda value: read_set(value, d)) or whole_space(d)


def _game(table: Table) -> Parts:
    names, F, X = table.need("game", read_game)
    if "set" in table:
        raise InputError("set: a game has its own, a simplex for each player; leave this one out")
    variables = table.get("variables", _variables) or tuple(names)
    if len(variables) != len(names):
        raise InputError(
            f"variables: has length {len(variables)}, where the game needs {len(names)}: the row "
            "player's strategies, and then the column player's"
        )
    return Parts(variables, F, X)


def _chain(table: Table) -> Parts:
    from instances.reading.chains import read_chain  # only a duel writes one

    F = table.need("chain", read_chain)
    return Parts(_sized(table, F.dimension), F, _set(table, F.dimension))


def _matrix(table: Table) -> Parts:
    matrix = table.need("matrix", square_matrix)
    d = matrix.columns
    with advised("size_fault", table, matrix):
        variables, X = _sized(table, d), _set(table, d)
    offset = table.get("offset", lambda value: vector_or_number(value, d)) or (ZERO,) * d
    ridges = table.get("ridges", lambda value: Table(value, ("directions", "power")))
    if ridges is None:
        return Parts(
            variables, MatrixOperator(matrix.rows, offset, by_entries=matrix.by_entries), X
        )
    with field("ridges"):
        directions = ridges.need("directions", lambda value: rows(value, d))
        exponent = ridges.need("power", lambda value: integer(value, 1, MAX_DEGREE))
    F = MatrixOperator(matrix.rows, offset, directions, exponent, matrix.by_entries)
    return Parts(variables, F, X)


def _formulas(table: Table, form: str, numbers: Numbers) -> Parts:
    saddle = table.get("saddle", lambda value: Table(value, ("function", "minimize", "maximize")))
    with field(form):
        given = saddle.need("function", _same) if saddle else table.need(form, _same)
    variables = table.get("variables", _variables) or _implied(table, given, saddle, numbers)
    d, parameters = len(variables), numbers.parameters
    for name in variables:
        if normalized(name) in parameters:
            raise InputError(f"{quoted(name)} is both a variable and a parameter")
    X = _set(table, d)
    start = table.get("start", lambda value: vector_or_number(value, d))
    taken = {*map(normalized, variables), *parameters}

    count, traced = d if form == "operator" else 1, None
    F: Operator
    with field(form):
        maximize = _maximized(saddle, variables) if saddle else []
        with field("function") if saddle else nullcontext():
            if is_function(given):
                from instances.reading.functions import Traced

                sides = (_places(saddle, key, variables) for key in _PLAYERS) if saddle else ()
                traced = Traced(given, variables, count, X, start or X.center(), [*sides])
                texts = traced.formulas
            elif form == "operator":
                entries = flat(given) if is_list(given) else [given]
                texts = items(entries, lambda entry: formula_text(entry, taken), count, "component")
            else:
                texts = [formula_text(given, taken)]
            if saddle:
                F = formula.from_saddle(variables, texts[0], maximize, parameters)
            elif form == "objective":
                F = formula.from_objective(variables, texts[0], parameters)
            else:
                F = formula.from_components(variables, texts, parameters)
    return Parts(variables, F, X, traced)


def _same(value: object) -> object:
    return value


def _implied(
    table: Table, given: object, saddle: Table | None, numbers: Numbers
) -> tuple[str, ...]:
    """The variables of a problem that does not list them."""
    players: list[str] = []
    if saddle:
        with field("saddle"):
            players = saddle.need("minimize", _names) + saddle.need("maximize", _names)
    if is_function(given):
        from instances.reading.functions import implied_variables

        return _variables(implied_variables(given, table, players))
    if saddle:
        with field("saddle"):
            return _variables(players)
    entries = items(flat(given), _same) if is_list(given) else [given]
    if any(map(is_symbolic, entries)):
        from instances.reading.symbolic import symbol_names

        if names := [name for name in symbol_names(entries) if name not in numbers.parameters]:
            if len(names) > 1:
                numbers.notes.append(f"the variables are taken in the order {', '.join(names)}")
            return _variables(names)
    raise InputError("variables is missing")


def _places(saddle: Table, key: str, variables: Sequence[str]) -> list[int]:
    places = {normalized(name): i for i, name in enumerate(variables)}

    def place(name: str) -> int:
        if normalized(name) not in places:
            raise InputError(f"unknown variable {quoted(name)}; {suggestion(name, variables)}")
        return places[normalized(name)]

    return saddle.need(key, lambda names: list(map(place, _names(names))))


def _maximized(saddle: Table, variables: Sequence[str]) -> list[str]:
    minimize, maximize = (_places(saddle, key, variables) for key in _PLAYERS)
    for i, name in enumerate(variables):
        if (minimize + maximize).count(i) != 1:
            raise InputError(f"{quoted(name)} must be in minimize or in maximize, once")
    return [variables[i] for i in maximize]
