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
    from perseus_verify.harness.cases import Case
    from perseus_verify.harness.soundness import assert_sound
    from perseus_verify.method.algorithm import perseus, perseus_restart
    from perseus_verify.method.anchored import anchored
    from perseus_verify.method.anchored_driver import Anchored
    from perseus_verify.method.parts import Interrupted, Method, Run
    from perseus_verify.method.running import run
    from perseus_verify.method.subproblem import Subproblem
    from perseus_verify.solution.solving import Solution, solve
    from perseus_verify.traces.checking import check

__all__ = [
    "Anchored",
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
    "anchored",
    "assert_sound",
    "check",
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

__version__ = "0.2.0"

_HOMES = {
    "instances.errors": ("InputError",),
    "instances.problem": ("Problem",),
    "instances.reading.problems": ("example_names", "load_problem"),
    "instances.drawing.strategies": ("problems", "sets"),
    "lemmas.certify.report": ("Report",),
    "lemmas.certify.methods": ("load_trace",),
    "lemmas.certify.trace": ("Trace",),
    "perseus_verify.harness.cases": ("Case",),
    "perseus_verify.traces.checking": ("check",),
    "perseus_verify.harness.soundness": ("assert_sound",),
    "perseus_verify.method.algorithm": ("perseus", "perseus_restart"),
    "perseus_verify.method.anchored": ("anchored",),
    "perseus_verify.method.anchored_driver": ("Anchored",),
    "perseus_verify.method.parts": ("Interrupted", "Method", "Run"),
    "perseus_verify.method.running": ("run",),
    "perseus_verify.solution.solving": ("Solution", "solve"),
    "perseus_verify.method.subproblem": ("Subproblem",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
