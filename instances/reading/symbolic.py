"""SymPy expressions as formulas. SymPy is not imported: whoever has one has loaded it."""

import re
import sys
from collections.abc import Collection, Iterable
from functools import reduce
from typing import Any

from instances.arithmetic.numerals import exact_text, rational, rounded
from instances.errors import InputError, quoted
from instances.operators.parser import FUNCTIONS as PARSED
from instances.operators.parser import is_name
from instances.reading import terms
from instances.reading.tables import is_symbolic
from instances.reading.terms import FUNCTIONS, Term, Untraceable

_NUMPY_NAMES = {
    "Abs": "absolute",
    **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "sinh", "cosh", "tanh")},
}


def symbol_names(values: Iterable[Any]) -> list[str]:
    """In natural order: x2 comes before x10."""
    names: set[str] = set()
    for value in filter(is_symbolic, values):
        indexed = value.atoms(sys.modules["sympy"].Indexed)
        symbols = value.free_symbols - {entry.base.label for entry in indexed}
        names |= {str(symbol).replace(" ", "") for symbol in symbols}

    def natural(name: str) -> list[object]:
        return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", name))]

    return sorted(names, key=natural)


def symbolic_text(value: Any, taken: Collection[str] = ()) -> str:
    """`taken` has the names of variables, one of which may be pi."""
    if getattr(value, "is_Matrix", False) and value.shape == (1, 1):
        value = value[0, 0]
    if "pi" in symbol_names([value]) and "pi" not in taken:
        raise InputError("unknown variable 'pi'; the number is sympy.pi")
    try:
        return _term(value.doit(), "pi" if "pi" not in taken else "(4*atan(1))").text
    except Untraceable as error:
        raise InputError(f"the expression cannot be a formula: {error}") from None
    except RecursionError:
        raise InputError("the expression is nested too deeply") from None


def _short_float(value: Any) -> Term:
    """The shortest decimal that gives it, also where no float of Python's can hold it."""
    exact = rational(value)
    if not exact or 1e-300 < abs(float(value)) < 1e300:
        return terms.number(float(value))
    near = (rounded(exact, digits) for digits in (15, 16))
    same = (x for x in near if type(value)(exact_text(x), precision=value._prec) == value)
    return terms.number(next(same, rounded(exact, 17)))


def _term(value: Any, pi: str) -> Term:
    kind = type(value).__name__
    if kind in ("Symbol", "Dummy", "Indexed"):
        if not is_name(str(value)):
            raise Untraceable(f"{quoted(str(value))} is not a name of letters and digits")
        return Term(str(value))
    if getattr(value, "is_Float", False) and value._prec <= 53:
        return _short_float(value)
    if getattr(value, "is_Rational", False) or getattr(value, "is_Float", False):
        return terms.number(rational(value))
    if kind in ("Pi", "Exp1"):
        return Term(pi if kind == "Pi" else "exp(1)")
    if getattr(value, "is_Relational", False):
        raise Untraceable(
            "it is a relation. For a = b or a >= b give a - b, and constraints as set"
        )
    name = _NUMPY_NAMES.get(kind, kind)
    if kind not in ("Add", "Mul", "Pow", "Max", "Min", *PARSED, *_NUMPY_NAMES):
        hint = ". Max, Min and Abs can stand in for most branches" if kind == "Piecewise" else ""
        raise Untraceable(f"formulas have no {kind}{hint}")
    args = [_term(arg, pi) for arg in value.args]
    if kind == "Add":
        return terms.total(args)
    if kind == "Mul":
        return reduce(terms.times, args)
    if kind == "Pow":
        return terms.raised(*args)
    return FUNCTIONS[name](*args) if kind in _NUMPY_NAMES else terms.call(kind.lower(), *args)
