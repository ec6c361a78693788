"""Operators typed as formulas: components, the gradient of an objective, or a saddle function."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from math import factorial
from types import MappingProxyType

from flint import fmpq

from instances.arithmetic.reals import ONE, ZERO, Real, Vector, is_finite, precision
from instances.errors import InputError, field
from instances.operators.base import Operator, Potentials, TaylorModel
from instances.operators.derivatives import differentiate, partials
from instances.operators.evaluation import evaluate
from instances.operators.graph import Graph
from instances.operators.parser import normalized, parse, uses_min_or_max
from instances.progress import phase
from instances.sets.base import SparseMatrix

Parameters = Mapping[str, str]  # a constant formula for each name
NO_PARAMETERS: Parameters = MappingProxyType({})


class FormulaOperator(Operator):
    def __init__(self, graph: Graph, components: list[int], keys: dict[str, object]) -> None:
        self.dimension, self._graph, self._components = len(components), graph, components
        self._keys = keys
        self._order = graph.reachable(components)
        self._expansions: dict[int, _Expansion] = {}

    def value(self, x: Vector) -> list[Real]:
        values: dict[int, Real] = {}
        evaluate(self._graph, self._order, x, values)
        return [values[n] for n in self._components]

    def taylor(self, v: Vector, degree: int) -> TaylorModel:
        if degree not in self._expansions:
            self._expansions[degree] = _Expansion(self._graph, self._components, degree)
        return _FormulaModel(self._expansions[degree], v)

    def formulas(self) -> tuple[Graph, list[int]]:
        return self._graph, self._components

    def describe(self) -> dict[str, object]:
        return dict(self._keys)


class Scope:
    """A new graph, and the node of each name. A parameter may use those before it."""

    def __init__(self, variables: Sequence[str], parameters: Parameters = NO_PARAMETERS) -> None:
        self.graph, self._names = Graph(), dict[str, int]()
        self._keys: dict[str, object] = {"parameters": dict(parameters)} if parameters else {}
        self._is_new = bool(parameters)
        for name, formula in parameters.items():
            with field(name):
                self._names[normalized(name)] = self.parse(formula)
        for i, name in enumerate(variables):
            self._names[normalized(name)] = self.graph.variable(i)

    def parse(self, formula: str) -> int:
        self._is_new |= uses_min_or_max(formula)
        return parse(self.graph, formula, self._names)

    def operator(
        self, components: list[int], keys: dict[str, object], potentials: Potentials = ()
    ) -> FormulaOperator:
        F = FormulaOperator(self.graph, components, self._keys | keys)
        F.needs_format_2, F.potentials = self._is_new, potentials
        return F


def from_components(
    variables: Sequence[str], formulas: Sequence[str], parameters: Parameters = NO_PARAMETERS
) -> FormulaOperator:
    scope, components = Scope(variables, parameters), []
    with phase("reading formulas", len(formulas)) as advance:
        for i, formula in enumerate(formulas, 1):
            with field(f"component {i}"):
                components.append(scope.parse(formula))
            advance(i)
    return scope.operator(components, {"operator": list(formulas)})


@precision(1024)
def _require_real_constants(graph: Graph, root: int) -> None:
    """A gradient would drop a term such as log(−1), and have values where the function has none."""
    values: dict[int, Real] = {}
    evaluate(graph, [n for n in graph.reachable([root]) if not graph.uses[n]], (), values)
    if not all(map(is_finite, values.values())):
        raise InputError("a constant in it has no finite real value")


@phase("taking the gradient")
def _signed_gradient(
    scope: Scope, function: str, signs: Sequence[fmpq], keys: dict[str, object]
) -> FormulaOperator:
    graph, root = scope.graph, scope.parse(function)
    _require_real_constants(graph, root)
    gradient = dict(partials(graph, root, 0, len(signs)))
    # The derivative of log(x) exists for x < 0, where the function does not.
    logs = [n for n in graph.reachable([root]) if graph.nodes[n].name == "log"]
    components = [
        graph.sum(
            [(sign, gradient.get(i, graph.zero))]
            + [(ZERO, n) for n in logs if graph.uses[n] >> i & 1]
        )
        for i, sign in enumerate(signs)
    ]
    ascending = sum(1 << i for i, sign in enumerate(signs) if sign < 0)
    potentials = [
        (-weight if graph.uses[n] & ascending else weight, n)
        for n, weight in graph.terms(root)[1].items()
        if graph.uses[n] & ascending in (0, graph.uses[n])
    ]
    return scope.operator(components, keys, potentials)


def from_objective(
    variables: Sequence[str], objective: str, parameters: Parameters = NO_PARAMETERS
) -> FormulaOperator:
    signs = [ONE] * len(variables)
    return _signed_gradient(
        Scope(variables, parameters), objective, signs, {"objective": objective}
    )


def from_saddle(
    variables: Sequence[str],
    function: str,
    maximize: Sequence[str],
    parameters: Parameters = NO_PARAMETERS,
) -> FormulaOperator:
    minimize = [name for name in variables if name not in maximize]
    table = {"function": function, "minimize": minimize, "maximize": list(maximize)}
    signs = [-ONE if name in maximize else ONE for name in variables]
    return _signed_gradient(Scope(variables, parameters), function, signs, {"saddle": table})


class _Program:
    """Nodes in v and h, ordered so that the part without h runs once for each v."""

    def __init__(self, graph: Graph, roots: Sequence[int], dimension: int) -> None:
        order = graph.reachable(roots)
        self.fixed = [n for n in order if not graph.uses[n] >> dimension]
        self.moving = [n for n in order if graph.uses[n] >> dimension]


class _Expansion:
    """Σ (h·∇)^k F(v)/k! as formulas, with h_i as variable d + i. No tensor is formed."""

    def __init__(self, graph: Graph, components: list[int], degree: int) -> None:
        self.graph, self.dimension = graph, len(components)
        along_h = {i: graph.variable(self.dimension + i) for i in range(self.dimension)}
        derivatives = [components]
        self._limited = partial(graph.limited, components, degree + 1)
        with phase("differentiating"), self._limited():
            for _ in range(degree):
                derivatives.append(differentiate(graph, derivatives[-1], along_h))
        self.components = [
            graph.sum((fmpq(1, factorial(k)), term) for k, term in enumerate(terms))
            for terms in zip(*derivatives, strict=True)
        ]
        self.program = _Program(graph, self.components, self.dimension)

    @cached_property
    def jacobian(self) -> tuple[dict[tuple[int, int], int], _Program]:
        d = self.dimension
        with phase("differentiating"), self._limited():
            entries = {
                (i, j - d): entry
                for i, component in enumerate(self.components)
                for j, entry in partials(self.graph, component, d, 2 * d)
            }
        return entries, _Program(self.graph, list(entries.values()), d)


class _FormulaModel(TaylorModel):
    def __init__(self, expansion: _Expansion, v: Vector) -> None:
        self._expansion, self._v = expansion, v
        self._values: dict[int, Real] = {}
        self._started: set[_Program] = set()

    def _run(self, program: _Program, h: Vector) -> dict[int, Real]:
        graph = self._expansion.graph
        if program not in self._started:
            self._started.add(program)
            missing = [n for n in program.fixed if n not in self._values]
            evaluate(graph, missing, self._v, self._values)
        evaluate(graph, program.moving, [*self._v, *h], self._values)
        return self._values

    def value(self, h: Vector) -> list[Real]:
        values = self._run(self._expansion.program, h)
        return [values[n] for n in self._expansion.components]

    def sparse_jacobian(self, h: Vector) -> SparseMatrix:
        entries, program = self._expansion.jacobian
        values = self._run(program, h)
        return {place: values[n] for place, n in entries.items()}
