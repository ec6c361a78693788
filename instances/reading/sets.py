"""The `set` table of a problem file."""

from collections.abc import Callable

from instances.arithmetic.numerals import integer, rational
from instances.arithmetic.reals import ONE, ZERO, Point
from instances.errors import MAX_DIMENSION, MAX_NESTING, InputError
from instances.reading.tables import Table, choice, is_list, items, rows, vector, vector_or_number
from instances.sets import Ball, Box, ConvexSet, OrderedBox, Polytope, Product, Simplex
from instances.sets.pivoting import Row


def _dimension(table: Table, expected: int | None) -> int:
    """The number of variables if it is known. A factor of a product has to show its own."""
    stated = table.get("dimension", lambda value: integer(value, 1, MAX_DIMENSION))
    if stated and expected and stated != expected:
        raise InputError(f"dimension is {stated}, but there are {expected} variables")
    lengths = [expected, stated]
    lengths += [table.get(key, _length) for key in ("lower", "upper", "center")]
    lengths += [table.get(key, _row_length) for key in ("A", "Aeq")]
    if not (found := next(filter(None, lengths), None)):
        raise InputError("dimension is missing, and no list shows it")
    if found > MAX_DIMENSION:
        raise InputError(f"the dimension is above the limit of {MAX_DIMENSION:,}")
    return found


def _length(value: object) -> int:
    return len(items(value, lambda entry: entry)) if is_list(value) else 0


def _row_length(value: object) -> int:
    return next(iter(items(value, _length)), 0)


def _bound(table: Table, key: str, d: int) -> Point:
    try:
        return table.need(key, lambda value: vector_or_number(value, d))
    except InputError as error:
        unbounded = str(error).endswith(("is missing", "not a finite number"))
        raise InputError(f"{error}; the set must be bounded" if unbounded else error) from None


def _box(table: Table, d: int) -> ConvexSet:
    return Box(_bound(table, "lower", d), _bound(table, "upper", d))


def _ordered_box(table: Table, d: int) -> ConvexSet:
    floors = set(_bound(table, "lower", d)) if "lower" in table else {ZERO}
    if len(floors) > 1:
        raise InputError("lower: an ordered box has one lower bound for all of its entries")
    return OrderedBox(floors.pop(), _bound(table, "upper", d))


def _ball(table: Table, d: int) -> ConvexSet:
    center = table.get("center", lambda value: vector_or_number(value, d))
    return Ball(center or (ZERO,) * d, table.need("radius", rational))


def _simplex(table: Table, d: int) -> ConvexSet:
    return Simplex(d, table.need("total", rational) if "total" in table else ONE)


def _polytope(table: Table, d: int) -> ConvexSet:
    def system(left: str, right: str) -> list[Row]:
        if left not in table and right not in table:
            return []
        normals = table.need(left, lambda value: rows(value, d))
        levels = table.need(right, lambda value: vector(value, len(normals)))
        return list(zip(normals, levels, strict=True))

    lower, upper = (_bound(table, key, d) if key in table else () for key in ("lower", "upper"))
    return Polytope(d, system("A", "b"), system("Aeq", "beq"), lower, upper)


# For each kind: its keys besides `kind` and `dimension`, and its reader.
KINDS: dict[str, tuple[tuple[str, ...], Callable[[Table, int], ConvexSet]]] = {
    "box": (("lower", "upper"), _box),
    "ball": (("center", "radius"), _ball),
    "simplex": (("total",), _simplex),
    "polytope": (("A", "b", "Aeq", "beq", "lower", "upper"), _polytope),
    "ordered_box": (("lower", "upper"), _ordered_box),
}


def read_set(value: object, dimension: int | None = None, depth: int = 0) -> ConvexSet:
    all_keys = dict.fromkeys(key for keys, _ in KINDS.values() for key in keys)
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
