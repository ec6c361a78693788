"""The registry of methods. Each is a `driver.interface.Runnable` in a file of this folder."""

from importlib import import_module
from typing import TYPE_CHECKING

from instances.errors import field

if TYPE_CHECKING:
    from perseus_verify.driver.interface import Runnable

# A method's name, which is also that of its file, and its class. A file loads on first use.
METHODS = {
    "perseus": "Method",
    "anchored": "Anchored",
}


def method_named(name: object) -> "type[Runnable]":
    from instances.reading.tables import choice

    with field("method"):
        name = choice(name, METHODS)
    kind: type[Runnable] = getattr(import_module(f"{__name__}.{name}"), METHODS[name])
    return kind
