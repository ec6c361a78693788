"""What a formula means: its names are looked up, its shapes checked, and each part made a node."""

from collections.abc import Mapping
from typing import NoReturn

from flint import fmpq

from instances.arithmetic.reals import HALF
from instances.errors import InputError, quoted, suggestion
from instances.operators.parser import FUNCTIONS as ELEMENTARY
from lemmas.terms import nodes
from lemmas.terms.nodes import Comparison, Formula, K, Node, Shape, U, index_of, node, number
from lemmas.terms.syntax import Term, parse, parse_term, refuse

MAX_DEPTH = 120  # of operations inside each other, with each `let` written out
MAX_RANGES = 3  # inside each other

Scope = Mapping[str, int]  # the slot of each index that is in reach

# A formula's functions of fixed shapes, with the names of their arguments.
_SIGNATURES = {
    **dict.fromkeys(("F", "J", "project", "norm", "gap", "residue", "distance"), "y"),
    **{"taylor": "v, y", "dot": "y, z", "factorial": "n", "sup": "a"},
    **{"average": "x, lam, k", "best": "value, r, k"},
}
FUNCTIONS = (*_SIGNATURES, "sum", *ELEMENTARY)
RESERVED = ("k", "u", "pi", "for", "in", "range", *FUNCTIONS)
_FOR_NAMES = {
    "x_0": "write x0",
    "x_star": "write star",
    "xstar": "write star",
    "T": "a claim is held at every step, and k is that step's number",
    "e": "write exp(1) for Euler's number",
}
_HOW_U_ENTERS = (
    "u may enter only linearly, as in dot(g, x[k] - u), and through squared distances, as in "
    "norm(u - x0)^2"
)


class Language:
    """The names that formulas may use.

    A `constant` is the same at every step, and is not negative if it is a number. A `recorded`
    name takes an index. A `let` is a term in k, and `name[j]` is that term at step j.
    """

    def __init__(
        self,
        constants: Mapping[str, Shape],
        recorded: Mapping[str, Shape],
        let: Mapping[str, str],
    ) -> None:
        self.constants, self.recorded, self.let = constants, recorded, let
        self._named: dict[str, Node] = {}
        self._formulas: dict[str, Formula] = {}
        self._open: list[str] = []  # the lets that are being read
        self.depth = 0

    def __getitem__(self, name: str) -> Node:
        """The node of a `let`, or of a recorded name at step k."""
        if name not in self._named:
            if name in self._open:
                raise InputError(
                    f"let {quoted(name)} is defined by itself; let the method yield it instead"
                )
            self._open.append(name)
            try:
                self._named[name] = self.term(self.let.get(name, f"{name}[k]"))
            finally:
                self._open.pop()
        return self._named[name]

    def term(self, text: str) -> Node:
        return _Reader(self, text).read(parse_term(text), {"k": 0})

    def formula(self, text: str) -> Formula:
        if text not in self._formulas:
            reader = _Reader(self, text)
            self._formulas[text] = Formula(text, tuple(reader.compare(*r) for r in parse(text)))
        return self._formulas[text]


class _Reader:
    def __init__(self, language: Language, text: str) -> None:
        self.language, self.text = language, text

    def fail(self, term: Term, problem: str) -> NoReturn:
        refuse(self.text, term.span, problem)

    def compare(self, left: Term, sign: str, right: Term) -> Comparison:
        a, b = (self.read(side, {"k": 0}) for side in (left, right))
        for term, side, other in ((left, a, b), (right, b, a)):
            if side.shape == "matrix":
                self.fail(term, "this is a matrix; apply it to a vector with @")
            if side.shape == "vector" and other.shape == "number" and other is not number(0):
                fix = "write norm(...), or max(...) for its largest entry"
                self.fail(term, f"this vector is compared with a number; {fix}")
            if (side.shape == "vector" and side.has_u) or side.awaits_square:
                self.fail(term, _HOW_U_ENTERS)
        small, large = (b, a) if sign == ">=" else (a, b)
        are_plain = a.shape == b.shape == "number" and not (a.has_u or b.has_u)
        squares = (nodes.squared(small), nodes.squared(large)) if are_plain else None
        return Comparison(small, large, sign == "==", squares)

    def read(self, term: Term, scope: Scope) -> Node:
        self.language.depth += 1
        try:
            found = self._read(term, scope) if self.language.depth <= MAX_DEPTH else None
        finally:
            self.language.depth -= 1
        if found is None or found.depth > MAX_DEPTH:
            self.fail(term, f"it has more than {MAX_DEPTH} operations inside each other")
        if found.op != "at" and any(arg.awaits_square for arg in found.args):
            self.fail(term, _HOW_U_ENTERS)
        return found

    def _read(self, term: Term, scope: Scope) -> Node:
        if len(scope) > 1 and term.op not in ("name", "number"):
            # A part with one index is the same term in k at that step, and shares its values.
            used = self._indices(term) & scope.keys()
            if len(used) == 1 and (name := used.pop()) != "k":
                return nodes.at(self._read(term, {name: 0}), index_of(scope[name]))
        name = str(term.value)
        match term.op:
            case "number":
                return node("number", "number", value=term.value)
            case "name":
                return self._name(term, name, scope)
            case "index":
                return nodes.at(self._series(term, name), self._step(term.args[0], scope, term))
            case "over":
                return self._over(term, name, scope)
            case "call":
                return self._call(term, name, scope)
        return self._operator(term, *(self.read(arg, scope) for arg in term.args))

    def _indices(self, term: Term) -> set[str]:
        """Every name that may be an index. A `let` without one is taken at k."""
        if term.op != "name":
            is_of_steps = term.op == "call" and term.value in ("average", "best")
            return set().union(*map(self._indices, term.args[-1:] if is_of_steps else term.args))
        name = str(term.value)
        return {"k" if name in self.language.let and self.language[name].indices else name}

    def _name(self, term: Term, name: str, scope: Scope) -> Node:
        language = self.language
        if name in scope:
            return index_of(scope[name])
        if name in language.let:
            return language[name]
        if name in language.constants:
            if name == "D":  # The diameter is known by its square, which is rational.
                return node("root", "number", node("constant", "number", value="D^2"))
            return node("constant", language.constants[name], value=name)
        if name in ("u", "pi"):
            return U if name == "u" else node("pi", "number")
        if name in language.recorded:
            self.fail(term, f"{name} changes from step to step; write {name}[k]")
        if name in FUNCTIONS:
            self.fail(term, f"{name} is a function; write {name}(...)")
        stem, _, index = name.rpartition("_")
        known = (*language.constants, *language.let, *language.recorded, *scope, "u")
        if name in _FOR_NAMES:
            fix = _FOR_NAMES[name]
        elif stem in language.recorded:
            fix = f"write {stem}[{index}]"
        elif len(name) == 2 and name[0] in known and name[1] in known:
            fix = f"a * may be missing: write {name[0]}*{name[1]}"
        else:
            fix = suggestion(name, known)
        self.fail(term, f"unknown name; {fix}")

    def _series(self, term: Term, name: str) -> Node:
        """What has a value at each step, as a term in k."""
        language = self.language
        if name in language.let:
            return language[name]
        if (term.op, name) == ("name", "k"):  # as the weights of a mean
            return K
        if name in language.recorded:
            return node("recorded", language.recorded[name], K, value=name)
        if name in language.constants or name in RESERVED:
            fix = f"write {name}(...)" if name in FUNCTIONS else "it is the same at every step"
            self.fail(term, f"{name} takes no index; {fix}")
        choices = suggestion(name, (*language.recorded, *language.let))
        self.fail(term, f"the method never yielded {quoted(name)}; {choices}")

    def _step(self, term: Term, scope: Scope, whole: Term) -> Node:
        for part in term.parts():
            is_whole = isinstance(part.value, fmpq) and part.value.q == 1
            is_index = part.op == "name" and part.value in scope
            if not (is_whole or is_index or part.op in ("+", "-", "*", "neg")):
                self.read(part, scope)
                self.fail(part, "an index is made of k, a range's index and whole numbers")
        if whole.op == "index" and term.op == "neg" and term.args[0].op == "number":
            self.fail(whole, "the index is out of range; steps count from 1, and k is the latest")
        return self.read(term, scope)

    def _over(self, term: Term, kind: str, scope: Scope) -> Node:
        body, index, first, stop = term.args
        name, slot, language = str(index.value), len(scope), self.language
        if name in (*scope, *RESERVED, *language.constants, *language.let, *language.recorded):
            self.fail(index, f"{name} already means something; give the index another name")
        if slot > MAX_RANGES:
            self.fail(term, f"it has more than {MAX_RANGES} ranges inside each other")
        inner = self.read(body, {**scope, name: slot})
        if kind != "sum" and (inner.has_u or inner.shape != "number"):
            self.fail(body, _HOW_U_ENTERS if inner.has_u else f"{kind} over steps needs numbers")
        if inner.shape == "matrix":
            self.fail(body, "a sum over steps needs numbers or vectors")
        start, end = (self._step(each, scope, term) for each in (first, stop))
        in_k = nodes.in_k(inner, index_of(slot))
        if in_k is None or start.op != "number" or start.value > 100:
            return node("over", inner.shape, inner, start, end, value=(kind, slot))
        is_next = end.op == "add" and end.args[1] is number(1)
        last = end.args[0] if is_next else nodes.minus(end, number(1))
        return nodes.at(node("running", inner.shape, in_k, value=(kind, int(start.value))), last)

    def _operator(self, term: Term, a: Node, b: Node | None = None) -> Node:
        if b is None:
            return node("negative", a.shape, a)
        op, shapes = term.op, {a.shape, b.shape}
        if op == "^":
            result = nodes.power(a, b)
            is_square = (result.args[0] if result.op == "at" else result).op == "square"
            fits, linear = "matrix" not in shapes, is_square
        elif op == "@":
            result, fits = self._applied(a, b), "number" not in shapes
            linear = shapes == {"vector"}
        elif op in "+-":
            result = nodes.plus(a, b) if op == "+" else nodes.minus(a, b)
            fits, linear = len(shapes) == 1 or "matrix" not in shapes, len(shapes) == 1
        else:
            result = nodes.product(a, node("inverse", b.shape, b) if op == "/" else b)
            fits = "matrix" not in shapes or (b if op == "/" else result.args[0]).shape == "number"
            factor, rest = result.args
            linear = result.op == "scaled" and factor.shape == "number" and not factor.has_u
            linear = linear and rest.shape != "matrix" and not (op == "/" and b.has_u)
        if not fits:
            fix = "write * for a multiple" if op == "@" else "a matrix acts on a vector by @"
            self.fail(term, f"{op} cannot join a {a.shape} and a {b.shape}; {fix}")
        if result.has_u and not linear:
            self.fail(term, _HOW_U_ENTERS)
        return result

    def _applied(self, a: Node, b: Node) -> Node:
        if a.shape == b.shape:
            return (
                nodes.dot(a, b) if a.shape == "vector" else node("matrix_product", "matrix", a, b)
            )
        if a.shape == "vector":
            a, b = node("transposed", "matrix", b), a
        return node("matrix_times", "vector", a, b)

    def _call(self, term: Term, name: str, scope: Scope) -> Node:
        if name not in FUNCTIONS:
            self._refuse_call(term, name, scope)
        wanted = _SIGNATURES.get(name, "y")
        if len(term.args) != wanted.count(",") + 1 and name not in ("min", "max"):
            self.fail(term, f"write {name}({wanted})")
        if name in ("average", "best"):
            return self._of_steps(term, name, scope)
        args = [self.read(arg, scope) for arg in term.args]
        needed = "number" if name in ("factorial", "sup") else "vector"
        is_fixed = name in _SIGNATURES or name == "sum"
        for given, arg in zip(term.args, args, strict=True):
            if arg.shape != needed and (is_fixed or arg.shape == "matrix"):
                fix = (
                    "; abs(a) is a number's size" if (name, arg.shape) == ("norm", "number") else ""
                )
                if name == "sum":
                    fix = "; a sum over steps is sum(... for j in range(1, k + 1))"
                self.fail(given, f"{name} needs a {needed}, and this is a {arg.shape}{fix}")
            if arg.has_u and name not in ("dot", "norm", "sum", "sup"):
                fix = "; gap(y) is the largest dot(F(u), y - u)" if name == "F" else ""
                self.fail(given, _HOW_U_ENTERS + fix)
        return self._function(name, *args)

    def _refuse_call(self, term: Term, name: str, scope: Scope) -> NoReturn:
        language, head = self.language, (term.span[0], term.span[0] + len(name))
        if name in language.recorded:
            refuse(self.text, head, f"an index takes square brackets; write {name}[k]")
        if name in (*language.constants, *language.let, *scope):
            refuse(self.text, head, f"a * is missing: write {name}*(...)")
        refuse(self.text, head, f"unknown function; {suggestion(name, FUNCTIONS)}")

    def _function(self, name: str, y: Node, *rest: Node) -> Node:
        match name:
            case "F" | "project":
                return node(name, "vector", y)
            case "J":
                return node(name, "matrix", y)
            case "taylor":
                return node(name, "vector", y, nodes.minus(rest[0], y))
            case "dot":
                return nodes.dot(y, *rest)
            case "norm":
                return node("root", "number", nodes.dot(y, y))
            case "sum":
                return node("total", "number", y)
            case "distance":
                return node(name, "number", y)
            case "residue":
                return node(
                    "sup",
                    "number",
                    nodes.dot(node("F", "vector", y), nodes.minus(y, U)),
                    value=name,
                )
            case "sup":
                return node(name, "number", y) if y.has_u else y
            case "gap":
                return nodes.gap(y)
            case "sqrt" | "√":
                return node("root", "number", y) if y.nonnegative else nodes.power(y, number(HALF))
            case "factorial":
                return node(name, "number", y)
            case "min" | "max" if rest:
                is_vector = any(arg.shape == "vector" for arg in (y, *rest))
                return node(name, "vector" if is_vector else "number", y, *rest)
            case "min" | "max":
                return node(f"{name}_entry", "number", y) if y.shape == "vector" else y
        return node("elementary", y.shape, y, value=name)

    def _of_steps(self, term: Term, name: str, scope: Scope) -> Node:
        """average(x, lam, k) and best(value, r, k), whose first two arguments are series."""
        *named, last = term.args
        for given in named:
            if given.op not in ("name", "number"):
                self.fail(
                    given, f"write a name without an index, as in {name}({_SIGNATURES[name]})"
                )
        x, weight = (
            self._series(given, str(given.value)) if given.op == "name" else self.read(given, scope)
            for given in named
        )
        if x.has_u or weight.has_u:
            self.fail(term, _HOW_U_ENTERS)
        if weight.shape != "number" or (x.shape != "number" and name == "best"):
            self.fail(
                term, f"in {name}({_SIGNATURES[name]}), a vector stands where a number belongs"
            )
        if x.shape == "matrix":
            self.fail(named[0], "a mean needs numbers or vectors")
        count = self._step(last, scope, term)
        if name == "best":
            key = weight.args[0] if weight.op == "root" else weight
            return nodes.at(node("best", "number", x, key), count)
        mean = nodes.product(
            node("inverse", "number", nodes.summed(weight)), nodes.summed(nodes.product(weight, x))
        )
        return nodes.at(node("mean", x.shape, mean, value=(x, weight)), count)
