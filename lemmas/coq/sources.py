"""What the Coq sources say, read as text. Coq itself then confirms the names found here."""

import re
from dataclasses import dataclass
from pathlib import Path

from lemmas.coq.toolchain import LIBRARY, CoqFailure

THEORIES = Path(__file__).with_name("theories")

_STATEMENT = re.compile(r"^Definition (\w+) : Prop :=\s*(.*?)\.\s", re.MULTILINE | re.DOTALL)
_CLAIMS = re.compile(r"^\(\* Claims: ([-\w,\s]+?) \*\)\nDefinition (\w+) ", re.MULTILINE)
_PROOF = re.compile(r"^Theorem (\w+)_holds\b", re.MULTILINE)


@dataclass(frozen=True)
class CoqStatement:
    text: str
    claims: tuple[str, ...]  # of the ledger, from the comment on the line above
    stated_as: str  # the full names in Coq, which no other file can shadow
    proved_as: str


def statements(folder: Path) -> dict[str, CoqStatement]:
    """Each `Definition NAME : Prop` of a statements file, with its `Theorem NAME_holds`."""
    code = {path.stem: _code(path) for path in sorted(folder.glob("*.v"))}
    proofs = {name: module for module in code for name in _PROOF.findall(code[module])}
    found: dict[str, CoqStatement] = {}
    for path in sorted(folder.glob("*Statements.v")):
        claims = {name: listed for listed, name in _CLAIMS.findall(path.read_text("utf-8"))}
        for name, text in _STATEMENT.findall(code[path.stem]):
            if name in found:
                raise CoqFailure(f"{name} is stated twice")
            if name not in proofs:
                raise CoqFailure(f"{name} is stated, but no file has a Theorem {name}_holds")
            found[name] = CoqStatement(
                text,
                tuple(claims.get(name, "").replace(",", " ").split()),
                f"{LIBRARY}.{path.stem}.{name}",
                f"{LIBRARY}.{proofs[name]}.{name}_holds",
            )
    return found


def _code(path: Path) -> str:
    """The file without its comments, which nest."""
    depth, kept = 0, []
    for piece in re.split(r"(\(\*|\*\))", path.read_text(encoding="utf-8")):
        if piece == "(*":
            depth += 1
        elif piece == "*)" and depth:
            depth -= 1
        elif not depth:
            kept.append(piece)
    return "".join(kept)
