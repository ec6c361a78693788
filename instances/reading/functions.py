"""A Python function as formulas: traced once, then held against the function at a few points."""

import inspect
import math
import random
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from flint import fmpq

from instances.arithmetic.floats import floats
from instances.arithmetic.numerals import counted, decimal_text, rational
from instances.arithmetic.reals import ONE, Point, ball, is_finite, precision, widen
from instances.errors import InputError, quoted
from instances.operators.formula import from_components
from instances.progress import phase
from instances.reading.symbolic import is_symbolic
from instances.reading.terms import Term, Untraceable
from instances.reading.tracing import Array, Scalar, sparse_products, term_of
from instances.sets import ConvexSet

Call = Callable[[Any], list[Any]]  # from a flat array to a flat list

_POINTS = 5
_LIBRARIES = ("instances.", "numpy.", "scipy.", "sympy.")
_SPELLED_OUT = {
    "logsumexp": "np.log(np.sum(np.exp(x)))",
    "softmax": "np.exp(x)/np.sum(np.exp(x))",
    "log_softmax": "x - np.log(np.sum(np.exp(x)))",
}
_OTHERWISE = "`perseus` runs any function as it is, without a certificate"


def is_function(value: object) -> bool:
    return callable(value) and not is_symbolic(value)


def argument_names(function: Any) -> list[str]:
    """Of the arguments that a call has to give."""
    try:
        arguments = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [a.name for a in arguments if a.default is a.empty and a.kind <= a.POSITIONAL_OR_KEYWORD]


@phase("tracing the function")
def traced_formulas(
    function: Any, variables: Sequence[str], count: int, X: ConvexSet, start: Point
) -> list[str]:
    failures = []
    for call in _ways_to_call(function, len(variables)):
        try:
            formulas = _trace(call, variables, count)
        except InputError as failure:
            failures.append(failure)
        else:
            _hold_against(call, formulas, variables, _points(X, start))
            return formulas
    raise failures[0]


def _ways_to_call(function: Any, d: int) -> list[Call]:
    def flattened(value: object) -> list[Any]:
        if isinstance(value, list | tuple):
            return [entry for part in value for entry in flattened(part)]
        return np.asarray(value).ravel().tolist() if isinstance(value, np.ndarray) else [value]

    if len(names := argument_names(function)) > 1:
        if len(names) != d:
            raise InputError(
                f"the function takes {len(names)} arguments, for {counted(d, 'variable')}. It must "
                "take one vector, or one number for each variable"
            )
        return [lambda x: flattened(function(*x))]
    return [lambda x: flattened(function(x)), lambda x: flattened(function(x.reshape(d, 1)))]


def _trace(call: Call, variables: Sequence[str], count: int) -> list[str]:
    x = np.empty(len(variables), dtype=object)
    x[:] = [Scalar(Term(name)) for name in variables]
    try:
        with sparse_products():
            values = call(x.view(Array))
        if any(value is None for value in values):
            raise Untraceable("it returns None")
        formulas = [term_of(value).text for value in values]
    except Exception as error:
        raise InputError(f"the function cannot be traced: {_cause(error)}. {_OTHERWISE}") from error
    if len(formulas) != count:
        found, needed = counted(len(formulas), "value"), f"{count} {'is' if count == 1 else 'are'}"
        raise InputError(f"the function returns {found}, where {needed} needed")
    return formulas


def _cause(error: BaseException) -> str:
    """The reason, and the last line of the user's own code that ran."""
    place, branching = "", None
    for frame, line in traceback.walk_tb(error.__traceback__):
        name = frame.f_code.co_name
        if not frame.f_globals.get("__name__", "").startswith(_LIBRARIES):
            place = f"at line {line} of {name}, "
        elif name in _SPELLED_OUT:
            branching = branching or name
    if branching:
        return f"{place}SciPy's {branching} branches on values. Write {_SPELLED_OUT[branching]}"
    inner = error.__cause__ or error.__context__
    if reason := next((e for e in (error, inner) if isinstance(e, Untraceable)), None):
        return f"{place}{reason}"
    message = " ".join(str(error).split())[:200].rstrip(".")
    return f"{place}it raises {type(error).__name__}: {message}"


@precision(64)
def _points(X: ConvexSet, start: Point) -> list[list[float]]:
    """The start, and points between it, the centre and the rest of X."""
    draw, center, points = random.Random(0), X.center(), [floats(start)]
    for _ in range(_POINTS - 1):
        reach = (
            max(ONE, abs(x_i)) if low is None or high is None else (high - low) / 2
            for x_i, (low, high) in zip(start, X.sides, strict=True)
        )
        far = [
            x + r * fmpq(draw.randint(-999, 999), 1000) for x, r in zip(center, reach, strict=True)
        ]
        ends = zip(center, X.nearby(tuple(far)), strict=True)
        points.append(floats((a + 7 * b) / 8 for a, b in ends))
    return points


def _values(call: Call, points: list[list[float]]) -> Iterator[tuple[list[float], list[float]]]:
    for x in points:
        try:
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore")
                values = [float(value) for value in call(np.array(x))]
        except (ArithmeticError, ValueError):  # it has no value there
            continue
        except Exception as error:
            raise InputError(f"the function fails on plain numbers: {_cause(error)}") from error
        yield x, values


def _hold_against(
    call: Call, formulas: list[str], variables: Sequence[str], points: list[list[float]]
) -> None:
    """This catches a function that keeps state or tests types. It is evidence, and no proof."""
    F, compared = from_components(variables, formulas), False
    for x, values in _values(call, points):
        # Balls with fewer bits than a float are wider than the function's own rounding.
        with precision(40):
            expected = F.value(
                [widen(ball(rational(x_i)), rational(abs(x_i)) / 2**36) for x_i in x]
            )
            same = len(values) == len(expected)
            for found, value in zip(values, expected, strict=False):
                if math.isfinite(found) and is_finite(value):
                    compared = True
                    if abs(ball(value) - rational(found)) > abs(ball(value)) / 10**5:
                        same, shown = False, f": {found:.6g}, against {decimal_text(value)}"
                        break
            else:
                shown = ""
        if not same:
            raise InputError(
                f"the function and the formulas traced from it differ at {quoted(x)}{shown}. It "
                f"may keep state, draw random numbers or test its argument's type. {_OTHERWISE}"
            )
    if not compared:
        raise InputError("the function has no finite value at the start, or at other points tried")
