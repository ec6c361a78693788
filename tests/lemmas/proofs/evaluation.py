"""Give the proofs' symbols concrete values, so that a fact can be found false.

Each file in `scenarios/` has a function `scenarios()`, which runs at `DIGITS` digits.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path

import mpmath
import numpy as np
import sympy
from sympy.core.function import AppliedUndef

from lemmas.proofs.goal import Condition
from lemmas.proofs.terms import Dot, Norm, Total, any_positive, has_free_k, k, n

DIGITS = 60
ROUNDING = mpmath.mpf(10) ** -25


@dataclass(frozen=True, eq=False)
class Scenario:
    """Concrete data that meets `premises`.

    `symbols` gives each SymPy symbol a number. `functions` gives each function or family of
    vectors, by its name, a Python function: indices arrive as ints, and vectors as NumPy arrays.
    A free k runs over 1..`last_k` unless the fact has a limit, and n over 0..`last_n`.
    """

    name: str
    premises: Collection[Condition]
    symbols: Mapping[sympy.Expr, object]
    functions: Mapping[str, Callable[..., object]]
    last_k: int = 1
    last_n: int = 0
    known: dict = field(default_factory=dict, init=False, repr=False)

    def meets(self, premises):
        return all(premise in self.premises for premise in premises)

    def value(self, term, free=()):
        """Raises `Uninterpreted` if the term has a symbol that this scenario lacks."""
        free = tuple(pair for pair in free if _has(term, pair[0]))
        if (term, free) not in self.known:
            self.known[term, free] = self._compute(term, dict(free))
        return self.known[term, free]

    def _compute(self, term, free):
        if term.is_Rational:
            return number(term)
        if term.is_Symbol:
            return number(_look_up({**self.symbols, **free}, term))
        if term.func == Total:
            count = int(self.value(term.args[1], free.items()))
            return sum(self.value(term.args[0], (free | {k: i + 1}).items()) for i in range(count))
        parts = [self.value(part, free.items()) for part in term.args]
        if term.func in _OPERATIONS:
            return _OPERATIONS[term.func](*parts)
        assert isinstance(term, AppliedUndef), term
        arguments = [int(x) if t.is_integer else x for t, x in zip(term.args, parts, strict=True)]
        try:
            return number(_look_up(self.functions, term.func.__name__)(*arguments))
        except TypeError as error:
            if error.__traceback__.tb_next:
                raise
            # The call itself did not fit: this scenario has x_k, say, and no x.
            raise Uninterpreted(term) from None

    def slacks(self, left, right, limits=()):
        """right − left at each value of the free variables, as a share of its terms' sizes.

        It is None where several terms all vanish, since that would hide a wrong factor.
        """
        terms = [*sympy.Add.make_args(right), *(-term for term in sympy.Add.make_args(left))]
        vanished = 0 if sum(term != 0 for term in terms) <= 1 else None
        with mpmath.workdps(DIGITS):
            last_k = min((int(self.value(limit)) for limit in limits), default=self.last_k)
            ranges = {k: range(1, last_k + 1), n: range(self.last_n + 1), any_positive: _POSITIVE}
            cases = [()]
            for variable, values in ranges.items():
                if any(_has(term, variable) for term in terms):
                    cases = [(*case, (variable, value)) for case in cases for value in values]
            found = []
            for case in cases:
                values = [self.value(term, case) for term in terms]
                size = sum(map(abs, values))
                found.append(sum(values) / size if size > ROUNDING else vanished)
        return found


class Uninterpreted(Exception):
    pass


_POSITIVE = [sympy.Rational(1, 100), sympy.Rational(1, 3), 5]
_OPERATIONS = {
    sympy.Add: lambda *parts: sum(parts[1:], parts[0]),
    sympy.Mul: lambda *parts: np.prod(np.broadcast_arrays(*parts), axis=0),
    sympy.Pow: lambda base, exponent: _real(base**exponent),
    sympy.Abs: abs,
    sympy.factorial: mpmath.factorial,
    Dot: lambda first, second: np.sum(first * second),
    Norm: lambda vector: mpmath.sqrt(np.sum(vector * vector)),
}


def _real(power):
    assert isinstance(power, mpmath.mpf), "a negative number under a root"
    return power


@cache
def _has(term, variable):
    return has_free_k(term) if variable == k else term.has(variable)


def _look_up(table, key):
    if key not in table:
        raise Uninterpreted(key)
    return table[key]


def number(value):
    if isinstance(value, np.ndarray | list | tuple):
        return np.array([number(entry) for entry in value], dtype=object)
    if hasattr(value, "denominator"):
        return mpmath.mpf(int(value.numerator)) / int(value.denominator)
    return mpmath.mpf(value)


@cache
def all_scenarios():
    paths = sorted(Path(__file__).with_name("scenarios").glob("[!_]*.py"))
    modules = [import_module(f"{__package__}.scenarios.{path.stem}") for path in paths]
    with mpmath.workdps(DIGITS):
        return [scenario for module in modules for scenario in module.scenarios()]
