"""The language of `lemmas.claims.terms`, under the name that users' proofs use."""

from lemmas.claims.terms import (
    Dot,
    Norm,
    Refused,
    any_positive,
    high_order,
    k,
    n,
    points,
    squared,
    total,
    vectors,
)

__all__ = [
    "Dot",
    "Norm",
    "Refused",
    "any_positive",
    "high_order",
    "k",
    "n",
    "points",
    "squared",
    "total",
    "vectors",
]
