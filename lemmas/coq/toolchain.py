"""Running Coq's programs on a folder of sources."""

import shutil
import subprocess
from pathlib import Path

from instances.errors import InputError

LIBRARY = "Perseus"
_SECONDS = 900  # for one program, so that a tactic that loops cannot hang an audit


class CoqFailure(Exception):
    """Coq did not confirm the theorems. The message says which file or theorem, and why."""


def require_coqc() -> None:
    if shutil.which("coqc") is None:
        raise InputError(
            "checking in Coq needs coqc on the PATH; install Coq 8.16, "
            "on Debian 12 with `sudo apt-get install coq`"
        )


def compile_file(folder: Path, name: str) -> str:
    """Compile one file of the folder, and return what it printed."""
    return _run(folder, "coqc", "-q", "-noglob", name)


def compile_all(folder: Path) -> None:
    names = sorted(path.name for path in folder.glob("*.v"))
    for name in _run(folder, "coqdep", "-sort", *names).split():
        compile_file(folder, name)


def recheck_all(folder: Path) -> None:
    """Have coqchk, which runs no tactic, check each compiled file. It trusts Coq's own library."""
    modules = [f"{LIBRARY}.{path.stem}" for path in sorted(folder.glob("*.v"))]
    _run(folder, "coqchk", "-silent", *(word for name in modules for word in ("-norec", name)))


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
