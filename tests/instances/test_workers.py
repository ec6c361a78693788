import os

import pytest

from instances.workers import worker_count


@pytest.mark.parametrize(("limit", "count"), [("", 3), ("many", 3), ("5", 5), ("1", 1), ("0", 1)])
def test_the_count_follows_xdists_variable_and_then_the_affinity(limit, count, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: {0, 5, 9}, raising=False)
    monkeypatch.setenv("PYTEST_XDIST_AUTO_NUM_WORKERS", limit)
    assert worker_count() == count
