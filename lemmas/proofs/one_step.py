"""What one step of Algorithm 1 gains, by the printed route and by a sharper one."""

from sympy import Abs, Expr, Rational, factorial

from lemmas.claims import constants
from lemmas.claims.constants import ONE_STEP, p
from lemmas.proofs.classical import cauchy_schwarz, triangle
from lemmas.proofs.kernel import Chain, proves
from lemmas.proofs.notation import F, L, Taylor, gain_against, r, v, weight, x
from lemmas.proofs.premises import LegalRun, a, covered
from lemmas.proofs.rules import (
    absolute_at_most,
    below_absolute,
    between,
    gram,
    product,
    raised,
    square,
)
from lemmas.proofs.terms import Dot, Norm, k, squared

HALF = Rational(1, 2)

_step, _drift, _overshoot = x(k) - v(k), v(k) - v(k + 1), x(k) - v(k + 1)


def gain(scaled_weight: Expr) -> Expr:
    return ONE_STEP.subs(constants.a, scaled_weight)


def per_unit(run: LegalRun, point: Expr) -> Expr:
    """The bound of `model_bound`, in units of L_k r^(p−1)/p!."""
    offset, pull = x(k) - point, run.regularization * p
    return r(k) * Norm(offset) + run.inexactness * r(k) ** 2 - pull * Dot(_step, offset)


@proves("F against its model{run.suffix}")
def model_bound(chain: Chain, run: LegalRun, point: Expr) -> None:
    """⟨F(x_k), x_k − y⟩ is bounded through the model, for y in X.

    Needs the remainder bound and the subproblem condition. Proofs of Lemma 4.1 and Theorem 3.7.
    """
    offset, unit = x(k) - point, run.lipschitz(k) / factorial(p)
    miss = F(x(k)) - Taylor(v(k), x(k))
    residue = Dot(run.model(k), offset)
    pull = run.regularization * p * unit * r(k) ** (p - 1) * Dot(x(k) - v(k), offset)
    chain.start(Dot(F(x(k)), offset))
    chain.equals("split F", Dot(miss, offset) + residue - pull)
    chain.at_most(
        "bound the first term",
        Norm(miss) * Norm(offset) + residue - pull,
        cauchy_schwarz(miss, offset),
    )
    chain.at_most(
        "remainder and subproblem",
        run.claimed.remainder * run.lipschitz(k) * r(k) ** p * Norm(offset)
        + run.inexactness * unit * r(k) ** (p + 1)
        - pull,
        run.remainder(k).times(Norm(offset)),
        run.subproblem(k, point),
    )


@proves("Lemma 4.1, one step as printed")
def printed_step(chain: Chain, run: LegalRun) -> None:
    """A step costs at most −r²/8, line by line as printed.

    Needs the paper's parameters. The bound on II in the proof of Lemma 4.1.
    """
    unit, length, drift = L / factorial(p), r(k), Norm(_drift)
    pull = 5 * p * unit * length ** (p - 1)
    lower, upper = run.window_ends()
    chain.start(Dot(F(x(k)), _overshoot))
    chain.at_most(
        "go through v_k",
        2 * unit * length ** (p + 1) + unit * length**p * drift - pull * Dot(_step, _overshoot),
        model_bound(run, v(k + 1)),
        triangle(_step, _drift).times(unit * length**p),
    )
    collected = chain.at_most(
        "collect the powers",
        (5 * p + 1) * unit * length**p * drift - (5 * p - 2) * unit * length ** (p + 1),
        cauchy_schwarz(_step, _drift, -1).times(pull),
        gram(_step).times(pull),
    )
    chain.start(-gain_against(k, v(k + 1)))
    chain.at_most(
        "multiply by λ_k",
        a(k) * ((5 * p + 1) * length * drift - (5 * p - 2) * length**2) - drift**2 / 2,
        collected.times(weight(k)),
        run.scaled_weight().times((5 * p + 1) * length * drift - (5 * p - 2) * length**2),
        gram(_drift).times(HALF),
    )
    chain.at_most(
        "use the window",
        length * drift / 2 - drift**2 / 2 - length**2 / 4,
        upper.times((5 * p + 1) * length * drift),
        lower.times((5 * p - 2) * length**2),
    )
    chain.at_most(
        "maximise over the drift",
        -run.claimed.descent * length**2,
        square(drift - length / 2).times(HALF),
    )


@proves("The one-step constant c(a)")
def triangle_bound(chain: Chain, run: LegalRun, scaled_weight: Expr, point: Expr) -> None:
    """a·per_unit ≤ ½‖y − v_k‖² − c(a)·r², for any a > 0 and any y, where c(a) is `ONE_STEP`.

    This is about the triangle of x_k, v_k and y alone. Not in the paper, which goes through v_k.
    """
    length, offset = r(k), x(k) - point
    far, tilt = Norm(offset), 1 - run.regularization * p * scaled_weight
    slope, room = scaled_weight + Abs(tilt), squared(point - v(k)) / 2
    tail = room + (run.inexactness * scaled_weight - HALF) * length**2 - far**2 / 2
    chain.start(scaled_weight * per_unit(run, point))
    chain.equals(
        "expand the third side",
        scaled_weight * length * far + tilt * Dot(_step, offset) + tail,
        gram(_step).times(HALF),
        gram(offset).times(HALF),
    )
    chain.at_most(
        "bound the cross term", slope * length * far + tail, cauchy_schwarz(_step, offset, tilt)
    )
    chain.at_most(
        "maximise over y",
        room - gain(scaled_weight) * length**2,
        square(far - slope * length).times(HALF),
    )


@proves("c(a) is concave")
def concavity(chain: Chain, run: LegalRun) -> None:
    """c(a) is concave, so on a window it is at least the smaller of its values at the ends."""
    low, high = run.window
    pull = run.regularization * p
    inside, at_low, at_high = (1 - pull * point for point in (a(k), low, high))
    slope_low, slope_high = low + Abs(at_low), high + Abs(at_high)
    share, at_most_one, mean = between(*run.window_ends())
    above, below = (
        chain.derive(
            name,
            sign * inside,
            share * Abs(at_low) + (1 - share) * Abs(at_high),
            mean.times(-sign * pull),
            below_absolute(sign * at_low).times(share),
            product(at_most_one, below_absolute(sign * at_high)),
        )
        for name, sign in (("one sign", 1), ("the other sign", -1))
    )
    convex = chain.derive(
        "a + |1 − Mpa| is convex",
        a(k) + Abs(inside),
        share * slope_low + (1 - share) * slope_high,
        absolute_at_most(above, below),
        mean,
    )
    chain.start(constants.c)
    chain.at_most(
        "c is below both ends",
        share * gain(low) + (1 - share) * gain(high),
        covered(low).times(share),
        product(at_most_one, covered(high)),
    )
    chain.at_most(
        "the chord is below the graph",
        gain(a(k)),
        raised(convex, 2).times(HALF),
        product(at_most_one, square(slope_low - slope_high)).times(share / 2),
        mean.times(run.inexactness),
    )


@proves("One step gains c·r²")
def step_gain(chain: Chain, run: LegalRun, point: Expr) -> None:
    """c·r² ≤ ½‖y − v_k‖² − λ_k⟨F(x_k), x_k − y⟩ for y in X, whatever M, δ and the window are."""
    room, bound = squared(point - v(k)) / 2, per_unit(run, point)
    chain.start(run.claimed.descent * r(k) ** 2)
    chain.at_most("c is the least c(a)", gain(a(k)) * r(k) ** 2, concavity(run).times(r(k) ** 2))
    chain.at_most("the triangle", room - a(k) * bound, triangle_bound(run, a(k), point))
    chain.at_most(
        "compare F with its model",
        gain_against(k, point),
        model_bound(run, point).times(weight(k)),
        run.scaled_weight().times(bound),
    )
