"""The methods whose traces can be checked. A trace names its own under the key `method`."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from instances.errors import InputError, field
from instances.reading.files import read_document
from instances.reading.tables import Table, choice
from lemmas.certify import trace as perseus
from lemmas.certify.anchored.checker import CLAIMS, check_anchored
from lemmas.certify.anchored.trace import NAME, AnchoredTrace, read_anchored_trace
from lemmas.certify.checker import RUN_CLAIMS, check_trace
from lemmas.certify.premises import Locator
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace, TraceLike


@dataclass(frozen=True)
class CheckedMethod:
    name: str
    kind: type[Trace]
    read: Callable[[Any], Trace]
    check: Callable[[Any, Locator | None, bool], Report]  # a trace of its kind, locate, curves
    claims: tuple[str, ...]


def _read_perseus(document: Any) -> Trace:
    rest = {key: value for key, value in document.items() if str(key).strip().lower() != "method"}
    return perseus.load_trace(rest)


# The first is the default.
METHODS = (
    CheckedMethod(
        "perseus",
        Trace,
        _read_perseus,
        lambda trace, locate, curves: check_trace(trace, locate=locate, curves=curves),
        RUN_CLAIMS,
    ),
    CheckedMethod(
        NAME,
        AnchoredTrace,
        read_anchored_trace,
        lambda trace, _, curves: check_anchored(trace, curves),
        CLAIMS,
    ),
)


def method_of(trace: Trace) -> CheckedMethod:
    return next(method for method in METHODS if type(trace) is method.kind)


def load_trace(trace: TraceLike) -> Trace:
    """A trace of any method, from a JSON file or from a dict of a file's shape."""
    if isinstance(trace, Mapping):
        return _read(trace)
    if not isinstance(trace, str | os.PathLike):
        return perseus.load_trace(trace)
    with field(str(trace)):
        return _read(read_document(trace))


def _read(document: object) -> Trace:
    head = Table(document, ("format", "method", "anchor"), others=True)
    # A later format may know more methods, and then the advice is to upgrade.
    head.get("format", perseus.read_format)
    named = {method.name: method for method in METHODS}
    name = head.get("method", lambda name: choice(name, named))
    if not name and "anchor" in head:
        raise InputError('method is missing; a trace with an anchor needs "method": "anchored"')
    return named[name or METHODS[0].name].read(document)


def certify(trace: Trace, locate: Locator | None = None, curves: bool = False) -> Report:
    """The report of the checker for the trace's own method."""
    return method_of(trace).check(trace, locate, curves)
