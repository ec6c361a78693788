"""An executable audit of Perseus. The names below are the whole public API.

They load on first use, which keeps the command line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from instances.drawing.strategies import problems, sets
    from instances.errors import InputError
    from instances.problem import Problem
    from instances.reading.problems import example_names, load_problem
    from lemmas.certify.methods import load_trace
    from lemmas.certify.report import Report
    from lemmas.certify.trace import Trace
    from perseus_verify.algorithm.anchored import anchored
    from perseus_verify.algorithm.perseus import perseus, perseus_restart
    from perseus_verify.checking import check
    from perseus_verify.driver.interface import Interrupted, Run
    from perseus_verify.duels.game import Duel, duel
    from perseus_verify.harness.cases import Case
    from perseus_verify.methods.anchored import Anchored
    from perseus_verify.methods.perseus import Method
    from perseus_verify.running import run
    from perseus_verify.solution.solving import Solution, solve
    from perseus_verify.soundness import assert_sound
    from perseus_verify.subproblem.solvers import Subproblem

__all__ = [
    "Anchored",
    "Case",
    "Duel",
    "InputError",
    "Interrupted",
    "Method",
    "Problem",
    "Report",
    "Run",
    "Solution",
    "Subproblem",
    "Trace",
    "anchored",
    "assert_sound",
    "check",
    "duel",
    "example_names",
    "load_problem",
    "load_trace",
    "perseus",
    "perseus_restart",
    "problems",
    "run",
    "sets",
    "solve",
]

__version__ = "0.3.0"

_HOMES = {
    "instances.errors": ("InputError",),
    "instances.problem": ("Problem",),
    "instances.reading.problems": ("example_names", "load_problem"),
    "instances.drawing.strategies": ("problems", "sets"),
    "lemmas.certify.report": ("Report",),
    "lemmas.certify.methods": ("load_trace",),
    "lemmas.certify.trace": ("Trace",),
    "perseus_verify.duels.game": ("Duel", "duel"),
    "perseus_verify.harness.cases": ("Case",),
    "perseus_verify.checking": ("check",),
    "perseus_verify.soundness": ("assert_sound",),
    "perseus_verify.algorithm.perseus": ("perseus", "perseus_restart"),
    "perseus_verify.algorithm.anchored": ("anchored",),
    "perseus_verify.methods.anchored": ("Anchored",),
    "perseus_verify.driver.interface": ("Interrupted", "Run"),
    "perseus_verify.methods.perseus": ("Method",),
    "perseus_verify.running": ("run",),
    "perseus_verify.solution.solving": ("Solution", "solve"),
    "perseus_verify.subproblem.solvers": ("Subproblem",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
