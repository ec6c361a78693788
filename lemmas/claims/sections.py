"""What the paper says beside its theorems: the length of a restart, and Section 3.1's model."""

from functools import partial

from lemmas.claims.perseus import LANGUAGE as _OF_RUNS
from lemmas.claims.stated import Statement
from lemmas.terms.meaning import Language

LANGUAGE = Language(
    {**_OF_RUNS.constants, "K_curvature": "number"}, _OF_RUNS.recorded, _OF_RUNS.let
)
_stated = partial(Statement, LANGUAGE)

# A restart has the least k that meets this: in the proof of Theorem 3.2, and in Algorithm 2.
LONG_ENOUGH = _stated("(K_restart*L/mu)^(2/(p+1)) <= k")
PRINTED_LENGTH = _stated("(K_restart*L*D^(p-1)/mu)^(2/(p+1)) <= k")

# Here x[1] and x[2] are any two points of X, and v[1] = v[2].
_RISE = "dot(model[1] - model[2], x[1] - x[2])"
_PREMISES = ("smoothness", "monotonicity")
MODEL_MONOTONE = _stated(f"0 <= {_RISE}", _PREMISES)
# This repairs the paper's claim. K_curvature is `constants.MODEL_CURVATURE`.
MODEL_CURVATURE = _stated(
    f"K_curvature*dot(stiffness[1]*h[1] - stiffness[2]*h[2], x[1] - x[2]) <= {_RISE}", _PREMISES
)
