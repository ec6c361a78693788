"""Stand-ins for NumPy's numbers and arrays, which write down what is computed with them."""

import math
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial, wraps
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from instances.arithmetic.exclusive import exclusive
from instances.arithmetic.numerals import rational
from instances.reading.tables import has_masked_entry
from instances.reading.terms import FUNCTIONS, Term, Untraceable, extreme, number, times, total

_BRANCH = (
    "it compares a value or branches on one, and a formula cannot. np.maximum, np.minimum and abs "
    "can stand in for most branches"
)
_TO_NUMBER = (
    "it turns a variable into a plain number, as float(), astype(float), math.exp and an "
    "assignment into np.zeros(n) do. Use np.exp, np.zeros_like(x) or np.array([...])"
)
_COMPARISONS = ("less", "less_equal", "greater", "greater_equal", "equal", "not_equal", "sign")
_IDLE = {"maximum": -math.inf, "fmax": -math.inf, "minimum": math.inf, "fmin": math.inf}
# One call with many arguments, where a chain of pairs would nest too deep.
_REDUCTIONS: dict[str, Callable[[list[Term]], Term]] = {
    "add": total,
    "maximum": lambda terms: extreme("max", terms),
    "minimum": lambda terms: extreme("min", terms),
    "logaddexp": lambda terms: FUNCTIONS["log"](total(map(FUNCTIONS["exp"], terms))),
}


class Scalar(NDArrayOperatorsMixin):
    ndim, shape, size, imag = 0, (), 1, 0
    real = T = property(lambda self: self)

    def __init__(self, term: Term) -> None:
        self.term = term

    def __repr__(self) -> str:
        return self.term.text

    def __format__(self, _: str) -> str:
        return self.term.text

    def __bool__(self) -> NoReturn:
        raise Untraceable(_BRANCH)

    def __float__(self) -> NoReturn:
        raise Untraceable(_TO_NUMBER)

    __int__ = __index__ = __complex__ = __floor__ = __ceil__ = __round__ = __float__

    def __getattr__(self, name: str) -> Callable[..., "Scalar"]:
        """NumPy applies np.exp to a plain array of objects by calling a method `exp` of each."""
        if name in ("item", "sum", "copy", "squeeze", "conj"):
            return lambda: self
        if name not in FUNCTIONS:
            raise AttributeError(f"a traced number has no attribute {name!r}")
        return lambda *others: Scalar(FUNCTIONS[name](self.term, *map(term_of, others)))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _apply(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        return _call(function, args, options)


class Array(np.ndarray[Any, Any]):
    """It holds Scalars and plain numbers."""

    __array_priority__ = 1.0

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _apply(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        return _call(function, args, options)

    def var(
        self, axis: Any = None, dtype: Any = None, out: Any = None, ddof: Any = 0, **options: Any
    ) -> Any:
        if out is not None or options.keys() - {"keepdims"}:
            raise Untraceable("only axis, ddof and keepdims can be given to var and std")
        count = self.size // np.size(self.sum(axis))
        squares = (self - self.sum(axis, keepdims=True) / count) ** 2
        return squares.sum(axis, **options) / (count - ddof)

    def std(self, *args: Any, **options: Any) -> Any:
        return np.sqrt(self.var(*args, **options))


def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    axes = tuple(range(x.ndim)) if axis is None else tuple(np.atleast_1d(axis).tolist())
    axis = axis if axis is None or len(axes) > 1 else axes[0]
    if ord in (None, "fro", "f") or (ord == 2 and len(axes) == 1):
        return np.sqrt((x**2).sum(axis, keepdims=keepdims))
    if len(axes) == 2 and ord in (1, -1, math.inf, -math.inf):
        summed, compared = axes if abs(ord) == 1 else axes[::-1]
        sums = abs(x).sum(summed, keepdims=True)
        largest = _norm(sums, ord * math.inf, compared, keepdims=True)
        return largest if keepdims else _traced(largest.squeeze(axes))
    if len(axes) != 1 or ord == 0 or isinstance(ord, str):
        raise Untraceable(f"formulas have no norm of order {ord} over {len(axes)} axes")
    if abs(ord) == math.inf:
        return (np.max if ord > 0 else np.min)(abs(x), axis, keepdims=keepdims)
    if ord == 1:
        return abs(x).sum(axis, keepdims=keepdims)
    total = (abs(x) ** ord).sum(axis, keepdims=keepdims)
    return total ** Scalar(number(1 / rational(ord)))  # a float is not 1/3


def _vector_norm(x: Any, axis: Any = None, keepdims: bool = False, ord: Any = 2) -> Any:
    if axis is not None:
        return _norm(x, ord, axis, keepdims)
    return _norm(x.reshape([1] * (x.ndim - 1) + [-1] if keepdims else -1), ord, -1, keepdims)


def _call(function: Any, args: Any, options: Any) -> Any:
    """Most of NumPy's functions come down to universal ones. One that does not is named."""
    name = f"{function.__module__}.{function.__name__}".replace("numpy", "np")
    args = [np.asarray(u).view(Array) if isinstance(u, Scalar) else u for u in args]
    try:
        if function is np.nan_to_num:  # on objects it does nothing
            raise Untraceable("a formula has no NaN to replace")
        if function is np.dot and not options and all(np.ndim(arg) in (1, 2) for arg in args):
            return _matrix_product(*args)
        if function in (np.linalg.norm, np.linalg.vector_norm):
            return (_norm if function is np.linalg.norm else _vector_norm)(*args, **options)
        return _traced(np.ndarray.__array_function__(np.empty(0), function, (), (*args,), options))
    except Untraceable as error:
        error.args = (f"in {name}, {re.sub(r'^in np[a-z_.]+, ', '', str(error))}",)
        raise
    except TypeError as error:
        raise Untraceable(f"{name} takes only plain numbers here") from error


def term_of(value: object) -> Term:
    return value.term if isinstance(value, Scalar) else number(value)


def _traced(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype == object:
        return value.view(Array) if value.ndim else value.item()
    return value


def _plain(value: object) -> Any:
    if has_masked_entry(value):
        raise Untraceable("it computes with a masked entry, which has no value")
    return np.asarray(value).view(np.ndarray)


def _apply(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name, (target, *_) = ufunc.__name__, options.pop("out", (None,))
    options.pop("dtype", None)
    if name == "matmul":
        result = _matrix_product(*inputs)
    elif name in ("matvec", "vecmat", "vecdot"):
        left, right = (_plain(u).astype(object).view(Array) for u in inputs)
        if name == "vecdot":
            result = (left * right).sum(**{"axis": -1, **options})
        else:
            result = _matrix_product(*inputs)
    elif name not in FUNCTIONS and name != "clip":
        raise Untraceable(_BRANCH if name in _COMPARISONS else f"formulas have no function {name}")
    elif method == "__call__" and all(isinstance(u, Scalar | int | float) for u in inputs):
        result = _entry(name, *inputs)
    elif method == "reduce" and name in _REDUCTIONS and _is_plain_reduction(options):
        result = _reduced(_REDUCTIONS[name], _plain(inputs[0]), options)
    else:
        each = np.frompyfunc(partial(_entry, name), ufunc.nin, 1)
        if method == "at":
            return each.at(*map(_plain, inputs))
        result = _traced(getattr(each, method)(*map(_plain, inputs), **options))
    if not isinstance(target, np.ndarray):
        return result
    if target.dtype != object:
        raise Untraceable(_TO_NUMBER)
    target[...] = result
    return target


def _entry(name: str, *inputs: Any) -> Scalar:
    if name == "clip":
        return _entry("minimum", _entry("maximum", *inputs[:2]), inputs[2])
    if (idle := _IDLE.get(name)) is not None:
        kept = [u for u in inputs if not (isinstance(u, float | np.floating) and u == idle)]
        if len(kept) == 1:
            return Scalar(term_of(kept[0]))
    return Scalar(FUNCTIONS[name](*map(term_of, inputs)))


def _is_plain_reduction(options: dict[str, Any]) -> bool:
    plain_axis = not isinstance(options.get("axis"), tuple)
    return plain_axis and options.get("where", True) is True and "initial" not in options


def _reduced(join: Callable[[list[Term]], Term], array: Any, options: dict[str, Any]) -> Any:
    axis = options.get("axis", 0)
    lines = array.ravel() if axis is None else np.moveaxis(array, axis, -1)
    result = np.empty(lines.shape[:-1], dtype=object)
    for place in np.ndindex(result.shape):
        result[place] = Scalar(join(list(map(term_of, lines[place]))))
    if options.get("keepdims"):
        result = result.reshape([1] * array.ndim) if axis is None else np.expand_dims(result, axis)
    return _traced(result)


def _lines(matrix: Any) -> list[dict[int, Term]]:
    """The entries of each row that are not plainly 0."""
    if hasattr(matrix, "tocsr"):
        by_row = matrix.tocsr().tolil()
        pairs = zip(by_row.rows, by_row.data, strict=True)
        return [dict(zip(places, map(number, row), strict=True)) for places, row in pairs]
    return [
        {j: term_of(row[j]) for j in (range(len(row)) if row.dtype == object else row.nonzero()[0])}
        for row in np.atleast_2d(matrix)
    ]


def _matrix_product(left: Any, right: Any) -> Any:
    left, right = (u if hasattr(u, "tocsr") else _plain(u) for u in (left, right))
    if {left.ndim, right.ndim} - {1, 2} or left.shape[-1] != right.shape[0]:
        raise ValueError(f"@ does not fit the shapes {left.shape} and {right.shape}")
    rows, columns = _lines(left), _lines(right.T)
    result = np.empty((len(rows), len(columns)), dtype=object)
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            shared = [k for k in min(row, column, key=len) if k in row and k in column]
            result[i, j] = Scalar(total(times(row[k], column[k]) for k in shared))
    return _traced(result.reshape(left.shape[:-1] + right.shape[1:]))


def _holds_stand_in(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype == object and any(map(_holds_stand_in, value.flat))
    return isinstance(value, Scalar) or (
        isinstance(value, list | tuple) and any(map(_holds_stand_in, value))
    )


def _building(original: Any) -> Any:
    @wraps(original)
    def build(*args: Any, **options: Any) -> Any:
        dtype = args[1] if args[1:] else options.get("dtype")
        given = args[0] if args else None
        if isinstance(given, Scalar) or not _holds_stand_in(given) or _is_own_call():
            return original(*args, **options)
        if dtype is not None and np.dtype(dtype) not in (np.float64, object):
            raise Untraceable(f"it rounds a variable to {np.dtype(dtype)}")
        return original(given, **{**options, "dtype": object}).view(Array)

    return build


def _is_own_call() -> bool:
    return bool(sys._getframe(2).f_globals.get("__name__", "").startswith(("numpy.", __name__)))


def _multiplying(original: Any) -> Any:
    def product(matrix: Any, other: Any) -> Any:
        if isinstance(other, np.ndarray) and other.dtype == object:
            return _matrix_product(matrix, other)
        return original(matrix, other)

    return product


@contextmanager
def asking_stand_ins() -> Iterator[None]:
    """np.array and the product of SciPy's sparse matrices ask no operand for help.

    So inside the block each has a wrapper, which passes every call without a stand-in on.
    """
    sparse = getattr(sys.modules.get("scipy.sparse._base"), "_spbase", None)
    wanted = [(np, name, _building) for name in ("array", "asarray", "asanyarray")]
    if hasattr(sparse, "_matmul_dispatch"):
        wanted.append((sparse, "_matmul_dispatch", _multiplying))  # type: ignore[arg-type]
    with exclusive():
        originals = [getattr(home, name) for home, name, _ in wanted]
        try:
            for (home, name, wrap), original in zip(wanted, originals, strict=True):
                setattr(home, name, wrap(original))
            yield
        finally:
            for (home, name, _), original in zip(wanted, originals, strict=True):
                setattr(home, name, original)
