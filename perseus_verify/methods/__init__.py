"""The registry of methods. Each is a `driver.interface.Runnable` in a file of this folder."""

from importlib import import_module
from typing import TYPE_CHECKING

from instances.errors import field

if TYPE_CHECKING:
    from lemmas.certify.trace import Trace
    from perseus_verify.driver.interface import Runnable

# A method's name, which is also that of its file, and its class. A file loads on first use.
METHODS = {
    "perseus": "Method",
    "anchored": "Anchored",
    "damped": "Damped",
    "npe": "NewtonProximalExtragradient",
}


def method_named(name: object) -> "type[Runnable]":
    from instances.reading.tables import choice

    with field("method"):
        name = choice(name, METHODS)
    kind: type[Runnable] = getattr(import_module(f"{__name__}.{name}"), METHODS[name])
    return kind


def method_behind(trace: "Trace") -> "type[Runnable]":
    """The class that can describe and snap a trace. One of format 3 may come from any program."""
    from lemmas.certify.methods import RECORDED, method_of
    from perseus_verify.driver.recording import Recording

    checked = method_of(trace)
    return Recording if checked is RECORDED else method_named(checked.name)
