"""Better messages for input that has been refused. Nothing here can make an input pass."""

import json
import re
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from instances.arithmetic.numerals import counted
from instances.errors import InputError, as_text, quoted
from instances.reading import recipes
from instances.reading.matrices import GAME_HINT, Matrix
from instances.reading.sets import read_set
from instances.reading.tables import Table, is_function, is_list, items

# What other solvers call our keys. The nearest spelling would point to the wrong one.
_OTHER_NAMES = {
    **dict.fromkeys(("lb", "l", "lo", "xl", "min"), "'lower'"),
    **dict.fromkeys(("ub", "u", "hi", "high", "xu", "max"), "'upper'"),
    "bounds": "'lower' and 'upper'",
    **{"a_ub": "'A'", "b_ub": "'b'", "a_eq": "'Aeq'", "b_eq": "'beq'", "type": "'kind'"},
}
_SET_KEYS = ("kind", "lower", "upper", "radius", "lb", "ub", "bounds", "aeq", "a_ub", "a_eq")
_CONSTRAINTS = ("constraints", "constraint", "subject_to", "subject to", "st", "s.t.")
_CURVED = ("ellipse", "ellipsoid", "quadratic", "nonlinear", "cone", "intersection")
BIND = (
    "If it has parameters, as with SciPy's args, bind them first: lambda x: f(x, a, b), "
    "or functools.partial(f, a=1, b=2)"
)


def _by_key(table: object) -> dict[str, Any]:
    pairs = table.items() if isinstance(table, Mapping) else ()
    return {as_text(key).strip().lower(): value for key, value in pairs}


def problem_fault(document: object) -> None:
    keys = _by_key(document)
    for key in keys:
        if key in ("payoff", "payoffs"):
            raise InputError("payoff and payoffs go in the table [game]")
        if key in _SET_KEYS:
            spelling = f", as {_OTHER_NAMES[key]}" if key in _OTHER_NAMES else ""
            raise InputError(f"{quoted(key)} goes in the table [set]{spelling}")
        if key in ("args", "kwargs"):
            raise InputError(f"{quoted(key)}: the function gets only the variables. {BIND}")
    inner = _by_key(keys.get("set"))
    for table in (keys, inner):
        if key := next((key for key in _CONSTRAINTS if key in table), ""):
            constraints = table.pop(key)
            rest = keys | {"set": inner if "kind" in inner else None}
            raise recipes.for_constraints(quoted(key), rest, constraints)
    objectives = keys.pop("objectives", keys.get("objective"))
    if isinstance(objectives, list | tuple) and len(objectives) > 1:
        raise recipes.for_objectives(keys | {"objective": None}, objectives)
    payoffs = _by_key(keys.get("game")).get("payoffs")
    players = items(payoffs, lambda payoff: payoff) if is_list(payoffs) else []
    if len(players) > 2 and is_list(players[0]) and any(items(players[0], is_list)):
        raise recipes.for_players(players)
    if is_list(keys.get("operator")) and any(items(keys["operator"], is_function)):
        raise InputError(
            "operator: give one function that returns all components, not a list of functions"
        )


def set_fault(table: object) -> None:
    keys = _by_key(table)
    for key in keys:
        if key in _OTHER_NAMES:
            raise InputError(f"unknown key {quoted(key)}; did you mean {_OTHER_NAMES[key]}?")
    if (kind := as_text(keys.get("kind")).strip().lower()) in _CURVED:
        raise recipes.for_constraints(f"the kind {quoted(kind)}", {}, None)


def size_fault(table: Table, matrix: Matrix) -> None:
    """A payoff matrix has half as many columns as its game has variables."""
    sizes: dict[str, Callable[[], int]] = {
        "the problem": lambda: table.need("variables", lambda names: len(items(names, as_text))),
        "the set": lambda: table.need("set", lambda value: read_set(value).dimension),
    }
    for subject, size in sizes.items():
        d = matrix.columns
        with suppress(InputError):
            d = size()
        if (is_game := d == 2 * matrix.columns) or (d != matrix.columns and subject != "the set"):
            raise InputError(
                f"matrix: it has {matrix.shape}, but {subject} has {counted(d, 'variable')}"
                + f". {GAME_HINT}" * is_game
            )


def file_fault(error: Exception, text: str, path: Path) -> InputError:
    if refusal := recipes.for_format(text, path):
        return refusal
    if text.lstrip().startswith("```"):
        return InputError("it starts with a Markdown fence; delete the lines with ```")
    if isinstance(error, json.JSONDecodeError):
        place = f"line {error.lineno}, column {error.colno}"
        return InputError(f"not valid JSON at {place}: {_json_cause(error)}")
    if isinstance(error, tomllib.TOMLDecodeError):
        return InputError(f"not valid TOML: {error}{_culprit(text, str(error))}")
    if isinstance(error, RecursionError):
        return InputError("the file is nested too deeply")
    if isinstance(error, InputError):
        return error
    return InputError("an integer is too long for TOML; put it in quotes")


def _culprit(text: str, message: str) -> str:
    """The line that a TOML error is about, with invisible characters spelled out."""
    if not (place := re.search(r"at line (\d+)", message)):
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip(" ")
    hint = '. Formulas and fractions need straight quotes, as in "1/2"'
    return f", in {quoted(line)}" + (hint if re.search("=.*[-+*/^“”‘’]", line) else "")


def _json_cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if not rest.strip() or error.msg.startswith("Unterminated"):
        return "the file is cut short"
    if rest.startswith(("//", "/*", "#")):
        return "JSON has no comments; delete this one"
    # Python 3.13 points at the comma, and earlier versions at the bracket.
    if re.match(r",\s*[]}]", rest) or (before.endswith(",") and rest[0] in "]}"):
        return "JSON allows no comma before a closing bracket; delete it"
    return f"{error.msg}, found {quoted(rest[:20].splitlines()[0])}"
