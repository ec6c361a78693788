"""Old names, until their users have moved."""

from perseus_verify.algorithm.perseus import perseus, perseus_restart

__all__ = ["perseus", "perseus_restart"]
