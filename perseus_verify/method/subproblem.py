"""Old names, until their users have moved."""

from perseus_verify.subproblem.solvers import Subproblem

__all__ = ["Subproblem"]
