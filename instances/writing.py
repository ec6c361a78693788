"""Writing files so that nothing is lost."""

import json
import os
import secrets
import shutil
from itertools import chain, count
from pathlib import Path

from instances.errors import InputError

PathLike = str | os.PathLike[str]


def _scratch_beside(target: Path) -> Path:
    return target.with_name(f".{secrets.token_hex(8)}.part")


def _is_stream(path: PathLike) -> bool:
    """A pipe or a device, which must be written to and never replaced."""
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


def require_writable(path: PathLike) -> None:
    """Fail now, before long work, if `write_atomically` would fail later."""
    try:
        target = Path(path).resolve()
        if target.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only")
        if not _is_stream(path):
            scratch = _scratch_beside(target)
            scratch.touch(exist_ok=False)
            scratch.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def require_different(*paths: PathLike | None) -> None:
    """Refuse to write one of a command's files over another. Inputs come first."""
    seen: set[str] = set()
    for path in filter(None, paths):
        if (real := os.path.realpath(path)) in seen and not _is_stream(path):
            raise InputError(f"{path}: this command already uses that file; choose another name")
        seen.add(real)


def unused_path(name: str) -> Path:
    """The name, with a number added if a file has it already."""
    path = Path(name)
    numbered = (path.with_stem(f"{path.stem}-{n}") for n in count(2))
    return next(choice for choice in chain([path], numbered) if not choice.exists())


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file in one move, so that a crash leaves the old content or the new."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        scratch = _scratch_beside(target)
        try:
            with open(scratch, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def write_json(path: PathLike, document: dict[str, object]) -> None:
    """One line for each key, and for each table in a list, which keeps traces easy to diff."""

    def text(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    lines = (f" {json.dumps(key)}: {text(value)}" for key, value in document.items())
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")
