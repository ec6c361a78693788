"""What the method and the checker need from an operator F."""

from abc import ABC, abstractmethod

from flint import arb_mat

from instances.arithmetic.reals import Real, Vector
from instances.operators.graph import Graph


class TaylorModel(ABC):
    """The Taylor polynomial of F about a point v, in h = x − v."""

    @abstractmethod
    def value(self, h: Vector) -> list[Real]: ...

    @abstractmethod
    def jacobian(self, h: Vector) -> arb_mat:
        """An enclosure of the polynomial's Jacobian at h."""


class Operator(ABC):
    """Rational points give rational values where they exist. An undefined component is NaN."""

    dimension: int
    needs_format_2 = False  # whether `describe` has a key or a syntax that format 1 lacks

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
