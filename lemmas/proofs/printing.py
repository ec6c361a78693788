"""Show an expression as plain Unicode text. Nothing here takes part in a verdict."""

import re
from functools import lru_cache

from sympy import Expr, together
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from lemmas.proofs.terms import Dot, Norm, Total

_GREEK = {"delta": "δ", "eta": "η", "sigma": "σ"}


@lru_cache(maxsize=None, typed=True)
def show(expression: Expr) -> str:
    text: str = _Printer().doprint(expression)
    text = re.sub(r"\*\*2(?!\d)", "²", text).replace("**", "^")
    return text.replace("*", "·").replace("-", "−").replace("sqrt", "√").replace("⋆", "*")


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Expr) -> str:
        return _GREEK.get(symbol.name, str(symbol.name))

    _print_Dummy = _print_Symbol

    def _print_factorial(self, call: Expr) -> str:
        return f"{self.parenthesize(call.args[0], PRECEDENCE['Pow'])}!"

    def _print_Pow(self, power: Expr, rational: bool = False) -> str:
        if not power.exp.is_Add:
            return str(super()._print_Pow(power, rational))
        # (p + 1)/2 reads better than p/2 + 1/2.
        above, below = together(power.exp).as_numer_denom()
        exponent = self._print(above.expand())
        if below != 1:
            exponent = f"({exponent})/{self.parenthesize(below, PRECEDENCE['Mul'])}"
        return f"{self.parenthesize(power.base, PRECEDENCE['Pow'])}**({exponent})"

    def _print_Abs(self, call: Expr) -> str:
        inside: str = self._print(call.args[0])
        return inside if call.args[0].func == Norm else f"|{inside}|"

    def _print_Add(self, expression: Expr, order: str | None = None) -> str:
        # Lead with a positive term: x_k − x_0 reads better than −x_0 + x_k.
        terms = [self._print(term) for term in expression.as_ordered_terms()]
        terms.sort(key=lambda term: term.startswith("-"))
        return " + ".join(terms).replace("+ -", "- ")

    def _print_Function(self, call: Expr) -> str:
        name, parts = str(call.func.__name__), [self._print(part) for part in call.args]
        if call.func == Dot:
            return f"‖{parts[0]}‖²" if parts[0] == parts[1] else f"⟨{parts[0]}, {parts[1]}⟩"
        if call.func == Norm:
            return f"‖{parts[0]}‖"
        if call.func == Total:
            return f"Σ_{{k≤{parts[1]}}}[{parts[0]}]"
        if not parts or getattr(call, "hides_arguments", False):
            return name
        if call.args[0].is_integer:
            index = parts[0].replace(" ", "")
            return f"{name}_{index}" if len(index) == 1 else f"{name}_{{{index}}}"
        return f"{name}({', '.join(parts)})"
