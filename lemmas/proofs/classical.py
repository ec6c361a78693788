"""The classical inequalities that the proofs assume.

Each function builds the inequality itself from the objects it is given, so a proof can choose
where to apply one but not what it says. Those about F or the iterates are in `premises`.
"""

from sympy import Abs, Expr

from lemmas.proofs.facts import Fact, assume
from lemmas.proofs.normal_form import require_defined
from lemmas.proofs.rules import require_nonnegative
from lemmas.proofs.terms import Dot, Norm, Refused, k, total


def cauchy_schwarz(u: Expr, w: Expr, scale: Expr = 1) -> Fact:
    """t⟨u, w⟩ ≤ |t|‖u‖‖w‖ for any real t."""
    require_defined(scale)
    return assume("Cauchy-Schwarz inequality", scale * Dot(u, w), Abs(scale) * Norm(u) * Norm(w))


def triangle(u: Expr, w: Expr) -> Fact:
    return assume("triangle inequality", Norm(u + w), Norm(u) + Norm(w))


def holder(first: Expr, second: Expr, share: Expr, count: Expr) -> Fact:
    """Σ a^θ b^(1−θ) ≤ (Σa)^θ (Σb)^(1−θ), for a, b ≥ 0 and 0 ≤ θ ≤ 1. At the ends both agree."""
    require_nonnegative(first, second, share, 1 - share)
    if share.has(k):
        raise Refused("Hölder's exponent must not depend on k")
    return assume(
        "Hölder's inequality",
        total(first**share * second ** (1 - share), count),
        total(first, count) ** share * total(second, count) ** (1 - share),
    )


def bernoulli(base: Expr, exponent: Expr) -> Fact:
    """1 + e(t − 1) ≤ t^e, for t ≥ 0 and e ≥ 1."""
    require_nonnegative(base, exponent - 1)
    return assume("Bernoulli's inequality", 1 + exponent * (base - 1), base**exponent)


def young(x: Expr, y: Expr, m: Expr) -> Fact:
    """(m + 1) y x^m ≤ y^(m+1) + m x^(m+1), for x, y, m ≥ 0."""
    require_nonnegative(x, y, m)
    return assume("Young's inequality", (m + 1) * y * x**m, y ** (m + 1) + m * x ** (m + 1))


def peak(x: Expr, y: Expr, m: Expr) -> Fact:
    """(y − x) x^m ≤ m^m (y/(m + 1))^(m+1), for x, y, m ≥ 0, with 0^0 = 1."""
    require_nonnegative(x, y, m)
    largest = m**m * (y / (m + 1)) ** (m + 1)
    return assume("inequality of the arithmetic and geometric means", (y - x) * x**m, largest)
