"""The anchored method in plain mpmath: Algorithm 1 inside a Halpern loop of proximal steps."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from math import factorial
from typing import Any

import mpmath
import numpy as np

from instances.arithmetic.exclusive import exclusive
from instances.errors import InputError
from perseus_verify.algorithm import arguments as read
from perseus_verify.algorithm.arguments import Array, Float, Function, norm, vector
from perseus_verify.algorithm.perseus import Plain, iterations


def subproblems(
    parts: Plain, x0: Array, Λ: Float, σ: Float, τ: Float
) -> Iterator[tuple[Array, bool]]:
    """The solution of each subproblem, and whether it ends a round. Λ starts as Λ_1."""
    γ = mpmath.mpf(3 * parts.p - 1) / 2
    z, w = x0, x0 * 0
    for k in count(1):
        β = γ / (k + γ - 1)
        y = z * (1 - β) + x0 * β  # Pull the last point towards the anchor x_0.
        u = y - w * (β * Λ)  # Guess where this round will end.
        Λ = Λ / (1 - β) if k > 1 else Λ
        α = β * Λ
        G, z = _pulled(parts, y, α), parts.project(u)  # G(x) = F(x) + (x − y)/α
        for v, z, _, _ in iterations(G, z):  # noqa: B020  # Algorithm 1 on G
            w = parts.F(z) - G.model(v)(z)  # F(z) plus a normal vector
            if norm(w * α + z - y) ** 2 <= (σ * norm(z - u)) ** 2 + β**2 * τ / (k * (k + 1)):
                break
            yield z, False
        else:  # Its Step 1 has found that z solves G's inequality.
            w = (y - z) / α
        yield z, True


def _pulled(parts: Plain, y: Array, α: Float) -> Plain:
    def jacobian(x: Array) -> Any:
        of_F = vector(parts.derivatives[0](x), len(x) ** 2, "derivative 1")
        return of_F + np.eye(len(x), dtype=object).ravel() / α

    derivatives = (jacobian, *parts.derivatives[1:]) if parts.derivatives else ()
    return replace(parts, operator=lambda x: parts.F(x) + (x - y) / α, derivatives=derivatives)


@dataclass(frozen=True)
class AnchoredResult:
    x: Array  # the output: z of the last finished round, or x_0
    iterates: list[Array]  # the solution of each subproblem
    ends: list[int]  # how many subproblems had been solved at the end of each round


@exclusive()
def anchored(
    operator: Function, project: Function, x0: Any, order: int, lipschitz: Any, steps: int,
    *, diameter: Any, scale: Any = "0.5", sigma: Any = "0.7", derivatives: Any = (),
) -> AnchoredResult:  # fmt: skip
    """The anchored method for a monotone F and p ≥ 2, for `steps` subproblems in all.

    The arguments are those of `perseus`, with the `diameter` of X and those of `Anchored`.
    The inner loop has the parameters of the variant `tuned`.
    """
    x0, p, L, derivatives = read.checked(operator, project, x0, order, lipschitz, derivatives)
    T, D = read.count("steps", steps), read.positive("diameter", diameter)
    η, σ = read.positive("scale", scale), read.positive("sigma", sigma)
    if p < 2:
        raise InputError("order: the anchored method needs at least 2")
    if σ >= 1:
        raise InputError(f"sigma: must lie strictly between 0 and 1, got {sigma}")
    M = mpmath.mpf(5) / 4
    parts = Plain(operator, project, p, L, derivatives, regularization=M, window_end=1 / (M * p))
    first_weight = η * factorial(p) / (L * D ** (p - 1))
    taken = list(islice(subproblems(parts, x0, first_weight, σ, D**2 / 10**6), T))
    ends = [number for number, (_, is_end) in enumerate(taken, 1) if is_end]
    return AnchoredResult(taken[ends[-1] - 1][0] if ends else x0, [x for x, _ in taken], ends)
