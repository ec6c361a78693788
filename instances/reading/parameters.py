"""The `parameters` table, and constant formulas where a number is expected."""

import re
from collections.abc import Collection, Iterator, Mapping

from flint import fmpq

from instances.arithmetic.numerals import exact_text, rational, rounded
from instances.arithmetic.reals import ZERO, Real, is_finite, precision
from instances.errors import MAX_NESTING, InputError, as_text, field, quoted
from instances.operators.evaluation import evaluate
from instances.operators.formula import Scope
from instances.operators.parser import is_name, normalized
from instances.reading.tables import is_list, is_symbolic, items

IRRATIONAL_DIGITS = 60
_NO_FORMULA = re.compile(
    r"[+\-−]?(?:[0-9.,]*|[0-9.]+e[+-]?[0-9]+|[0-9]+/[0-9]+|inf|infinity|oo|∞|nan|n/a)", re.I
)
_FILE_NAME = re.compile(r".*\.(?:[ct]sv|np[yz]|xlsx?|mat|mtx|txt|json|toml)", re.I)
_WORD_KEYS = ("kind", "type", "monotone")


def formula_text(value: object, taken: Collection[str] = ()) -> str:
    if is_symbolic(value):
        from instances.reading.symbolic import symbolic_text  # no file needs it

        return symbolic_text(value, taken)
    return value if isinstance(value, str) else exact_text(rational(value))


class Numbers:
    """Formulas keep a parameter exact. Sets, starts and matrices hold only rationals."""

    def __init__(self, table: object) -> None:
        if not isinstance(table, Mapping):
            raise InputError(f"expected a table of names and numbers; got {quoted(table)}")
        self.parameters: dict[str, str] = {}
        self.notes: list[str] = []
        self.rounded = False
        for key, value in table.items():
            if not is_name(as_text(key).strip()):
                raise InputError(
                    f"{quoted(key)} is not a name: use a letter, then letters or digits"
                )
            with field(str(key)):
                for name, formula in _entries(normalized(str(key).strip()), (), value):
                    if name in self.parameters:
                        raise InputError(f"{quoted(name)} is given twice")
                    self.parameters[name] = formula
        self._scope = Scope((), self.parameters)
        for name in self.parameters:
            with field(name):
                self._value(name)

    @precision(8 * IRRATIONAL_DIGITS)
    def _value(self, formula: str) -> Real:
        graph, root = self._scope.graph, self._scope.parse(formula)
        values: dict[int, Real] = {}
        evaluate(graph, graph.reachable([root]), (), values)
        if not is_finite(values[root]):
            raise InputError("it has no finite real value")
        return values[root]

    def resolved(self, value: object, key: str, depth: int = 0) -> object:
        """The value, with a rational in place of each constant formula in it."""
        if depth > 3 * MAX_NESTING:
            raise InputError("the value is nested too deeply")
        if isinstance(value, str):
            return value if _NO_FORMULA.fullmatch(value.strip()) else self._constant(value, key)
        if isinstance(value, Mapping) and not hasattr(value, "tocoo"):
            table = dict(value)
            for name, entry in value.items():
                if as_text(name).strip().lower() not in _WORD_KEYS:
                    with field(as_text(name)):
                        table[name] = self.resolved(entry, key, depth + 1)
            return table
        if isinstance(value, list) and _is_plain(value):
            return value
        if isinstance(value, list | tuple) or (is_symbolic(value) and is_list(value)):
            noun = "row" if key == "matrix" and not depth else "entry"
            return items(value, lambda entry: self.resolved(entry, key, depth + 1), noun=noun)
        if is_symbolic(value) and as_text(value) not in ("oo", "-oo"):
            return self._constant(formula_text(value), key)
        return value

    def _constant(self, formula: str, key: str) -> fmpq:
        try:
            return rational(formula)
        except InputError:
            pass
        if _FILE_NAME.fullmatch(formula.strip()):
            raise InputError(
                f"{quoted(formula)} looks like a file's name, and a problem reads no other file. "
                "Write the numbers here, or pass an array from Python"
            )
        with field(f"{quoted(formula)} is not a number or a constant formula"):
            value = self._value(formula)
        if isinstance(value, fmpq):
            return value
        with precision(8 * IRRATIONAL_DIGITS):
            # A ball around 0, such as sin(pi), has no leading digits.
            tiny = abs(value) < fmpq(1, 10 ** (2 * IRRATIONAL_DIGITS)) and not abs(value) > 0
            number = ZERO if tiny else rounded(value, IRRATIONAL_DIGITS)
            if not tiny and not abs(value - number) * 10 ** (IRRATIONAL_DIGITS - 1) < abs(number):
                raise InputError(f"{quoted(formula)} loses too many digits; write it as a decimal")
        note = f"{key}: {quoted(formula)} was rounded to {IRRATIONAL_DIGITS} digits"
        if note not in self.notes:
            self.notes.append(note)
        self.rounded = True
        return number


def _is_plain(entries: list[object]) -> bool:
    """Quick on the long rows of a matrix, which are mostly alike."""
    return set(map(type, entries)) <= {str, int, float} and all(
        _NO_FORMULA.fullmatch(entry) for entry in set(entries) if isinstance(entry, str)
    )


def _entries(name: str, index: tuple[int, ...], value: object) -> Iterator[tuple[str, str]]:
    """A list c gives the names c[1], c[2], …, and a matrix c[1,1], c[1,2], …."""
    if len(index) > MAX_NESTING:
        raise InputError("the value is nested too deeply")
    if is_list(value):
        for i, entry in enumerate(items(value, lambda entry: entry), 1):
            yield from _entries(name, (*index, i), entry)
        return
    formula = formula_text(value)
    if formula.strip().lower().lstrip("+-") in ("inf", "nan"):
        raise InputError(f"{quoted(formula)} is not a finite number")
    yield f"{name}[{','.join(map(str, index))}]" if index else name, formula
