"""Statements with one thing changed, and which of them the ties let through."""

import pkgutil
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

import lemmas.claims
from instances.errors import InputError
from lemmas.claims.stated import Statement
from lemmas.coq import CoqFailure
from lemmas.coq.ties import all_ties, section
from lemmas.coq.ties.base import StatedTies
from lemmas.coq.toolchain import compile_file, coq_workers
from lemmas.terms.meaning import Language
from lemmas.terms.syntax import parse, parse_term

_OPPOSITE = {"+": "-", "-": "+", "*": "/", "/": "*"}
_DIRECTIONS = {"<=": (">=", "=="), ">=": ("<=", "=="), "==": ("<=", ">=")}


def _found(value):
    if isinstance(value, dict):
        return [each for item in value.values() for each in _found(item)]
    return [value] if isinstance(value, Statement) else []


STATEMENTS = list(
    dict.fromkeys(
        statement
        for module in pkgutil.iter_modules(lemmas.claims.__path__)
        for statement in _found(vars(import_module(f"lemmas.claims.{module.name}")))
    )
)


class Mutant(NamedTuple):
    original: str
    text: str
    changes: dict  # from each statement that it touches, to the changed one

    def __str__(self):
        return f"{self.original}  →  {self.text}"


def slips(text, language):
    """The text with one number, exponent, constant, index, sign or direction changed."""
    is_relation = re.search("[<>=]=", text)
    sides = (
        [s for r in parse(text) for s in (r.left, r.right)] if is_relation else [parse_term(text)]
    )
    terms = {part.span: part for side in sides for part in side.parts()}
    ranges = [term.args[1] for term in terms.values() if term.op == "over"]
    indices = {"k", "p", *(index.value for index in ranges)}
    edits = []
    for (start, end), term in terms.items():
        old = text[start:end]
        if term.op == "number":
            edits += [
                (start, end, str(new)) for new in (term.value + 1, term.value - 1) if new >= 0
            ]
        elif term.op == "name" and term.value in indices:
            if not any(term is index for index in ranges):
                edits += [(start, end, f"({old} {sign} 1)") for sign in "+-"]
        elif term.op == "name" and term.value in language.constants:
            edits.append((start, end, f"(2*{old})"))
        elif term.op == "name" and term.value in language.let:
            # Without an index, a `let` that varies is taken at k.
            varies = language[term.value].indices
            edits.append((start, end, f"{old}[k-1]" if varies else f"({old} + 1)"))
    edits += [(*m.span(), _OPPOSITE[m[0]]) for m in re.finditer(r"[-+*/]", text)]
    edits += [(*m.span(), new) for m in re.finditer("[<>=]=", text) for new in _DIRECTIONS[m[0]]]
    return [text[:start] + new + text[end:] for start, end, new in sorted(edits)]


def _is_formula(language, text):
    try:
        (language.formula if re.search("[<>=]=", text) else language.term)(text)
    except InputError:
        return False
    return True


def of_statement(statement):
    return [
        Mutant(statement.text, text, {statement: replace(statement, text=text)})
        for text in slips(statement.text, statement.language)
        if _is_formula(statement.language, text)
    ]


def of_let(language, name):
    users = [each for each in tied_statements() if each.language.let is language.let]
    for text in slips(language.let[name], language):
        changed = {
            old: Language(old.constants, old.recorded, {**old.let, name: text})
            for old in {each.language for each in users} | {language}
        }
        if _is_formula(changed[language], name):
            changes = {each: replace(each, language=changed[each.language]) for each in users}
            yield Mutant(f"{name} = {language.let[name]}", text, changes)


def tied_mutants():
    """Of every statement that has a tie, and of every `let`."""
    tied = tied_statements()
    languages = {id(each.language.let): each.language for each in STATEMENTS}.values()
    return [
        *(m for statement in STATEMENTS if statement in tied for m in of_statement(statement)),
        *(m for language in languages for name in language.let for m in of_let(language, name)),
    ]


def stated_groups():
    return {name: group for name, group in all_ties().items() if isinstance(group, StatedTies)}


def tied_statements():
    return {s for group in stated_groups().values() for r in group.readings for s in r.statements}


def survivors(folder, mutants):
    """Those that pass every tie, in a compiled folder."""
    groups = stated_groups()
    ties = {name: group.ties() for name, group in groups.items()}
    trials = []
    for mutant in mutants:
        try:
            trials.append((mutant, {n: _changed(g, ties[n], mutant) for n, g in groups.items()}))
        except CoqFailure:
            continue  # what has no translation fails an audit too
    *proved, unchanged = provable(folder, [*(trial for _, trial in trials), ties])
    assert unchanged, "the ties fail without any change, so they say nothing about a mutant"
    return [mutant for (mutant, _), passes in zip(trials, proved, strict=True) if passes]


def _changed(group, ties, mutant):
    changed = (
        group.tie(replace(reading, statements=tuple(mutant.changes.get(s, s) for s in stated)))
        for reading, stated in ((each, each.statements) for each in group.readings)
        if mutant.changes.keys() & set(stated)
    )
    return [tie for tie in changed if tie not in ties]


def provable(folder, trials):
    """For each trial, whether Coq proves all its ties. A trial has them by their group's name."""
    groups = all_ties()

    def failures(name):
        tried = {n: trial[name] for n, trial in enumerate(trials) if trial.get(name)}
        commands = [
            f'Goal True. first [{_attempts(ties)} | idtac "failed {n}."]. Abort.'
            for n, ties in tried.items()
        ]
        (folder / f"Check_{name}.v").write_text(section(groups[name], commands), "utf-8")
        printed = compile_file(folder, f"Check_{name}.v") if commands else ""
        return set(map(int, re.findall(r"failed (\d+)\.", printed)))

    with ThreadPoolExecutor(coq_workers()) as pool:
        failed = set().union(*pool.map(failures, groups))
    return [n not in failed for n in range(len(trials))]


def _attempts(ties):
    return "; ".join(f"assert ({tie.goal}) as _ by ({tie.proof})" for tie in ties)
