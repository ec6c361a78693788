"""Statements as a reader sees them: in the paper's letters, with constants put in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import sympy
from flint import fmpq
from sympy import Expr

from lemmas.claims.constants import p
from lemmas.claims.stated import Statement
from lemmas.claims.typography import TeX, Text, spelled
from lemmas.terms.meaning import Language
from lemmas.terms.syntax import Term, parse, parse_term

# A `let` that has a letter is defined below the formula, and any other is written out.
_LETTERS = {
    **{"lam": "λ", "mu": "μ", "delta": "δ", "sigma": "σ", "tau": "τ", "Lam": "Λ"},
    **{"x0": "x_0", "star": "x*", "K_start": "T_0", "K_hard_cost": "C"},
    **{name: name for name in ("r", "s", "y", "E", "R")},
    **{"mean": "x̃", "model": "m", "gamma": "γ", "beta": "β", "slack": "τ", "eps": "ε"},
    **{"guess": "g", "alpha": "α", "duality_gap": "Δ"},
}
_FUNCTIONS = {"residue": "res", "taylor": "Taylor", "project": "P"}
_SIGNS = {"<=": "≤", ">=": "≥", "==": "="}
_LONG = 55
_ZERO, _ONE = (Term("number", value=fmpq(n)) for n in (0, 1))

Scope = Mapping[str, Term]  # what each index stands for


class Line(NamedTuple):
    text: str
    tex: tuple[str, ...]  # a long line comes in two pieces


class Lines(NamedTuple):
    given: list[Line]
    claimed: list[Line]
    where: list[Line]
    has_u: bool

    def __str__(self) -> str:
        given, claimed, where = (
            " and ".join(line.text for line in part)
            for part in (self.given, self.claimed, self.where)
        )
        text = f"if {given}, then {claimed}" if given else claimed
        return text + " (u is any point of X)" * self.has_u + f", where {where}" * bool(where)


@dataclass(frozen=True)
class Printed:
    """`constants` are put in for names. `step` is the letter for k. `given` stands after "if"."""

    statements: tuple[Statement, ...]
    constants: Mapping[str, Expr] = field(default_factory=dict)
    step: str = "T"
    given: tuple[Statement, ...] = ()

    def lines(self) -> Lines:
        writer = _Writer(self.statements[0].language, self.constants)
        scope = {"k": _name(self.step)}
        given, claimed = (
            [
                _line(writer.write(left, scope), _SIGNS[sign], writer.write(right, scope))
                for statement in statements
                for left, sign, right in parse(statement.text)
            ]
            for statements in (self.given, self.statements)
        )
        comparisons = [c for s in (*self.given, *self.statements) for c in s.formula.comparisons]
        where = [_line(named, "=", value) for named, value in writer.definitions.values()]
        return Lines(
            given, claimed, where, any(c.small.has_u or c.large.has_u for c in comparisons)
        )


def _line(left: Term, sign: str, right: Term) -> Line:
    text = f"{Text().write(left)} {sign} {Text().write(right)}"
    pieces = spelled(TeX().write(left)), spelled(f"{sign} {TeX().write(right)}")
    return Line(text, pieces if len(text) > _LONG else (" ".join(pieces),))


def _name(letter: str) -> Term:
    return Term("name", value=letter)


class _Writer:
    def __init__(self, language: Language, constants: Mapping[str, Expr]) -> None:
        self.language, self.constants = language, constants
        self.definitions: dict[str, tuple[Term, Term]] = {}

    def write(self, term: Term, scope: Scope) -> Term:
        name = str(term.value)
        match term.op:
            case "name":
                return scope.get(name) or self._named(name, scope["k"])
            case "index":
                return self._named(name, self.write(term.args[0], scope))
            case "over":
                body, bound, first, stop = term.args
                index, last = _fresh(scope), _before(self.write(stop, scope))
                inner = self.write(body, {**scope, str(bound.value): index})
                return _over(name, inner, index, self.write(first, scope), last)
            case "call" if name in ("average", "best"):
                return self._of_steps(name, term.args, scope)
            case "call" if name == "sup":
                return Term("over", (self.write(term.args[0], scope), _name("u∈X")), "max")
        args = tuple(self.write(arg, scope) for arg in term.args)
        return _without_zeros(Term(term.op, args, _FUNCTIONS.get(name, term.value)))

    def _named(self, name: str, step: Term) -> Term:
        if name in self.constants:
            return _from_sympy(self.constants[name])
        let, letter = self.language.let.get(name), _LETTERS.get(name)
        if let and not letter:
            return self.write(parse_term(let), {"k": step})
        letter = letter or ("K" if name.startswith("K_") else name)
        varies = name in self.language.recorded or (let and self.language[name].indices)

        def at(index: Term) -> Term:
            return Term("index", (index,), letter) if varies else _name(letter)

        if let and name not in self.definitions:
            self.definitions[name] = _ZERO, _ZERO  # keeps its place before those that it uses
            k = _name("k")
            self.definitions[name] = at(k), self.write(parse_term(let), {"k": k})
        return at(step)

    def _of_steps(self, kind: str, args: tuple[Term, ...], scope: Scope) -> Term:
        value, weight, count = args
        index, last = _fresh(scope), self.write(count, scope)
        by = self.write(weight, {"k": index})
        if kind == "best":
            self.definitions[kind] = _name("i"), _over("argmin", by, index, _ONE, last)
            return self.write(value, {"k": _name("i")})
        weighted = Term("*", (by, self.write(value, {"k": index})))
        total, weights = (_over("sum", each, index, _ONE, last) for each in (weighted, by))
        return Term("/", (total, weights))


def _fresh(scope: Scope) -> Term:
    used = {part for term in scope.values() for part in term.parts()}
    return next(index for index in map(_name, "kjn") if index not in used)


def _before(stop: Term) -> Term:
    return stop.args[0] if stop.op == "+" and stop.args[1] == _ONE else Term("-", (stop, _ONE))


def _over(kind: str, body: Term, index: Term, first: Term, last: Term) -> Term:
    ends = [first] * (first != _ONE) + [index, last]
    return Term("over", (body, _name("≤".join(map(Text().write, ends)))), kind)


def _without_zeros(term: Term) -> Term:
    if term.op in ("+", "-") and term.args[1] == _ZERO:
        return term.args[0]
    vanishes = _ZERO in term.args if term.op == "*" else term.op == "/" and term.args[0] == _ZERO
    return _ZERO if vanishes else term


def _from_sympy(value: Expr) -> Term:
    def join(op: str, parts: list[Term]) -> Term:
        return reduce(lambda a, b: Term(op, (a, b)), parts)

    if value.is_Add:
        content, rest = value.as_content_primitive()
        if not content.is_Integer and rest.is_polynomial(p) and rest.free_symbols == {p}:
            return join("*", [_from_sympy(content), _from_sympy(rest)])
        minus, plus = sympy.sift(value.as_ordered_terms(), _is_negative, binary=True)
        total = join("+", list(map(_from_sympy, plus or [sympy.S.Zero])))
        return join("-", [total, *(_from_sympy(-part) for part in minus)])
    if _is_negative(value):
        return Term("neg", (_from_sympy(-value),))
    if value.is_Rational:
        return Term("number", value=fmpq(int(value.p), int(value.q)))
    if value.is_Symbol:
        return _name(_LETTERS.get(value.name, value.name))
    if value.is_Mul:
        return join("*", list(map(_from_sympy, value.as_ordered_factors())))
    if value.is_Pow and _is_negative(value.exp.subs(p, 100)):
        return join("/", [_ONE, _from_sympy(value.base**-value.exp)])
    args = tuple(map(_from_sympy, value.args))
    return Term("^", args) if value.is_Pow else Term("call", args, value.func.__name__.lower())


def _is_negative(value: Expr) -> bool:
    return bool(value.as_coeff_Mul()[0] < 0)
