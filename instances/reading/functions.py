"""A Python function as formulas: traced once, then held against the function at a few points."""

import inspect
import math
import random
import traceback
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import fmpq

from instances.arithmetic.floats import floats
from instances.arithmetic.numerals import counted, decimal_text, rational
from instances.arithmetic.reals import ONE, Point, ball, is_finite, precision, widen
from instances.errors import InputError, quoted
from instances.operators.formula import from_components
from instances.progress import phase
from instances.reading.advice import BIND
from instances.reading.sets import read_set
from instances.reading.tables import Table, flat
from instances.reading.terms import RAISED, Term, Untraceable
from instances.reading.tracing import Array, Scalar, asking_stand_ins, term_of
from instances.sets import ConvexSet

Call = Callable[[Any], list[Any]]  # from a flat array to a flat list
Players = Sequence[list[int]]  # the places of a saddle's two groups of variables

_POINTS = 5
_LIBRARIES = ("instances.", "numpy.", "scipy.", "sympy.")
_SPELLED_OUT = {
    "logsumexp": "np.log(np.sum(np.exp(x)))",
    "softmax": "np.exp(x)/np.sum(np.exp(x))",  # in some versions
    "log_softmax": "x - np.log(np.sum(np.exp(x)))",
}
_OTHERWISE = "`perseus` runs any function as it is, without a certificate"
_TWO_VECTORS = (
    "A function of two vectors needs a name for each of their entries, as in "
    'minimize = ["x1", "x2"], maximize = ["y1", "y2"]'
)


def _arguments(function: Any) -> list[inspect.Parameter]:
    try:
        return [a for a in inspect.signature(function).parameters.values() if a.default is a.empty]
    except (TypeError, ValueError):
        return []


def argument_names(function: Any) -> list[str]:
    """Of the arguments that a call has to give."""
    return [a.name for a in _arguments(function) if a.kind <= a.POSITIONAL_OR_KEYWORD]


def _shown_dimension(table: Table) -> int | None:
    """The length of the start, or else the dimension of the set, if either has one."""
    start = table.get("start", flat)
    if isinstance(start, list):
        return len(start)
    try:
        table.rewrite("set", read_set)  # A large polytope is too slow to read twice.
        return table.get("set", lambda value: read_set(value).dimension)
    except InputError as error:
        if str(error).startswith("set: dimension is missing"):
            return None
        raise


def implied_variables(function: Any, table: Table, players: list[str]) -> list[str]:
    """`players` has a saddle's names."""
    names, shown = argument_names(function), _shown_dimension(table)
    if len(names) == 2 and players:
        if shown not in (None, len(players)) and len(players) == 2:
            raise InputError(f"saddle: it names 2 variables, of {shown}. {_TWO_VECTORS}")
        return names if set(names) == set(players) else players
    if len(names) > 1 and shown in (None, len(names)):
        return names
    numbered = [f"x{i + 1}" for i in range(shown or 0)]
    if not (numbered or players):
        raise InputError(
            "the number of variables is not shown: give variables, a start with an entry for "
            "each, or a set with a dimension"
        )
    return players if players and set(players) != set(numbered) else numbered


class Traced:
    """The formulas of a function. Calling it holds them against the function at a point.

    That catches a function that keeps state or tests types. It is evidence, and no proof.
    """

    @phase("tracing the function")
    def __init__(
        self,
        function: Any,
        variables: Sequence[str],
        count: int,
        X: ConvexSet,
        start: Point,
        players: Players = (),
    ) -> None:
        points = _points(X, start)
        ways = _ways_to_call(function, len(variables), players)
        # Plain numbers choose the way, lest a failure to trace pick one that means something else.
        self._call = next((call for call in ways if _fits(call, points, count)), ways[0])
        try:
            self.formulas = _trace(self._call, variables, count)
        except InputError as error:
            others = [a for a in _arguments(function)[1:] if a.kind != a.VAR_KEYWORD]
            if not others or _fits(self._call, points, count):
                raise
            advice = _TWO_VECTORS if players and len(others) == 1 else BIND
            raise InputError(f"{str(error).removesuffix(f'. {_OTHERWISE}')}. {advice}") from error
        self._F = from_components(variables, self.formulas)
        values = [_values(self._call, x) for x in points]
        sizes = [np.abs(found) for found in values if found and len(found) == count]
        # Where a component is exactly 0, floats leave noise of about its usual size.
        usual = np.sort(np.nan_to_num(sizes, posinf=0), axis=0)[(len(sizes) - 1) // 2 :][:1]
        self._noise = (usual[0] * 1e-13).tolist() if sizes else [0.0] * count
        pairs = enumerate(zip(points, values, strict=True))
        if not sum(self._compare(x, found, needed=i == 0) for i, (x, found) in pairs):
            raise InputError(
                "the function has no finite value at the start, or at other points tried"
            )

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """A copy of the problem in another process has only the formulas."""
        return type(None), ()

    def __call__(self, x: Point) -> None:
        if all(map(math.isfinite, near := floats(x))):
            self._compare(near, _values(self._call, near), needed=True)

    # Balls with fewer bits than a float are wider than the function's own rounding.
    @precision(40)
    def _compare(self, x: list[float], values: list[float] | None, needed: bool) -> bool:
        """Whether any value was compared. `needed` asks for one if the formulas have it."""
        if values is None:
            return False
        expected = self._F.value([widen(ball(rational(t)), rational(abs(t)) / 2**36) for t in x])
        if (
            needed
            and all(map(is_finite, expected))
            and not all(map(math.isfinite, values or [math.nan]))
        ):
            raise InputError(
                f"the function has no value at {quoted(x)}, although the formulas traced from it "
                "have one. Give a set, or a start, on which it is defined"
            )
        pairs = [
            (found, value, noise)
            for found, value, noise in zip(values, expected, self._noise, strict=False)
            if math.isfinite(found) and is_finite(value)
        ]
        wrong = [
            f": {found:.6g}, against {decimal_text(value)}"
            for found, value, noise in pairs
            if abs(ball(value) - rational(found)) > abs(ball(value)) / 10**5 + max(noise, 1e-300)
        ]
        if wrong or len(values) not in (0, len(expected)):
            raise InputError(
                f"the function and the formulas traced from it differ at {quoted(x)}"
                f"{''.join(wrong[:1])}. It may keep state, draw random numbers or test its "
                f"argument's type. {_OTHERWISE}"
            )
        return bool(pairs)


def _flattened(value: object) -> list[Any]:
    if isinstance(value, list | tuple):
        return [entry for part in value for entry in _flattened(part)]
    if isinstance(value, np.matrix):
        value = value.view(np.ndarray)
    return value.ravel().tolist() if isinstance(value, np.ndarray) else [value]


def _ways_to_call(function: Any, d: int, players: Players) -> list[Call]:
    count = len(argument_names(function))
    ways: list[Call] = []
    if count <= 1:
        ways += [function, lambda x: function(x.reshape(d, 1))]
    elif count == d:
        ways.append(lambda x: function(*x))
    if players and count == 2:
        ways.append(lambda x: function(*(x[places] for places in players)))
    if not ways:
        raise InputError(
            f"the function takes {count} arguments, for {counted(d, 'variable')}. It must take one "
            f"vector, or one number for each variable. {BIND}"
        )
    return [lambda x, way=way: _flattened(way(x)) for way in ways]  # type: ignore[misc]


def _fits(call: Call, points: list[list[float]], count: int) -> bool:
    """Whether it gives that many numbers at some point."""
    try:
        return any(len(_values(call, x) or ()) == count for x in points)
    except InputError:
        return False


def _trace(call: Call, variables: Sequence[str], count: int) -> list[str]:
    x = np.empty(len(variables), dtype=object)
    x[:] = [Scalar(Term(name)) for name in variables]
    raised: list[Untraceable] = []
    token = RAISED.set(raised)
    try:
        with asking_stand_ins():
            values = call(x.view(Array))
        if raised:
            raise raised[0]
        if any(value is None for value in values):
            raise Untraceable("it returns None")
        formulas = [term_of(value).text for value in values]
    except Exception as error:
        raise InputError(f"the function cannot be traced: {_cause(error)}. {_OTHERWISE}") from error
    finally:
        RAISED.reset(token)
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
    if isinstance(error, TypeError) and "loop of ufunc" in str(error):
        return f"{place}a list mixes variables and numbers. Put np.array(...) around it"
    inner = error.__cause__ or error.__context__
    if reason := next((e for e in (error, inner) if isinstance(e, Untraceable)), None):
        return f"{place}{reason}"
    message = " ".join(str(error).split())[:200].rstrip(".")
    return f"{place}it raises {type(error).__name__}: {message}"


@precision(64)
def _points(X: ConvexSet, start: Point) -> list[list[float]]:
    """The start, and points between it, the centre and the rest of X."""
    draw, center, points = random.Random(0), X.center(), [floats(start := X.nearby(start))]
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


def _values(call: Call, x: list[float]) -> list[float] | None:
    """Empty where the function has no value, and None where it is beyond the range of floats."""
    faults: set[str] = set()
    try:
        with (
            warnings.catch_warnings(),
            np.errstate(all="call", call=lambda kind, _: faults.add(kind)),
        ):
            warnings.simplefilter("ignore")
            values = [math.nan if v is None else float(v) for v in call(np.array(x))]
    except OverflowError:
        return None
    except (ArithmeticError, ValueError):
        return []
    except Exception as error:
        raise InputError(f"the function fails on plain numbers: {_cause(error)}") from error
    lost = faults & {"overflow", "underflow"} and not all(map(math.isfinite, values))
    return None if lost else values
