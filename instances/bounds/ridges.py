"""The terms of F that are functions of one linear form: w·φ(⟨u, x⟩ + c), called ridges.

Each φ is rewritten in a graph with the one variable t, where equal functions become one node.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.reals import HALF, ONE, ZERO
from instances.arithmetic.sparse import Row
from instances.bounds.fields import Field, factors_of
from instances.bounds.spans import Reach
from instances.operators.graph import Graph
from instances.sets.base import Side

Direction = tuple[tuple[int, int, int], ...]  # position, numerator, denominator; the first is 1


class Ridge(NamedTuple):
    w: Row
    function: int  # φ, as a node in t
    u: Row
    interval: Side  # the range of t on X
    terms: list[int]  # the nodes of the field that this ridge, and all others along u, come from


class Split(NamedTuple):
    line: Graph  # the graph in t
    ridges: list[Ridge]
    rest: Field


def split_ridges(graph: Graph, field: Field, reach: Reach) -> Split:
    directions = _directions(graph, graph.reachable(field))
    groups: dict[Direction, list[int]] = {}
    rest: Field = {}
    for n, vector in field.items():
        if graph.nodes[n].kind != "variable" and (direction := directions[n]):
            groups.setdefault(direction, []).append(n)
        else:
            rest[n] = vector
    line, ridges = Graph(), []
    for direction, terms in groups.items():
        order = _above_forms(graph, terms)
        c, u = _own_form(graph, order, direction)
        low, high = (None if end is None else end + c for end in reach(u))
        in_t = _in_one_variable(graph, order, line, u, c)
        sums: dict[int, list[tuple[fmpq, int]]] = {}
        for n in terms:
            for i, weight in field[n].items():
                sums.setdefault(i, []).append((weight, in_t[n]))
        vectors: dict[int, Row] = {}
        for i, parts in sums.items():
            varying = line.terms(line.sum(parts))[1]
            weight, function = _monic(line, line.sum((w, n) for n, w in varying.items()))
            if line.uses[function]:
                vectors.setdefault(function, {})[i] = weight
        ridges += [Ridge(w, function, u, (low, high), terms) for function, w in vectors.items()]
    return Split(line, ridges, rest)


def _directions(graph: Graph, order: Sequence[int]) -> dict[int, Direction | None]:
    """The one direction along which each node varies: () for none, and None for several."""
    found: dict[int, Direction | None] = {}
    for n in order:
        if graph.nodes[n].kind in ("sum", "variable"):
            _, form, others = graph.affine_part(n)
            scaled = ((i, form[i] / form[min(form)]) for i in sorted(form))
            seen = {tuple((i, int(g.p), int(g.q)) for i, g in scaled), *(found[k] for k in others)}
        else:
            seen = {found[k] for k in graph.nodes[n].args}
        seen.discard(())
        found[n] = None if len(seen) > 1 else next(iter(seen), ())
    return found


def _above_forms(graph: Graph, terms: list[int]) -> list[int]:
    """The nodes below the terms, but for variables that occur only in sums."""
    order = graph.reachable(terms)
    bare = {k for n in order if graph.nodes[n].kind != "sum" for k in graph.nodes[n].args}
    return [n for n in order if graph.nodes[n].kind != "variable" or n in bare]


def _own_form(graph: Graph, order: list[int], direction: Direction) -> tuple[fmpq, Row]:
    """The c and u of t. With the first form that occurs, tanh(2x + 1) and tanh(y) share their φ."""
    for n in order:
        constant, form, others = graph.affine_part(n)
        if form and not others:
            return constant, form
    return ZERO, {i: fmpq(p, q) for i, p, q in direction}


def _in_one_variable(
    graph: Graph, order: list[int], line: Graph, u: Row, c: fmpq
) -> dict[int, int]:
    """Each node's equal in the graph of t, wherever the node is defined."""
    new: dict[int, int] = {}
    t, first = line.variable(0), min(u)
    for n in order:
        node = graph.nodes[n]
        if node.kind in ("sum", "variable"):
            constant, form, others = graph.affine_part(n)
            ratio = form.get(first, ZERO) / u[first]
            affine = [(constant - ratio * c, line.one), (ratio, t)]
            new[n] = line.sum(affine + [(w, new[k]) for k, w in others.items() if w])
        elif node.kind in ("product", "power"):
            new[n] = _product(line, [(new[base], q) for base, q in factors_of(graph, n)])
        else:
            new[n] = line.intern(node._replace(args=tuple(new[k] for k in node.args)))
    return new


def _monic(line: Graph, n: int) -> tuple[fmpq, int]:
    """A weight and a node whose first term has weight 1, so that multiples share that node."""
    weight = next(filter(None, line.terms(n)[1].values()), ONE)
    return weight, line.scaled(1 / weight, n)


def _product(line: Graph, factors: list[tuple[int, fmpq]]) -> int:
    """With e^v/(a + b e^v) as a function of tanh, whose derivatives are bounded term by term."""
    powers: dict[int, fmpq] = {}
    for base, exponent in factors:
        powers[base] = powers.get(base, ZERO) + exponent
    result = []
    for base in list(powers):
        a, parts = line.terms(base)
        if len(parts) == 1 and a > 0 and powers[base] < 0 and powers[base].q == 1:
            [(E, b)] = parts.items()
            if line.nodes[E].name == "exp" and b > 0:
                m = -powers[base]
                k = min(m, max(ZERO, fmpq(powers.get(E, ZERO).floor())))
                powers[base], powers[E] = ZERO, powers.get(E, ZERO) - k
                T = _tanh_of_half(line, line.nodes[E].args[0], b / a)
                result += [
                    line.power(line.sum([(HALF / b, line.one), (HALF / b, T)]), k),
                    line.power(line.sum([(HALF / a, line.one), (-HALF / a, T)]), m - k),
                ]
    result += [line.power(base, exponent) for base, exponent in powers.items() if exponent]
    pairs = [_monic(line, n) for n in result]
    return line.product([*(line.constant(w) for w, _ in pairs), *(n for _, n in pairs)])


def _tanh_of_half(line: Graph, v: int, ratio: fmpq) -> int:
    """tanh((v + log(ratio))/2), which is (ratio·e^v − 1)/(ratio·e^v + 1)."""
    shift = line.call("log", line.constant(ratio)) if ratio != 1 else line.zero
    sign = ONE if _monic(line, v)[0] > 0 else -ONE
    half = line.sum([(sign / 2, v), (sign / 2, shift)])
    return line.scaled(sign, line.call("tanh", half))
