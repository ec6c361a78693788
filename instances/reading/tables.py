"""Typed access to the tables of a file. Every error names the field that it is about."""

import sys
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import Point
from instances.errors import InputError, as_text, field, quoted, suggestion

T = TypeVar("T")


@contextmanager
def advised(explain: str, *facts: object) -> Iterator[None]:
    """On bad input, the function of that name in `advice` may raise a better message."""
    try:
        yield
    except InputError:
        from instances.reading import advice

        getattr(advice, explain)(*facts)
        raise


class Table:
    """Keys match whatever their case. An unknown key is an error, and null is an absent one."""

    def __init__(self, value: object, keys: Collection[str], others: bool = False) -> None:
        if not isinstance(value, Mapping):
            raise InputError(f"expected a table with {', '.join(keys)}; got {quoted(value)}")
        spelling = {key.lower(): key for key in keys}
        self._values: dict[str, object] = {}
        for written, entry in value.items():
            key = spelling.get(as_text(written).strip().lower())
            if key is None and not others:
                near = suggestion(as_text(written), keys)
                raise InputError(f"unknown key {quoted(written)}; {near}")
            if key in self._values:
                raise InputError(f"the key {quoted(key)} appears twice")
            if key is not None and entry is not None:
                self._values[key] = entry

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def get(self, key: str, read: Callable[[object], T]) -> T | None:
        return self.need(key, read) if key in self else None

    def rewrite(self, key: str, change: Callable[[object], object]) -> None:
        if key in self:
            self._values[key] = self.need(key, change)

    def need(self, key: str, read: Callable[[object], T]) -> T:
        if key not in self:
            raise InputError(f"{key} is missing")
        with field(key):
            return read(self._values[key])


def items(
    value: object, read: Callable[[object], T], length: int | None = None, noun: str = "entry"
) -> list[T]:
    if has_masked_entry(value):
        raise InputError("an entry is masked, so it has no value; give one with .filled(0)")
    if is_list(value) and getattr(value, "dtype", None) in (np.float32, np.float16):
        value = list(np.asarray(value))  # `tolist` would lengthen 0.1 to 0.10000000149011612
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        raise InputError(f"expected a list, got {quoted(value)}")
    if length is not None and len(value) != length:
        raise InputError(f"has length {len(value)}, where {length} is needed")
    result = []
    for i, entry in enumerate(value, 1):
        try:
            result.append(read(entry))
        except InputError as error:
            raise InputError(f"{noun} {i}: {error}") from None
    return result


def has_masked_entry(value: object) -> bool:
    return isinstance(value, np.ndarray) and bool(np.any(getattr(value, "mask", False)))


def is_symbolic(value: object) -> bool:
    """SymPy is not imported: whoever has one of its objects has loaded it."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic | sympy.MatrixBase)


def is_function(value: object) -> bool:
    return callable(value) and not is_symbolic(value)


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (
        hasattr(value, "tolist") and bool(getattr(value, "shape", ()))
    )


def flat(value: object) -> object:
    """A column or a single row, written as a matrix, as the vector that it is."""
    if not is_list(value):
        return value
    entries = items(value, lambda entry: entry)
    if not entries or not all(map(is_list, entries)):
        return entries
    lines = items(entries, lambda line: items(line, lambda entry: entry))
    if len(lines) == 1 or all(len(line) == 1 for line in lines):
        return [entry for line in lines for entry in line]
    return entries


def vector(value: object, length: int | None) -> Point:
    return tuple(items(flat(value), rational, length))


def vector_or_number(value: object, length: int) -> Point:
    """A list of numbers, or one number for all coordinates."""
    return vector(value, length) if is_list(value) else (rational(value),) * length


def rows(value: object, columns: int | None, count: int | None = None) -> list[Point]:
    return items(value, lambda row: vector(row, columns), count, "row")


def text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"expected text in quotes, got {quoted(value)}")
    return value


def flag(value: object) -> bool:
    return value if isinstance(value, bool) else choice(value, ("true", "false")) == "true"


def choice(value: object, choices: Collection[str]) -> str:
    word = " ".join(unicodedata.normalize("NFKC", as_text(value)).split()).lower()
    for option in choices:
        if word.replace("_", "-").replace(" ", "-") == option.replace("_", "-"):
            return option
    raise InputError(f"unknown value {quoted(value)}; {suggestion(word, choices)}")
