"""The kinds of trace, each with its reader and its theory. The key `method` names a trace's own."""

from collections.abc import Callable
from typing import Any, NamedTuple

from instances.errors import InputError
from instances.reading.tables import Table, choice
from lemmas.certify import trace as perseus
from lemmas.certify.anchored.theory import AnchoredTheory
from lemmas.certify.anchored.trace import NAME, AnchoredTrace, read_anchored_trace
from lemmas.certify.checker import TheoryOf, check_with
from lemmas.certify.perseus.theory import RUN_CLAIMS, Perseus
from lemmas.certify.premises import Locator
from lemmas.certify.recorded.formulas import TABLES
from lemmas.certify.recorded.theory import RecordedTheory
from lemmas.certify.recorded.trace import RecordedTrace, read_recorded_trace
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace, TraceLike
from lemmas.claims import anchored


class CheckedMethod(NamedTuple):
    name: str
    kind: type[Trace]
    read: Callable[[Any], Trace]
    theory: TheoryOf
    claims: tuple[str, ...]


def _read_perseus(document: Any) -> Trace:
    rest = {key: value for key, value in document.items() if str(key).strip().lower() != "method"}
    return perseus.load_trace(rest)


# The first is the default.
METHODS = (
    CheckedMethod("perseus", Trace, _read_perseus, Perseus, RUN_CLAIMS),
    CheckedMethod(NAME, AnchoredTrace, read_anchored_trace, AnchoredTheory, tuple(anchored.CLAIMS)),
)
# Any other method brings its rules and claims along in its trace.
RECORDED = CheckedMethod("recorded", RecordedTrace, read_recorded_trace, RecordedTheory, ())


def method_of(trace: Trace) -> CheckedMethod:
    return next(method for method in (*METHODS, RECORDED) if type(trace) is method.kind)


def load_trace(trace: TraceLike) -> Trace:
    """A trace of any method, from a JSON file or from a dict of a file's shape."""
    return perseus.load_trace(trace, _read)


def _read(document: object) -> Trace:
    head = Table(document, ("format", "method", "anchor", *TABLES), others=True)
    # A later format may know more methods, and then the advice is to upgrade.
    head.get("format", perseus.read_format)
    if any(key in head for key in TABLES):
        return RECORDED.read(document)
    named = {method.name: method for method in METHODS}
    name = head.get("method", lambda name: choice(name, named))
    if not name and "anchor" in head:
        raise InputError('method is missing; a trace with an anchor needs "method": "anchored"')
    return named[name or METHODS[0].name].read(document)


def certify(trace: Trace, locate: Locator | None = None, curves: bool = False) -> Report:
    return check_with(method_of(trace).theory, trace, locate, curves)
