"""The time of `check` over that of an earlier commit: python -m benchmarks.release COMMIT

The earlier version writes the traces. Each version then reads and checks them in a process of its
own, and the two take turns.
"""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from benchmarks.timing import over, row, show

_ROOT = Path(__file__).parent.parent
_RUNS = {
    "Perseus, cubic_game, p = 2, T = 300": "run('cubic_game', 2, 300)",
    "Perseus, disc_affine, p = 1, T = 300": "run('disc_affine', 1, 300)",
    "Perseus, river_basin, p = 2, T = 50": "run('river_basin', 2, 50)",
    "Perseus, braess, p = 3, T = 10": "run('braess', 3, 10)",
    "Perseus, dense, d = 30, p = 2, T = 50": "run(dense_cubic(30), 2, 50)",
    "anchored, cubic_game, p = 2, T = 100": "run('cubic_game', 2, 100, method=Anchored())",
}
_WORKER = """
import sys, time
from benchmarks.problems import dense_cubic
from perseus_verify import Anchored, check, run
for line in sys.stdin:
    began = time.process_time()
    exec(line)
    print(time.process_time() - began, flush=True)
"""


class _Version:
    def __init__(self, folder: Path) -> None:
        cached = {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
        self._folder, self._environment = folder, os.environ | cached
        self._process = subprocess.Popen(
            [sys.executable, "-c", _WORKER],
            cwd=folder,
            env=self._environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def command(self, path: str) -> float:
        command, before = [sys.executable, "-m", "perseus_verify", "check", path], os.times()
        subprocess.run(
            command, cwd=self._folder, env=self._environment, capture_output=True, check=True
        )
        return sum(os.times()[2:4]) - sum(before[2:4])

    def seconds(self, statement: str) -> float:
        assert self._process.stdin
        assert self._process.stdout
        print(statement, file=self._process.stdin, flush=True)
        return float(self._process.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    command = ["git", "archive", parser.parse_args().commit]
    archive = subprocess.run(command, cwd=_ROOT, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        now, then, path = _Version(_ROOT), _Version(Path(folder)), str(Path(folder) / "trace.json")
        row("check, now over then", "median", "range", "target")
        for name, making in _RUNS.items():
            then.seconds(f"{making}.trace.save({path!r})")
            checking = f"assert check({path!r}).ok"
            # The first turn pays for imports.
            _, *turns = [(now.seconds(checking), then.seconds(checking)) for _ in range(16)]
            show(name, over(*zip(*turns, strict=True)), most=1)
            _, *turns = [(now.command(path), then.command(path)) for _ in range(6)]
            show("  the same, as a command", over(*zip(*turns, strict=True)), most=1)


if __name__ == "__main__":
    main()
