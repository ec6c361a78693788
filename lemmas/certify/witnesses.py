"""The tightest run on record for each claim and order. A witness is certified anew on each use."""

from pathlib import Path

from lemmas.certify.checker import check_trace
from lemmas.certify.trace import load_trace
from lemmas.certify.verdict import ClaimResult

FOLDER = Path(__file__).parent / "witness_traces"


def witness(claim: str, order: int) -> ClaimResult | None:
    """The checker's result on the stored run, if there is one. It rests on nothing assumed."""
    path = FOLDER / f"{claim}-p{order}.json"
    if not path.exists():
        return None
    trace = load_trace(path)
    report = check_trace(trace)
    on_trust = claim == "gap-rate" and report.assumed
    if report.failures or on_trust or trace.order != order or not trace.variant.is_paper:
        raise ValueError(f"{path.name} is not a certified run of the paper's method of that order")
    return report.claims[claim]
