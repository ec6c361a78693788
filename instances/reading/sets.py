"""The `set` table of a problem file."""

import re
from collections.abc import Callable

from instances.arithmetic.numerals import integer, rational
from instances.arithmetic.reals import ONE, ZERO, Point
from instances.errors import MAX_DIMENSION, MAX_NESTING, InputError, as_text
from instances.reading.tables import (
    Table,
    advised,
    choice,
    flat,
    is_list,
    items,
    rows,
    vector_or_number,
)
from instances.sets import Ball, Box, ConvexSet, OrderedBox, Polytope, Product, Simplex
from instances.sets.base import Bound
from instances.sets.pivoting import Row

_INFINITY = re.compile(r"\+?(-?)(?:inf|infinity|oo|∞)", re.IGNORECASE)


def _dimension(table: Table, expected: int | None) -> int:
    """The number of variables if it is known. A factor of a product has to show its own."""
    stated = table.get("dimension", lambda value: integer(value, 1, MAX_DIMENSION))
    if stated and expected and stated != expected:
        raise InputError(f"dimension is {stated}, but there are {expected} variables")
    lengths = [expected, stated]
    lengths += [
        table.get(key, lambda value: _length(flat(value))) for key in ("lower", "upper", "center")
    ]
    lengths += [table.get(key, _row_length) for key in ("A", "Aeq")]
    if not (found := next(filter(None, lengths), None)):
        raise InputError("dimension is missing, and no list shows it")
    if found > MAX_DIMENSION:
        raise InputError(f"the dimension is above the limit of {MAX_DIMENSION:,}")
    return found


def _length(value: object) -> int:
    return len(items(value, lambda entry: entry)) if is_list(value) else 0


def _matrix(value: object) -> list[object]:
    """A list of numbers is a matrix with one row."""
    entries = items(value.toarray() if hasattr(value, "toarray") else value, lambda entry: entry)
    return [entries] if entries and not any(map(is_list, entries)) else entries


def _row_length(value: object) -> int:
    return next(map(_length, _matrix(value)), 0)


def _bounds(table: Table, key: str, d: int) -> tuple[Bound, ...]:
    outward = "-" if key == "lower" else ""

    def bound(value: object) -> Bound:
        if value is None:
            return None
        written = as_text(value)
        if not (infinite := _INFINITY.fullmatch(written.strip().replace("−", "-"))):
            return rational(value)
        if infinite[1] != outward:
            raise InputError(f"{written} leaves the set empty; for no bound write {outward}inf")
        return None

    def read(value: object) -> tuple[Bound, ...]:
        return tuple(items(flat(value), bound, d)) if is_list(value) else (bound(value),) * d

    return table.get(key, read) or (None,) * d


def _finite_bounds(table: Table, key: str, d: int) -> Point:
    finite = tuple(end for end in _bounds(table, key, d) if end is not None)
    if len(finite) < d:
        fault = "infinite" if key in table else "missing"
        raise InputError(f"{key} is {fault}; the set must be bounded if it is an ordered box")
    return finite


def _box(table: Table, d: int) -> ConvexSet:
    return Box(_bounds(table, "lower", d), _bounds(table, "upper", d))


def _ordered_box(table: Table, d: int) -> ConvexSet:
    floors = set(_finite_bounds(table, "lower", d)) if "lower" in table else {ZERO}
    if len(floors) > 1:
        raise InputError("lower: an ordered box has one lower bound for all of its entries")
    return OrderedBox(floors.pop(), _finite_bounds(table, "upper", d))


def _ball(table: Table, d: int) -> ConvexSet:
    center = table.get("center", lambda value: vector_or_number(value, d))
    return Ball(center or (ZERO,) * d, table.need("radius", rational))


def _simplex(table: Table, d: int) -> ConvexSet:
    return Simplex(d, table.need("total", rational) if "total" in table else ONE)


def _polytope(table: Table, d: int) -> ConvexSet:
    def system(left: str, right: str) -> list[Row]:
        if left not in table and right not in table:
            return []
        normals = table.need(left, lambda value: rows(_matrix(value), d))
        levels = table.need(right, lambda value: vector_or_number(value, len(normals)))
        return list(zip(normals, levels, strict=True))

    lower, upper = _bounds(table, "lower", d), _bounds(table, "upper", d)
    return Polytope(d, system("A", "b"), system("Aeq", "beq"), lower, upper)


# For each kind: its keys besides `kind` and `dimension`, and its reader.
KINDS: dict[str, tuple[tuple[str, ...], Callable[[Table, int], ConvexSet]]] = {
    "free": ((), _box),
    "box": (("lower", "upper"), _box),
    "ball": (("center", "radius"), _ball),
    "simplex": (("total",), _simplex),
    "polytope": (("A", "b", "Aeq", "beq", "lower", "upper"), _polytope),
    "ordered_box": (("lower", "upper"), _ordered_box),
}


def read_set(value: object, dimension: int | None = None, depth: int = 0) -> ConvexSet:
    if isinstance(value, ConvexSet):
        if dimension not in (None, value.dimension):
            raise InputError(f"dimension is {value.dimension}, but there are {dimension} variables")
        return value
    all_keys = dict.fromkeys(key for keys, _ in KINDS.values() for key in keys)
    with advised("set_fault", value):
        table = Table(value, ["kind", "dimension", "factors", *all_keys])
        kind = table.need("kind", lambda word: choice(word, [*KINDS, "product"]))
    if kind != "product":
        keys, read = KINDS[kind]
        table = Table(value, ("kind", "dimension", *keys))
        return read(table, _dimension(table, dimension))
    if depth >= MAX_NESTING:
        raise InputError(f"products are nested more than {MAX_NESTING} deep")
    factors = Table(value, ("kind", "factors")).need(
        "factors", lambda entries: items(entries, lambda entry: read_set(entry, None, depth + 1))
    )
    product = Product(factors)
    if not factors or dimension not in (None, product.dimension):
        raise InputError(
            f"the factors have {product.dimension} coordinates, where {dimension or 'some'} "
            "are needed"
        )
    return product
