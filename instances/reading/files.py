"""Reading TOML and JSON with exact numbers, and writing files so that nothing is lost."""

import codecs
import json
import os
import re
import secrets
import shutil
import tomllib
from itertools import chain, count
from pathlib import Path

from instances.errors import MAX_FILE_BYTES, InputError, quoted

PathLike = str | os.PathLike[str]

# UTF-32's mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A string or a comment, which stays as it is, or else a space that TOML and JSON do not know.
_ODD_SPACE = re.compile(
    r"""("{3}(?:\\.|[^\\])*?"{3}|'{3}.*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*)"""
    r"|[\u00a0\u2000-\u200b\u202f\u205f\u3000\ufeff]",
    re.DOTALL,
)


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 or UTF-16 text; save it as UTF-8") from None


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {quoted(key)} appears twice")
        table[key] = value
    return table


def _culprit(text: str, message: str) -> str:
    """The line that a TOML error is about, with invisible characters spelled out."""
    if not (place := re.search(r"at line (\d+)", message)):
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip(" ")
    hint = '. Formulas and fractions need straight quotes, as in "1/2"'
    return f", in {quoted(line)}" + (hint if re.search("=.*[-+*/^“”‘’]", line) else "")


def _json_cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if not rest.strip() or error.msg.startswith("Unterminated"):
        return "the file is cut short"
    if rest.startswith(("//", "/*", "#")):
        return "JSON has no comments; delete this one"
    # Python 3.13 points at the comma, and earlier versions at the bracket.
    if re.match(r",\s*[]}]", rest) or (before.endswith(",") and rest[0] in "]}"):
        return "JSON allows no comma before a closing bracket; delete it"
    return f"{error.msg}, found {quoted(rest[:20].splitlines()[0])}"


def read_document(path: PathLike) -> object:
    """The content of a TOML or JSON file. Decimals stay text, so that none becomes a float."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES:,} bytes")
    suffix = Path(path).suffix.lower()
    try:
        return _document(_decoded(data), suffix)
    except InputError:
        from instances.reading.advice import refuse_format

        refuse_format(suffix)
        raise


def _document(text: str, suffix: str) -> object:
    if not text.isascii():
        text = _ODD_SPACE.sub(lambda match: match[1] or " ", text)
    if not text.strip():
        raise InputError("the file is empty")
    if text.lstrip().startswith("```"):
        raise InputError("it starts with a Markdown fence; delete the lines with ```")
    is_json = text.lstrip().startswith("{") or suffix == ".json"
    try:
        if is_json:
            return json.loads(
                text,
                parse_float=str,
                parse_int=str,
                parse_constant=str,
                object_pairs_hook=_unique_keys,
            )
        return tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
    except json.JSONDecodeError as error:
        raise InputError(
            f"not valid JSON at line {error.lineno}, column {error.colno}: {_json_cause(error)}"
        ) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}{_culprit(text, str(error))}") from None
    except RecursionError:
        raise InputError("the file is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("an integer is too long for TOML; put it in quotes") from None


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
