"""A start outside the set."""

import numpy as np
from flint import fmpq

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import ZERO, Point, dyadic, norm, precision, subtract, upper
from instances.errors import InputError
from instances.reading.parameters import IRRATIONAL_DIGITS
from instances.reading.tables import flat, is_list, items
from instances.sets import ConvexSet

_ROUNDINGS = 64  # a start this many roundings from the set was meant to be in it


@precision(256)
def moved_start(
    X: ConvexSet, start: Point, written: object, rounded: bool, project: bool
) -> tuple[Point, str]:
    """The point and a note. `rounded` says that the problem has a rounded constant formula."""
    distance = norm(subtract(start, X.project(start)))
    by, rounding = decimal_text(distance, 3), _relative_rounding(written, rounded)
    if distance <= _ROUNDINGS * rounding * max(norm(start), norm(X.center()), key=upper):
        note = f"the start missed the set by rounding, and was moved onto it, by {by}"
    elif project:
        note = f"the start was outside the set, by {by}, and was projected on it"
    else:
        raise InputError(
            f'start: the point is outside the set, by {by}. Numbers are exact: "1/3" is not 0.333. '
            "Only `solve` projects a start"
        )
    return X.nearby(start), note


def _relative_rounding(vector: object, rounded: bool) -> fmpq:
    """How far the entries may be from what their author meant. Text is meant as written."""
    if isinstance(dtype := getattr(vector, "dtype", None), np.dtype) and dtype.kind == "f":
        return dyadic(1, -np.finfo(dtype).nmant)
    entries = items(flat(vector), lambda entry: entry) if is_list(vector) else [vector]
    if floats := [entry for entry in entries if isinstance(entry, float | np.floating)]:
        return dyadic(1, -min(np.finfo(type(x)).nmant for x in floats))
    return fmpq(1, 10 ** (IRRATIONAL_DIGITS - 1)) if rounded else ZERO
