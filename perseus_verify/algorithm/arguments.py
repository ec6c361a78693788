"""The plain algorithms' numbers, and their arguments, checked so that a mistake is named."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import mpmath
import numpy as np
from numpy.typing import NDArray

from instances.errors import MAX_ORDER, MAX_STEPS, InputError, quoted, suggestion

Array = NDArray[np.object_]
Float = Any  # an mpmath.mpf, for which there are no type stubs
Function = Callable[[Array], Any]


def number(value: Any) -> Float:
    return mpmath.mpf(mpmath.mpmathify(value.item() if isinstance(value, np.generic) else value))


def vector(values: Any, size: int | None = None, name: str = "vector") -> Array:
    """An array of finite real mpmath numbers, from a sequence, a column or a single number."""
    flat = np.array(list(values) if hasattr(values, "__next__") else values, dtype=object).ravel()
    try:
        entries = [number(entry) for entry in flat]
    except (TypeError, ValueError, AttributeError, ZeroDivisionError):
        raise InputError(f"{name}: expected real numbers, got {quoted(flat.tolist())}") from None
    if not entries or len(entries) != (size or len(entries)):
        raise InputError(f"{name}: has {len(entries)} entries, and needs {size or 'at least 1'}")
    if not all(map(mpmath.isfinite, entries)):
        raise InputError(f"{name}: expected finite numbers, got {quoted(flat.tolist())}")
    return np.array(entries, dtype=object)


def norm(x: Array) -> Float:
    return mpmath.sqrt(mpmath.fdot(x, x))


def count(name: str, value: Any, most: int = MAX_STEPS) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise InputError(f"{name}: must be a whole number from 1 to {most:,}, got {quoted(value)}")
    return int(value)


def positive(name: str, value: Any) -> Float:
    if value is None or not (size := vector(value, 1, name)[0]) > 0:
        raise InputError(f"{name}: must be a positive number, got {quoted(value)}")
    return size


def word(name: str, value: Any, *choices: str) -> str:
    if value not in choices:
        raise InputError(f"{name}: unknown word {quoted(value)}; {suggestion(str(value), choices)}")
    return str(value)


def checked(
    operator: Function, project: Function, x0: Any, order: Any, lipschitz: Any, derivatives: Any
) -> tuple[Array, int, Float, tuple[Function, ...]]:
    """x0, p, L and the derivatives."""
    given = tuple(derivatives) if isinstance(derivatives, list | tuple) else (derivatives,)
    named = [("operator", operator), ("project", project), *(("derivatives", f) for f in given)]
    for name, function in named:
        if not callable(function):
            raise InputError(f"{name}: expected a function, got {quoted(function)}")
    p, L = count("order", order, MAX_ORDER), positive("lipschitz", lipschitz)
    start = vector(x0, name="x0")
    nearest = vector(project(start.copy()), len(start), "project")
    # A start typed in floats may miss the set by their rounding.
    if (miss := norm(start - nearest)) > max(1e-12, 16 * mpmath.eps) * norm(start):
        raise InputError(f"x0: is outside the set, by {mpmath.nstr(miss, 3)}")
    try:
        g = vector(operator(nearest.copy()), len(start), "operator")
    except TypeError as error:
        error.add_note("x is an array of mpmath numbers: apply mpmath's functions to each entry")
        raise
    if p > 1 and any(g):
        with mpmath.workprec(400):
            _require_all_digits(operator if len(given) < p - 1 else None, project, nearest, g)
    return nearest, p, L, given


def _require_all_digits(operator: Function | None, project: Function, x: Array, g: Array) -> None:
    """Differences below a float's resolution see none of what is computed in floats."""

    def P(y: Array) -> Array:
        return vector(project(y.copy()), len(x), "project")

    h = P(x - g * ((norm(x) or 1) / norm(g))) - x
    t, tiny = mpmath.ldexp(1, -24), mpmath.ldexp(1, -200)
    inside = x + h / 3
    if norm(h) > t * norm(x) and not any(P(inside + h * tiny) - P(inside)):
        raise InputError("project: it rounds to floats; keep the mpmath numbers that it is given")
    if operator is None:
        return

    def F(y: Array) -> Array:
        return vector(operator(y.copy()), len(x), "operator")

    points = [x + h * (j * t) for j in (1, 2, 3, 4)]
    secant = (F(points[-1]) - F(points[0])) / (3 * t)
    slopes = [(F(y + h * tiny) - F(y)) / tiny for y in points]
    # A secant is a mean of slopes, so it cannot be much farther from them than they spread.
    spread = max(norm(slope - slopes[0]) for slope in slopes)
    if norm(secant - slopes[0]) > 4 * spread + norm(secant) / 1000 + norm(g) * t:
        raise InputError(
            "operator: it rounds to floats, so differences cannot find its derivatives; "
            "use mpmath's functions in place of math's or NumPy's, or give `derivatives`"
        )
