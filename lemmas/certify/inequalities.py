"""The paper's inequalities, one function each, as the two sides at one prefix of a run.

Here r_k = ‖x_k − v_k‖, Λ = Σλ_k, R = ‖x* − x_0‖ and κ = L/μ. The factors come from
`lemmas.claims.constants`. If steps have their own L_k, then L is the largest one so far.
Under a contract with a Jacobian error, five bounds gain the terms that are listed there.
"""

from dataclasses import dataclass, fields

from flint import fmpq

from instances.arithmetic.reals import (
    Real,
    Vector,
    distance_squared,
    dot,
    hull,
    nonnegative_power,
    norm_squared,
    power,
    sqrt,
)
from instances.problem import Problem
from lemmas.certify.gap import gap_from_above, gap_from_below
from lemmas.certify.replay import Prefix, Sums
from lemmas.certify.verdict import Sides
from lemmas.claims.constants import (
    LOCAL_ORDER_RESIDUE,
    LOCAL_RADIUS,
    PAPER_LOCAL_ORDER,
    Constants,
    evaluate,
    p,
)


@dataclass
class Setting:
    """What stays fixed along a run."""

    problem: Problem
    p: int
    constants: Constants
    factor: dict[str, Real]
    D_squared: Real
    D_power: Real  # D^(p+1)
    radius: fmpq | None  # on an unbounded set, of the gap's ball; it stands for D

    @staticmethod
    def of(
        problem: Problem, order: int, constants: Constants, radius: fmpq | None = None
    ) -> "Setting":
        factor = {part.name: evaluate(getattr(constants, part.name)) for part in fields(constants)}
        squares = problem.X.diameter_squared() if radius is None else (radius**2, radius**2)
        # The ends are raised first, since the power of a wide ball can reach below 0.
        ends = (power(squared, fmpq(order + 1, 2)) for squared in squares)
        return Setting(problem, order, constants, factor, hull(*squares), hull(*ends), radius)

    def rate(self, name: str, sums: Sums, halves: int) -> Real:
        """factor · L D^(p+1) T^(−halves/2)."""
        size = sums.L * self.D_power
        return self.factor[name] * size / power(fmpq(sums.T), fmpq(halves, 2))

    def plus(self, bound: Real, error: str, size: Real) -> Real:
        """The bound with its term for a Jacobian error. Without one, a rational stays rational."""
        return bound if self.factor[error] == 0 else bound + self.factor[error] * size


def distance_to(x: Vector, y: Vector, exponent: int | fmpq) -> Real:
    return nonnegative_power(distance_squared(x, y), fmpq(exponent) / 2)


def taylor_remainder(k: Prefix, factor: Real) -> Sides:
    """‖F(x_k) − Taylor model at v_k‖ ≤ L r_k^p/p!, and a decision from the squares of both sides.

    Premise: ∇^(p−1)F is L-Lipschitz. In the proof of Lemma 4.1.
    """
    error = distance_squared(k.F_x, k.move.taylor)
    bound = power(factor * k.move.L, 2) * power(k.move.r_squared, k.move.variant.order)
    return Sides(sqrt(error), sqrt(bound), decided=Sides(error, bound).decide())


def descent(setting: Setting, sums: Sums) -> Sides:
    """c Σr_k² ≤ −(Σλ_k⟨F(x_k), x_k − x_0⟩ + E_T). The lemma's x cancels from its two sides.

    Premise: smoothness. Lemma 4.1, with the c of its proof.
    """
    return Sides(setting.factor["descent"] * sums.squares, -(sums.progress + sums.energy))


def regret(setting: Setting, sums: Sums) -> Sides:
    """Σλ_k⟨F(x_k), x_k − x⟩ ≤ ½‖x − x_0‖² for all x in X. The worst x is the peak of E_T.

    Premise: smoothness. Lemma 4.2, first part.
    """
    left = sums.progress + dot(sums.s, sums.travel)
    return Sides(left, setting.factor["regret"] * norm_squared(sums.travel))


def step_sum(setting: Setting, sums: Sums, solution: Vector) -> Sides:
    """Σr_k² ≤ 4R².

    Premises: smoothness, and the Minty condition. Lemma 4.2, second part.
    """
    return Sides(sums.squares, setting.factor["step_sum"] * distance_squared(solution, sums.x0))


def lambda_sum(setting: Setting, sums: Sums, solution: Vector) -> Sides:
    """p!/((20p − 8)L) · (2R)^(1−p) T^((p+1)/2) ≤ Λ.

    Premises: smoothness, and the Minty condition. Lemma 4.3.
    """
    growth = power(fmpq(sums.T), fmpq(setting.p + 1, 2))
    reach = distance_to(solution, sums.x0, setting.p - 1)
    inverse = sums.L * reach / (setting.factor["lambda_sum"] * growth)
    return Sides(power(setting.plus(inverse, "error_lambda", fmpq(1, sums.T)), -1), sums.weights)


def gap_rate(setting: Setting, sums: Sums, thorough: bool) -> Sides:
    """gap(average) ≤ 2^p (5p − 2)/p! · L D^(p+1) T^(−(p+1)/2).

    Premises: smoothness and monotonicity. Theorem 3.1.
    """
    above = gap_from_above(setting.problem.X, sums, setting.radius)
    below = gap_from_below(setting.problem, sums, setting.radius, thorough)
    rate = setting.rate("gap", sums, setting.p + 1)
    return Sides(above, setting.plus(rate, "error_gap", setting.D_squared / sums.T), below)


def residue_rate(setting: Setting, k: Prefix) -> Sides:
    """res(the x_k with the least r_k) ≤ 2^p (5p + 2)/p! · L D^(p+1) T^(−p/2).

    Premises: smoothness, and the Minty condition. Theorem 3.7.
    """
    rate, size = (
        setting.rate("residue", k.after, setting.p),
        setting.D_squared / sqrt(fmpq(k.after.T)),
    )
    return Sides(k.best_residue, setting.plus(rate, "error_residue", size))


def restart_contraction(
    setting: Setting, output: Vector, sums: Sums, solution: Vector, mu: fmpq
) -> Sides:
    """‖output − x*‖^(p+1) ≤ ½R^(p+1) at a restart.

    Premises: smoothness, the proof's T_inner, and uniform monotonicity (Theorem 3.2) or the
    uniform Minty condition (Remark 3.9).
    """
    new, old = (distance_to(x, solution, setting.p + 1) for x in (output, sums.x0))
    size = distance_squared(sums.x0, solution) / (mu * sums.T)
    return Sides(new, setting.plus(setting.factor["contraction"] * old, "error_gap", size))


def local_rate(setting: Setting, k: Prefix, solution: Vector, mu: fmpq) -> Sides:
    """‖x_1 − x*‖ ≤ √(2^p (5p − 2)κ/p!) · R^((p+1)/2).

    Premises: smoothness, and strong monotonicity (Theorem 3.5) or the strong Minty condition
    (Remark 3.9).
    """
    bound = (
        setting.factor["local"] * k.move.L / mu * distance_to(k.after.x0, solution, setting.p + 1)
    )
    bound = setting.plus(bound, "error_gap", distance_squared(k.after.x0, solution) / mu)
    return Sides(distance_to(k.move.x, solution, 1), sqrt(bound))


def local_radius(setting: Setting, kappa: fmpq) -> Real:
    """½ (p!/(2^p (5p − 2)κ))^(1/(p−1)), for p ≥ 2.

    From within it, k restarts bring the distance to 2·radius·(½)^(((p+1)/2)^k). Theorem 3.5.
    """
    return evaluate(LOCAL_RADIUS) * power(setting.factor["local"] * kappa, fmpq(-1, setting.p - 1))


def local_order(k: Prefix, solution: Vector, mu: fmpq) -> tuple[Sides, Sides]:
    """A subproblem residue of at most Lκ r^(2p)/p!² gives ‖x_1 − x*‖ ≤ 2^p (5p + 2)/p! · κR^p.

    The result is that premise, then the claim. The other premises are smoothness, the paper's
    parameters and strong monotonicity. It goes beyond Theorem 3.5.
    """
    move, order = k.move, k.move.variant.order
    accuracy, factor = (
        evaluate(x.subs(p, order)) for x in (LOCAL_ORDER_RESIDUE, PAPER_LOCAL_ORDER)
    )
    kappa = move.L / mu
    premise = Sides(move.subproblem_sides[0], accuracy * move.L * kappa * move.r_to(2 * order))
    bound = factor * kappa * distance_to(k.before.x0, solution, order)
    return premise, Sides(distance_to(move.x, solution, 1), bound)
