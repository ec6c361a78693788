"""The tightest run on record for each claim and order. A witness is certified anew on each use."""

from pathlib import Path

from flint import fmpq

from instances.arithmetic.reals import Real, power
from lemmas.certify.perseus.theory import check_trace
from lemmas.certify.premises import Facts
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace, load_trace
from lemmas.certify.verdict import ClaimResult

FOLDER = Path(__file__).parent / "witness_traces"


def bounds_a_constant(trace: Trace) -> bool:
    """Premises that hold only along the run say nothing of a theorem that asks for them on X."""
    facts, restart = Facts(trace, None), trace.restart
    if restart and restart.mu:
        monotone = facts.growth(restart.mu, restart.growth_order(trace.order), monotone=True)
    else:
        monotone = facts.monotone
    return facts.smooth == monotone == "proved"


def _stored(name: str, order: int, everywhere: bool) -> tuple[Trace, Report] | None:
    path = FOLDER / f"{name}-p{order}.json"
    if not path.exists():
        return None
    trace = load_trace(path)
    report = check_trace(trace)
    if report.failures or not report.legal or trace.order != order or not trace.is_paper:
        raise ValueError(f"{path.name} is not a certified run of the paper's method of that order")
    if everywhere and not bounds_a_constant(trace):
        raise ValueError(f"the premises of {path.name} are not proved on all of X")
    return trace, report


def witness(claim: str, order: int, everywhere: bool = False) -> ClaimResult | None:
    """The checker's result on the stored run, if there is one. It rests on nothing assumed."""
    found = _stored(claim, order, everywhere or claim == "gap-rate")
    return found and found[1].claims[claim]


def failed_restart_constant(trace: Trace, report: Report) -> Real | None:
    """If one restart of T steps fails to contract, T_inner's constant exceeds T^((p+1)/2)/κ."""
    restart, T = trace.restart, len(trace.steps)
    if not (restart and restart.mu and restart.length == T):
        return None
    if report.claims["restart-contraction"].inequality != "violated":
        return None
    return power(fmpq(T), fmpq(trace.order + 1, 2)) * restart.mu / trace.lipschitz_range[1]


def restart_witness(order: int) -> Real | None:
    found = _stored("short-restart", order, everywhere=True)
    return found and failed_restart_constant(*found)
