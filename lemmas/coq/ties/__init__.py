"""Have Coq prove that its statements are those in Python. Each file here holds a group of ties."""

import pkgutil
import re
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

from lemmas.claims.stated import Statement
from lemmas.coq.ties.base import Changes, Group, StatedTies, Tie
from lemmas.coq.toolchain import LIBRARY, CoqFailure, compile_file, coq_workers

Trial = Mapping[str, Sequence[Tie]]  # by the name of their group


def all_ties() -> dict[str, Group]:
    """`TIES` of hard.py is "hard", and `STEP_TIES` would be "hard_step"."""
    return {
        f"{module.name}_{name.lower()}".removesuffix("_ties"): group
        for module in pkgutil.iter_modules(__path__)
        for name, group in vars(import_module(f"{__name__}.{module.name}")).items()
        if isinstance(group, Group)
    }


def tied_statements() -> set[Statement]:
    groups = (group for group in all_ties().values() if isinstance(group, StatedTies))
    return {each for group in groups for reading in group.readings for each in reading.statements}


def write_ties(folder: Path) -> None:
    """A file for each group, to compile with the rest. The kernel checks a tie as a lemma."""
    for name, group in all_ties().items():
        lemmas = [
            f"Lemma tie_{n} : {tie.goal}.\n"
            f'Proof. first [solve [{tie.proof}] | fail 1 "{tie.failure}"]. Qed.'
            for n, tie in enumerate(group.ties())
        ]
        ties = ", ".join(f"@tie_{n}" for n in range(len(lemmas)))
        source = f"{_section(group, lemmas)}Definition ties := ({ties}).\n"
        (folder / f"Tied_{name}.v").write_text(source, "utf-8")


def survivors(folder: Path, mutants: Sequence[Changes]) -> list[int]:
    """The places of the mutants that pass every tie. The folder must be compiled.

    A mutant maps each statement that it changes to the changed one.
    """
    groups = {name: group for name, group in all_ties().items() if isinstance(group, StatedTies)}
    ties = {name: group.ties() for name, group in groups.items()}
    trials: dict[int, Trial] = {}
    for place, changes in enumerate(mutants):
        try:
            trials[place] = {
                name: [tie for tie in group.changed(changes) if tie not in ties[name]]
                for name, group in groups.items()
            }
        except CoqFailure:
            continue  # what has no translation fails an audit too
    *proved, unchanged = provable(folder, [*trials.values(), ties])
    if not unchanged:
        raise CoqFailure("the ties fail without any change, so they say nothing about a mutant")
    return [place for place, passes in zip(trials, proved, strict=True) if passes]


def provable(folder: Path, trials: Sequence[Trial]) -> list[bool]:
    """For each trial, whether Coq proves all its ties. Each core runs coqc once for each group."""
    groups, workers = all_ties(), coq_workers()

    def failures(name: str, worker: int) -> set[int]:
        commands = [
            f'Goal True. first [{_attempts(trial[name])} | idtac "failed {n}."]. Abort.'
            for n, trial in enumerate(trials)
            if n % workers == worker and trial.get(name)
        ]
        if not commands:
            return set()
        file = f"Check_{name}_{worker}.v"
        (folder / file).write_text(_section(groups[name], commands), "utf-8")
        return set(map(int, re.findall(r"failed (\d+)\.", compile_file(folder, file))))

    with ThreadPoolExecutor(workers) as pool:
        jobs = [pool.submit(failures, name, n) for name in groups for n in range(workers)]
        failed = set[int]().union(*(job.result() for job in jobs))
    return [n not in failed for n in range(len(trials))]


def _attempts(ties: Sequence[Tie]) -> str:
    return "; ".join(f"assert ({tie.goal}) as _ by ({tie.proof})" for tie in ties)


def _section(group: Group, commands: Iterable[str]) -> str:
    start = [f"From {LIBRARY} Require Import Ties.", group.imports, "Section Ties.", group.context]
    return "\n".join([*start, *commands, "End Ties.\n"])
