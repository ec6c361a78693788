"""`check`: the checker, with two untrusted helpers that load only when they are needed.

One guesses x*, and the other moves a floating-point trace. The checker certifies what they return.
"""

from dataclasses import replace
from typing import Protocol, runtime_checkable

from instances.arithmetic.exclusive import exclusive
from instances.arithmetic.numerals import positive
from instances.arithmetic.reals import Point
from instances.errors import field
from lemmas.certify.methods import certify, load_trace
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace, TraceLike


@runtime_checkable
class HasTrace(Protocol):
    """What `run` returns."""

    def attempted(self) -> Trace: ...


def check(trace: HasTrace | TraceLike, *, snap: object = None) -> Report:
    """Certify each step of a run or a trace, and each claim at every prefix.

    With `snap`, each x and λ is first moved to a legal value within that tolerance.
    """
    return examine(trace, snap)[1]


@exclusive()
def examine(
    source: HasTrace | TraceLike, snap: object = None, curves: bool = False
) -> tuple[Trace, Report]:
    """The trace that was checked, which differs from the given one after a snap, and its report."""
    trace = source.attempted() if isinstance(source, HasTrace) else load_trace(source)
    moves = None
    if snap is not None:
        from perseus_verify.methods import method_behind

        with field("snap"):
            tolerance = positive(snap)
        trace, moves = method_behind(trace).snapped(trace, tolerance)
    return trace, replace(certify(trace, locate, curves), snap=moves)


def locate(trace: Trace) -> Point | None:
    from perseus_verify import guesses

    return guesses.locate(trace)
