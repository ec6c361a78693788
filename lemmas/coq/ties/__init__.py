"""Have Coq prove that its statements are those in Python. Each file here lists some `TIES`."""

import pkgutil
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from lemmas.coq.ties.base import Tie, Ties
from lemmas.coq.toolchain import LIBRARY, CoqFailure, compile_file


def all_ties() -> dict[str, Ties]:
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    modules = {name: import_module(f"{__name__}.{name}") for name in names}
    return {name: module.TIES for name, module in modules.items() if hasattr(module, "TIES")}


def check_ties(folder: Path) -> None:
    """The folder must be compiled. Each tie is a lemma, so the kernel checks it."""
    for group in all_ties().values():
        ties = group.ties()
        lemmas = [f"Lemma tie_{n} : {t.goal}. Proof. {t.proof}. Qed." for n, t in enumerate(ties)]
        try:
            _compile(folder, group, lemmas)
        except CoqFailure as failure:
            if reasons := [tie.failure for tie in rejected(folder, group, ties)]:
                raise CoqFailure("; ".join(reasons[:3])) from failure
            raise


def rejected(folder: Path, group: Ties, ties: Sequence[Tie]) -> list[Tie]:
    """The ties that Coq cannot prove, found in one call."""
    goals = [
        f'Goal {tie.goal}. first [solve [{tie.proof}] | idtac "rejected {n}."]. Abort.'
        for n, tie in enumerate(ties)
    ]
    printed = _compile(folder, group, goals)
    return [tie for n, tie in enumerate(ties) if f"rejected {n}." in printed]


def _compile(folder: Path, group: Ties, commands: Sequence[str]) -> str:
    lines = [f"From {LIBRARY} Require Import Ties.", group.imports, "Section Ties.", group.context]
    (folder / "CheckTies.v").write_text("\n".join([*lines, *commands, "End Ties.\n"]), "utf-8")
    return compile_file(folder, "CheckTies.v")
