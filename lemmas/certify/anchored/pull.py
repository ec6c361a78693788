"""A round's operator G(x) = F(x) + (x − y)/α: F with a pull towards the anchor point y."""

from flint import arb_mat, fmpq

from instances.arithmetic.reals import ONE, Point, Real, Vector, add, scale, subtract
from instances.operators.base import Operator, TaylorModel
from instances.operators.graph import Graph
from instances.sets.base import SparseMatrix


class Pulled(Operator):
    """For p ≥ 2, its Taylor models have the same error as F's, so it has the same L."""

    def __init__(self, F: Operator, y: Point, alpha: fmpq) -> None:
        self.dimension, self.F, self.y, self.alpha = F.dimension, F, y, alpha

    def pull(self, x: Vector) -> list[Real]:
        return scale(1 / self.alpha, subtract(x, self.y))

    def value(self, x: Vector) -> list[Real]:
        return add(self.F.value(x), self.pull(x))

    def taylor(self, v: Vector, degree: int) -> TaylorModel:
        return _PulledModel(self, v, degree)

    def formulas(self) -> tuple[Graph, list[int]]:
        graph, nodes = self.F.formulas()
        slope = 1 / self.alpha
        return graph, [
            graph.sum([(ONE, node), (slope, graph.variable(i)), (-slope * y_i, graph.one)])
            for i, (node, y_i) in enumerate(zip(nodes, self.y, strict=True))
        ]

    def describe(self) -> dict[str, object]:
        raise TypeError("a round's operator has no file; save the anchored trace")


class _PulledModel(TaylorModel):
    def __init__(self, G: Pulled, v: Vector, degree: int) -> None:
        self._model, self._pull = G.F.taylor(v, degree), G.pull(v)
        self._slope = 1 / G.alpha if degree else fmpq(0)

    def value(self, h: Vector) -> list[Real]:
        return add(self._model.value(h), add(self._pull, scale(self._slope, h)))

    def jacobian(self, h: Vector) -> arb_mat:
        jacobian = arb_mat(self._model.jacobian(h))
        for i in range(len(h)):
            jacobian[i, i] += self._slope
        return jacobian

    def sparse_jacobian(self, h: Vector) -> SparseMatrix | None:
        if (entries := self._model.sparse_jacobian(h)) is None:
            return None
        return entries | {(i, i): entries.get((i, i), 0) + self._slope for i in range(len(h))}
