"""Algorithms 1 and 2 of the paper, in plain mpmath at the caller's precision.

`run` takes the same `step`, with parts that work in exact arithmetic and certify what they return.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from math import factorial
from typing import Any, NamedTuple, Protocol

import mpmath

from instances.arithmetic.exclusive import exclusive
from perseus_verify.algorithm import arguments as read
from perseus_verify.algorithm.arguments import Array, Float, Function, norm, vector
from perseus_verify.algorithm.model import Model, nearly_solves


class Iterate(NamedTuple):
    v: Array
    x: Array
    weight: Any  # λ
    s: Array


class Parts(Protocol):
    def is_solution(self, last: Iterate) -> bool: ...
    def project(self, y: Array) -> Array: ...
    def solve_subproblem(self, v: Array) -> Array: ...
    def step_size(self, x: Array, v: Array) -> Any: ...
    def F(self, x: Array) -> Array: ...


def step(parts: Parts, x0: Array, last: Iterate) -> Iterate | None:
    """One pass through the loop of Algorithm 1."""
    if parts.is_solution(last):  # Step 1: if x solves the inequality, stop.
        return None
    v = parts.project(x0 + last.s)  # Step 2: v maximises ⟨s, v − x_0⟩ − ½‖v − x_0‖² over X.
    x = parts.solve_subproblem(v)  # Step 3: ⟨F_v(x), y − x⟩ ≥ 0 for all y in X.
    λ = parts.step_size(x, v)  # Step 4: 1/(20p − 8) ≤ λ L ‖x − v‖^(p−1)/p! ≤ 1/(10p + 2).
    s = last.s - parts.F(x) * λ  # Step 5
    return Iterate(v, x, λ, s)


@dataclass
class Plain:
    """The parts as the paper has them. A variant changes M and the window's end."""

    operator: Function
    projection: Function
    p: int
    L: Float
    derivatives: tuple[Function, ...] = ()
    regularization: Float = 5
    window_end: Float = None
    _latest: Model | None = field(default=None, init=False)

    def step_size(self, x: Array, v: Array) -> Float:
        """The longest λ. There is none if x = v, but then x is a solution."""
        p, L, r = self.p, self.L, norm(x - v)
        a = self.window_end or mpmath.mpf(1) / (10 * p + 2)
        return a * factorial(p) / (L * r ** (p - 1)) if r else r

    def model(self, v: Array) -> Model:
        """F_v. The latest is kept, so that the derivatives at one v are asked for once."""
        if self._latest is None or self._latest.v is not v:
            ML = self.regularization * self.L
            self._latest = Model(self.F, self.project, v, self.p, ML, self.derivatives)
        return self._latest

    def solve_subproblem(self, v: Array) -> Array:
        return self.model(v).solution()

    def is_solution(self, last: Iterate) -> bool:
        return last.weight == 0 or self.model(last.v).is_at_rest(last.x)

    def project(self, y: Array) -> Array:
        return vector(self.projection(y.copy()), len(y), "project")

    def F(self, x: Array) -> Array:
        return vector(self.operator(x.copy()), len(x), "operator")


def iterations(parts: Plain, x0: Array) -> Iterator[Iterate]:
    last = Iterate(v=x0, x=x0, weight=None, s=x0 * 0)
    while following := step(parts, x0, last):
        yield (last := following)


@dataclass(frozen=True)
class Result:
    x: Array  # the output
    iterates: list[Array]  # x_1, x_2, ...
    weights: list[Float]  # λ_1, λ_2, ...
    centers: list[Array]  # v_1, v_2, ...
    solved: bool  # whether it stopped at a solution, and not for want of digits or of steps


@exclusive()
def perseus(
    operator: Function, project: Function, x0: Any, order: int, lipschitz: Any, steps: int,
    *, output: str = "average", derivatives: Any = (),
) -> Result:  # fmt: skip
    """Algorithm 1: `steps` steps of order p on the inequality of F = `operator` over X.

    `project` gives the nearest point of X. Both map an array of mpmath numbers to a sequence.
    `output` is "average", "last" or "best", the paper's opt = 0, 1, 2. `derivatives` may list
    functions for ∇F, ∇²F and so on. Those left out are found by differences.
    """
    x0, p, L, derivatives = read.checked(operator, project, x0, order, lipschitz, derivatives)
    T, output = read.count("steps", steps), read.word("output", output, "average", "last", "best")
    parts = Plain(operator, project, p, L, derivatives)
    taken = list(islice(iterations(parts, x0), T))
    stopped = len(taken) < T or parts.is_solution(taken[-1])
    if stopped or output == "last":
        x = taken[-1].x if taken else x0
    elif output == "average":
        x = sum(k.x * k.weight for k in taken) / sum(k.weight for k in taken)
    else:
        x = min(taken, key=lambda k: norm(k.x - k.v)).x
    solved = stopped and nearly_solves(parts.F, parts.project, x)
    return Result(x, [k.x for k in taken], [k.weight for k in taken], [k.v for k in taken], solved)


@exclusive()
def perseus_restart(
    operator: Function, project: Function, x0: Any, order: int, lipschitz: Any, restarts: int,
    *, restart: str = "uniform", mu: Any = None, derivatives: Any = (),
) -> list[Result]:  # fmt: skip
    """Algorithm 2: the runs of Algorithm 1, each from the output of the one before.

    "uniform" (opt = 0) needs the modulus `mu`. Its T_inner is the one in the proof of Theorem 3.2,
    without the printed factor D^(p−1). "local" (opt = 1) restarts after every step.
    """
    x, p, L, derivatives = read.checked(operator, project, x0, order, lipschitz, derivatives)
    T, output = 1, "last"
    if read.word("restart", restart, "uniform", "local") == "uniform":
        bound = 2 ** (p + 1) * (5 * p - 2) * L / (factorial(p) * read.positive("mu", mu))
        T, output = int(mpmath.ceil(mpmath.root(bound**2, p + 1))), "average"
    runs = []
    for _ in range(read.count("restarts", restarts)):
        runs.append(perseus(operator, project, x, p, L, T, output=output, derivatives=derivatives))
        x = runs[-1].x
        if runs[-1].solved or len(runs[-1].iterates) < T:
            break
    return runs
