"""An executable audit of Perseus. The names below are the whole public API.

They load on first use, which keeps the command line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from instances.errors import InputError
    from instances.problem import Problem
    from instances.problem_file import example_names, load_problem
    from instances.strategies import problems, sets
    from lemmas.report import Report
    from lemmas.trace import Trace, load_trace
    from perseus_verify.cases import Case
    from perseus_verify.checking import check
    from perseus_verify.harness import assert_sound
    from perseus_verify.method import Interrupted, Method, Run
    from perseus_verify.running import run
    from perseus_verify.solving import Solution, solve
    from perseus_verify.subproblem import Subproblem

__all__ = [
    "Case",
    "InputError",
    "Interrupted",
    "Method",
    "Problem",
    "Report",
    "Run",
    "Solution",
    "Subproblem",
    "Trace",
    "assert_sound",
    "check",
    "example_names",
    "load_problem",
    "load_trace",
    "problems",
    "run",
    "sets",
    "solve",
]

__version__ = "0.1.0"

_HOMES = {
    "instances.errors": ("InputError",),
    "instances.problem": ("Problem",),
    "instances.problem_file": ("example_names", "load_problem"),
    "instances.strategies": ("problems", "sets"),
    "lemmas.report": ("Report",),
    "lemmas.trace": ("Trace", "load_trace"),
    "perseus_verify.cases": ("Case",),
    "perseus_verify.checking": ("check",),
    "perseus_verify.harness": ("assert_sound",),
    "perseus_verify.method": ("Interrupted", "Method", "Run"),
    "perseus_verify.running": ("run",),
    "perseus_verify.solving": ("Solution", "solve"),
    "perseus_verify.subproblem": ("Subproblem",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
