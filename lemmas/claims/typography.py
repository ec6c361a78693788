"""A term as plain text or as TeX. Its names are letters already, such as λ, x* or T_0."""

import re
from collections import Counter
from collections.abc import Iterator

from flint import fmpq

from lemmas.terms.syntax import Term

_SUM, _PRODUCT, _POWER, _ATOM = range(4)  # how tightly a printed part holds together
_GREEK = "α:alpha β:beta γ:gamma δ:delta ε:varepsilon λ:lambda Λ:Lambda μ:mu ρ:rho σ:sigma τ:tau"
_TEX = {pair[0]: rf"\{pair[2:]} " for pair in _GREEK.split()} | {
    **{"x̃": r"\tilde{x}", "x*": "x^*", "−": "-", "∈": r"\in ", "≤": r"\leq ", "≥": r"\geq "},
    **{"‖": r"\|", "⟨": r"\langle ", "⟩": r"\rangle ", "Δ": r"\Delta "},
}


class Text:
    times = "·"

    def write(self, term: Term, at_least: int = _SUM) -> str:
        text, binding = self._part(term)
        return text if binding >= at_least else self.group(text)

    def _part(self, term: Term) -> tuple[str, int]:
        name, args = str(term.value), term.args
        match term.op:
            case "name":
                return name, _ATOM
            case "number" if name.isdigit():
                return name, _ATOM
            case "index":
                return name + self.script("_", self.write(args[0])), _ATOM
            case "neg":
                return "−" + self.write(args[0], _PRODUCT), _SUM
            case "+" | "-":
                sign = term.op.replace("-", "−")
                return f"{self.write(args[0])} {sign} {self.write(args[1], _PRODUCT)}", _SUM
            case "^":
                return self.write(args[0], _ATOM) + self.script("^", self.write(args[1])), _POWER
            case "over":  # the body, and the range that is written below the sign
                below = self.script("_", self.write(args[1]))
                return f"{self.word(name)}{below} {self.write(args[0], _PRODUCT)}", _PRODUCT
            case "call":
                return self._call(name, args), _POWER if name in ("factorial", "sqrt") else _ATOM
        return self._product(term), _PRODUCT

    def _call(self, name: str, args: tuple[Term, ...]) -> str:
        inside = ", ".join(map(self.write, args))
        if name == "factorial":
            return self.write(args[0], _ATOM) + "!"
        if name == "sqrt":
            return self.root(inside)
        brackets = {"norm": "‖{}‖", "dot": "⟨{}⟩", "abs": "|{}|"}
        return brackets.get(name, "").format(inside) or f"{self.word(name)}({inside})"

    def _product(self, term: Term) -> str:
        """One fraction, with the numbers first. A sum stands after it, and so may a norm."""
        number, counts = fmpq(1), Counter[tuple[Term, int]]()
        for factor, side in _factors(term, 1):
            if isinstance(factor.value, fmpq):
                number *= factor.value**side
            else:
                counts[factor, side] += 1
        above, below = ([_number(n)] * (n != 1) for n in (int(number.p), int(number.q)))
        powers = [
            (factor if count == 1 else Term("^", (factor, _number(count))), side)
            for (factor, side), count in counts.items()
        ]
        under = [power for power, side in powers if side < 0]
        tall: tuple[str, ...] = ("sum",) if under else ("sum", "norm", "dot")
        if any(_has(power, tall) for power in under):
            tall = ()
        after: list[Term] = []
        for power in (power for power, side in powers if side > 0):
            (after if after or _has(power, tall) else above).append(power)
        below += under
        if not below:
            return self._row([*above, *after]) or "1"
        fraction = self.fraction(above or [_number(1)], below, bool(after))
        return self.times.join(filter(None, (fraction, self._row(after))))

    def _row(self, factors: list[Term]) -> str:
        row = ""
        for place, factor in enumerate(factors, 1):
            text = self.write(factor, _PRODUCT if place == len(factors) else _POWER)
            is_multiple = row.isdigit() and not text[0].isdigit()
            row += self.times * (bool(row) and not is_multiple) + text
        return row

    def fraction(self, above: list[Term], below: list[Term], leads: bool) -> str:
        under = self.write(below[0], _POWER) if len(below) == 1 else self.group(self._row(below))
        over = self._row(above)
        text = f"{self.group(over) if above[-1].op == 'over' else over}/{under}"
        return self.group(text) if leads else text

    def group(self, text: str) -> str:
        return f"({text})"

    def root(self, text: str) -> str:
        return "√" + (text if text.isalnum() else self.group(text))

    def word(self, name: str) -> str:
        return "Σ" if name == "sum" else name

    def script(self, mark: str, text: str) -> str:
        if (mark, text) == ("^", "2"):
            return "²"
        return mark + (text if len(text) == 1 else self.group(text.replace(" ", "")))


class TeX(Text):
    times = r" \, "

    def _part(self, term: Term) -> tuple[str, int]:
        if term.op != "^":
            return super()._part(term)
        # A stacked fraction is too small to read in an exponent.
        exponent = Text().write(term.args[1])
        return self.write(term.args[0], _ATOM) + self.script("^", exponent), _POWER

    def fraction(self, above: list[Term], below: list[Term], leads: bool) -> str:
        rows = (self.write(row[0]) if len(row) == 1 else self._row(row) for row in (above, below))
        return r"\dfrac{{{}}}{{{}}}".format(*rows)

    def group(self, text: str) -> str:
        return rf"\left({text}\right)" if "frac" in text or "sum" in text else f"({text})"

    def root(self, text: str) -> str:
        return rf"\sqrt{{{text}}}"

    def word(self, name: str) -> str:
        return name if len(name) == 1 else r"\sum" if name == "sum" else rf"\mathrm{{{name}}}"

    def script(self, mark: str, text: str) -> str:
        return f"{mark}{{{text}}}"


def spelled(text: str) -> str:
    """What `TeX` wrote, with commands for its letters and signs."""
    return re.sub("|".join(map(re.escape, _TEX)), lambda match: _TEX[match[0]], text)


def _number(n: int) -> Term:
    return Term("number", value=fmpq(n))


def _factors(term: Term, side: int) -> Iterator[tuple[Term, int]]:
    if term.op in ("*", "/"):
        yield from _factors(term.args[0], side)
        yield from _factors(term.args[1], side if term.op == "*" else -side)
    else:
        yield term, side


def _has(factor: Term, functions: tuple[str, ...]) -> bool:
    return any(part.value in functions for part in factor.parts())
