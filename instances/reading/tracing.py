"""Stand-ins for NumPy's numbers and arrays, which write down what is computed with them."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from instances.arithmetic.exclusive import exclusive
from instances.reading.terms import FUNCTIONS, Term, Untraceable, extreme, number, times, total

_BRANCH = (
    "it compares a value or branches on one, and a formula cannot. np.maximum, np.minimum and abs "
    "can stand in for most branches"
)
_TO_NUMBER = (
    "it turns a variable into a plain number, as float(), dtype=float, math.exp and an assignment "
    "into np.zeros(n) do. Use np.exp, np.zeros_like(x) or np.array([...])"
)
_COMPARISONS = ("less", "less_equal", "greater", "greater_equal", "equal", "not_equal", "sign")
# One call with many arguments, where a chain of pairs would nest too deep.
_REDUCTIONS: dict[str, Callable[[list[Term]], Term]] = {
    "add": total,
    "maximum": lambda terms: extreme("max", terms),
    "minimum": lambda terms: extreme("min", terms),
    "logaddexp": lambda terms: FUNCTIONS["log"](total(map(FUNCTIONS["exp"], terms))),
}


class Scalar(NDArrayOperatorsMixin):
    ndim, shape = 0, ()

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
        if name in ("item", "sum", "copy", "squeeze"):
            return lambda: self
        if name not in FUNCTIONS:
            raise AttributeError(f"a traced number has no attribute {name!r}")
        return lambda *others: Scalar(FUNCTIONS[name](self.term, *map(term_of, others)))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _apply(ufunc, method, inputs, options)


class Array(np.ndarray[Any, Any]):
    """It holds Scalars and plain numbers."""

    __array_priority__ = 1.0

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _apply(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if function is np.dot and not options and all(np.ndim(arg) in (1, 2) for arg in args):
            return _matrix_product(*args)
        order = args[1] if function is np.linalg.norm and args[1:] else options.get("ord")
        if order == np.inf and self.ndim == 1:
            return np.abs(self).max()
        return _traced(super().__array_function__(function, types, args, options))


def term_of(value: object) -> Term:
    return value.term if isinstance(value, Scalar) else number(value)


def _traced(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype == object:
        return value.view(Array) if value.ndim else value.item()
    return value


def _plain(value: object) -> Any:
    return np.asarray(value).view(np.ndarray)


def _apply(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name, (target, *_) = ufunc.__name__, options.pop("out", (None,))
    options.pop("dtype", None)
    if name == "matmul":
        result = _matrix_product(*inputs)
    elif name not in FUNCTIONS:
        raise Untraceable(_BRANCH if name in _COMPARISONS else f"formulas have no function {name}")
    elif method == "__call__" and all(isinstance(u, Scalar | int | float) for u in inputs):
        result = Scalar(FUNCTIONS[name](*map(term_of, inputs)))
    elif method == "reduce" and name in _REDUCTIONS and _is_plain_reduction(options):
        result = _reduced(_REDUCTIONS[name], _plain(inputs[0]), options)
    else:
        each = np.frompyfunc(lambda *u: Scalar(FUNCTIONS[name](*map(term_of, u))), ufunc.nin, 1)
        if method == "at":
            return each.at(*map(_plain, inputs))
        result = _traced(getattr(each, method)(*map(_plain, inputs), **options))
    if not isinstance(target, np.ndarray):
        return result
    if target.dtype != object:
        raise Untraceable(_TO_NUMBER)
    target[...] = result
    return target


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


@contextmanager
def sparse_products() -> Iterator[None]:
    """SciPy's sparse matrices refuse arrays of objects, and ask no operand for help.

    So inside the block their product has a wrapper, which passes every other operand on.
    """
    base = getattr(sys.modules.get("scipy.sparse._base"), "_spbase", None)
    if base is None or not hasattr(base, "_matmul_dispatch"):
        yield
        return

    def product(matrix: Any, other: Any) -> Any:
        if isinstance(other, np.ndarray) and other.dtype == object:
            return _matrix_product(matrix, other)
        return original(matrix, other)

    with exclusive():
        original, base._matmul_dispatch = base._matmul_dispatch, product
        try:
            yield
        finally:
            base._matmul_dispatch = original
