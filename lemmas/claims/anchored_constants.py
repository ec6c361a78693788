"""Every constant of the anchored method, written once. The proofs and the checker both read these.

The method's parameters are σ, the scale η = Λ_1 L D^(p−1)/p! and the slack t = τ/D². Its inner
loop has the regularisation M, the inexactness δ and the descent constant c. If T subproblems
finish N rounds, and the first N rounds take T_N of them, then

    count   T_N ≤ ROUND_COST·N + HARD_COST·(N + γ),  and so  T ≤ COST·N + START
    rate    res(z_N) ≤ ROUND_RATE·L D^(p+1) N^(−γ) ≤ RATE·L D^(p+1) (T − START)^(−γ)

A restart has a bound R on ‖x_0 − x*‖ in place of D, and κ = L/μ. It ends with the first round N
that has μΛ_N R^(p−1) ≥ 1 + t. Then ‖z_N − x*‖^(p+1) ≤ R^(p+1)/2, and

    restart T_N ≤ RESTART_COST·κ^(1/γ) + START
"""

import sympy
from sympy import factorial

from lemmas.claims.constants import M, c, delta, p

k = sympy.Symbol("k", integer=True, positive=True)
sigma, eta = sympy.symbols("sigma eta", positive=True)
t = sympy.Symbol("t", nonnegative=True)

GAMMA = (3 * p - 1) / 2

# The anchor's weight β_k, and round k's share τ_k/τ of the slack.
BETA = GAMMA / (k + GAMMA - 1)
SLACK_SHARE = 1 / (k * (k + 1))

# Λ_k/Λ_1 lies between GROWTH·k^γ and GROWTH·(k + γ − 1)^γ.
GROWTH = 1 / sympy.gamma(GAMMA + 1)

# With d the distance from a round's start to its exact end, an error of NEARNESS·d passes the
# test, and a step with r ≤ d and THRESHOLD·α L r^p/p! ≤ d has no greater error.
NEARNESS = sigma / (1 + sigma)
THRESHOLD = (M * p + 1) / NEARNESS + 4 * delta / NEARNESS**2

# Σd_k²/β_k² ≤ TRAVEL·D².
TRAVEL = (1 + sigma) * (1 + t) / (1 - sigma) + t / NEARNESS

ROUND_COST = 1 + 1 / (2 * c)
HARD_COST = (
    GAMMA**2 * (THRESHOLD * eta * GROWTH) ** (2 / p) * TRAVEL ** ((p - 1) / p) * p ** (-1 / p)
) / (2 * c)
COST = ROUND_COST + HARD_COST
START = ROUND_COST + HARD_COST * (1 + GAMMA)

ROUND_RATE = (1 + t) / (2 * eta * GROWTH * factorial(p))
RATE = ROUND_RATE * COST**GAMMA

RESTART_COST = COST * (2 * ROUND_RATE) ** (1 / GAMMA)

# The damped method. With T steps, and so 2T calls, and with D a bound on the distance from x_0 to
# the points of X, gap ≤ DAMPED_STEP_RATE·L D^(p+1) T^(−γ) = DAMPED_RATE·L D^(p+1) (2T)^(−γ).
DAMPED_STEP_RATE = p ** (2 * p - sympy.Rational(1, 2)) / (factorial(p) * (p + 1) ** ((p + 1) / 2))
DAMPED_RATE = 2**GAMMA * DAMPED_STEP_RATE

# The built-in method's parameters. `python -m benchmarks.anchored` measures the alternatives.
DEFAULTS = {eta: sympy.Rational(1, 2), sigma: sympy.Rational(7, 10), t: sympy.Rational(1, 10**6)}
