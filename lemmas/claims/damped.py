"""The rules of the damped method and the claim about it, each written once.

It is the anchored method with one subproblem in each round, for a length T that is known
beforehand. Step k takes the share theta[k] of its greatest weight, and finds a point y[k] of X with
a vector g[k] that stands for F(y[k]) plus a normal vector. x and w are running means of y and g,
and x[T] is the output. Every point of X is within D0 of x0.

DampedStatements.v calls these y, x and D0 by the names x, z and D, and has λ = lam for theta.
The rules are its `tuned`, `weighted` and `accurate`. No rule depends on the value of w[0].
"""

from functools import partial

from lemmas.claims.anchored_constants import DAMPED_RATE, DAMPED_STEP_RATE
from lemmas.claims.stated import Statement
from lemmas.terms.meaning import Language
from lemmas.terms.nodes import Shape

FACTORS = {"K_step_rate": DAMPED_STEP_RATE, "K_rate": DAMPED_RATE}
_CONSTANTS: dict[str, Shape] = {
    **dict.fromkeys(("p", "L", "T", "D0", *FACTORS), "number"),
    "x0": "vector",
}
RECORDS: dict[str, Shape] = {**dict.fromkeys(("x", "y", "g", "w"), "vector"), "theta": "number"}
LET = {
    "sigma": "1/sqrt(p)",
    "first": "p^p*sqrt(T)^(p-1)/(2*K_step_rate*L*D0^(p-1))",
    # After k steps the anchor x0 has the share 1/b, and the next weight is at most cap.
    "b": "1 + sum(theta[j] for j in range(1, k + 1))/p",
    "cap": "first*b^(p-1)",
    "lam": "theta[k]*cap[k-1]",
    # The weights in units of `first`, which keeps `share` rational.
    "total": "sum(theta[j]*b[j-1]^(p-1) for j in range(1, k + 1))",
    "share": "theta[k]*b[k-1]^p/total",
    "guess": "x[k-1] + (x0 - x[k-1] - first*total[k-1]*w[k-1])/b[k-1]",
    "drift": "(1 - 1/b[k-1])*w[k-1]",
    "r": "norm(y[k] - guess)",
    "strain": "lam*L*r^(p-1)/factorial(p)",
    "error": "lam*(g[k] - drift) + y[k] - guess",
}
LANGUAGE = Language(_CONSTANTS, RECORDS, LET)
_stated = partial(Statement, LANGUAGE)

RULES = {
    "reach": _stated("norm(u - x0)^2 <= D0^2"),
    "feasible": _stated("distance(y[k]) <= 0"),
    "weight": _stated("0 <= theta[k] <= 1"),
    # A step has its greatest weight, unless it is long.
    "damping": _stated("(1 - theta[k])*(sigma - strain) <= 0"),
    "accurate": _stated("norm(error)^2 + 4*lam*sup(dot(F(y[k]) - g[k], y[k] - u)) <= sigma^2*r^2"),
    "mean-x": _stated("x[k] == x[k-1] + share*(y[k] - x[k-1])"),
    "mean-w": _stated("w[k] == w[k-1] + share*(g[k] - w[k-1])"),
}

# At k = T, when 2T calls have been made. Smoothness is needed only for a legal step to exist.
CLAIMS = {
    "damped-rate": _stated("gap(x[k]) <= K_rate*L*D0^(p+1)/(2*T)^((3*p-1)/2)", ("monotonicity",))
}
