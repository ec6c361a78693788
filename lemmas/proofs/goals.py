"""What a proof of each upper bound must end in, and the premises that it may use.

A claim's inequality is read from its statement in `lemmas.claims`. Each goal holds for every
order p, every horizon T, every dimension, and every point x of X.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from sympy import Expr, Rational, S

from lemmas.claims import constants as const
from lemmas.claims import perseus, sections
from lemmas.claims.constants import CONTRACT, GENERAL, PRINTED, Constants, M, a_low, c, delta, e, p
from lemmas.claims.perseus import CLAIMS
from lemmas.claims.stated import Statement
from lemmas.proofs.goal import FIRST_ORDER, HIGH_ORDER, Condition, Goal
from lemmas.proofs.notation import (
    D,
    F,
    L,
    T,
    Taylor,
    a_high,
    anywhere,
    average,
    best,
    centre,
    elsewhere,
    energy,
    error,
    gain_against,
    gains,
    kappa,
    mu,
    pairing,
    rho,
    s,
    solution,
    squared_steps,
    step_lipschitz,
    stiffness,
    v,
    weight,
    x,
)
from lemmas.proofs.printing import show
from lemmas.proofs.reading import Symbols, sides
from lemmas.proofs.terms import Dot, Norm, high_order, k, n

_SYMBOLS: Symbols = {
    **{"p": p, "L": L, "Lk": L, "D": D, "mu": mu, "M": M, "c": c, "a": a_low},
    **{"x0": x(0), "star": solution, "u": anywhere, "x": x, "v": v, "lam": weight},
    **{"average(x, lam, k)": average, "argmin(r, k)": lambda steps: best},
}


def _sides(statement: Statement, step: Expr = T, gram: bool = False, **more: Any) -> list[Expr]:
    return sides(statement, {**_SYMBOLS, **more}, step, gram)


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
    _sides(perseus.ACCURATE, S.One, model=anywhere, K_accuracy=const.LOCAL_ORDER_RESIDUE)[1],
)
NO_LOSS = Condition("for all x in X, 0 ≤ {}", gain_against(best, anywhere))
LONG_ENOUGH = "the restart is long enough: {} ≥ {}"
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
    return Condition(LONG_ENOUGH, T, restart ** (2 / (p + 1)))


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


_REACH = Norm(anywhere - x(0))
_UNIFORM = {True: (monotone(mu, p + 1), SOLUTION), False: (minty(mu, p + 1),)}
_STRONG = {True: (monotone(mu, 2), SOLUTION), False: (minty(mu, 2),)}
_UNDER = {True: "", False: ", under the Minty condition (Remark 3.9)"}


@dataclass(frozen=True)
class _Theorems:
    """The results that every kind of run has, with its constants. K.error_* is 0 if e is."""

    K: Constants
    run: Callable[[Expr], tuple[Condition, ...]]
    scope: str = ""

    def goal(
        self, title: str, claim: Statement, *premises: Condition, steps: Expr = T, **more: Any
    ) -> Goal:
        factors = {f"K_{part.name}": getattr(self.K, part.name) for part in fields(self.K)}
        left, right = _sides(claim, steps, **factors, **more)
        return Goal(title, left, right, (*self.run(steps), *premises))

    def descent(self) -> Goal:
        return self.goal("Lemma 4.1, as runs are held to it", CLAIMS["descent"])

    def regret(self) -> Goal:
        return self.goal("Lemma 4.2, the regret", CLAIMS["regret"])

    def step_sum(self) -> Goal:
        return self.goal("Lemma 4.2, the squared steps", CLAIMS["step-sum"], MINTY)

    def lambda_sum(self) -> Goal:
        return self.goal("Lemma 4.3", CLAIMS["lambda-sum"], MINTY)

    def gap(self, reach: Expr, *premises: Condition) -> Goal:
        return self.goal("Theorem 3.1", CLAIMS["gap-rate"], AVERAGE, MONOTONE, *premises, D=reach)

    def residue(self, *premises: Condition) -> Goal:
        claim = CLAIMS["residue-rate"]
        return self.goal("Theorem 3.7", claim, SHORTEST, MINTY, DIAMETER, *premises)

    def _length(self, rule: Statement) -> Condition:
        least, steps = _sides(rule, K_restart=self.K.restart)
        return Condition(LONG_ENOUGH, steps, least)

    def contraction(self, is_monotone: bool) -> Goal:
        claim = CLAIMS["restart-contraction" if is_monotone else "minty-restart"]
        premises = AVERAGE, self._length(sections.LONG_ENOUGH), *_UNIFORM[is_monotone]
        return self.goal("Theorem 3.2" + _UNDER[is_monotone], claim, *premises)

    def printed_length(self) -> Goal:
        title = "Algorithm 2's T_inner, for strongly monotone F"
        premises = AVERAGE, self._length(sections.PRINTED_LENGTH), DIAMETER, *_STRONG[True]
        return self.goal(title, perseus.RESTART_LENGTH, *premises)

    def local(self, is_monotone: bool) -> Goal:
        title = "Theorem 3.5" + self.scope + _UNDER[is_monotone]
        claim = CLAIMS["local-rate" if is_monotone else "minty-local"]
        return self.goal(title, claim, *_STRONG[is_monotone], steps=S.One)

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
        claim, premises = perseus.LOCAL_ORDER, (*_STRONG[True], ACCURATE)
        return self.goal("Local order p", claim, *premises, steps=S.One, K_order=factor)


def _of_the_model(title: str, claim: Statement, order: Expr, *premises: Condition) -> Goal:
    """Section 3.1 has two points with one centre. For p = 1 the Taylor polynomial is F(v)."""
    left, right = _sides(
        claim,
        p=order,
        x=lambda index: {1: anywhere, 2: elsewhere}.get(index, x(index)),
        v=centre,
        taylor=(lambda at, point: F(at)) if order == 1 else Taylor,
        K_curvature=const.MODEL_CURVATURE.subs(p, order),
    )
    return Goal(f"{title}, for p {'= 1' if order == 1 else '≥ 2'}", left, right, premises)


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
_FIRST_ORDER = replace(_FREE, K=replace(GENERAL, local=const.FIRST_ORDER_LOCAL))
_CONTRACT = _Theorems(CONTRACT, _contract)
_EXACT_CONTRACT = _Theorems(CONTRACT.substitute({e: 0}), lambda steps: _contract(steps, 0))
_MODEL = (SMOOTH, MONOTONE, HIGH_ORDER)
_BOTH = (True, False)


def goals() -> dict[str, tuple[Goal, ...]]:
    meets = partial(Goal, premises=_variant(T))
    return {
        "descent": (
            _lemma_4_1("Lemma 4.1, with the constant of its proof", PRINTED.descent),
            _lemma_4_1("Lemma 4.1 as stated", const.STATED_DESCENT),
            _PAPER.goal("Lemma 4.1, as runs are held to it", CLAIMS["descent"], E=energy),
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
        "model-monotone": tuple(
            _of_the_model("The model is monotone", sections.MODEL_MONOTONE, *case)
            for case in ((S.One,), (high_order, *_MODEL, REGULARIZED))
        ),
        "model-curvature": tuple(
            _of_the_model("Relative strong monotonicity", sections.MODEL_CURVATURE, *case)
            for case in ((S.One,), (high_order, *_MODEL))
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
            _FIRST_ORDER.goal(
                "Theorem 3.5, for p = 1",
                CLAIMS["local-rate"],
                *(*_STRONG[True], FIRST_ORDER, WELL_POSED),
                steps=S.One,
                p=S.One,
            ),
            *map(_paper_gains, const.PAPER_WINDOW),
            Goal("That c is at least 7/36", Rational(7, 36), const.PAPER_DESCENT, ()),
        ),
        "contract": (
            *(_CONTRACT.descent(), _CONTRACT.regret(), _CONTRACT.step_sum()),
            _EXACT_CONTRACT.lambda_sum(),
            _CONTRACT.goal(
                "Lemma 4.3, with a Jacobian error", CLAIMS["lambda-sum"], MINTY, NEAR, R=rho
            ),
            *(_CONTRACT.gap(_REACH), _CONTRACT.residue(NO_LOSS)),
            *map(_CONTRACT.contraction, _BOTH),
            *map(_CONTRACT.local, _BOTH),
            *map(_EXACT_CONTRACT.radius, _BOTH),
            meets("Algorithm 1 meets the descent", *_sides(perseus.CONTRACT_DESCENT, gram=True)),
            meets(
                "Algorithm 1 meets the step", *_sides(perseus.CONTRACT_STEP, k, e=S.Zero), steps=T
            ),
            meets("No step of Algorithm 1 loses", *_sides(perseus.LOSES_NOTHING, k, True), steps=T),
        ),
    }
