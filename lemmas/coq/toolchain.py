"""Running Coq's programs on a folder of sources."""

import re
import shutil
import subprocess
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from graphlib import CycleError, TopologicalSorter
from itertools import chain
from pathlib import Path

from instances.errors import InputError
from instances.workers import worker_count

LIBRARY = "Perseus"
_SECONDS = 900  # for one program, so that a tactic that loops cannot hang an audit
_MOST_AT_ONCE = 4  # each coqc takes about half a gigabyte


class CoqFailure(Exception):
    """Coq did not confirm the theorems. The message says which file or theorem, and why."""


def require_coqc() -> None:
    if shutil.which("coqc") is None:
        raise InputError(
            "checking in Coq needs coqc on the PATH; install Coq 8.16, "
            "on Debian 12 with `sudo apt-get install coq`"
        )


def coq_workers() -> int:
    return min(worker_count(), _MOST_AT_ONCE)


def compile_file(folder: Path, name: str) -> str:
    """Compile one file of the folder, and return what it printed."""
    return _run(folder, "coqc", "-q", "-noglob", "-w", "none", name)


def requirements(folder: Path) -> dict[str, list[str]]:
    """For each file of the folder, those that it requires."""
    rules = _run(folder, "coqdep", *sorted(path.name for path in folder.glob("*.v")))
    return {
        f"{name}.v": [f"{each}.v" for each in re.findall(r"(\w+)\.vo\b", required)]
        for name, required in re.findall(r"^(?:\./)?(\w+)\.vo .*?:(.*)$", rules, re.MULTILINE)
    }


def compile_all(folder: Path) -> None:
    order = TopologicalSorter(requirements(folder))
    try:
        order.prepare()
    except CycleError as cycle:
        raise CoqFailure(f"these files require each other: {', '.join(cycle.args[1])}") from None
    pool = ThreadPoolExecutor(coq_workers())
    running: dict[Future[str], str] = {}
    try:
        while order.is_active():
            running |= {pool.submit(compile_file, folder, name): name for name in order.get_ready()}
            for finished in wait(running, return_when=FIRST_COMPLETED).done:
                finished.result()
                order.done(running.pop(finished))
    finally:
        pool.shutdown(cancel_futures=True)


def recheck_all(folder: Path) -> None:
    """Have coqchk, which runs no tactic, check each compiled file. It trusts Coq's own library."""
    options = [("-norec", f"{LIBRARY}.{path.stem}") for path in sorted(folder.glob("*.v"))]
    shares = (chain(*options[n :: coq_workers()]) for n in range(min(coq_workers(), len(options))))
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda share: _run(folder, "coqchk", "-silent", *share), shares))


def _run(folder: Path, program: str, *arguments: str) -> str:
    try:
        done = subprocess.run(
            [program, "-Q", ".", LIBRARY, *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise CoqFailure(f"{program} took over {_SECONDS} seconds on {arguments[-1]}") from None
    except OSError as error:
        raise CoqFailure(f"{program} could not be run: {error.strerror}") from None
    if done.returncode:
        said = " ".join(done.stderr.split())[-1000:] or f"exit status {done.returncode}"
        raise CoqFailure(f"{program} failed: {said}")
    return done.stdout
