"""The hard instance's formulas, multiplied out into monomials with exact coefficients."""

from collections.abc import Iterator, Sequence
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from instances.constructions.hard import HardInstance
from instances.operators.base import Operator


class Monomial(NamedTuple):
    """`z` and `y` map the index of a variable, from 1, to its positive exponent."""

    coefficient: fmpq
    z: dict[int, int]
    y: dict[int, int]

    @property
    def degree(self) -> int:
        return self.degree_beyond(0)

    def degree_beyond(self, k: int) -> int:
        return sum(e for block in (self.z, self.y) for i, e in block.items() if i > k)


def operator_monomials(hard: HardInstance) -> Iterator[list[Monomial]]:
    """Each component of F, in z and y."""
    return _expand(hard.problem.F, _variables(hard))


def function_monomials(hard: HardInstance) -> list[Monomial]:
    """f in w = Az and y. A monomial's `z` then holds the exponents of w."""
    x = _variables(hard)
    for i in reversed(range(hard.live - 1)):
        x[i] = x[i] + x[i + 1]
    return next(_expand(hard.function, x))


def _variables(hard: HardInstance) -> list[fmpq_mpoly]:
    return list(fmpq_mpoly_ctx.get(hard.variables, "lex").gens())


def _expand(operator: Operator, x: Sequence[fmpq_mpoly]) -> Iterator[list[Monomial]]:
    graph, roots = operator.formulas()
    ring, d = x[0].context(), len(x) // 2
    values: dict[int, fmpq_mpoly] = {}
    for n in graph.reachable(roots):
        kind, args, numbers, _ = graph.nodes[n]
        if kind == "variable":
            values[n] = x[int(numbers[0])]
        elif kind == "sum":
            terms = (values[arg] * weight for weight, arg in zip(numbers[1:], args, strict=True))
            values[n] = sum(terms, ring.constant(numbers[0]))
        elif kind == "product":
            values[n] = prod((values[arg] for arg in args[1:]), start=values[args[0]])
        elif kind == "power" and numbers[0].q == 1 and numbers[0] >= 0:
            values[n] = values[args[0]] ** int(numbers[0])
        else:
            raise TypeError(f"a formula with a {kind} is not a polynomial")
    for root in roots:
        yield [
            Monomial(coefficient, _used(exponents[:d]), _used(exponents[d:]))
            for exponents, coefficient in values[root].terms()
        ]


def _used(exponents: Sequence[int]) -> dict[int, int]:
    return {i: int(e) for i, e in enumerate(exponents, 1) if e}
