"""Operators typed as formulas: components, the gradient of an objective, or a saddle function."""

from collections.abc import Sequence
from functools import cached_property
from math import factorial

from flint import arb_mat, fmpq

from instances.arithmetic.reals import ONE, Real, Vector
from instances.errors import field
from instances.operators.base import Operator, TaylorModel
from instances.operators.derivatives import differentiate, partials
from instances.operators.evaluation import evaluate
from instances.operators.graph import Graph
from instances.operators.parser import normalized, parse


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


def _positions(variables: Sequence[str]) -> dict[str, int]:
    return {normalized(name): i for i, name in enumerate(variables)}


def from_components(variables: Sequence[str], formulas: Sequence[str]) -> FormulaOperator:
    graph, positions, components = Graph(), _positions(variables), []
    for i, formula in enumerate(formulas, 1):
        with field(f"component {i}"):
            components.append(parse(graph, formula, positions))
    return FormulaOperator(graph, components, {"operator": list(formulas)})


def _signed_gradient(
    variables: Sequence[str], function: str, ascending: Sequence[str], keys: dict[str, object]
) -> FormulaOperator:
    graph = Graph()
    root = parse(graph, function, _positions(variables))
    gradient = dict(partials(graph, root, 0, len(variables)))
    components = [
        graph.scaled(-ONE if name in ascending else ONE, gradient.get(i, graph.zero))
        for i, name in enumerate(variables)
    ]
    # The derivative of log(x) exists for x < 0, where the function does not.
    for part in graph.reachable([root]):
        if graph.nodes[part].name == "log":
            components = [
                graph.sum([(ONE, n), (fmpq(0), part)]) if graph.uses[part] >> i & 1 else n
                for i, n in enumerate(components)
            ]
    return FormulaOperator(graph, components, keys)


def from_objective(variables: Sequence[str], objective: str) -> FormulaOperator:
    return _signed_gradient(variables, objective, (), {"objective": objective})


def from_saddle(
    variables: Sequence[str], function: str, maximize: Sequence[str]
) -> FormulaOperator:
    minimize = [name for name in variables if name not in maximize]
    table = {"function": function, "minimize": minimize, "maximize": list(maximize)}
    return _signed_gradient(variables, function, maximize, {"saddle": table})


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

    def jacobian(self, h: Vector) -> arb_mat:
        entries, program = self._expansion.jacobian
        values = self._run(program, h)
        jacobian = arb_mat(len(h), len(h))
        for (i, j), n in entries.items():
            jacobian[i, j] = values[n]
        return jacobian
