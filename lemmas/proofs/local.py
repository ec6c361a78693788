"""Theorem 3.5 and Remark 3.9: one step near a solution, and three results that go beyond them."""

from collections.abc import Callable
from dataclasses import replace

from sympy import S, factorial, sqrt

from lemmas.claims import constants
from lemmas.claims.constants import (
    FIRST_ORDER_LOCAL,
    FREE_LOCAL,
    FREE_STEP,
    LOCAL_ORDER,
    LOCAL_ORDER_RESIDUE,
    LOCAL_RADIUS,
    M,
    c,
    p,
)
from lemmas.proofs.classical import cauchy_schwarz, peak
from lemmas.proofs.kernel import Chain, Fact, Proof, proves
from lemmas.proofs.notation import F, L, R, Taylor, error, kappa, mu, r, solution, v, x
from lemmas.proofs.one_step import HALF, model_bound, per_unit, triangle_bound
from lemmas.proofs.premises import (
    ANY,
    STRONGLY_MONOTONE,
    AnyRun,
    Growth,
    LegalRun,
    covered,
    every_restart,
    first_centre,
    starts_within,
    well_posed,
)
from lemmas.proofs.restarts import distance_bound
from lemmas.proofs.rules import at_order, gram, induction, instance, raised, square, summed
from lemmas.proofs.sums import points_outward, step_sum
from lemmas.proofs.terms import Dot, Norm, high_order, k, n

# One step with any parameters. Its x_1 does not depend on λ_1, so no window enters.
FREE = replace(
    ANY, claimed=replace(ANY.claimed, local=FREE_LOCAL), steps=S.One, suffix=", for any window"
)

_DISTANCE = Norm(x(1) - solution)


@proves("{growth.remark}Theorem 3.5, the inequality{run.suffix}")
def local_rate(chain: Chain, run: AnyRun, growth: Growth) -> None:
    """‖x_1 − x*‖² ≤ local·κ‖x_0 − x*‖^(p+1), up to the term of a Jacobian error.

    Needs quadratic growth. Theorem 3.5 and Remark 3.9.
    """
    claimed = run.claimed
    chain.derive(
        "a run of one step",
        _DISTANCE**2,
        claimed.local * kappa * R ** (p + 1) + claimed.error_gap * R**2 / mu,
        distance_bound(replace(run, steps=S.One), growth),
    )


def _through_the_model(chain: Chain, run: LegalRun, growth: Growth) -> Fact:
    """μ‖x_1 − x*‖² ≤ L_1 r^(p−1)/p! · per_unit."""
    each = chain.derive(
        "compare F with its model",
        mu * Norm(x(k) - solution) ** 2,
        run.lipschitz(k) * r(k) ** (p - 1) / factorial(p) * per_unit(run, solution),
        points_outward(growth),
        model_bound(run, solution),
    )
    return chain.record("at the first step", instance(each, k, 1))


@proves("{growth.remark}Theorem 3.5, the inequality{run.suffix}")
def free_local_rate(chain: Chain, run: LegalRun, growth: Growth) -> None:
    """The same with the constant that a = 1/(Mp) gives, whatever the window is."""
    unit, power = run.lipschitz(1) / (FREE_STEP * factorial(p)), (p - 1) / 2
    stiff, bound = unit * r(1) ** (p - 1), run.claimed.local * R ** (p + 1)
    _through_the_model(chain, run, growth)
    chain.at_most(
        "the triangle, with a = 1/(Mp)",
        stiff * (R**2 / 2 - c * r(1) ** 2),
        instance(triangle_bound(run, FREE_STEP, solution).conclusion, k, 1).times(stiff),
        covered(FREE_STEP).times(stiff * r(1) ** 2),
        first_centre(x(0) + v(1) - 2 * solution).times(stiff / 2),
        gram(solution - x(0)).times(-stiff / 2),
    )
    scaled = chain.at_most(
        "the worst length of a step",
        L * bound,
        peak(c * r(1) ** 2, R**2 / 2, power).times(unit / c**power),
        run.lipschitz_cap(1).times(bound),
    )
    chain.derive("divide by μ", _DISTANCE**2, kappa * bound, scaled.times(1 / mu))


@proves("Theorem 3.5, for p = 1")
def first_order_rate(chain: Chain, run: LegalRun) -> None:
    """For p = 1 and μ ≤ L, ‖x_1 − x*‖² ≤ FIRST_ORDER_LOCAL·κ‖x_0 − x*‖².

    The model's own curvature adds to that of F, which the general proof gives away.
    """
    own, distance = run.lipschitz(1), _DISTANCE
    spring = M * c + 1 / (2 * M)
    curvature = M / 2 - 1 / (4 * spring)
    modelled = at_order(_through_the_model(chain, run, STRONGLY_MONOTONE), 1)
    chain.start(distance**2 / kappa)
    chain.at_most(
        "write the inner product in lengths",
        r(1) * distance - spring * r(1) ** 2 + M * (R**2 - distance**2) / 2,
        modelled.times(1 / own),
        run.lipschitz_cap(1).times(distance**2 / (kappa * own)),
        at_order(covered(FREE_STEP), 1).times(M * r(1) ** 2),
        first_centre(x(0) + v(1) - 2 * solution).times(M / 2),
        gram(solution - x(0)).times(-M / 2),
        gram(x(1) - v(1)).times(M / 2),
        gram(x(1) - solution).times(M / 2),
    )
    worst = chain.at_most(
        "the worst length of a step",
        M * R**2 / 2 - curvature * distance**2,
        square(r(1) - distance / (2 * spring)).times(spring),
    )
    chain.derive(
        "κ is at least 1",
        distance**2,
        FIRST_ORDER_LOCAL * kappa * R**2,
        worst.times(kappa / (1 + curvature)),
        well_posed().times(curvature * distance**2 / (mu * (1 + curvature))),
    )


@proves("{growth.remark}Theorem 3.5, the radius{run.suffix}")
def local_radius(
    chain: Chain, run: AnyRun, growth: Growth, one_step: Callable[..., Proof] = local_rate
) -> None:
    """With u = (local·κ)^(1/(p−1)): u·d_0 ≤ ½ gives u·d_n ≤ (½)^(((p+1)/2)^n).

    Needs p ≥ 2 and quadratic growth. Theorem 3.5 and Remark 3.9.
    """
    rate, factor = (high_order + 1) / 2, run.claimed.local.subs(p, high_order) * kappa
    unit = factor ** (1 / (high_order - 1))
    each = raised(every_restart(one_step(run, growth).conclusion, high_order), HALF)

    def following(hypothesis: Fact) -> Fact:
        chain.start(unit * error(n + 1))
        chain.at_most("one restart", unit * sqrt(factor) * error(n) ** rate, each.times(unit))
        chain.equals("rescale", (unit * error(n)) ** rate)
        return chain.at_most("from n to n + 1", HALF**rate ** (n + 1), raised(hypothesis, rate))

    base = chain.derive(
        "n = 0", unit * error(0), HALF, starts_within(LOCAL_RADIUS / unit).times(unit)
    )
    chain.record("every n", induction(unit * error(n), HALF**rate**n, base, following))


@proves("Local order p{run.suffix}")
def local_order(chain: Chain, run: LegalRun) -> None:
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
