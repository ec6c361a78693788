"""Have Coq prove that its statements are those in Python. Each file here holds a group of ties."""

import pkgutil
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from lemmas.coq.ties.base import Group
from lemmas.coq.toolchain import LIBRARY


def all_ties() -> dict[str, Group]:
    """`TIES` of hard.py is "hard", and `STEP_TIES` would be "hard_step"."""
    return {
        f"{module.name}_{name.lower()}".removesuffix("_ties"): group
        for module in pkgutil.iter_modules(__path__)
        for name, group in vars(import_module(f"{__name__}.{module.name}")).items()
        if isinstance(group, Group)
    }


def write_ties(folder: Path) -> None:
    """A file for each group, to compile with the rest. The kernel checks a tie as a lemma."""
    for name, group in all_ties().items():
        lemmas = [
            f"Lemma tie_{n} : {tie.goal}.\n"
            f'Proof. first [solve [{tie.proof}] | fail 1 "{tie.failure}"]. Qed.'
            for n, tie in enumerate(group.ties())
        ]
        ties = ", ".join(f"@tie_{n}" for n in range(len(lemmas)))
        source = f"{section(group, lemmas)}Definition ties := ({ties}).\n"
        (folder / f"Tied_{name}.v").write_text(source, "utf-8")


def section(group: Group, commands: Iterable[str]) -> str:
    start = [f"From {LIBRARY} Require Import Ties.", group.imports, "Section Ties.", group.context]
    return "\n".join([*start, *commands, "End Ties.\n"])
