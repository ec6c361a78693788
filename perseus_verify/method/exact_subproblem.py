"""Old names, until their users have moved."""

from perseus_verify.subproblem.exact import Center, ExactSubproblem

__all__ = ["Center", "ExactSubproblem"]
