"""Old names, until their users have moved."""

from perseus_verify.methods.perseus import start
from perseus_verify.running import run

__all__ = ["run", "start"]
