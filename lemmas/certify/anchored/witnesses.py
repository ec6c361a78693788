"""The tightest anchored run on record for each claim and order, certified anew on each use."""

from pathlib import Path

from instances.reading.files import read_document
from lemmas.certify.anchored.trace import read_anchored_trace
from lemmas.certify.methods import certify
from lemmas.certify.verdict import ClaimResult


def witness_path(claim: str, order: int) -> Path:
    return Path(__file__).parent / "witness_traces" / f"{claim}-p{order}.json"


def witness(claim: str, order: int) -> ClaimResult | None:
    """The checker's result on the stored run, if there is one. It rests on nothing assumed."""
    if not (path := witness_path(claim, order)).exists():
        return None
    trace = read_anchored_trace(read_document(path))
    report = certify(trace)
    if not report.ok or report.assumed or trace.order != order:
        raise ValueError(f"{path.name} is not a certified anchored run of that order")
    return report.claims[claim]
