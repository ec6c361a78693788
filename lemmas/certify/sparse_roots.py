"""A solution on a box in many variables, enclosed with no dense matrix of balls.

Some coordinates are held at rationals. The others are the unknowns of their own components of F.
"""

import numpy as np
from flint import ctx, fmpq

from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    ball,
    balls,
    dyadic,
    is_finite,
    log2,
    midpoint,
    norm,
    upper,
    widen,
)
from instances.problem import Problem
from instances.sets.base import SparseMatrix
from instances.sets.box import strictly_within

_BLOCK = 100  # rows of the inverse at a time


def unknowns(problem: Problem, x: Point) -> list[int]:
    """A guess: all but those on a bound, and those whose component is 0 whatever the rest are."""
    inside = [i for i, side in enumerate(problem.X.sides) if strictly_within(side, x[i])]
    loose: set[int] = set()
    for _ in range(20):
        value = problem.F.value([ball(t) if i in loose else t for i, t in enumerate(x)])
        # A ball of radius 0 is no rational, so it shows that a loose coordinate is used.
        more = {i for i in inside if not (isinstance(value[i], fmpq) and value[i] == 0)}
        if more <= loose:
            return sorted(loose)
        loose |= more
    return inside


def on_sparse_face(problem: Problem, x: Point) -> Vector | None:
    """Balls around x that hold a solution. X must be a box.

    y − R·F(y) has a fixed point if it maps a cube into itself, as in Krawczyk's test. For slopes S
    and any M, ‖I − RS‖ ≤ ‖I − RM‖ + ‖R‖·‖S − M‖. M is S in integers, after each row is scaled.
    """
    F, free = problem.F, unknowns(problem, x)
    place = {i: k for k, i in enumerate(free)}

    def slopes(at: Vector) -> SparseMatrix:
        entries = F.taylor(at, 1).jacobian_entries([ZERO] * len(x)).items()
        return {(place[i], place[j]): s for (i, j), s in entries if i in place and j in place}

    value, guess = F.value(x), slopes(balls(x))
    if not (free and all(map(is_finite, (*value, *guess.values())))):
        return None
    sizes = [ZERO] * len(free)
    for (k, _), slope in guess.items():
        sizes[k] += abs(midpoint(slope))
    weights = [dyadic(1, 28 - log2(size or ONE)) for size in sizes]
    M = {(k, j): int(midpoint(weights[k] * slope).floor()) for (k, j), slope in guess.items()}
    if not (norms := _inverse_norms(M, len(free))):
        return None
    defect, gain = norms
    step = gain * max(upper(norm([w * value[i]])) for w, i in zip(weights, free, strict=True))
    radius = 16 * step + dyadic(1, 16 - ctx.prec) * (upper(norm(x)) or ONE)
    box = [widen(t, radius) if i in place else t for i, t in enumerate(x)]
    on_box = slopes(box)
    errors: list[Real] = [ZERO] * len(free)
    for k, j in on_box.keys() | M.keys():
        errors[k] += ball(weights[k] * on_box.get((k, j), ZERO) - M.get((k, j), 0)).abs_upper()
    contracts = all(step + (defect + gain * error) * radius < radius for error in errors)
    fits = all(
        is_finite(g)
        and (
            strictly_within((low, high), t)
            if i in place
            else (g >= 0 or (high is not None and t == high))
            and (g <= 0 or (low is not None and t == low))
        )
        for i, (t, g, (low, high)) in enumerate(
            zip(box, F.value(box), problem.X.sides, strict=True)
        )
    )
    return box if contracts and fits else None


def _inverse_norms(M: dict[tuple[int, int], int], d: int) -> tuple[fmpq, fmpq] | None:
    """‖I − RM‖∞ and ‖R‖∞, exactly, for an R that float64 guesses to be the inverse."""
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    rows, columns = np.array(list(M), dtype=int).reshape(-1, 2).T
    whole = csc_array((list(M.values()), (rows, columns)), (d, d), np.int64)
    try:
        factors = splu(whole.astype(float))
    except RuntimeError:  # SuperLU's word for "singular"
        return None
    height, defect, gain = int(abs(whole).sum(axis=1).max()), ZERO, ZERO
    for first in range(0, d, _BLOCK):
        block = factors.solve(np.eye(d, min(_BLOCK, d - first), -first), "T").T
        if not np.isfinite(sums := np.abs(block).sum(axis=1)).all():
            return None
        shifts = 62 - height.bit_length() - np.frexp(sums)[1]
        R = np.ldexp(block, shifts[:, None]).astype(np.int64)
        for i, (row, image, shift) in enumerate(zip(R, R @ whole, shifts, strict=True), first):
            if (length := int(np.abs(row).sum())) * height >= 2**63:  # `image` may have overflowed
                return None
            unit, diagonal = dyadic(1, -int(shift)), int(image[i])
            rest = int(np.abs(image).sum()) - abs(diagonal)
            defect = max(defect, abs(1 - diagonal * unit) + rest * unit)
            gain = max(gain, length * unit)
    return defect, gain
