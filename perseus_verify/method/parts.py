"""Old names, until their users have moved."""

from perseus_verify.driver.interface import Interrupted, Run
from perseus_verify.methods.perseus import Method

__all__ = ["Interrupted", "Method", "Run"]
