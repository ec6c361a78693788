"""Old names, until their users have moved."""

from perseus_verify.subproblem.directions import float_projector, float_solver

__all__ = ["float_projector", "float_solver"]
