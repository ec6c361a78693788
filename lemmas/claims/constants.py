"""Every constant of the upper bounds, written once. The proofs and the checkers both read these.

With r = ‖x_k − v_k‖, R = ‖x* − x_0‖, Λ = Σλ_k and κ = L/μ, a `Constants` holds the factors in

    descent      Σλ⟨F(x_k), x_k − x_0⟩ + E_T + descent·Σr² ≤ 0
    remainder    ‖F(x) − Taylor model‖ ≤ remainder·L r^p
    regret       Σλ⟨F(x_k), x_k − x⟩ ≤ regret·‖x − x_0‖²
    step_sum     Σr² ≤ step_sum·R²
    lambda_sum   Λ ≥ lambda_sum·T^((p+1)/2) / (L R^(p−1))
    gap          gap ≤ gap·L D^(p+1) T^(−(p+1)/2)
    residue      res ≤ residue·L D^(p+1) T^(−p/2)
    restart      T_inner = ⌈(restart·κ)^(2/(p+1))⌉
    contraction  a restart multiplies ‖x − x*‖^(p+1) by at most this
    local        ‖x_+ − x*‖² ≤ local·κ‖x − x*‖^(p+1)

A contract with a Jacobian error adds a term to five of these. Without one, each term is 0.

    error_lambda   1/Λ ≤ … + error_lambda/T
    error_gap      gap ≤ … + error_gap·D²/T
                   a restart ends with ‖x − x*‖^(p+1) ≤ … + error_gap·R²/(μT)
                   ‖x_+ − x*‖² ≤ … + error_gap·R²/μ
    error_residue  res ≤ … + error_residue·D²/√T
"""

from dataclasses import dataclass, fields, replace

import sympy
from flint import arb, fmpq
from sympy import Expr, Rational, factorial

from instances.arithmetic.reals import ONE, ZERO, Real, power

p = sympy.Symbol("p", integer=True, positive=True)
M, a, a_low, c = sympy.symbols("M a a_low c", positive=True)
delta, e = sympy.symbols("delta e", nonnegative=True)


@dataclass(frozen=True)
class Constants:
    descent: Expr
    step_sum: Expr
    lambda_sum: Expr
    gap: Expr
    residue: Expr
    restart: Expr
    local: Expr
    remainder: Expr = 1 / factorial(p)
    regret: Expr = Rational(1, 2)
    contraction: Expr = Rational(1, 2)
    error_lambda: Expr = sympy.S.Zero
    error_gap: Expr = sympy.S.Zero
    error_residue: Expr = sympy.S.Zero

    def substitute(self, values: dict[Expr, Expr]) -> "Constants":
        return Constants(*(getattr(self, field.name).subs(values) for field in fields(self)))


# Algorithm 1's parameters. The window bounds a = λ L r^(p−1)/p!.
PAPER_REGULARIZATION = sympy.Integer(5)
PAPER_INEXACTNESS = sympy.Integer(1)
PAPER_WINDOW = (1 / (20 * p - 8), 1 / (10 * p + 2))

# Lemma 4.1 states this. Its proof gives PRINTED.descent, which Lemma 4.2 needs.
STATED_DESCENT = Rational(1, 10)

PRINTED = Constants(
    descent=Rational(1, 8),
    step_sum=sympy.Integer(4),
    lambda_sum=factorial(p) / (20 * p - 8) * Rational(1, 4) ** ((p - 1) / 2),
    gap=2**p * (5 * p - 2) / factorial(p),
    residue=2**p * (5 * p + 2) / factorial(p),
    restart=2 ** (p + 1) * (5 * p - 2) / factorial(p),
    local=2**p * (5 * p - 2) / factorial(p),
)

# What one step gains, in units of r². It is concave in a, so a window's ends decide c.
ONE_STEP = Rational(1, 2) - delta * a - (a + sympy.Abs(1 - M * p * a)) ** 2 / 2

_GAP = (2 * c) ** (-(p - 1) / 2) / (2 * a_low * factorial(p))

# What the paper's own argument makes of a descent constant c > 0. At c = 1/8 these are PRINTED.
PRINTED_ROUTE = Constants(
    descent=c,
    step_sum=1 / (2 * c),
    lambda_sum=a_low * factorial(p) * (2 * c) ** ((p - 1) / 2),
    gap=_GAP,
    residue=(M * p + 1 + delta) / factorial(p) * (2 * c) ** (-p / 2),
    restart=2 * _GAP,
    local=_GAP,
)

# The largest value of (1 − s)·s^((p−1)/2). It is gained by keeping c·Σr² in Lemma 4.2.
PEAK = 2 / (p + 1) * ((p - 1) / (p + 1)) ** ((p - 1) / 2)

# What follows from c > 0, for any M, δ and window.
GENERAL = replace(
    PRINTED_ROUTE,
    gap=PEAK * _GAP,
    residue=(M * p + 1) / factorial(p) * (2 * c) ** (-p / 2),
    restart=2 * PEAK * _GAP,
    local=PEAK * _GAP,
)

# What follows from a contract with descent c, step a_low and Jacobian error e.
CONTRACT = replace(
    GENERAL,
    residue=2 / (a_low * factorial(p)) * (2 * c) ** (-p / 2),
    error_lambda=(p + 1) * e / (2 * a_low),
    error_gap=e / (2 * a_low),
    error_residue=2 * e / (a_low * sympy.sqrt(2 * c)),
)

# x_1 does not depend on λ_1, so Theorem 3.5 may take this a whatever the window is. In the two
# constants below, 0 < c ≤ ONE_STEP at this a.
FREE_STEP = 1 / (M * p)
FREE_LOCAL = GENERAL.local.subs(a_low, FREE_STEP)
# For p = 1 and μ ≤ L, which strong monotonicity gives and the strong Minty condition does not.
FIRST_ORDER_LOCAL = M / (2 + 2 * c * M**3 / (1 + 2 * c * M**2))

# Theorem 3.11: the duality gap is at least this times L D_Z D_Y^p T^(−(p+1)/2).
PRINTED_LOWER_BOUND = 1 / (4 ** (p + 2) * factorial(p + 1))

# Its Steps 2 and 4, in units of L: the saddle value, and the min-max over z with 2T free entries.
T = sympy.Symbol("T", integer=True, positive=True)
OPTIMAL_VALUE = (4 * T - 1) / (2 ** (p + 1) * factorial(p + 1))
RESTRICTED_VALUE = (2 * T + (2 * T - 1) / (p + 1)) / (2 ** (p + 1) * factorial(p))

# On the hard instance with z divided by T, the gap is at least this times L D^(p+1) T^(−(3p−1)/2).
RESCALED_LOWER_BOUND = 1 / (2**p * factorial(p) * 34 ** ((p + 1) / 2))

# On a constant F over an interval, the gap of Perseus is at least this times L D^(p+1) T^(−p).
# The first is for any parameters that gain some c > 0, and the second for the paper's own.
PERSEUS_LOWER_BOUND = (M * p - delta) / (2 * 4**p * factorial(p))
PRINTED_PERSEUS_LOWER_BOUND = (5 * p - 1) / (2 ** (p + 1) * factorial(p))

# The least value of ONE_STEP on the paper's window, and the least of that over p.
PAPER_DESCENT = (175 * p**2 - 150 * p + 31) / (32 * (5 * p - 2) ** 2)
PAPER_DESCENT_FLOOR = Rational(7, 36)

# Theorem 3.5 converges from within this times (local·κ)^(−1/(p−1)) of x*.
LOCAL_RADIUS = Rational(1, 2)

# For strongly monotone F, a legal first step with a subproblem residue of at most
# LOCAL_ORDER_RESIDUE·Lκ r^(2p) has ‖x_1 − x*‖ ≤ LOCAL_ORDER·κ‖x_0 − x*‖^p.
LOCAL_ORDER_RESIDUE = 1 / factorial(p) ** 2
LOCAL_ORDER = (M * p + 2) / factorial(p) * (2 * c) ** (-p / 2)
PAPER_LOCAL_ORDER = LOCAL_ORDER.subs({M: PAPER_REGULARIZATION, c: PRINTED.descent})

# For monotone F, the model is this times L strongly monotone relative to ‖x − v‖^(p+1)/(p+1)!.
MODEL_CURVATURE = (M - 1) * p


def symbolic(x: fmpq) -> Expr:
    return Rational(int(x.p), int(x.q))


def evaluate(constant: Expr) -> Real:
    """A constant without symbols, as a rational if it is one and else as a ball."""
    if constant.is_Rational:
        return fmpq(int(constant.p), int(constant.q))
    if constant is sympy.pi:
        return arb.pi()
    if constant.is_Pow and constant.exp.is_Rational:
        return power(evaluate(constant.base), fmpq(int(constant.exp.p), int(constant.exp.q)))
    if not (constant.is_Mul or constant.is_Add):
        raise TypeError(f"{constant} is not built from rationals, roots and π")
    result: Real = ONE if constant.is_Mul else ZERO
    for part in constant.args:
        result = result * evaluate(part) if constant.is_Mul else result + evaluate(part)
    return result
