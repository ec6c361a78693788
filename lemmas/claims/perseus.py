"""The rules of Algorithm 1 and the claims about it, each written once.

Step k goes from the centre v[k] to x[k], has the weight lam[k], and uses the constant Lk[k].
A restart begins anew, with its own x0 and with k = 1. Each K_name is that field of
`constants.Constants`. The three K_error are 0 unless a contract states a Jacobian error.
"""

from dataclasses import fields, replace
from functools import partial

from lemmas.claims.constants import Constants
from lemmas.claims.stated import Statement
from lemmas.terms.meaning import Language

_NUMBERS = (
    *("p", "D", "mu"),
    *("M", "delta", "a_low", "a_high"),  # of a variant
    *("c", "a", "e"),  # of a contract
    *("K_accuracy", "K_order"),  # of `local-order`
    *(f"K_{part.name}" for part in fields(Constants)),
)

LANGUAGE = Language(
    constants={**dict.fromkeys(_NUMBERS, "number"), "x0": "vector", "star": "vector"},
    recorded={"x": "vector", "v": "vector", "lam": "number", "Lk": "number"},
    let={
        "h": "x[k] - v[k]",
        "r": "norm(h)",
        "expansion": "taylor(v[k], x[k])",
        "stiffness": "Lk[k]/p! * r^(p-1)",
        "model": "expansion + M*p*stiffness*h",
        "s": "-sum(lam[j]*F(x[j]) for j in range(1, k + 1))",
        "peak": "project(x0 + s)",  # v[k+1], under the dual update
        "E": "sup(dot(s, u - x0) - norm(u - x0)^2/2)",
        "progress": "sum(lam[j]*dot(F(x[j]), x[j] - x0) for j in range(1, k + 1))",
        "squares": "sum(r[j]^2 for j in range(1, k + 1))",
        "weights": "sum(lam[j] for j in range(1, k + 1))",
        "mean": "average(x, lam, k)",
        "res": "residue(x[k])",
        "gain": "norm(v[k+1] - v[k])^2/2 - lam[k]*dot(F(x[k]), x[k] - v[k+1])",
        "gains": "sum(gain[j] for j in range(1, k + 1))",
        "size": "lam[k]*(stiffness + e)",
        "L": "max(Lk[j] for j in range(1, k + 1))",
        "R": "norm(x0 - star)",
    },
)
_stated = partial(Statement, LANGUAGE)

# Steps 3 and 4 of Algorithm 1. Each x[k] must also lie in X.
SUBPROBLEM = _stated("dot(model, x[k] - u) <= delta*stiffness*r^2")
WINDOW = _stated("a_low <= lam[k]*stiffness <= a_high")
# A contract stands in place of those two.
CONTRACT_DESCENT = _stated("c*squares <= gains")
CONTRACT_STEP = _stated("a <= size")
RULES = {
    "subproblem": SUBPROBLEM,
    "window": WINDOW,
    "descent": CONTRACT_DESCENT,
    "step": CONTRACT_STEP,
}

# What the proofs use of smoothness, and what Theorem 3.7 asks of a contract's shortest step.
FITS = _stated("norm(F(x[k]) - expansion) <= Lk[k]/p! * r^p")
LOSES_NOTHING = _stated("lam[k]*dot(F(x[k]), x[k] - u) <= norm(u - v[k])^2/2")

_SMOOTH = ("smoothness",)
_MINTY = (*_SMOOTH, "Minty")
# At the end of a restart that is as long as the proof of Theorem 3.2 needs.
_HALVES = "norm(mean - star)^(p+1) <= K_contraction*R^(p+1) + K_error_gap*R^2/(mu*k)"
# After one step.
_APPROACHES = "norm(x[1] - star) <= sqrt(K_local*L/mu*R^(p+1) + K_error_gap*R^2/mu)"

CLAIMS = {
    "taylor-remainder": _stated("norm(F(x[k]) - expansion) <= K_remainder*Lk[k]*r^p", _SMOOTH),
    "descent": _stated("K_descent*squares <= -(progress + E)", _SMOOTH),
    "regret": _stated(
        "sum(lam[j]*dot(F(x[j]), x[j] - u) for j in range(1, k + 1)) <= K_regret*norm(u - x0)^2",
        _SMOOTH,
    ),
    "step-sum": _stated("squares <= K_step_sum*R^2", _MINTY),
    "lambda-sum": _stated(
        "1/weights <= L*R^(p-1)/(K_lambda_sum*k^((p+1)/2)) + K_error_lambda/k", _MINTY
    ),
    "gap-rate": _stated(
        "gap(mean) <= K_gap*L*D^(p+1)/k^((p+1)/2) + K_error_gap*D^2/k", (*_SMOOTH, "monotonicity")
    ),
    "restart-contraction": _stated(_HALVES, (*_SMOOTH, "uniform monotonicity")),
    "local-rate": _stated(_APPROACHES, (*_SMOOTH, "strong monotonicity")),
    "residue-rate": _stated(
        "best(res, r, k) <= K_residue*L*D^(p+1)/k^(p/2) + K_error_residue*D^2/k^(1/2)", _MINTY
    ),
    "minty-restart": _stated(_HALVES, (*_SMOOTH, "uniform Minty")),
    "minty-local": _stated(_APPROACHES, (*_SMOOTH, "strong Minty")),
}

# Algorithm 2 as printed: the same halving, at the end of a restart of the printed length.
RESTART_LENGTH = replace(CLAIMS["restart-contraction"], to_accuse=("μ and L on all of X",))

# Beyond Theorem 3.5, for the paper's parameters: a first step this accurate has order p.
ACCURATE = _stated("dot(model, x[k] - u) <= K_accuracy*L*L/mu*r^(2*p)")
LOCAL_ORDER = _stated(
    "norm(x[1] - star) <= K_order*L/mu*R^p", (*_SMOOTH, "strong monotonicity", "accuracy")
)
