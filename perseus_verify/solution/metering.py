"""A limit on work that counts the length of the numbers, and is the same on every machine."""

from typing import Any

from flint import arb_mat, ctx

from instances.arithmetic.reals import Real, Vector
from instances.operators.base import Operator, TaylorModel
from instances.operators.graph import Graph
from instances.sets.base import SparseMatrix


class OutOfWork(Exception):
    pass


def _price(bits: int) -> float:
    return float(1 + (bits / 2_000) ** 1.5)


class Metered(Operator):
    """F, for as much work as `calls` evaluations with `bits` bits take."""

    def __init__(self, F: Operator, calls: int, bits: int) -> None:
        self._F, self.left = F, calls * _price(bits)
        self.dimension, self.potentials = F.dimension, F.potentials

    def spend(self) -> None:
        self.left -= _price(ctx.prec)
        if self.left < 0:
            raise OutOfWork

    def value(self, x: Vector) -> list[Real]:
        self.spend()
        return self._F.value(x)

    def taylor(self, v: Vector, degree: int) -> TaylorModel:
        return _MeteredModel(self, self._F.taylor(v, degree))

    def formulas(self) -> tuple[Graph, list[int]]:
        return self._F.formulas()

    def describe(self) -> dict[str, object]:
        return self._F.describe()


class _MeteredModel(TaylorModel):
    def __init__(self, meter: Metered, model: TaylorModel) -> None:
        self._meter, self._model = meter, model

    def value(self, h: Vector) -> list[Real]:
        self._meter.spend()
        return self._model.value(h)

    def jacobian(self, h: Vector) -> arb_mat:
        return self._model.jacobian(h)

    def sparse_jacobian(self, h: Vector) -> SparseMatrix | None:
        return self._model.sparse_jacobian(h)

    def float_jacobian(self, h: Vector) -> Any:
        return self._model.float_jacobian(h)
