"""Old names, until their users have moved."""

from perseus_verify.algorithm.anchored import anchored

__all__ = ["anchored"]
