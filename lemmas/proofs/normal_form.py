"""Decide that an expression is zero, or visibly non-negative, for all values of its symbols.

An expression becomes a sum of terms: a rational function times powers with symbolic exponents.

- An integer symbol is shifted to start at 0, so p becomes 1 + q.
- Inner products expand into Gram entries and sums split by linearity. Each Gram entry, norm and
  sum that is left is a free variable. Forgetting how they are related can only lose proofs.
- A power's base is factored, and each factor collects its own exponent. This compares logarithms,
  so every factor must be positive.
- The exception is a real variable such as a norm, which may be 0 under an exponent that is never
  negative. With 0^0 = 1 that power is continuous, so what holds for a positive base holds at 0.
  A base such as p − 1 is treated as one of these, and its tie to p is forgotten.

Anything else, such as a division by something that may vanish, is refused.
"""

from collections.abc import Hashable, Iterable
from functools import cache

import sympy
from sympy import Expr, S
from sympy.core.function import AppliedUndef

from lemmas.proofs.terms import Dot, Norm, Refused, Total, components, high_order, is_vector, k

Powers = frozenset[tuple[Expr, Expr]]
Form = dict[Powers, Expr]

_NO_POWERS: Powers = frozenset()

# The variables that stand for something with k in it. A sum cannot pull these out.
_VARYING: set[Expr] = set()
_cancel = cache(sympy.cancel)


def is_zero(expression: Expr) -> bool:
    return all(_cancel(part) == 0 for part in _form(sympy.sympify(expression)).values())


def is_nonnegative(expression: Expr) -> bool:
    """True only if certain. False means that the coefficients do not show it."""
    return all(_sign(coefficient) != "real" for coefficient in _reduced(expression).values())


def is_positive(expression: Expr) -> bool:
    return is_nonnegative(expression) and any(
        _term_sign(coefficient, powers) == "positive"
        for powers, coefficient in _reduced(expression).items()
    )


def require_defined(expression: Expr) -> None:
    _form(sympy.sympify(expression))


@cache
def _reduced(expression: Expr) -> Form:
    form = _form(sympy.sympify(expression))
    cancelled = {powers: _cancel(coefficient) for powers, coefficient in form.items()}
    return {powers: coefficient for powers, coefficient in cancelled.items() if coefficient != 0}


@cache
def _form(expression: Expr) -> Form:
    if is_vector(expression):
        raise Refused(f"{expression} is a vector where a number is due")
    if expression.is_Rational:
        return {_NO_POWERS: expression}
    if expression.is_Add:
        return _add(_form(part) for part in expression.args)
    if expression.is_Mul:
        return _multiply(_form(part) for part in expression.args)
    if expression.is_Pow:
        return _power(*expression.args)
    if expression.func == sympy.factorial:
        return _factorial(*expression.args)
    if expression.func == sympy.Abs:
        return _absolute(*expression.args)
    if expression.func == Dot:
        return _gram(*expression.args)
    if expression.func == Norm:
        return _norm(*expression.args)
    if expression.func == Total:
        return _total(*expression.args)
    if (expression.is_Symbol or isinstance(expression, AppliedUndef)) and expression.is_real:
        return {_NO_POWERS: _atom(expression)}
    raise Refused(f"{expression} is not an exact real expression")


@cache
def _variable(meaning: Hashable, sign: str, varying: bool, /) -> Expr:
    variable = sympy.Dummy(**{sign: True})
    if varying:
        _VARYING.add(variable)
    return variable


@cache
def _atom(atom: Expr) -> Expr:
    if atom.is_Symbol and atom.is_integer and atom.is_nonnegative:
        excess = sympy.Dummy(integer=True, nonnegative=True)
        if atom == k:
            _VARYING.add(excess)
        return excess + (2 if atom == high_order else 1 if atom.is_positive else 0)
    sign = "positive" if atom.is_positive else "nonnegative" if atom.is_nonnegative else "real"
    return _variable(atom, sign, atom.has(k))


def _add(forms: Iterable[Form]) -> Form:
    result: Form = {}
    for form in forms:
        for powers, coefficient in form.items():
            result[powers] = result.get(powers, S.Zero) + coefficient
    return result


def _multiply(forms: Iterable[Form]) -> Form:
    result: Form = {_NO_POWERS: S.One}
    for form in forms:
        result = _add(
            _term(first * second, [*first_powers, *second_powers])
            for first_powers, first in result.items()
            for second_powers, second in form.items()
        )
    return result


def _term(coefficient: Expr, powers: Iterable[tuple[Expr, Expr]]) -> Form:
    """One term. Whole parts of exponents join the coefficient, so that like terms meet."""
    exponents: dict[Expr, Expr] = {}
    for base, exponent in powers:
        exponents[base] = exponents.get(base, S.Zero) + exponent
    kept = set()
    for base, exponent in exponents.items():
        whole, rest = _split_exponent(exponent)
        coefficient *= base**whole
        if rest != 0:
            kept.add((base, rest))
    return {frozenset(kept): coefficient}


@cache
def _split_exponent(exponent: Expr) -> tuple[Expr, Expr]:
    exponent = sympy.cancel(exponent)
    polynomial = exponent if exponent.is_Rational else sympy.quo(*sympy.fraction(exponent))
    whole = sympy.floor(polynomial.as_coeff_Add()[0])
    return whole, sympy.cancel(exponent - whole)


def _power(base: Expr, exponent: Expr) -> Form:
    if exponent.is_Integer and exponent >= 0:
        return _multiply([_form(base)] * int(exponent))
    if not (is_positive(base) or (is_nonnegative(base) and is_nonnegative(exponent))):
        raise Refused(f"({base})^({exponent}) may be undefined")
    if len(_reduced(base)) != 1:
        raise Refused(f"{base} is not a product, so its powers have no normal form")
    [(powers, coefficient)] = _reduced(base).items()
    scale = _exponent(exponent)
    factors = [*powers, *_positive_factors(coefficient)]
    return _term(S.One, [(factor, count * scale) for factor, count in factors])


def _exponent(exponent: Expr) -> Expr:
    # An exponent that moved continuously could reach 0^0 from a side where the power is 0.
    if exponent.atoms(AppliedUndef) or not all(
        symbol.is_integer and symbol != k for symbol in exponent.free_symbols
    ):
        raise Refused(f"the exponent {exponent} depends on more than integer parameters")
    return sum(
        (
            coefficient * (_variable(powers, "positive", False) if powers else 1)
            for powers, coefficient in _reduced(exponent).items()
        ),
        S.Zero,
    )


@cache
def _positive_factors(coefficient: Expr) -> list[tuple[Expr, Expr]]:
    factors = []
    for polynomial, side in zip(sympy.fraction(coefficient), (1, -1), strict=True):
        number, irreducible = sympy.factor_list(polynomial)
        for factor, count in [*sympy.factorrat(number).items(), *irreducible]:
            factor = sympy.sympify(factor)
            may_vanish = factor.is_Symbol and factor.is_nonnegative
            if may_vanish and factor.is_integer:
                factor = _variable(("base", factor), "nonnegative", factor in _VARYING)
            if not (may_vanish or _sign(factor) == "positive"):
                raise Refused("a factor under a power is not known to be positive")
            factors.append((factor, sympy.Integer(side * count)))
    return factors


def _factorial(argument: Expr) -> Form:
    offset, symbol = argument.as_coeff_Add()
    if not (symbol.is_Symbol and argument.is_integer and is_nonnegative(argument)):
        raise Refused(f"({argument})! may be undefined")
    above = sympy.prod(_atom(symbol) + step for step in range(1, offset + 1))
    below = sympy.prod(_atom(symbol) - step for step in range(-offset))
    return {_NO_POWERS: _atom(sympy.factorial(symbol)) * above / below}


def _absolute(argument: Expr) -> Form:
    for signed in (argument, -argument):
        if is_nonnegative(signed):
            return _form(signed)
    meaning = frozenset(frozenset(_reduced(signed).items()) for signed in (argument, -argument))
    return {_NO_POWERS: _variable(("abs", meaning), "nonnegative", argument.has(k))}


def _gram(left: Expr, right: Expr) -> Form:
    return _add(
        _multiply([_form(first), _form(second), {_NO_POWERS: _gram_entry(u, w)}])
        for u, first in components(left).items()
        for w, second in components(right).items()
    )


def _gram_entry(u: Expr, w: Expr) -> Expr:
    return _variable(("dot", frozenset((u, w))), "real", u.has(k) or w.has(k))


def _norm(vector: Expr) -> Form:
    for scalar in components(vector).values():
        require_defined(scalar)
    meaning = frozenset(frozenset(components(signed).items()) for signed in (vector, -vector))
    return {_NO_POWERS: _variable(("norm", meaning), "nonnegative", vector.has(k))}


def _total(term: Expr, count: Expr) -> Form:
    if count.has(k) or not (count.is_integer and is_positive(count)):
        raise Refused(f"{count} is not a positive number of terms")
    parts = []
    for powers, coefficient in _reduced(term).items():
        moving = frozenset(power for power in powers if power[0].free_symbols & _VARYING)
        numerator, denominator = sympy.fraction(coefficient)
        for monomial in sympy.Add.make_args(sympy.expand(numerator)):
            quotient = monomial / sympy.factor(denominator)
            fixed, rest = quotient.as_independent(*quotient.free_symbols & _VARYING, as_Add=False)
            if rest == 1 and not moving:
                summed = _form(count)
            else:
                meaning = ("sum", count, rest, moving)
                summed = {_NO_POWERS: _variable(meaning, _term_sign(rest, moving), False)}
            parts.append(_multiply([{powers - moving: fixed}, summed]))
    return _add(parts)


def _term_sign(coefficient: Expr, powers: Powers) -> str:
    return _weakest([_sign(coefficient), *(_sign(base) for base, _ in powers)])


def _weakest(signs: Iterable[str]) -> str:
    return min(signs, key=("real", "nonnegative", "positive").index)


@cache
def _sign(quotient: Expr) -> str:
    """What the coefficients show of a rational function: positive, nonnegative or only real."""
    return _weakest(_polynomial_sign(part) for part in sympy.fraction(_cancel(quotient)))


def _polynomial_sign(polynomial: Expr) -> str:
    monomials = sympy.Add.make_args(sympy.expand(polynomial))
    if not all(monomial.is_nonnegative for monomial in monomials):
        return "real"
    return "positive" if any(monomial.is_positive for monomial in monomials) else "nonnegative"
