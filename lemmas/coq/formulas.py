"""A statement's formula as a proposition of Coq, word for word. Meaning.v defines the words."""

from collections.abc import Mapping
from typing import NamedTuple, NoReturn

from lemmas.claims.stated import Statement
from lemmas.coq.toolchain import CoqFailure
from lemmas.terms.syntax import Term, parse, parse_term

Scope = Mapping[str, str]  # the natural number that each index stands for


class _Part(NamedTuple):
    text: str
    is_vector: bool = False


def proposition(statement: Statement, names: Mapping[str, str]) -> str:
    """As a function of the step: that the formula has a value there, and holds.

    `names` has Coq's term for each constant and recorded name that Coq spells another way. It may
    also have one for a `let`, or for a function whose value is a number. A statement that is only
    the name of a `let` gives its value, so that such a term can be tied too.
    """
    if let := statement.language.let.get(statement.text):
        value = _Writer(statement, names).write(parse_term(let), {"k": "j0"})
        return f"(fun j0 : nat => {value.text})"
    relations = []
    for left, sign, right in parse(statement.text):
        writer = _Writer(statement, names)
        a, b = (writer.write(side, {"k": "j0"}) for side in (left, right))
        if sign != "==" and (a.is_vector or b.is_vector):
            raise CoqFailure(f"{statement.text} compares entries, and Coq's vectors have none")
        text = {"<=": "{0} <= {1}", ">=": "{1} <= {0}", "==": "{0} = {1}"}[sign]
        every_u = "forall u, X u -> " * writer.has_u
        relations.append(f"({every_u}{''.join(writer.binders)}{text.format(a.text, b.text)})")
    return "(fun j0 : nat => " + " /\\ ".join(relations) + ")"


class _Writer:
    def __init__(self, statement: Statement, names: Mapping[str, str]) -> None:
        self.text, self.language, self.names = statement.text, statement.language, names
        self.has_u = False
        # What need not exist, such as a supremum, is named in front of the relation.
        self.binders: dict[str, None] = {}
        self._named: dict[str, str] = {}
        self._depth = 0  # of the functions around the present term, whose variables it may use

    def refuse(self, what: str) -> NoReturn:
        raise CoqFailure(f"in {self.text}, {what} has no translation into Coq")

    def write(self, term: Term, scope: Scope) -> _Part:
        name = str(term.value)
        match term.op:
            case "number":
                return _Part(f"({name})")
            case "name" if name in scope or name == "p":
                return _Part(f"(INR {self._natural(term, scope)})")
            case "name" if name == "u":
                self.has_u = True
                return _Part("u", True)
            case "name":
                return self._lookup(name, scope["k"], self.language.constants, "")
            case "index":
                return self._at(name, self._natural(term.args[0], scope))
            case "over":
                return self._over(term, scope)
            case "call":
                return self._call(name, term.args, scope)
            case "^":
                return self._power(term.args[0], term.args[1], scope)
        return self._operator(term.op, *(self.write(arg, scope) for arg in term.args))

    def _natural(self, term: Term, scope: Scope) -> str:
        name = str(term.value)
        if term.op == "number" and name.isdigit():
            return f"{name}%nat"
        if term.op == "name" and (name in scope or name == "p"):
            return scope.get(name, "p")
        if term.op in ("+", "-", "*"):
            return f"({f' {term.op} '.join(self._natural(arg, scope) for arg in term.args)})%nat"
        self.refuse("an index that may be no natural number")

    def _lookup(self, name: str, k: str, shapes: Mapping[str, str], argument: str) -> _Part:
        if name in self.language.let and name in self.names:
            node = self.language[name]
            step = f" {k}" * bool(node.indices)
            return _Part(f"({self.names[name]}{step})", node.shape == "vector")
        if name in self.language.let:
            return self.write(parse_term(self.language.let[name]), {"k": k})
        if name not in shapes:
            self.refuse(name)
        return _Part(f"({self.names.get(name, name)}{argument})", shapes[name] == "vector")

    def _at(self, name: str, k: str) -> _Part:
        return self._lookup(name, k, self.language.recorded, f" {k}")

    def _series(self, term: Term) -> _Part:
        """The function of the step that a bare name stands for."""
        if term.value in self.language.recorded:
            return self._lookup(str(term.value), "", self.language.recorded, "")
        self._depth += 1
        j = f"j{self._depth}"
        body = self._at(str(term.value), j) if term.op == "name" else self.write(term, {})
        self._depth -= 1
        return _Part(f"(fun {j} : nat => {body.text})", body.is_vector)

    def _over(self, term: Term, scope: Scope) -> _Part:
        self._depth += 1
        j = f"j{self._depth}"
        body = self.write(term.args[0], {**scope, str(term.args[1].value): j})
        self._depth -= 1
        if term.value == "min":
            self.refuse("min")
        ends = " ".join(self._natural(end, scope) for end in term.args[2:])
        function = f"range_{'vector_' * body.is_vector}{term.value}"
        return _Part(f"({function} (fun {j} : nat => {body.text}) {ends})", body.is_vector)

    def _power(self, base: Term, exponent: Term, scope: Scope) -> _Part:
        b, e = self._number(base, scope), self._number(exponent, scope)
        is_whole = exponent.op == "number" and str(exponent.value).isdigit()
        return _Part(f"({b} ^ {exponent.value})" if is_whole else f"(raised {b} {e})")

    def _number(self, term: Term, scope: Scope) -> str:
        part = self.write(term, scope)
        return self.refuse("a function of each entry") if part.is_vector else part.text

    def _operator(self, op: str, a: _Part, b: _Part | None = None) -> _Part:
        if b is None:
            return _Part(f"(scale (-1) {a.text})" if a.is_vector else f"(- {a.text})", a.is_vector)
        match op, a.is_vector, b.is_vector:
            case _, False, False:
                return _Part(f"({a.text} {op} {b.text})")
            case "+" | "-", True, True:
                return _Part(f"({'add' if op == '+' else 'sub'} {a.text} {b.text})", True)
            case "@", True, True:
                return _Part(f"(dot {a.text} {b.text})")
            case "*", False, True:
                return _Part(f"(scale {a.text} {b.text})", True)
            case "*" | "/", True, False:
                return _Part(f"(scale (1 {op} {b.text}) {a.text})", True)
        self.refuse(f"{op} of each entry")

    def _call(self, name: str, args: tuple[Term, ...], scope: Scope) -> _Part:
        match name:
            case "factorial":
                return _Part(f"(INR (fact {self._natural(args[0], scope)}))")
            case "average":
                z, weight, n = *map(self._series, args[:2]), self._natural(args[2], scope)
                return _Part(f"(average {weight.text} {z.text} {n})", True)
            case "best":
                least = f"is_least {self._series(args[1]).text} {self._natural(args[2], scope)}"
                return self._at(str(args[0].value), self._name("forall {0}, {1} {0} -> ", least))
            case "sup":
                had_u, self._depth = self.has_u, self._depth + 1
                body = self._number(args[0], scope)
                self.has_u, self._depth = had_u, self._depth - 1
                return self._sup("X", body)
            case "max" if len(args) == 2:
                return _Part(f"(Rmax {' '.join(self._number(arg, scope) for arg in args)})")
            case "sqrt" if self.language.constants.get(str(args[0].value)) and not args[0].args:
                return _Part(f"(sqrt {self._number(args[0], scope)})")  # a constant is not negative
            case "sqrt":
                return _Part(self._some(f"is_root {self._number(args[0], scope)}"))
        y = " ".join(self.write(arg, scope).text for arg in args)
        match name:
            case _ if name in self.names:
                return _Part(f"({self.names[name]} {y})")
            case "distance":
                return _Part(f"(norm (sub {y} {self._some(f'projection X {y}')}))")
            case "F" | "taylor" | "norm" | "dot":
                return _Part(f"({name} {y})", name in ("F", "taylor"))
            case "project":
                return _Part(self._some(f"projection X {y}"), True)
            case "residue":
                return self._sup("X", f"dot (F {y}) (sub {y} u)")
            case "gap":  # where X is unbounded, D is the radius of the ball that the gap is over
                x0, D = (self.names.get(each, each) for each in ("x0", "D"))
                near = f"(fun u => X u /\\ norm (sub u ({x0})) <= {D})"
                return self._sup(near, f"dot (F u) (sub {y} u)")
        self.refuse(name)

    def _sup(self, among: str, body: str) -> _Part:
        return _Part(self._some(f"is_sup {among} (fun u => {body})"))

    def _some(self, condition: str) -> str:
        return self._name("exists {0}, {1} {0} /\\ ", condition)

    def _name(self, binder: str, condition: str) -> str:
        if self._depth:
            self.refuse("a root, projection or supremum inside a sum or another supremum")
        name = self._named.setdefault(condition, f"y{len(self._named)}")
        self.binders[binder.format(name, condition)] = None
        return name
