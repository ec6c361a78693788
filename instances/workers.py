"""How many processes to start when the user has not said."""

import os
from contextlib import suppress

_LIMIT = "PYTEST_XDIST_AUTO_NUM_WORKERS"


def worker_count() -> int:
    """The limit in pytest-xdist's variable, or else the cores that this process may run on."""
    with suppress(ValueError):  # xdist too passes over a value that is no number
        return max(1, int(os.environ.get(_LIMIT, "")))
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
