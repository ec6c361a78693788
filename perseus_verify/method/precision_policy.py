"""Old names, until their users have moved."""

from perseus_verify.driver.loop import DEFAULT_MAX_DIGITS

__all__ = ["DEFAULT_MAX_DIGITS"]
