"""The real sources are built once, even under xdist. Tests then change a copy."""

import fcntl
import os
import pickle
import shutil

import pytest

from lemmas.coq.sources import THEORIES
from lemmas.coq.verification import verify_folder


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The compiled folder, and each claim's theorems."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent
    folder, result = shared / "theories", shared / "theorems.pickle"
    with (shared / "theories.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not result.exists():
            shutil.copytree(THEORIES, folder, dirs_exist_ok=True)
            result.write_bytes(pickle.dumps(verify_folder(folder)))
    return folder, pickle.loads(result.read_bytes())


@pytest.fixture
def compiled(built, tmp_path):
    return shutil.copytree(built[0], tmp_path / "copy", ignore=shutil.ignore_patterns("Check*"))
