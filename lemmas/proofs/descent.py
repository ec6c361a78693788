"""Lemma 4.1: what one step gains, by the printed route and by a sharper one, and the sum."""

from functools import cache

from sympy import Abs, Expr, Rational, factorial

from lemmas.claims import constants
from lemmas.claims.constants import ONE_STEP, STATED_DESCENT, p
from lemmas.proofs.classical import cauchy_schwarz, triangle
from lemmas.proofs.kernel import Chain, Proof
from lemmas.proofs.premises import (
    ANY,
    F,
    L,
    Run,
    Taylor,
    a,
    anywhere,
    covered,
    dual_start,
    dual_update,
    energy,
    energy_value,
    projection,
    r,
    s,
    v,
    weight,
    x,
)
from lemmas.proofs.rules import (
    absolute_at_most,
    below_absolute,
    between,
    gram,
    product,
    raised,
    square,
    summed,
    telescope,
)
from lemmas.proofs.terms import Dot, Norm, k, squared, total

HALF = Rational(1, 2)

_step, _drift, _overshoot = x(k) - v(k), v(k) - v(k + 1), x(k) - v(k + 1)
# What step k costs the Lyapunov function. The paper calls the sum of these II.
_cost = weight(k) * Dot(F(x(k)), _overshoot) - squared(_drift) / 2


def gain(scaled_weight: Expr) -> Expr:
    return ONE_STEP.subs(constants.a, scaled_weight)


def pairing(run: Run, point: Expr) -> Expr:
    return total(weight(k) * Dot(F(x(k)), x(k) - point), run.steps)


def squared_steps(run: Run) -> Expr:
    return total(r(k) ** 2, run.steps)


@cache
def model_bound(run: Run, index: Expr, point: Expr) -> Proof:
    """⟨F(x_k), x_k − y⟩ is bounded through the model, for y in X.

    Needs the remainder bound and the subproblem condition. Proofs of Lemma 4.1 and Theorem 3.7.
    """
    offset, unit = x(index) - point, run.lipschitz(index) / factorial(p)
    miss = F(x(index)) - Taylor(v(index), x(index))
    residue = Dot(run.model(index), offset)
    pull = run.regularization * p * unit * r(index) ** (p - 1) * Dot(x(index) - v(index), offset)
    with Chain(run.title("F against its model")) as chain:
        chain.start(Dot(F(x(index)), offset))
        chain.equals("split F", Dot(miss, offset) + residue - pull)
        chain.at_most(
            "bound the first term",
            Norm(miss) * Norm(offset) + residue - pull,
            cauchy_schwarz(miss, offset),
        )
        chain.at_most(
            "remainder and subproblem",
            run.claimed.remainder * run.lipschitz(index) * r(index) ** p * Norm(offset)
            + run.inexactness * unit * r(index) ** (p + 1)
            - pull,
            run.remainder(index).times(Norm(offset)),
            run.subproblem(index, point),
        )
        return chain.finish()


@cache
def printed_step(run: Run) -> Proof:
    """A step costs at most −r²/8, line by line as printed.

    Needs the paper's parameters. The bound on II in the proof of Lemma 4.1.
    """
    unit, length, drift = L / factorial(p), r(k), Norm(_drift)
    pull = 5 * p * unit * length ** (p - 1)
    lower, upper = run.window_ends()
    with Chain("Lemma 4.1, one step as printed") as chain:
        chain.start(Dot(F(x(k)), _overshoot))
        chain.at_most(
            "go through v_k",
            2 * unit * length ** (p + 1) + unit * length**p * drift - pull * Dot(_step, _overshoot),
            model_bound(run, k, v(k + 1)),
            triangle(_step, _drift).times(unit * length**p),
        )
        collected = chain.at_most(
            "collect the powers",
            (5 * p + 1) * unit * length**p * drift - (5 * p - 2) * unit * length ** (p + 1),
            cauchy_schwarz(_step, _drift, -1).times(pull),
            gram(_step).times(pull),
        )
        chain.start(_cost)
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
        return chain.finish()


@cache
def general_step(run: Run) -> Proof:
    """A step costs at most −c(a_k)·r², where c(a) is `ONE_STEP`.

    Holds for any M and δ. Not in the paper: it avoids the detour through v_k.
    """
    length, far, delta = r(k), Norm(_overshoot), run.inexactness
    pull = run.regularization * p
    per_unit = length * far + delta * length**2 - pull * Dot(_step, _overshoot)
    slope = a(k) + Abs(1 - pull * a(k))
    tail = (delta * a(k) - HALF) * length**2 - far**2 / 2
    with Chain("The one-step constant c(a)") as chain:
        chain.start(_cost)
        chain.at_most(
            "multiply by λ_k",
            a(k) * per_unit - squared(_drift) / 2,
            model_bound(run, k, v(k + 1)).times(weight(k)),
            run.scaled_weight().times(per_unit),
        )
        chain.equals(
            "expand the drift",
            a(k) * length * far + (1 - pull * a(k)) * Dot(_step, _overshoot) + tail,
            gram(_step).times(HALF),
            gram(_overshoot).times(HALF),
        )
        chain.at_most(
            "bound the cross term",
            slope * length * far + tail,
            cauchy_schwarz(_step, _overshoot, 1 - pull * a(k)),
        )
        chain.at_most(
            "maximise over v_{k+1}",
            -gain(a(k)) * length**2,
            square(far - slope * length).times(HALF),
        )
        return chain.finish()


@cache
def concavity() -> Proof:
    """c(a) is concave, so on a window it is at least the smaller of its values at the ends."""
    low, high = ANY.window
    pull = ANY.regularization * p
    inside, at_low, at_high = (1 - pull * point for point in (a(k), low, high))
    slope_low, slope_high = low + Abs(at_low), high + Abs(at_high)
    with Chain("c(a) is concave") as chain:
        share, at_most_one, mean = between(*ANY.window_ends())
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
            mean.times(ANY.inexactness),
        )
        return chain.finish()


@cache
def energy_step(point: Expr) -> Proof:
    """E_k − E_{k−1} is at most the step's cost plus two terms linear in F(x_k).

    Needs only the updates of s and v. First half of the proof of Lemma 4.1.
    """
    new, old, field = v(k + 1) - x(0), v(k) - x(0), F(x(k))
    with Chain("Lemma 4.1, the change in E") as chain:
        chain.start(energy(k) - energy(k - 1))
        chain.equals(
            "write out E",
            Dot(s(k), new) - Dot(s(k - 1), old) - (squared(new) - squared(old)) / 2,
            energy_value(k),
            energy_value(k - 1).times(-1),
        )
        chain.at_most(
            "v_k is a projection",
            Dot(s(k) - s(k - 1), new) - squared(_drift) / 2,
            projection(k - 1, v(k + 1)),
        )
        chain.equals(
            "update s",
            weight(k) * (Dot(field, x(0) - point) - Dot(field, x(k) - point)) + _cost,
            dual_update(new),
        )
        return chain.finish()


def _lyapunov(run: Run, point: Expr) -> Expr:
    return energy(0) - energy(run.steps) + Dot(s(run.steps), point - x(0))


@cache
def descent(run: Run, point: Expr) -> Proof:
    """Σλ⟨F(x_k), x_k − x⟩ ≤ E_0 − E_T + ⟨s_T, x − x_0⟩ − c·Σr².

    Needs a legal run, and nothing of F but the remainder bound. Lemma 4.1, where c = 1/8.
    """
    offset, gained = point - x(0), run.claimed.descent
    dual = Dot(s(k), offset)
    with Chain(run.title("Lemma 4.1")) as chain:
        cost = (
            [general_step(run), concavity().times(r(k) ** 2)]
            if run.is_general
            else [printed_step(run)]
        )
        one_step = chain.derive(
            "one step",
            weight(k) * Dot(F(x(k)), x(k) - point),
            energy(k - 1) - energy(k) + Dot(s(k) - s(k - 1), offset) - gained * r(k) ** 2,
            energy_step(point),
            dual_update(offset).times(-1),
            *cost,
        )
        chain.record("add up the steps", summed(one_step, run.steps))
        chain.equals(
            "telescope",
            _lyapunov(run, point) - gained * squared_steps(run),
            telescope(energy(k), run.steps).times(-1),
            telescope(dual, run.steps),
            dual_start(offset).times(-1),
        )
        return chain.finish()


@cache
def stated_descent(run: Run) -> Proof:
    """The constant in the statement of Lemma 4.1 follows from the one in its proof."""
    with Chain("Lemma 4.1 as stated") as chain:
        bound = _lyapunov(run, anywhere) - STATED_DESCENT * squared_steps(run)
        chain.derive("weaken the constant", pairing(run, anywhere), bound, descent(run, anywhere))
        return chain.finish()


@cache
def initial_energy() -> Proof:
    """E_0 ≤ 0, because s_0 = 0."""
    offset = v(1) - x(0)
    with Chain("The first value of E") as chain:
        chain.start(energy(0))
        chain.equals(
            "write out E",
            -(Norm(offset) ** 2) / 2,
            energy_value(0),
            dual_start(offset),
            gram(offset).times(HALF),
        )
        chain.at_most("drop the square", 0)
        return chain.finish()


@cache
def descent_without_x(run: Run) -> Proof:
    """Σλ⟨F(x_k), x_k − x_0⟩ + E_T + c·Σr² ≤ 0: Lemma 4.1 in the form that runs are held to."""
    with Chain(run.title("Lemma 4.1 without x")) as chain:
        chain.start(
            pairing(run, x(0)) + energy(run.steps) + run.claimed.descent * squared_steps(run)
        )
        chain.at_most("take x = x_0", energy(0), descent(run, x(0)))
        chain.at_most("E starts at 0", 0, initial_energy())
        return chain.finish()
