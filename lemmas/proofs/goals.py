"""The formal statement of each upper bound. Read this file against the paper.

A claim counts as proved only if a chain ends in each of its statements, from no premise but those
listed here. `notation.py` has the symbols, and `constants.py` the constants. Each statement holds
for every order p, every horizon T, every dimension, and every point x of X.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from sympy import Expr, Rational, S, sqrt

from lemmas.claims import constants as const
from lemmas.claims.constants import CONTRACT, GENERAL, PRINTED, Constants, M, a_low, c, delta, e, p
from lemmas.proofs.goal import FIRST_ORDER, HIGH_ORDER, Condition, Goal
from lemmas.proofs.notation import (
    D,
    F,
    L,
    R,
    T,
    a_high,
    anywhere,
    average,
    best,
    elsewhere,
    energy,
    error,
    gain_against,
    gains,
    kappa,
    model_growth,
    mu,
    pairing,
    r,
    reference_growth,
    rho,
    s,
    solution,
    squared_steps,
    step_lipschitz,
    stiffness,
    weight,
    x,
)
from lemmas.proofs.printing import show
from lemmas.proofs.terms import Dot, Norm, high_order, k, n, total

# Premises on F and X.

SMOOTH = Condition("the derivative of F of order p − 1 is L-Lipschitz on X")
DIAMETER = Condition("X has diameter at most D")
NEAR = Condition("‖x* − x_0‖ ≤ ρ")
SOLUTION = Condition("x* is a strong solution (one exists if F is continuous and X is compact)")
WELL_POSED = Condition("μ ≤ L, as for any L-Lipschitz, μ-strongly monotone F on two points")


def monotone(modulus: Expr, exponent: Expr) -> Condition:
    floor = modulus * Norm(anywhere - elsewhere) ** exponent
    return Condition("monotonicity: ⟨F(x) − F(y), x − y⟩ ≥ {} on X", floor)


def minty(modulus: Expr, exponent: Expr) -> Condition:
    floor = modulus * Norm(anywhere - solution) ** exponent
    return Condition("the Minty condition: ⟨F(x), x − x*⟩ ≥ {} on X", floor)


MONOTONE, MINTY = monotone(0, 1), minty(0, 1)

# Premises on the run, with P the projection on X.

START = Condition("v_1 = x_0, and r_k stands for ‖x_k − v_k‖")
DUAL = Condition(
    "v_{k+1} = P(x_0 + s_k), where s_k = −Σ_{j≤k} λ_j F(x_j), "
    "and E_k is the largest ⟨s_k, v − x_0⟩ − ½‖v − x_0‖² on X"
)
EXTRAGRADIENT = Condition("v_{k+1} = P(v_k − λ_k F(x_k))")
EITHER_UPDATE = Condition(
    "v follows the dual update, or the extragradient update", alternatives=(DUAL, EXTRAGRADIENT)
)
AVERAGE = Condition("x̃_T is the mean of x_1, …, x_T with weights λ_k")
SHORTEST = Condition("j is the step k ≤ T with the least r_k")
ACCURATE = Condition(
    "the subproblem's residue at x_1 is also at most {}",
    const.LOCAL_ORDER_RESIDUE * L * kappa * r(1) ** (2 * p),
)
NO_LOSS = Condition("for all x in X, 0 ≤ {}", gain_against(best, anywhere))
REGULARIZED = Condition("M ≥ 1")
RESTARTED = Condition(
    "each restart is a run of one step that meets the premises above, and d_n is ‖x − x*‖ after n"
)


def subproblems(regularization: Expr, inexactness: Expr, lipschitz: Expr, steps: Expr) -> Condition:
    text = (
        "for k ≤ {}, x_k solves its subproblem: ⟨F_v(x_k), x_k − x⟩ ≤ {}·r_k^(p+1)/p! on X, "
        "where F_v(x_k) is the Taylor polynomial at v_k plus {}·r_k^(p−1)(x_k − v_k)/(p−1)!"
    )
    return Condition(text, steps, inexactness * lipschitz, regularization * lipschitz)


def window(low: Expr, high: Expr, lipschitz: Expr, steps: Expr) -> Condition:
    text = "for k ≤ {}, a_k = λ_k {} r_k^(p−1)/p! lies in [{}, {}]"
    return Condition(text, steps, lipschitz, low, high)


def remainders(steps: Expr) -> Condition:
    text = "for k ≤ {}, L_k ≤ L, and the Taylor polynomial misses F(x_k) by at most L_k r_k^p/p!"
    return Condition(text, steps)


def gains_c(scaled_weight: Expr) -> Condition:
    return Condition("0 < c ≤ {}", const.ONE_STEP.subs(const.a, scaled_weight))


def descends(steps: Expr) -> Condition:
    return Condition("the contract's descent: {} ≤ {}", c * squared_steps(steps), gains(steps))


def steps_far(jacobian_error: Expr, steps: Expr) -> Condition:
    size = weight(k) * stiffness(k, jacobian_error)
    return Condition("the contract's step: for k ≤ {}, {} ≤ {}", steps, a_low, size)


def long_enough(restart: Expr) -> Condition:
    return Condition("the restart is long enough: {} ≥ {}", T, restart ** (2 / (p + 1)))


def starts_within(radius: Expr) -> Condition:
    return Condition("d_0 ≤ {}", radius)


def _paper(steps: Expr) -> tuple[Condition, ...]:
    """Algorithm 1 as printed."""
    return (
        *(START, DUAL, SMOOTH),
        subproblems(5, 1, L, steps),
        window(1 / (20 * p - 8), 1 / (10 * p + 2), L, steps),
    )


def _any_step(steps: Expr) -> tuple[Condition, ...]:
    return START, remainders(steps), subproblems(M, delta, step_lipschitz(k), steps)


def _variant(steps: Expr) -> tuple[Condition, ...]:
    """Algorithm 1 with any parameters that gain some c > 0, and either update."""
    inside = window(a_low, a_high, step_lipschitz(k), steps)
    return *_any_step(steps), EITHER_UPDATE, inside, gains_c(a_low), gains_c(a_high)


def _contract(steps: Expr, jacobian_error: Expr = e) -> tuple[Condition, ...]:
    return START, EITHER_UPDATE, descends(steps), steps_far(jacobian_error, steps)


_REACH, _LAMBDA = Norm(anywhere - x(0)), total(weight(k), T)
_GAP = Dot(F(anywhere), average(T) - anywhere)
_UNIFORM = {True: (monotone(mu, p + 1), SOLUTION), False: (minty(mu, p + 1),)}
_STRONG = {True: (monotone(mu, 2), SOLUTION), False: (minty(mu, 2),)}
_UNDER = {True: "", False: ", under the Minty condition (Remark 3.9)"}


@dataclass(frozen=True)
class _Theorems:
    """The results that every kind of run has, with its constants. K.error_* is 0 if e is."""

    K: Constants
    run: Callable[[Expr], tuple[Condition, ...]]
    scope: str = ""

    def descent(self) -> Goal:
        left = pairing(anywhere, T) + self.K.descent * squared_steps(T)
        return Goal("Lemma 4.2, both sums together", left, _REACH**2 / 2, self.run(T))

    def regret(self) -> Goal:
        bound = self.K.regret * _REACH**2
        return Goal("Lemma 4.2, the regret", pairing(anywhere, T), bound, self.run(T))

    def step_sum(self) -> Goal:
        bound, premises = self.K.step_sum * R**2, (*self.run(T), MINTY)
        return Goal("Lemma 4.2, the squared steps", squared_steps(T), bound, premises)

    def lambda_sum(self) -> Goal:
        left, right = self.K.lambda_sum * T ** ((p + 1) / 2), L * R ** (p - 1) * _LAMBDA
        return Goal("Lemma 4.3", left, right, (*self.run(T), MINTY))

    def gap(self, reach: Expr, *premises: Condition) -> Goal:
        bound = self.K.gap * L * reach ** (p + 1) * T ** (-(p + 1) / 2)
        bound += self.K.error_gap * reach**2 / T
        return Goal("Theorem 3.1", _GAP, bound, (*self.run(T), AVERAGE, MONOTONE, *premises))

    def residue(self, *premises: Condition) -> Goal:
        bound = self.K.residue * L * D ** (p + 1) * T ** (-p / 2)
        bound += self.K.error_residue * D**2 / sqrt(T)
        premises = (*self.run(T), SHORTEST, MINTY, DIAMETER, *premises)
        return Goal("Theorem 3.7", Dot(F(x(best)), x(best) - anywhere), bound, premises)

    def _halves(self, title: str, *premises: Condition) -> Goal:
        left = Norm(average(T) - solution) ** (p + 1)
        bound = self.K.contraction * R ** (p + 1) + self.K.error_gap * R**2 / (mu * T)
        return Goal(title, left, bound, (*self.run(T), AVERAGE, *premises))

    def contraction(self, is_monotone: bool) -> Goal:
        title, length = "Theorem 3.2" + _UNDER[is_monotone], long_enough(self.K.restart * kappa)
        return self._halves(title, length, *_UNIFORM[is_monotone])

    def printed_length(self) -> Goal:
        title = "Algorithm 2's T_inner, for strongly monotone F"
        length = long_enough(self.K.restart * kappa * D ** (p - 1))
        return self._halves(title, length, DIAMETER, *_STRONG[True])

    def local(self, is_monotone: bool) -> Goal:
        bound = self.K.local * kappa * R ** (p + 1) + self.K.error_gap * R**2 / mu
        title, premises = "Theorem 3.5" + self.scope + _UNDER[is_monotone], _STRONG[is_monotone]
        return Goal(title, Norm(x(1) - solution) ** 2, bound, (*self.run(S.One), *premises))

    def radius(self, is_monotone: bool) -> Goal:
        unit = (self.K.local.subs(p, high_order) * kappa) ** (1 / (high_order - 1))
        return Goal(
            "Theorem 3.5, the radius" + self.scope + _UNDER[is_monotone],
            unit * error(n),
            Rational(1, 2) ** ((high_order + 1) / 2) ** n,
            (
                *(*self.run(S.One), *_STRONG[is_monotone], HIGH_ORDER, RESTARTED),
                starts_within(const.LOCAL_RADIUS / unit),
            ),
        )

    def local_order(self, factor: Expr) -> Goal:
        premises = (*self.run(S.One), *_STRONG[True], ACCURATE)
        return Goal("Local order p", Norm(x(1) - solution), factor * kappa * R**p, premises)


def _lemma_4_1(title: str, share: Expr) -> Goal:
    bound = energy(0) - energy(T) + Dot(s(T), anywhere - x(0)) - share * squared_steps(T)
    return Goal(title, pairing(anywhere, T), bound, _paper(T))


def _paper_gains(end: Expr) -> Goal:
    """With this c, the general constants apply to Algorithm 1 as printed."""
    gain = const.ONE_STEP.subs({M: 5, delta: 1, const.a: end})
    return Goal(f"The paper's step gains c at a = {show(end)}", const.PAPER_DESCENT, gain, ())


_PAPER = _Theorems(PRINTED, _paper)
_VARIANT = _Theorems(GENERAL, _variant)
_FREE = _Theorems(
    replace(GENERAL, local=const.FREE_LOCAL),
    lambda steps: (*_any_step(steps), gains_c(const.FREE_STEP)),
    ", for any window",
)
_CONTRACT = _Theorems(CONTRACT, _contract)
_EXACT_CONTRACT = _Theorems(CONTRACT.substitute({e: 0}), lambda steps: _contract(steps, 0))
_MODEL = (SMOOTH, MONOTONE, HIGH_ORDER)
_BOTH = (True, False)

GOALS: dict[str, tuple[Goal, ...]] = {
    "descent": (
        _lemma_4_1("Lemma 4.1, with the constant of its proof", PRINTED.descent),
        _lemma_4_1("Lemma 4.1 as stated", const.STATED_DESCENT),
        Goal(
            "Lemma 4.1, as runs are held to it",
            pairing(x(0), T) + energy(T) + PRINTED.descent * squared_steps(T),
            S.Zero,
            _paper(T),
        ),
    ),
    "regret": (_PAPER.regret(),),
    "step-sum": (_PAPER.step_sum(),),
    "lambda-sum": (_PAPER.lambda_sum(),),
    "gap-rate": (_PAPER.gap(D, DIAMETER, SOLUTION),),
    "restart-contraction": (_PAPER.contraction(True),),
    "restart-length": (_PAPER.printed_length(),),
    "local-rate": (_PAPER.local(True), _PAPER.radius(True)),
    "local-order": (_PAPER.local_order(const.PAPER_LOCAL_ORDER),),
    "residue-rate": (_PAPER.residue(),),
    "minty-restart": (_PAPER.contraction(False),),
    "minty-local": (_PAPER.local(False), _PAPER.radius(False)),
    "model-monotone": (
        Goal("The model is monotone, for p = 1", S.Zero, model_growth(M, 1), ()),
        Goal(
            "The model is monotone, for p ≥ 2",
            S.Zero,
            model_growth(M, high_order),
            (*_MODEL, REGULARIZED),
        ),
    ),
    "model-curvature": tuple(
        Goal(
            f"Relative strong monotonicity, for {case}",
            const.MODEL_CURVATURE.subs(p, order) * L * reference_growth(order),
            model_growth(M, order),
            premises,
        )
        for case, order, premises in (("p = 1", S.One, ()), ("p ≥ 2", high_order, _MODEL))
    ),
    "general-constants": (
        *(_VARIANT.descent(), _VARIANT.regret(), _VARIANT.step_sum(), _VARIANT.lambda_sum()),
        *(_VARIANT.gap(_REACH), _VARIANT.residue(), _VARIANT.printed_length()),
        *map(_VARIANT.contraction, _BOTH),
        *map(_VARIANT.local, _BOTH),
        *map(_VARIANT.radius, _BOTH),
        *map(_FREE.local, _BOTH),
        *map(_FREE.radius, _BOTH),
        _VARIANT.local_order(const.LOCAL_ORDER),
        Goal(
            "Theorem 3.5, for p = 1",
            Norm(x(1) - solution) ** 2,
            const.FIRST_ORDER_LOCAL * kappa * R**2,
            (*_FREE.run(S.One), *_STRONG[True], FIRST_ORDER, WELL_POSED),
        ),
        *map(_paper_gains, const.PAPER_WINDOW),
        Goal("That c is at least 7/36", Rational(7, 36), const.PAPER_DESCENT, ()),
    ),
    "contract": (
        *(_CONTRACT.descent(), _CONTRACT.regret(), _CONTRACT.step_sum()),
        _EXACT_CONTRACT.lambda_sum(),
        Goal(
            "Lemma 4.3, with a Jacobian error",
            1 / _LAMBDA,
            L * rho ** (p - 1) / (CONTRACT.lambda_sum * T ** ((p + 1) / 2))
            + CONTRACT.error_lambda / T,
            (*_contract(T), MINTY, NEAR),
        ),
        *(_CONTRACT.gap(_REACH), _CONTRACT.residue(NO_LOSS)),
        *map(_CONTRACT.contraction, _BOTH),
        *map(_CONTRACT.local, _BOTH),
        *map(_EXACT_CONTRACT.radius, _BOTH),
        Goal("Algorithm 1 meets the descent", c * squared_steps(T), gains(T), _variant(T)),
        Goal(
            "Algorithm 1 meets the step", a_low, weight(k) * stiffness(k, 0), _variant(T), steps=T
        ),
        Goal(
            "No step of Algorithm 1 loses", S.Zero, gain_against(k, anywhere), _variant(T), steps=T
        ),
    ),
}
