"""Problems that knobs deform little by little, so that a search can climb to a worst case.

F is a linear map plus a few *kinks*. A kink adds (a − b)·φ(⟨a + b, u⟩) + ⟨b, u⟩·b, where φ's slope
θ lies in [0, 1]. The symmetric part of its Jacobian is θaaᵀ + (1 − θ)bbᵀ, so it is monotone. The
Jacobian's norm is convex in the θ, so F's own Lipschitz constant is found, with no slack, among
the θ that are 0 or 1. All constants hold on the whole space.
"""

from dataclasses import replace
from itertools import product
from math import factorial
from typing import NamedTuple

from flint import arb, fmpq, fmpq_mat

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    HALF,
    ONE,
    ZERO,
    Point,
    Real,
    add,
    midpoint,
    midpoints,
    norm,
    power,
    precision,
    scale,
    subtract,
)
from instances.bounds.spectra import spectral_norm
from instances.drawing import regions
from instances.drawing.blueprints import Blueprint, draw_region, growth_of, only_minty
from instances.drawing.choices import SCALE, Choices
from instances.drawing.families import Frame, Summand, combination
from instances.operators.spline import Spline, ramp
from instances.problem import Problem
from instances.sets import Ball

_POWERS = (0, 0, 0, 0, 1, -1, 2, -2)  # of ten, which show a claim that has the wrong units
_KINKS = (0, 0, 1, 1, 2, 3)


class _Kink(NamedTuple):
    a: Point
    b: Point
    ramps: list[tuple[int, int, Spline]]  # φ(t) = Σ sign·spline(side·t); no two bend at one t


@precision(128)
def draw_pliant(choices: Choices, order: int, family: str, blueprint: Blueprint) -> Problem:
    length, slope = (choices.among(SCALE, _POWERS) for _ in range(2))
    frame, normal = _frame(choices, order, replace(blueprint, length=length))
    d, (known, growth) = frame.X.dimension, growth_of(frame, family)
    # Most worst cases are barely monotone and attain L, and few knobs are quick to climb on.
    is_bare = not choices.flag("dressed")
    A = _turn(choices, d) if is_bare else _turn(choices, d) + _pull(choices, d)
    # From order 2 on, L says nothing about the linear part, so that part has a size of its own.
    A *= _factor(choices, "steepness", 2) if order > 1 else ONE
    if known.mu:
        weight = _factor(choices, "growth", 2) / 10
        known, growth = replace(known, mu=known.mu * weight), [t.times(weight) for t in growth]
        if known.mu_order == 1:
            A, growth = A + _identity(d) * weight, []
    count = int(order > 1 or d == 1) if is_bare else choices.among("kinks", _KINKS)
    kinks = [_kink(choices, number, d, order) for number in range(count)]
    terms = [_kinked(frame, A, kinks), *growth]
    terms = terms if known.monotone else only_minty(choices, frame, terms)
    if any(normal) and not choices.flag("degenerate"):
        terms.append(frame.constant(midpoints(scale(-_factor(choices, "push", 2), normal))))
    slack = max(ONE, _factor(choices, "slack", 2) / 3) if order == 1 else ONE
    start = _start(choices, frame, blueprint.interior)
    return frame.problem(terms, start, frame.unit * fmpq(10) ** slope, slack, known)


def _frame(choices: Choices, order: int, blueprint: Blueprint) -> tuple[Frame, Point]:
    """With a vector of the normal cone at x*."""
    where, size = draw_region(choices, blueprint), fmpq(10) ** blueprint.length
    if where.X.describe()["kind"] == "free":  # in round numbers, for a readable counterexample
        solution = midpoints(scale(size, regions.vector(choices, "solution", where.X.dimension)))
        return Frame(where.X, Ball(solution, size / 2), solution, order, True), ()
    location = choices.among("location", regions.LOCATIONS)
    solution, normal = regions.spot(choices, "solution", where, location, 17)
    return Frame(*where, solution, order, True), normal


def _start(choices: Choices, frame: Frame, interior: bool) -> Point:
    way = _knobs(choices, "start", frame.X.dimension)
    way = midpoints(scale(frame.unit * min(ONE, 10 * _factor(choices, "distance", 2)), way))
    start = frame.X.nearby(midpoints(add(frame.solution, way)))
    start = regions.far_point(frame.core, start) if start == frame.solution else start
    return regions.inward(regions.Region(frame.X, frame.core), start) if interior else start


def _knobs(choices: Choices, label: str, d: int) -> Point:
    return tuple(choices.knob(label) for _ in range(d))


def _factor(choices: Choices, label: str, decades: int) -> fmpq:
    turn = choices.knob(label) * decades
    return rounded(arb(10) ** turn, 3)


def _gain(choices: Choices, label: str) -> fmpq:
    """It is exactly 0 on half of its knob's range, since worst cases tend to lie there."""
    return max(ZERO, choices.knob(label))


def _optional(choices: Choices, label: str, d: int) -> Point:
    """A vector that is often 0. It has no knobs then, since turning them would waste runs."""
    gain = _gain(choices, f"gain of {label}")
    return midpoints(scale(gain, _knobs(choices, label, d))) if gain else (ZERO,) * d


def _identity(d: int) -> fmpq_mat:
    return fmpq_mat(d, d, [int(i == j) for i in range(d) for j in range(d)])


def _outer(y: Point, z: Point) -> fmpq_mat:
    return fmpq_mat(len(y), 1, list(y)) * fmpq_mat(1, len(z), list(z))


def _turn(choices: Choices, d: int) -> fmpq_mat:
    above = [choices.knob(f"turn {j}") if j > i else 0 for i in range(d) for j in range(d)]
    return fmpq_mat(d, d, above) - fmpq_mat(d, d, above).transpose()


def _pull(choices: Choices, d: int) -> fmpq_mat:
    axis = _optional(choices, "axis", d)
    return _identity(d) * _gain(choices, "pull") + _outer(axis, axis)


def _kink(choices: Choices, number: int, d: int, order: int) -> _Kink:
    a, b = _knobs(choices, f"a {number}", d), _optional(choices, f"b {number}", d)
    width = _factor(choices, "blur", 1) * HALF if order > 1 else ONE
    first = ramp(order, choices.knob("place"), width)
    # A second ramp may end the first one's rise, or mirror it beyond a flat stretch.
    if not (side := choices.among("shape", (0, 1, -1))):
        return _Kink(a, b, [(1, 1, first)])
    start = 2 * _gain(choices, f"room {number}") + (first.end if side == 1 else -first.start)
    return _Kink(a, b, [(1, 1, first), (-1, side, ramp(order, start, width))])


def _kinked(frame: Frame, A: fmpq_mat, kinks: list[_Kink]) -> Summand:
    p, jumps = frame.order, []
    bounds: dict[int, Real] = dict.fromkeys(range(2, p + 1), ZERO)
    A = sum((_outer(kink.b, kink.b) for kink in kinks), A)
    parts = [frame.form(tuple(row)) for row in A.tolist()]
    for a, b, ramps in kinks:
        w, across = midpoints(subtract(a, b)), midpoints(add(a, b))
        if not (any(w) and any(across)):
            continue
        jumps.append(_outer(w, across))
        for q in bounds:
            bounds[q] += ramps[0][2].size(q) * norm(w) * power(norm(across), q)
        phi = _formula(frame, across, ramps)
        parts = [[*part, (w_i, f"({phi})")] for part, w_i in zip(parts, w, strict=True)]
    corners = (sum(chosen, A) for chosen in product(*((jump * 0, jump) for jump in jumps)))
    return Summand(parts, {1: max(map(spectral_norm, corners))} | bounds)


def _formula(frame: Frame, across: Point, ramps: list[tuple[int, int, Spline]]) -> str:
    """φ(⟨across, u⟩) − φ(0)."""
    p, terms, at_zero = frame.order, [], ZERO
    for sign, side, spline in ramps:
        t = frame.form(midpoints(scale(fmpq(side), across)))
        at_zero += sign * midpoint(spline(ZERO))
        for knot, jump in zip(spline.knots, spline.jumps, strict=True):
            excess = f"max({combination([*t, (-knot, '')])}, 0)" + f"^{p}" * (p > 1)
            terms.append((sign * jump / factorial(p), excess))
    return combination([*terms, (-at_zero, "")])
