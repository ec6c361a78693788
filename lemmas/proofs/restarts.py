"""Theorems 3.2 and 3.5, Remark 3.9, and two readings that go beyond them."""

from dataclasses import replace
from functools import cache

from sympy import Expr, S, factorial, sqrt

from lemmas.claims import constants
from lemmas.claims.constants import LOCAL_ORDER, LOCAL_ORDER_RESIDUE, LOCAL_RADIUS, p
from lemmas.proofs.classical import cauchy_schwarz
from lemmas.proofs.descent import HALF, pairing
from lemmas.proofs.kernel import Chain, Fact, Proof
from lemmas.proofs.premises import (
    STRONGLY_MONOTONE,
    D,
    F,
    Growth,
    L,
    R,
    Run,
    Taylor,
    diameter,
    error,
    every_restart,
    kappa,
    mu,
    r,
    solution,
    starts_within,
    v,
    weight,
    x,
)
from lemmas.proofs.rules import induction, raised, square, summed
from lemmas.proofs.sums import inverse_weight, points_outward, regret, step_sum
from lemmas.proofs.terms import Dot, Norm, high_order, k, n


def _title(run: Run, growth: Growth, theorem: str, part: str = "") -> str:
    source = theorem if growth.is_monotone else f"Remark 3.9, after {theorem}"
    return run.title(f"{source}, {part}" if part else source)


def _factor(run: Run) -> Expr:
    return run.claimed.regret / run.claimed.lambda_sum * kappa * run.steps ** (-(p + 1) / 2)


@cache
def distance_bound(run: Run, growth: Growth) -> Proof:
    """‖x̃ − x*‖^e ≤ K κ T^(−(p+1)/2) ‖x_0 − x*‖^(p+1), with e the exponent of the growth.

    Needs a growth condition with μ > 0. The common part of Theorems 3.2 and 3.5.
    """
    scale, claimed = 1 / (mu * run.weight_sum), run.claimed
    with Chain(run.title("The distance after one run")) as chain:
        chain.record("the distance is convex", run.jensen(growth.exponent))
        chain.at_most(
            "F grows away from x*",
            scale * pairing(run, solution),
            summed(points_outward(growth).conclusion, run.steps, weight(k)).times(scale),
        )
        chain.at_most(
            "bound the regret", scale * claimed.regret * R**2, regret(run, solution).times(scale)
        )
        chain.at_most(
            "the weights are large",
            _factor(run) * R ** (p + 1),
            inverse_weight(run, growth).times(claimed.regret * R**2 / mu),
        )
        return chain.finish()


@cache
def contraction(run: Run, growth: Growth) -> Proof:
    """One restart halves ‖x − x*‖^(p+1).

    Needs growth of order p + 1, and the T_inner of the proof. Theorem 3.2 and Remark 3.9.
    """
    claimed = run.claimed
    with Chain(_title(run, growth, "Theorem 3.2")) as chain:
        chain.start(Norm(run.average - solution) ** (p + 1))
        chain.at_most("one run", _factor(run) * R ** (p + 1), distance_bound(run, growth))
        chain.at_most(
            "the run is long enough",
            claimed.contraction * R ** (p + 1),
            raised(run.long_enough(kappa), (p + 1) / 2).times(
                claimed.contraction * R ** (p + 1) * run.steps ** (-(p + 1) / 2)
            ),
        )
        return chain.finish()


@cache
def printed_length(run: Run) -> Proof:
    """With D^(p−1) inside T_inner, one restart halves ‖x − x*‖², and so ‖x − x*‖^(p+1) too.

    Needs a strongly monotone F, not the uniformly monotone one of Theorem 3.2. Algorithm 2.
    """
    shrink, distance = run.claimed.contraction, Norm(run.average - solution)
    with Chain(run.title("Algorithm 2's T_inner under strong monotonicity")) as chain:
        below_one = chain.derive("the factor is at most 1", shrink, 1)
        chain.start(distance**2)
        chain.at_most(
            "one run, with x* within D",
            _factor(run) * D ** (p - 1) * R**2,
            distance_bound(run, STRONGLY_MONOTONE),
            raised(diameter(solution, x(0)), p - 1).times(_factor(run) * R**2),
        )
        halved = chain.at_most(
            "the run is long enough",
            shrink * R**2,
            raised(run.long_enough(kappa * D ** (p - 1)), (p + 1) / 2).times(
                shrink * R**2 * run.steps ** (-(p + 1) / 2)
            ),
        )
        chain.derive(
            "pass to the power p + 1",
            distance ** (p + 1),
            shrink * R ** (p + 1),
            raised(halved, (p + 1) / 2),
            raised(below_one, (p - 1) / 2).times(shrink * R ** (p + 1)),
        )
        return chain.finish()


@cache
def local_rate(run: Run, growth: Growth) -> Proof:
    """‖x_1 − x*‖ ≤ √(local·κ)·‖x_0 − x*‖^((p+1)/2).

    Needs quadratic growth. Theorem 3.5 and Remark 3.9.
    """
    with Chain(_title(run, growth, "Theorem 3.5", "the inequality")) as chain:
        one_step = chain.derive(
            "a run of one step",
            Norm(x(1) - solution) ** 2,
            run.claimed.local * kappa * R ** (p + 1),
            distance_bound(replace(run, steps=S.One), growth),
        )
        chain.record("take the root", raised(one_step, HALF))
        return chain.finish()


@cache
def local_radius(run: Run, growth: Growth) -> Proof:
    """With u = (local·κ)^(1/(p−1)): u·e_0 ≤ ½ gives u·e_n ≤ (½)^(((p+1)/2)^n).

    Needs p ≥ 2 and quadratic growth. Theorem 3.5 and Remark 3.9.
    """
    rate, factor = (high_order + 1) / 2, run.claimed.local.subs(p, high_order) * kappa
    unit = factor ** (1 / (high_order - 1))
    with Chain(_title(run, growth, "Theorem 3.5", "the radius")) as chain:

        def following(hypothesis: Fact) -> Fact:
            chain.start(unit * error(n + 1))
            chain.at_most(
                "one restart",
                unit * sqrt(factor) * error(n) ** rate,
                every_restart(local_rate(run, growth).conclusion, high_order).times(unit),
            )
            chain.equals("rescale", (unit * error(n)) ** rate)
            return chain.at_most("from n to n + 1", HALF**rate ** (n + 1), raised(hypothesis, rate))

        base = chain.derive(
            "n = 0", unit * error(0), HALF, starts_within(LOCAL_RADIUS / unit).times(unit)
        )
        chain.record("every n", induction(unit * error(n), HALF**rate**n, base, following))
        return chain.finish()


@cache
def local_order(run: Run) -> Proof:
    """‖x_1 − x*‖ ≤ LOCAL_ORDER·κ‖x_0 − x*‖^p.

    Needs a strongly monotone F and a legal step whose subproblem residue is also at most
    LOCAL_ORDER_RESIDUE·Lκ r^(2p). Not in the paper, where the order is (p + 1)/2.
    """
    run = replace(run, steps=S.One)
    claimed = LOCAL_ORDER.subs({constants.M: run.regularization, constants.c: run.claimed.descent})
    offset, miss = x(1) - solution, F(x(1)) - Taylor(v(1), x(1))
    distance, pull = Norm(offset), run.regularization * p
    unit = kappa * r(1) ** p / factorial(p)
    floor = LOCAL_ORDER_RESIDUE * kappa**2 * r(1) ** (2 * p)
    with Chain(run.title("Local order p")) as chain:
        chain.start(distance**2)
        chain.at_most(
            "F grows away from x*",
            Dot(F(x(1)), offset) / mu,
            summed(points_outward(STRONGLY_MONOTONE).conclusion, run.steps).times(1 / mu),
        )
        quadratic = chain.at_most(
            "compare with the model",
            (pull + 1) * unit * distance + floor,
            cauchy_schwarz(miss, offset).times(1 / mu),
            run.remainder(1).times(distance / mu),
            run.accurate_subproblem(solution).times(1 / mu),
            cauchy_schwarz(x(1) - v(1), offset, -1).times(
                pull * run.lipschitz(1) * r(1) ** (p - 1) / (mu * factorial(p))
            ),
            run.lipschitz_cap(1).times((pull + 1) * unit * distance / L),
        )
        solved = chain.derive(
            "solve the quadratic inequality",
            distance**2,
            ((pull + 2) * unit) ** 2,
            quadratic.times(2),
            square(distance - (pull + 1) * unit),
        )
        chain.record("take the root", raised(solved, HALF))
        chain.at_most(
            "the step is short",
            claimed * kappa * R**p,
            raised(step_sum(run, STRONGLY_MONOTONE).conclusion, p / 2).times(
                (pull + 2) * kappa / factorial(p)
            ),
        )
        return chain.finish()
