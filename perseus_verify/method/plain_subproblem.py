"""Old names, until their users have moved."""

from perseus_verify.algorithm.newton import SolverFailure

__all__ = ["SolverFailure"]
