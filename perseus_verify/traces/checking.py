"""Old names, until their users have moved."""

from perseus_verify.checking import check, examine, locate

__all__ = ["check", "examine", "locate"]
