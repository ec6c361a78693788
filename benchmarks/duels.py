"""A duel's time and memory for p = 2, each in a process of its own: python -m benchmarks.duels"""

import argparse
import os
import subprocess
import sys
from collections.abc import Iterator

import numpy as np

from benchmarks.timing import row
from lemmas.lower_bound.duels import SETTINGS
from perseus_verify import Case
from perseus_verify.duels.game import most_calls


def dense(case: Case) -> Iterator[dict[str, object]]:
    """The dearest kind of method: it asks for each Jacobian, and leaves no entry of u_k at 0."""
    x, noise = case.x0, np.random.default_rng(0)
    while True:
        x = case.project(x - case.jacobian(x).T @ case.operator(x) + noise.normal(size=len(x)) / 9)
        yield {"x": x}


def measure(method: str, calls: int, setting: str) -> None:
    options = ["--order", "2", "--calls", str(calls), "--setting", setting]
    command = [sys.executable, "-m", "perseus_verify", "duel", method, *options]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0, command
    seconds = usage.ru_utime + usage.ru_stime
    target = "at most 60 s" + ": MISSED" * (seconds > 60) if calls == 200 else ""
    name = f"{method.rpartition(':')[2]}, {setting}, {calls} calls"
    row(name, f"{seconds:.1f} s", f"{usage.ru_maxrss / 1024:,.0f} MB", target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--setting", choices=SETTINGS, default="monotone")
    parser.add_argument("--limit", action="store_true", help="measure the most calls allowed")
    options = parser.parse_args()
    row("duel", "CPU", "peak memory", "target")
    if options.limit:
        measure("benchmarks.duels:dense", most_calls(options.setting, 2), options.setting)
        return
    for method in ("benchmarks.duels:dense", "perseus", "anchored", "damped"):
        for calls in (20, 200):
            measure(method, calls, options.setting)


if __name__ == "__main__":
    main()
