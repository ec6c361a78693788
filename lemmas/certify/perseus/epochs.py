"""The stretches of a trace between its restarts, held against the lengths that they should have."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from flint import fmpq

from instances.arithmetic.numerals import counted
from lemmas.certify.restart import printed_lengths, proof_length
from lemmas.certify.trace import Step, Trace
from lemmas.claims.constants import Constants


def _epochs(trace: Trace) -> Iterator[tuple[int, Sequence[Step], bool]]:
    """For each: the steps before it, its own steps that have a λ, and if a restart follows."""
    cuts = {0, len(trace.steps), *(k for k, step in enumerate(trace.steps) if step.restart)}
    for first, end in pairwise(sorted(cuts)):
        steps = [step for step in trace.steps[first:end] if step.weight is not None]
        yield first, steps, end < len(trace.steps)


def schedule_mismatch(trace: Trace) -> str | None:
    """Where the restarts do not come as often as the trace says."""
    if not (trace.restart and (length := trace.restart.length)):
        return None
    for before, steps, cut in _epochs(trace):
        if len(steps) > length or (cut and len(steps) < length):
            step = before + min(len(steps), length + 1)
            return f"at step {step}, the restarts do not come every {length} steps as stated"
    return None


def _finished(trace: Trace) -> list[tuple[int, fmpq]]:
    """The length and the κ = L/μ of each finished restart. There are none without a μ."""
    restart = trace.restart
    if not (restart and restart.mu):
        return []
    found = {
        (len(steps), max(step.lipschitz or trace.lipschitz for step in steps) / restart.mu)
        for _, steps, cut in _epochs(trace)
        if steps and (cut or len(steps) == restart.length)
    }
    return sorted(found)


def shorter_than_proved(trace: Trace, constants: Constants) -> str | None:
    """Where a restart is shorter than the proof of Theorem 3.2 needs."""
    for length, kappa in _finished(trace):
        if length < (needed := proof_length(constants, trace.order, kappa)):
            return f"a restart has {counted(length, 'step')}, and the proof's T_inner is {needed}"
    return None


def may_have_printed_length(trace: Trace) -> bool:
    """Whether this may be Algorithm 2 exactly as printed, for all that is known of D."""
    X, finished = trace.problem.X, _finished(trace)
    if not (trace.is_paper and trace.restart and trace.restart.kind == "uniform" and finished):
        return False
    return all(length in printed_lengths(X, trace.order, kappa) for length, kappa in finished)


def printed_length_in_doubt(trace: Trace) -> str | None:
    for _, kappa in _finished(trace):
        lengths = printed_lengths(trace.problem.X, trace.order, kappa)
        if lengths[0] != lengths[-1]:
            return (
                "the set's diameter is known only within an interval, which leaves the printed "
                f"T_inner between {lengths[0]:,} and {lengths[-1]:,}"
            )
    return None
