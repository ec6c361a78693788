"""Compile the sources afresh, and ask Coq what was proved and from which axioms."""

import re
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from lemmas.coq.coverage import coverage
from lemmas.coq.sources import THEORIES, statements
from lemmas.coq.toolchain import (
    LIBRARY,
    CoqFailure,
    compile_all,
    compile_file,
    recheck_all,
    require_coqc,
)

# The standard library builds the reals from the first three. The last is the excluded middle.
AXIOMS = (
    "Coq.Reals.ClassicalDedekindReals.sig_forall_dec",
    "Coq.Reals.ClassicalDedekindReals.sig_not_dec",
    "Coq.Logic.FunctionalExtensionality.functional_extensionality_dep",
    "Coq.Logic.Classical_Prop.classic",
)


@dataclass(frozen=True)
class Theorem:
    name: str
    statement: str
    axioms: tuple[str, ...]  # of all the theorems together; this one may need fewer


def verify(recheck: bool = False) -> dict[str, list[Theorem]]:
    """Each covered claim's theorems, if every one is confirmed. `recheck` also runs coqchk."""
    require_coqc()
    with tempfile.TemporaryDirectory() as scratch:
        for source in THEORIES.glob("*.v"):
            shutil.copyfile(source, Path(scratch, source.name))
        return verify_folder(Path(scratch), recheck)


def verify_folder(folder: Path, recheck: bool = False) -> dict[str, list[Theorem]]:
    # SymPy is slow to import, and the command line imports this package before it needs Coq.
    from lemmas.coq.ties import write_ties

    covered = coverage(statements(folder))
    write_ties(folder)
    compile_all(folder)
    theorems = check_theorems(folder)
    if recheck:
        recheck_all(folder)
    return {claim: [theorems[name] for name in names] for claim, names in covered.items()}


def check_theorems(folder: Path) -> dict[str, Theorem]:
    """In a compiled folder, hold each proof to its statement, and all of them to AXIOMS."""
    stated = statements(folder)
    # Nothing is imported, so no notation or coercion of a proof file can change what this means.
    lines = ["Require Coq.Reals.Reals."]
    lines += [f"Require {LIBRARY}.{path.stem}." for path in sorted(folder.glob("*.v"))]
    lines += [f"Definition {n} : {s.stated_as} := @{s.proved_as}." for n, s in stated.items()]
    # Coq prints an axiom by a short name, which a file could give to an axiom of its own.
    lines += [f"Goal True. constr_eq (@{_short(name)}) (@{name}). Abort." for name in AXIOMS]
    # One walk over all the proofs costs little more than a walk over one.
    proofs = [*stated, *(f"{LIBRARY}.{path.stem}.ties" for path in sorted(folder.glob("Tied_*.v")))]
    lines += [f"Definition everything := ({', '.join(proofs)}).", "Print Assumptions everything."]
    (folder / "CheckTheorems.v").write_text("\n".join(lines) + "\n", encoding="utf-8")
    axioms = allowed_axioms(compile_file(folder, "CheckTheorems.v"))
    return {name: Theorem(name, statement.text, axioms) for name, statement in stated.items()}


def allowed_axioms(printed: str) -> tuple[str, ...]:
    """The axioms in the output of Print Assumptions. Any other line in it is a failure."""
    entries = [line for line in printed.splitlines() if line and not line[0].isspace()]
    if entries == ["Closed under the global context"]:
        return ()
    if entries[:1] != ["Axioms:"] or len(entries) == 1:
        raise CoqFailure(f"Print Assumptions gave no list of axioms: {printed[:200]!r}")
    used = {re.sub(r" :( .*)?$", "", entry) for entry in entries[1:]}
    if others := sorted(used - set(map(_short, AXIOMS))):
        raise CoqFailure(f"the proofs assume more than the standard axioms: {', '.join(others)}")
    return tuple(name for name in AXIOMS if _short(name) in used)


def _short(axiom: str) -> str:
    return ".".join(axiom.split(".")[-2:])
