"""How many tests each claim has in the whole suite, whichever of them a run has selected."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pytest

from lemmas.claims.ledger import LEDGER

SUITE = Path(__file__).parent


def claim_of(node: pytest.Item | pytest.Collector) -> str | None:
    marker = node.get_closest_marker("claim")
    return marker.args[0] if marker else None


def _items(collector: pytest.Collector) -> Iterator[pytest.Item]:
    # Calling `collect` passes by the hooks through which node ids and --lf leave tests out.
    for node in collector.collect():
        yield from [node] if isinstance(node, pytest.Item) else _items(node)


def tests_by_claim(session: pytest.Session) -> Counter[str | None]:
    counts: Counter[str | None] = Counter()
    for path in sorted(SUITE.rglob("test_*.py")):
        try:
            counts.update(map(claim_of, _items(pytest.Module.from_parent(session, path=path))))
        except (Exception, pytest.skip.Exception):
            # A file that does not load may hold a test of any claim.
            counts.update(LEDGER.keys())
    return counts
