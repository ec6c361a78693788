"""The rules of the anchored method and the claims about it, each written once.

Round k runs Algorithm 1 on F(x) + (x − y)/alpha from the projection of `guess`, under the rules
of `perseus`. It ends on a point z[k] of X, with a vector w[k] that stands for F(z[k]) plus a
normal vector. Lam[1] is the trace's weight, each later one is `next_weight`, and Lam[0] = 0.
A restart begins anew from its last z, and R bounds its distance from x*.
"""

from functools import partial

from lemmas.claims.stated import Statement
from lemmas.terms.meaning import Language
from lemmas.terms.nodes import Shape

# Each K_name is that constant of `anchored_constants`, in capitals.
FACTORS = ("round_cost", "hard_cost", "start", "round_rate", "rate", "restart_cost")
_NUMBERS = ("p", "L", "D", "R", "mu", "sigma", "tau", *(f"K_{name}" for name in FACTORS))
_CONSTANTS: dict[str, Shape] = {
    **dict.fromkeys(_NUMBERS, "number"),
    **dict.fromkeys(("x0", "star"), "vector"),
}
_GAMMA = {"gamma": "(3*p - 1)/2"}

# k counts rounds.
ROUNDS = Language(
    _CONSTANTS,
    recorded={"z": "vector", "w": "vector", "Lam": "number"},
    let=_GAMMA
    | {
        "beta": "gamma/(k + gamma - 1)",
        "next_weight": "Lam[k-1]/(1 - beta)",
        "alpha": "beta*Lam[k]",
        "slack": "tau/(k*(k + 1))",
        "y": "(1 - beta)*z[k-1] + beta*x0",
        "guess": "y - beta*Lam[k-1]*w[k-1]",
        "Fz": "F(z[k])",
        "eps": "sup(dot(Fz - w[k], z[k] - u))",
        "error": "norm(alpha*w[k] + z[k] - y)^2 + 4*alpha*eps",
        "travel": "norm(z[k] - guess)^2",
        # By this much, a round's last step may miss Step 3 of Algorithm 1.
        "room": "beta^2*slack/(4*alpha)",
    },
)
# k counts subproblems. z[k] is the output after k of them, and N[k] rounds have begun.
STEPS = Language(_CONSTANTS, recorded={"z": "vector", "N": "number"}, let=_GAMMA)
_of_rounds, _of_steps = partial(Statement, ROUNDS), partial(Statement, STEPS)

# A round may end on a pair (z, w) that passes the first test. It must end once a step's own pair,
# z = x and w = F(x) − model, passes the second. The room between the two absorbs rounding.
MAY_END = _of_rounds("error <= sigma^2*travel + beta^2*slack")
MUST_END = _of_rounds("error <= sigma^2*travel")
# A restart ends with the first round that meets this.
HALVING = _of_rounds("1 + tau/R^2 <= mu*Lam[k]*R^(p-1)")
RULES = {"may-end": MAY_END, "must-end": MUST_END, "halving": HALVING}

_MONOTONE = ("monotonicity",)
_SMOOTH = (*_MONOTONE, "smoothness")
_RESTARTED = ("uniform monotonicity", "radius")

CLAIMS = {
    "anchored-descent": _of_rounds(
        "norm(Lam[k]*w[k] + z[k] - x0)^2 + 2*Lam[k]*(1 + 1/beta)*eps"
        " + (1 - sigma^2)*sum(travel[j]/beta[j]^2 for j in range(1, k + 1))"
        " <= norm(z[k] - x0)^2 + sum(slack[j] for j in range(1, k + 1))",
        _MONOTONE,
    ),
    "anchored-count": _of_steps("k <= K_round_cost*N[k] + K_hard_cost*(N[k] + gamma)", _SMOOTH),
    "anchored-rate": _of_steps(
        "residue(z[k])*max(k - K_start, 0)^gamma <= K_rate*L*D^(p+1)", _SMOOTH
    ),
    "anchored-round-rate": _of_rounds("residue(z[k]) <= K_round_rate*L*D^(p+1)/k^gamma", _MONOTONE),
    # At the end of a restart.
    "anchored-restart": _of_rounds(
        "norm(z[k] - star)^(p+1) <= R^(p+1)/2", (*_MONOTONE, *_RESTARTED)
    ),
    "anchored-restart-count": _of_steps(
        "k <= K_restart_cost*(L/mu)^(1/gamma) + K_start", (*_SMOOTH, *_RESTARTED)
    ),
}
