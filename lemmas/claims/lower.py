"""The lower bounds, each written once. x is the output after Q calls, or after T subproblems."""

import operator
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import sympy
from flint import fmpq
from sympy import Expr

from instances.arithmetic.reals import Real
from lemmas.claims import constants, oracle_constants
from lemmas.claims.stated import Statement
from lemmas.terms.meaning import Language
from lemmas.terms.nodes import Shape
from lemmas.terms.syntax import Term, parse

FACTORS = {
    "K_printed": constants.PRINTED_LOWER_BOUND,
    "K_rescaled": constants.RESCALED_LOWER_BOUND,
    "K_perseus": constants.PERSEUS_LOWER_BOUND,
    "K_paper": constants.PRINTED_PERSEUS_LOWER_BOUND,
    **oracle_constants.floors(),
}
_NUMBERS = ("p", "L", "D", "R", "mu", "Q", "T", "D_Z", "D_Y", "duality_gap", *FACTORS)
_NAMES: dict[str, Shape] = {
    **dict.fromkeys(_NUMBERS, "number"),
    **dict.fromkeys(("x", "star"), "vector"),
}
LANGUAGE = Language(_NAMES, recorded={}, let={})
_stated = partial(Statement, LANGUAGE)

# The premises of a lower bound are what its hard problem is shown to meet.
_MONOTONE = ("smoothness", "monotonicity")

CLAIMS = {
    "lower-bound": _stated("K_printed*L*D_Z*D_Y^p/T^((p+1)/2) <= duality_gap"),
    "rescaled-lower-bound": _stated("K_rescaled*L*D^(p+1)/T^((3*p-1)/2) <= gap(x)"),
    "perseus-lower-bound": _stated("K_perseus*L*D^(p+1)/T^p <= gap(x)", _MONOTONE),
    "oracle-lower-bound": _stated("K_ball*L*D^(p+1)/(Q + 2*p)^((3*p-1)/2) <= gap(x)", _MONOTONE),
    "minty-lower-bound": _stated(
        "K_minty*L*D^(p+1)/(Q + 2)^(p/2) <= residue(x)", ("smoothness", "Minty")
    ),
    # If ILL_CONDITIONED. Coq has it with <.
    "uniform-lower-bound": _stated(
        "R^(p+1)/2 <= norm(x - star)^(p+1)", ("smoothness", "uniform monotonicity")
    ),
}
ILL_CONDITIONED = _stated("K_uniform*(4*(p+1)*Q + 1)^((3*p-1)/2) <= L/mu")
# `perseus-lower-bound` with the paper's parameters, and `oracle-lower-bound` near an orthant.
WITH_THE_PAPERS = _stated("K_paper*L*D^(p+1)/T^p <= gap(x)", _MONOTONE)
NEAR_AN_ORTHANT = _stated("K_orthant*L*D^(p+1)/(Q + 2*p)^((3*p-1)/2) <= gap(x)", _MONOTONE)

_SYMBOLS = {name: sympy.Symbol(name, positive=True) for name in _NUMBERS} | {
    str(symbol): symbol for symbol in (constants.p, constants.T, constants.M, constants.delta)
}
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = dict(
    zip("+-*/^", (operator.add, operator.sub, operator.mul, operator.truediv, pow), strict=True)
)


def small_side(statement: Statement, **values: Expr | fmpq | int) -> Expr:
    """In SymPy, where roots cancel exactly, so that a bound that is attained is decided."""
    given = {_SYMBOLS[name]: _exact(value) for name, value in values.items()}
    return _small_side(statement).xreplace(given)


def floor(statement: Statement, **values: Expr | fmpq | int) -> Real:
    return constants.evaluate(small_side(statement, **values))


def _exact(value: Expr | fmpq | int) -> Expr:
    return value if isinstance(value, Expr) else constants.symbolic(fmpq(value))


@cache
def _small_side(statement: Statement) -> Expr:
    [(left, sign, right)] = parse(statement.text)
    return _expression(left if sign == "<=" else right)


def _expression(term: Term) -> Expr:
    name = str(term.value)
    if term.op == "name":
        return FACTORS.get(name, _SYMBOLS[name])
    if term.op == "number":
        return sympy.Rational(name)
    return _OPERATORS[term.op](*map(_expression, term.args))
