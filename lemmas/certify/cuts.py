"""Where monotonicity puts a solution. Neither rule needs F's Jacobian to be regular.

For any z, y = Π(z) and s ≥ 0, the vector w = F(y) + s(z − y) is in F(y) + N_X(y). So each solution
x* has μ‖y − x*‖² ≤ ⟨w, y − x*⟩, where μ ≥ 0 is the modulus of monotonicity.
"""

from flint import fmpq

from instances.arithmetic.numerals import on_grid, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    add,
    balls,
    dot,
    dyadic,
    is_finite,
    log2,
    maximum,
    midpoint,
    midpoints,
    norm,
    norm_squared,
    scale,
    subtract,
    upper,
    widen,
)
from instances.errors import InputError
from instances.problem import Problem
from instances.sets import Polytope
from instances.sets.base import unit_vector
from instances.sets.pivoting import Row
from lemmas.certify.roots import jacobian, jacobian_entries, normal_slopes, step_length

MAX_CUT_DIMENSION = 20
_NORMAL_DIGITS = 40  # longer normals make the exact linear programs slow


def _force(problem: Problem, z: Point, t: fmpq) -> tuple[Vector, Vector]:
    """y and w, for s = 1/t."""
    y = problem.X.project(z)
    return y, add(problem.F.value(y), scale(1 / t, subtract(z, y)))


def by_modulus(problem: Problem, x: Point, mu: fmpq) -> Vector | None:
    """‖y − x*‖ ≤ ‖w‖/μ, on any set."""
    if not all(map(is_finite, F_x := problem.F.value(balls(x)))):
        return None
    t = step_length(problem, x)
    y, w = _force(problem, midpoints(subtract(x, scale(t, F_x))), t)
    return [widen(y_i, upper(size) / mu) for y_i in y] if is_finite(size := norm(w)) else None


def by_cuts(problem: Problem, x: Point) -> Vector | None:
    """For a monotone F: half-spaces ⟨w, x* − y⟩ ≤ 0 from points y on all sides of x."""
    F_x, d = problem.F.value(balls(x)), len(x)
    if d > MAX_CUT_DIMENSION or not all(map(is_finite, F_x)):
        return None
    t = step_length(problem, x)
    z = midpoints(subtract(x, scale(t, F_x)))
    slopes = normal_slopes(jacobian(problem, balls(x)), t, problem.X.projection_jacobian(z))
    miss = t * norm(_force(problem, z, t)[1])
    if not all(map(is_finite, (miss, *slopes.entries()))):
        return None
    ways = _principal_directions([midpoints(column) for column in slopes.transpose().tolist()])
    size = upper(norm(z)) or ONE
    closeness = min(log2(size) - log2(miss), 2_000)
    # The probes must reach past x*, and at a root of order k that is the k-th root of the miss.
    for k in (2, 4, 6, 10) if closeness > 40 else ():
        reach = size * dyadic(1, -closeness // k)
        probes = [add(z, scale(sign * reach, way)) for way in ways for sign in (1, -1)]
        if found := _trapped(problem, x, 64 * d * reach, list(map(midpoints, probes)), t):
            return found
    return None


def _trapped(problem: Problem, x: Point, half: fmpq, probes: list[Point], t: fmpq) -> Vector | None:
    """F is continuous on the cube x ± half, so the problem on that part of X has a solution. If the
    cuts keep it off the cube's faces, it is a solution on all of X.
    """
    d, cube = len(x), [widen(x_i, half) for x_i in x]
    if not all(map(is_finite, (*problem.F.value(cube), *jacobian_entries(problem, cube)))):
        return None
    cuts: list[Row] = []  # in u = (x* − x)/half
    for z in probes:
        y, w = _force(problem, z, t)
        offset = scale(1 / half, subtract(y, x))
        if not all(-1 < o < 1 for o in offset) or not all(map(is_finite, w)):
            return None
        cuts.append(_cut(w, offset))
        # X itself lies behind y. Where F is flat, that part of w is too weak to show.
        if norm(outward := subtract(z, y)) > 0:
            cuts.append(_cut(outward, offset))
    try:
        left = Polytope(d, cuts, (), (-ONE,) * d, (ONE,) * d)
    except InputError:
        return None
    sizes = [max(-low, high) for low, high in zip(left.lower, left.upper, strict=True)]
    if max(sizes) >= 1:
        return None
    return [widen(x_i, half * rounded(size, 3, "up")) for x_i, size in zip(x, sizes, strict=True)]


def _cut(w: Vector, offset: Vector) -> Row:
    """A short rational row that ⟨w, u − offset⟩ ≤ 0 implies for ‖u‖∞ ≤ 1."""
    if (size := norm(w)) > 0:  # at its own size, w may need a billion digits
        w = scale(1 / size, w)
    normal = on_grid(w, _NORMAL_DIGITS)
    level: Real = dot(w, offset)
    for w_i, normal_i in zip(w, normal, strict=True):
        level = level + maximum(w_i - normal_i, normal_i - w_i)
    return normal, rounded(level, _NORMAL_DIGITS, "up")


def _principal_directions(columns: list[Point]) -> list[Point]:
    """Directions with orthogonal images, from the stiffest to the flattest. They are a guess."""
    d, found = len(columns), []
    pairs: list[tuple[Vector, Vector]] = [
        (balls(c), unit_vector(d, i)) for i, c in enumerate(columns)
    ]
    while pairs:
        pairs.sort(key=lambda pair: midpoint(norm_squared(pair[0])))
        image, way = pairs.pop()
        found.append(midpoints(way))
        squared = norm_squared(image)
        shares = [midpoint(dot(a, image) / squared) if squared > 0 else ZERO for a, _ in pairs]
        pairs = [
            (subtract(a, scale(share, image)), subtract(v, scale(share, way)))
            for (a, v), share in zip(pairs, shares, strict=True)
        ]
    return found
