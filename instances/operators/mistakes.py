"""What is wrong with a formula that the grammar has refused, and the likely fix."""

import re
from collections.abc import Collection, Sequence

from instances.errors import quoted, suggestion
from instances.operators.parser import FUNCTIONS

_RELATIONS = ("<", ">", "=", "<=", ">=", "==", "!=", "≤", "≥", "≠", "⊥", "⟂")
_INDEX = "an index is a whole number or a word, as in x[1] or x[2,3]"
_HINTS = {
    "|": "; write abs(x) for |x|",
    "[": f"; {_INDEX}",
    ",": "; a decimal takes a point, and each formula its own quotes",
}


def mistake(tokens: Sequence[re.Match[str]], at: int, expected: str, names: Collection[str]) -> str:
    if at == len(tokens):
        return f"the formula ends where {expected} should follow"
    token, before = tokens[at][0], tokens[at - 1][0] if at else ""
    if not expected:
        return _of_name(token, "".join(later[0] for later in tokens[at + 1 : at + 13]), names)
    if tokens[at].lastgroup or token == "(":
        return f"a * is missing: write {quoted(f'{before}*{token}')}"
    if token in _RELATIONS:
        return (
            f"a formula is an expression, so it has no {quoted(token)}. Constraints go in "
            '[set]. For a condition a >= b that is complementary to x >= 0, write "a - (b)" '
            "and give the set lower = 0"
        )
    place = f"after {quoted(before)}" if before else "at the start"
    return f"expected {expected} {place}, found {quoted(token)}{_HINTS.get(token, '')}"


def _of_name(name: str, following: str, names: Collection[str]) -> str:
    if match := re.match(r"\((\w+(?:,\w+)*)\)", following):  # x(1), as MATLAB and GAMS write it
        index, written = match[1], quoted(name + match[0])
        for meant in (f"{name}[{index}]", f"{name}{index}", f"{name}_{index}"):
            if meant in names:
                return f"{written} is not a function call; write {quoted(meant)}"
        if index.replace(",", "").isdigit() and (len(name) == 1 or name in names):
            return (
                f"{written}: an index takes square brackets, as in {quoted(f'{name}[{index}]')}, "
                "with that name in variables; a product needs its *"
            )
    if name in names or name in ("pi", "π"):
        return f"a * is missing: write {quoted(f'{name}*(')}"
    if name in FUNCTIONS:
        return f"{name} needs parentheses: write {name}(...)"
    if following.startswith("("):
        return f"unknown function {quoted(name)}; {suggestion(name, FUNCTIONS)}"
    entries = [known for known in names if known.startswith(name.partition("[")[0] + "[")]
    if name == "e":
        hint = "write exp(1) for Euler's number"
    elif not names:
        hint = "[parameters] can give it a value"
    elif following.startswith("["):
        hint = _INDEX
    elif entries:
        hint = f"the names with an index go from {quoted(entries[0])} to {quoted(entries[-1])}"
    else:
        hint = suggestion(name, names)
    return f"unknown variable {quoted(name)}; {hint}"
