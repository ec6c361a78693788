"""What the method and the checker need from an operator F."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from flint import arb_mat, fmpq

from instances.arithmetic.floats import float_matrix, floats
from instances.arithmetic.reals import Real, Vector
from instances.operators.graph import Graph
from instances.sets.base import SparseMatrix

Potentials = Sequence[tuple[fmpq, int]]  # weights and nodes


class TaylorModel(ABC):
    """The Taylor polynomial of F about a point v, in h = x − v."""

    @abstractmethod
    def value(self, h: Vector) -> list[Real]: ...

    def jacobian(self, h: Vector) -> arb_mat:
        """An enclosure of the Jacobian at h. A model gives this, `sparse_jacobian`, or both."""
        if (entries := self.sparse_jacobian(h)) is None:
            raise NotImplementedError
        jacobian = arb_mat(len(h), len(h))
        for place, entry in entries.items():
            jacobian[place] = entry
        return jacobian

    def sparse_jacobian(self, h: Vector) -> SparseMatrix | None:
        """The entries of `jacobian` that may not be 0, or None where it is dense."""
        return None

    def jacobian_entries(self, h: Vector) -> SparseMatrix:
        """Every entry that may not be 0, so that a sparse Jacobian is never written out."""
        if (entries := self.sparse_jacobian(h)) is not None:
            return entries
        places = product(range(len(h)), range(len(h)))
        return dict(zip(places, self.jacobian(h).entries(), strict=True))

    def float_jacobian(self, h: Vector) -> Any:
        """In float64, as a NumPy array or a SciPy sparse one. It steers, and decides nothing."""
        if (entries := self.sparse_jacobian(h)) is None:
            return np.array(floats(self.jacobian(h).entries())).reshape(len(h), len(h))
        return float_matrix(entries, (len(h), len(h)))


class Operator(ABC):
    """Rational points give rational values where they exist. An undefined component is NaN."""

    dimension: int
    needs_format_2 = False  # whether `describe` has a key or a syntax that format 1 lacks
    potentials: Potentials = ()  # functions whose gradients are terms of F: hints for proofs

    @abstractmethod
    def value(self, x: Vector) -> list[Real]: ...

    @abstractmethod
    def taylor(self, v: Vector, degree: int) -> TaylorModel: ...

    @abstractmethod
    def formulas(self) -> tuple[Graph, list[int]]:
        """The components as nodes of a graph, for bounds over all of X."""

    @abstractmethod
    def describe(self) -> dict[str, object]:
        """The keys of a problem file that give this operator."""
