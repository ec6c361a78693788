"""The hard instance of Theorem 3.11, in exact rationals.

With n = 4T, w = Az and γ = L/(2^(p+1) p!), z minimises and y maximises

    f(z, y) = γ·(Σ w_i^p y_i/p − Σ_{2≤i≤n} y_i^(p+1)/(p(p+1)) − (z_1 − n + 1/p) y_1)

A point x is z followed by y. Each has d entries, of which the first n are live and the rest are 0.

The rescaled instance divides z by T, so that Z and Y are about equally wide. There w = T·Az, T·z_1
stands for z_1, and γ is smaller by T^p, which keeps L a Lipschitz constant.
"""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from math import factorial

from flint import fmpq

from instances.arithmetic.numerals import exact_text, integer, positive
from instances.arithmetic.reals import ONE, ZERO, Point, Real, Vector
from instances.errors import MAX_DIMENSION, MAX_ORDER, field
from instances.operators.formula import FormulaOperator, from_components, from_saddle
from instances.problem import Known, Problem
from instances.sets import Box, ConvexSet, OrderedBox, Product


@dataclass(frozen=True)
class HardInstance:
    """`hard_instance` makes one from a user's arguments."""

    order: int
    horizon: int
    lipschitz: fmpq
    dimension: int
    _: KW_ONLY
    rescaled: bool = False

    @property
    def stretch(self) -> int:
        """The paper's z over this instance's."""
        return self.horizon if self.rescaled else 1

    @property
    def live(self) -> int:
        return 4 * self.horizon

    @property
    def gamma(self) -> fmpq:
        return self.lipschitz / self._divisor

    @property
    def _divisor(self) -> int:
        return int(2 * (2 * self.stretch) ** self.order * factorial(self.order))

    def ones(self, count: int) -> Point:
        """(1, …, 1, 0, …), with `count` ones."""
        return (ONE,) * count + (ZERO,) * (self.dimension - count)

    def stairs(self, count: int) -> Point:
        """(count, …, 2, 1, 0, …) over the stretch: the z whose w is `ones(count)`."""
        return tuple(fmpq(max(count - i, 0), self.stretch) for i in range(self.dimension))

    def differences(self, z: Point) -> Point:
        """w."""
        Az = (z_i - z[i + 1] if i + 1 < self.live else z_i for i, z_i in enumerate(z))
        return tuple(self.stretch * entry for entry in Az)

    @cached_property
    def Z(self) -> ConvexSet:
        return OrderedBox(ZERO, self.stairs(self.live))

    @cached_property
    def Y(self) -> ConvexSet:
        return Box(self.ones(0), self.ones(self.live))

    @property
    def solution(self) -> Point:
        return self.stairs(self.live) + self.ones(self.live)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return tuple(f"{block}{i}" for block in "zy" for i in range(1, self.dimension + 1))

    @property
    def formula(self) -> str:
        p, n = self.order, self.live

        def z(i: int) -> str:
            return f"({self.stretch}*z{i})" if self.stretch > 1 else f"z{i}"

        coupling = " + ".join(
            f"({z(i)} - {z(i + 1)})^{p}*y{i}" if i < n else f"{z(i)}^{p}*y{i}"
            for i in range(1, self.dimension + 1)
        )
        penalty = " + ".join(f"y{i}^{p + 1}" for i in range(2, n + 1))
        bracket = f"({coupling})/{p} - ({penalty})/{p * (p + 1)} - ({z(1)} - {n} + 1/{p})*y1"
        return f"{exact_text(self.lipschitz)}/{self._divisor}*({bracket})"

    @cached_property
    def function(self) -> FormulaOperator:
        """f, as the one component of an operator. It and F come from the same formula."""
        return from_components(self.variables, [self.formula])

    def f(self, z: Vector, y: Vector) -> Real:
        return self.function.value([*z, *y])[0]

    @cached_property
    def problem(self) -> Problem:
        p, L = self.order, self.lipschitz
        return Problem(
            self.variables,
            from_saddle(self.variables, self.formula, self.variables[self.dimension :]),
            Product([self.Z, self.Y]),
            (ZERO,) * (2 * self.dimension),
            name=f"{'rescaled ' * self.rescaled}hard instance, p = {p}, T = {self.horizon}",
            source="Lin and Jordan, Perseus, Theorem 3.11",
            # lemmas.lower_bound.check_instance certifies all three, for any parameters.
            known=Known(self.solution, monotone=True, lipschitz={p: L}, by_construction=True),
        )


def hard_instance(
    order: object,
    horizon: object,
    lipschitz: object = 1,
    dimension: object = None,
    *,
    rescaled: bool = False,
) -> HardInstance:
    """The instance for p ≥ 2, T ≥ 1, L > 0 and d ≥ 4T + 1, which is the default d."""
    most = MAX_DIMENSION // 2
    with field("order"):
        p = integer(order, 2, MAX_ORDER)
    with field("horizon"):
        T = integer(horizon, 1, (most - 1) // 4)
    with field("lipschitz"):
        L = positive(lipschitz)
    with field("dimension"):
        d = 4 * T + 1 if dimension is None else integer(dimension, 4 * T + 1, most)
    return HardInstance(p, T, L, d, rescaled=rescaled)
