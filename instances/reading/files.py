"""Reading TOML and JSON with exact numbers."""

import codecs
import json
import os
import re
import tomllib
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
        text = data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 or UTF-16 text; save it as UTF-8") from None
    return text if text.isascii() else _ODD_SPACE.sub(lambda match: match[1] or " ", text)


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {quoted(key)} appears twice")
        table[key] = value
    return table


def read_document(path: PathLike) -> object:
    """The content of a TOML or JSON file. Decimals stay text, so that none becomes a float."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES:,} bytes")
    text = ""
    try:
        return _document(text := _decoded(data), Path(path).suffix.lower())
    except (ValueError, RecursionError) as error:
        from instances.reading.advice import file_fault

        raise file_fault(error, text, Path(path)) from None


def _document(text: str, suffix: str) -> object:
    if not text.strip():
        raise InputError("the file is empty")
    if text.lstrip().startswith("{") or suffix == ".json":
        return json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique_keys
        )
    return tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
