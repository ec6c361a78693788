"""A user's `let`, `rules` and `claims`: read as text, and then given their meaning for a run."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple

from instances import errors
from instances.errors import InputError, quoted
from instances.reading.files import read_document
from instances.reading.tables import Table, text
from lemmas.claims.stated import Statement
from lemmas.terms.meaning import RESERVED, Language
from lemmas.terms.nodes import Shape
from lemmas.terms.syntax import Term, is_name, parse, parse_term, spelled

TABLES = ("let", "rules", "claims")
MAX_FORMULAS = 200  # in each table

CONSTANTS: dict[str, Shape] = {
    **dict.fromkeys(("p", "L", "L1", "mu", "D", "R"), "number"),
    **dict.fromkeys(("x0", "star"), "vector"),
}


class Stated(NamedTuple):
    rules: dict[str, Statement]
    claims: dict[str, Statement]


@dataclass(frozen=True)
class Formulas:
    """Each table goes from a name to the text that its author wrote."""

    let: Mapping[str, str] = field(default_factory=dict)
    rules: Mapping[str, str] = field(default_factory=dict)
    claims: Mapping[str, str] = field(default_factory=dict)

    def describe(self) -> dict[str, dict[str, str]]:
        return {name: dict(table) for name, table in vars(self).items() if table}

    def parts_of(self, formula: str) -> Iterator[Term]:
        """Every part of a rule or a claim, and of each `let` that it uses."""
        unread = {spelled(name): term for name, term in self.let.items()}
        pending = [side for relation in parse(formula) for side in (relation.left, relation.right)]
        while pending:
            for part in pending.pop().parts():
                if isinstance(part.value, str) and part.value in unread:
                    pending.append(parse_term(unread.pop(part.value)))
                yield part

    def names_in(self, formula: str) -> set[str]:
        return {part.value for part in self.parts_of(formula) if isinstance(part.value, str)}

    def indices_in(self, formula: str) -> list[Term]:
        return [part.args[0] for part in self.parts_of(formula) if part.op == "index"]

    def stated(self, shapes: Mapping[str, Shape]) -> Stated:
        """The formulas for a run that recorded these names. One with no meaning is refused."""
        tables = (self.let, self.rules, self.claims, shapes)
        return _stated(*(tuple(table.items()) for table in tables))


Items = tuple[tuple[str, str], ...]


@lru_cache(maxsize=64)
def _stated(
    let: Items, rules: Items, claims: Items, shapes: tuple[tuple[str, Shape], ...]
) -> Stated:
    language = Language(CONSTANTS, dict(shapes), {spelled(name): term for name, term in let})
    for name in language.let:
        with errors.field(f"let: {quoted(name)}"):
            if name in language.recorded:
                raise InputError("the method yields this name too; give one of them another")
            language[name]

    def statements(table: str, formulas: Items) -> dict[str, Statement]:
        for name, formula in formulas:
            with errors.field(f"{table}: {quoted(name)}"):
                language.formula(formula)
        return {name: Statement(language, formula) for name, formula in formulas}

    return Stated(statements("rules", rules), statements("claims", claims))


def read_name(value: object) -> str:
    """A name that a method yields or a `let` defines, in the spelling that formulas look up."""
    if not (isinstance(value, str) and is_name(value)):
        raise InputError(f"{quoted(value)} cannot stand in a formula; use letters, digits and _")
    if (name := spelled(value)) in (*CONSTANTS, *RESERVED):
        raise InputError(f"{quoted(value)} already has a meaning in formulas; choose another name")
    return name


def read_formulas(source: object) -> Formulas:
    """From the name of a TOML file with the three tables, or from a dict of that shape."""
    if isinstance(source, str | os.PathLike):
        with errors.field(str(source)):
            return formulas_of(Table(read_document(source), TABLES))
    return formulas_of(Table(source, TABLES))


def formulas_of(table: Table) -> Formulas:
    let, rules, claims = (table.get(key, partial(_read_table, key)) or {} for key in TABLES)
    if not (rules or claims):
        raise InputError("there is no formula to check; give `claims` or `rules`")
    if shared := rules.keys() & claims.keys():
        raise InputError(f"{quoted(min(shared))} names both a rule and a claim")
    if len({spelled(name) for name in let}) < len(let):
        raise InputError("let: two names are spellings of the same one")
    return Formulas(let, rules, claims)


def _read_table(key: str, value: object) -> dict[str, str]:
    if not isinstance(value, Mapping):
        example = '{"step": "x[k] - x[k-1]"}' if key == "let" else '{"name": "a <= b"}'
        raise InputError(f"expected names with formulas, as in {example}; got {quoted(value)}")
    if len(value) > MAX_FORMULAS:
        raise InputError(f"there are more than {MAX_FORMULAS} formulas")
    for name, formula in value.items():
        (read_name if key == "let" else text)(name)
        with errors.field(quoted(name)):
            (parse_term if key == "let" else parse)(text(formula))
    return dict(value)
