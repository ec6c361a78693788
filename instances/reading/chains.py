"""The key `chain`, which a duel writes."""

from instances.arithmetic.numerals import integer, positive, rational
from instances.errors import MAX_DIMENSION, MAX_ORDER, InputError
from instances.operators.chain import KINDS, NUMBERS, ChainOperator, Links
from instances.operators.directions import Directions
from instances.reading.tables import Table, choice, items, rows, vector


def read_chain(value: object) -> ChainOperator:
    table = Table(value, ("kind", "order", *NUMBERS, "directions"))
    links = Links(
        table.need("kind", lambda kind: choice(kind, KINDS)),
        table.need("order", lambda order: integer(order, 1, MAX_ORDER)),
        **{key: table.need(key, rational if key == "slope" else positive) for key in NUMBERS},
    )
    return ChainOperator(links, table.need("directions", _directions))


def _directions(value: object) -> Directions:
    lines = items(value, lambda line: line)
    d = len(items(lines[:1], lambda line: vector(line, None), noun="row")[0]) if lines else 0
    if not 1 <= len(lines) <= d <= MAX_DIMENSION:
        raise InputError(
            f"has {len(lines):,} rows of length {d:,}; the length must be from the number of rows "
            f"to {MAX_DIMENSION:,}, and there must be a row"
        )
    return Directions(len(lines), d, rows(lines, d))
