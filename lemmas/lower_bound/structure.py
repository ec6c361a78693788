"""The instance is what Theorem 3.11 needs: monotone, smooth, and solved by x*.

Each check reads the instance's own formula and covers all of X, for the given p, T, L and d.
"""

from itertools import combinations
from math import comb, factorial

from flint import fmpq

from instances.arithmetic.numerals import short_text
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    add,
    balls,
    dot,
    height_bits,
    lower,
    midpoints,
    norm,
    power,
    precision,
    scale,
    sqrt,
    subtract,
    upper,
)
from instances.constructions.hard import HardInstance
from instances.sets import OrderedBox
from lemmas.certify.verdict import ClaimResult, Tally, Verdict
from lemmas.lower_bound.bounds import optimal_value
from lemmas.lower_bound.brackets import Bracket
from lemmas.lower_bound.polynomials import Monomial, function_monomials
from lemmas.terms.sides import Sides

_ARCS = 2000
_POWER_STEPS = 25


def settled(claim: str, verdict: Verdict, reason: str, step: int | None = None) -> ClaimResult:
    """The result for a claim that is not one inequality."""
    return ClaimResult(claim, verdict, reason=reason, inequality=verdict, step=step)


def pairing(hard: HardInstance, a: Point, b: Point) -> Real:
    """⟨F(a) − F(b), a − b⟩."""
    F = hard.problem.F
    return dot(subtract(F.value(a), F.value(b)), subtract(a, b))


def check_monotone(hard: HardInstance) -> ClaimResult:
    """f is convex in z and concave in y on X, so F is monotone there.

    No premises. On X both w = Az and y are non-negative, where the sign of a monomial's
    coefficient gives its curvature. In the paper: the proof of Theorem 3.11, before Step 1.
    """
    nonnegative = isinstance(hard.Z, OrderedBox) and min(hard.problem.X.lower) >= 0
    if nonnegative and all(
        _is_convex(m.coefficient, m.z) and _is_convex(-m.coefficient, m.y)
        for m in function_monomials(hard)
    ):
        return settled("hard-monotone", "holds", "each term is convex in z and concave in y on X")
    corners = [z + y for z in (hard.Z.lower, hard.Z.upper) for y in (hard.Y.lower, hard.Y.upper)]
    for a, b in combinations(filter(hard.problem.X.contains, corners), 2):
        if (value := pairing(hard, a, b)) < 0:
            reason = f"two corners of X have ⟨F(a) − F(b), a − b⟩ = {short_text(value)}"
            return settled("hard-monotone", "violated", reason)
    return settled("hard-monotone", "undecided", "a term's curvature has no visible sign")


def _is_convex(coefficient: fmpq, exponents: dict[int, int]) -> bool:
    return sum(exponents.values()) <= 1 or (len(exponents) == 1 and coefficient > 0)


def least_lipschitz(hard: HardInstance) -> Bracket | None:
    """The least Lipschitz constant of ∇^(p−1)F on X, or None if f does not have the usual shape.

    If f has degree p + 1, the constant is the norm of the constant tensor ∇^(p+1)f. By Banach's
    theorem on symmetric forms that is (p+1)! times the maximum of |f's top terms| on the sphere.
    """
    p = hard.order
    top = [m for m in function_monomials(hard) if m.degree > p]
    if any(m.degree > p + 1 or len({*m.z, *m.y}) > 1 for m in top):
        return None
    with precision(64):
        return Bracket(lower(_attained(hard)), factorial(p + 1) * _bound_on_sphere(top))


def _bound_on_sphere(top: list[Monomial]) -> fmpq:
    """Uses |w_i| ≤ √2‖z‖ and ‖w‖ ≤ 2‖z‖, on each of many arcs of ‖z‖² + ‖y‖² = 1."""
    largest: dict[tuple[int, int], fmpq] = {}
    for m in top:
        shape = sum(m.z.values()), sum(m.y.values())
        largest[shape] = max(largest.get(shape, ZERO), abs(m.coefficient))
    # Two factors of w_i^a y_i^b are summed over i by Cauchy-Schwarz, with y's taken first.
    weights = {
        (a, b): size * power(fmpq(2), fmpq(a + max(0, 2 - b), 2))
        for (a, b), size in largest.items()
    }
    bound = ZERO
    for j in range(_ARCS):
        z, y = sqrt(1 - fmpq(j, _ARCS) ** 2), fmpq(j + 1, _ARCS)
        terms = [power(z, a) * y**b for a, b in weights]
        bound = max(bound, upper(dot(list(weights.values()), terms)))
    return bound


def _attained(hard: HardInstance) -> Real:
    """‖∇^pF[h]^p‖/‖h‖^p for a direction h of X, which a power iteration chooses."""
    d, p, F = hard.dimension, hard.order, hard.problem.F

    def derivative(h: Point) -> list[Real]:
        # F has degree p, so its p-th difference is its p-th derivative.
        total: list[Real] = [ZERO] * len(h)
        for j in range(p + 1):
            weight = fmpq((-1) ** (p - j) * comb(p, j))
            total = add(total, scale(weight, F.value(balls(scale(fmpq(j), h)))))
        return total

    ascent = hard.ones(4) + tuple(-e for e in hard.ones(4))
    h = tuple({1: ONE / 2, 2: -ONE / 2, d + 1: ONE / 2}.get(i, ZERO) for i in range(2 * d))
    for _ in range(_POWER_STEPS):
        gradient = [sign * g for sign, g in zip(ascent, derivative(h), strict=True)]
        if not norm(gradient) > 0:
            break
        h = midpoints(add(h, scale(norm(h) / norm(gradient) / 2, gradient)))
    return norm(derivative(h)) / power(norm(h), p)


def check_smooth(hard: HardInstance) -> ClaimResult:
    """∇^(p−1)F is L-Lipschitz on X.

    No premises. In the paper: Step 1 of Theorem 3.11.
    """
    bracket = least_lipschitz(hard)
    if bracket is None:
        return settled("hard-smooth", "undecided", "f's top terms have an unknown shape")
    tally = Tally()
    tally.add(0, Sides(bracket.high, hard.lipschitz, bracket.low))
    low, high = bracket.texts(4)
    return tally.result("hard-smooth", None, f"the least constant is in [{low}, {high}]")


def check_solution(hard: HardInstance) -> ClaimResult:
    """x* is in X, F(x*) = 0, and f(x*) = (4T − 1)L/(2^(p+1) (p+1)!).

    No premises. In the paper: Step 2 of Theorem 3.11.
    """
    x, d, stated = hard.solution, hard.dimension, optimal_value(hard)
    # At this precision the formulas stay rational.
    with precision(height_bits([hard.gamma]) + 256):
        value, F_x = hard.f(x[:d], x[d:]), hard.problem.F.value(x)
    if not hard.problem.X.contains(x):
        return settled("hard-solution", "violated", "x* is outside X")
    if any(g != 0 for g in F_x):
        return settled("hard-solution", "violated", "F(x*) is not 0")
    if value != stated:
        reason = f"f(x*) is {short_text(value)}, not {short_text(stated)}"
        return settled("hard-solution", "violated", reason)
    # Balls that overlap are neither equal nor unequal.
    if not (value == stated and all(g == 0 for g in F_x)):
        return settled("hard-solution", "undecided", "F(x*) or f(x*) is not known exactly")
    return settled("hard-solution", "holds", f"F(x*) = 0 and f(x*) = {short_text(value)}")
