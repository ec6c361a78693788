"""Old names, until their users have moved."""

from perseus_verify.algorithm.arguments import Array, Float
from perseus_verify.algorithm.arguments import norm as length
from perseus_verify.subproblem.arrays import (
    bits_for,
    column,
    column_length,
    exact_array,
    to_array,
    to_balls,
    to_float,
    working_digits,
)

__all__ = [
    "Array",
    "Float",
    "bits_for",
    "column",
    "column_length",
    "exact_array",
    "length",
    "to_array",
    "to_balls",
    "to_float",
    "working_digits",
]
