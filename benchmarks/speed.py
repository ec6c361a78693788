"""The speed targets, as ratios measured in one run: python -m benchmarks.speed"""

import argparse
import subprocess
import sys
import time

from benchmarks import lemmas, sizes, steps
from benchmarks.timing import Timer, row


def _start_up(timer: Timer) -> None:
    command = [sys.executable, "-X", "importtime", "-m", "perseus_verify", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    heavy = [name for name in ("sympy", "scipy", "matplotlib") if f" {name}\n" in log]
    row("SymPy, SciPy or Matplotlib loaded by --help", ", ".join(heavy) or "none", "", "none")


PARTS = {
    "steps": steps.measure,
    "horizon": sizes.measure_horizon,
    "size": sizes.measure,
    "lemmas": lemmas.measure,
    "start-up": _start_up,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, help="measure one part")
    parser.add_argument("--cpu-time", action="store_true", help="steadier on a busy machine")
    options = parser.parse_args()
    timer = Timer(time.process_time if options.cpu_time else time.perf_counter)
    row("measure", "median", "range", "target")
    for name, measure in PARTS.items():
        if options.only in (None, name):
            measure(timer)


if __name__ == "__main__":
    main()
