"""Old names, until their users have moved."""

from perseus_verify.methods.anchored import Anchored

__all__ = ["Anchored"]
