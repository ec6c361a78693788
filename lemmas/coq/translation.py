"""A SymPy constant as a real term of Coq, where the order p is q + 1."""

import sympy
from sympy import Expr

from lemmas.claims.anchored_constants import GAMMA
from lemmas.claims.constants import p
from lemmas.coq.toolchain import CoqFailure


def to_coq(constant: Expr) -> str:
    if constant == p:
        return "(INR q + 1)"
    if constant.is_Symbol:
        return f"(INR {constant})" if constant.is_integer else str(constant)
    if constant.is_Rational:
        return f"({constant.p})" if constant.q == 1 else f"({constant.p} / {constant.q})"
    if constant.is_Add or constant.is_Mul:
        return f"({(' + ' if constant.is_Add else ' * ').join(map(to_coq, constant.args))})"
    if constant.is_Pow:
        return _power(*constant.args)
    if constant == sympy.factorial(p):
        return "(INR (fact (S q)))"
    if constant == sympy.factorial(p + 1):
        return "(INR (fact (S q + 1)))"
    if constant == sympy.gamma(GAMMA + 1):
        return "Gamma"  # the limit of Euler's product, in the statements
    if isinstance(constant, sympy.Abs):
        return f"(Rabs {to_coq(constant.args[0])})"
    raise CoqFailure(f"{constant} has no translation into Coq")


def _power(base: Expr, exponent: Expr) -> str:
    """Natural powers of the base or of its root where they do, since Rpower 0 y is 1."""
    for root, whole in ((to_coq(base), exponent), (f"(sqrt {to_coq(base)})", 2 * exponent)):
        slope, start = sympy.diff(whole, p), whole.subs(p, 1)
        if slope in (-1, 0, 1) and start.is_Integer:
            factors = [f"{'/ ' * bool(start < 0)}{root} ^ {abs(start)}"] * bool(start)
            factors += [f"{'/ ' * bool(slope < 0)}{root} ^ q"] * bool(slope)
            return f"({' * '.join(factors)})"
    return f"(Rpower {to_coq(base)} {to_coq(exponent)})"
