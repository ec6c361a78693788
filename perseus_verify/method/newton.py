"""Old names, until their users have moved."""

from perseus_verify.subproblem.newton import iterates, solution

__all__ = ["iterates", "solution"]
