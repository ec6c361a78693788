"""Old names, until their users have moved."""

from perseus_verify.subproblem.newton import solution as exact

__all__ = ["exact"]
