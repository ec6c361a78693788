"""A user's function, from its name on a command line."""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from instances.errors import InputError, quoted, suggestion


def load_function(name: str) -> Callable[..., Any]:
    """`module:function` or `folder/file.py:function`. The current folder is searched first."""
    where, colon, function = name.rpartition(":")
    if not (colon and where and function):
        raise InputError(f"expected module:function, got {quoted(name)}")
    path = Path(where)
    is_file = path.suffix == ".py"
    if is_file and not path.is_file():
        raise InputError(f"there is no file {quoted(where)}")
    folder = str(path.parent.resolve() if is_file else Path.cwd())
    if folder not in sys.path:
        sys.path.insert(0, folder)
    try:
        module = import_module(path.stem if is_file else where)
    except Exception as error:
        raise InputError(
            f"importing {quoted(where)} raised {type(error).__name__}: {error}"
        ) from None
    if is_file and Path(module.__file__ or "").resolve() != path.resolve():
        raise InputError(f"{quoted(where)} has the name of another module, so rename it")
    functions: dict[str, Callable[..., Any]]
    functions = {key: value for key, value in vars(module).items() if callable(value)}
    if function not in functions:
        near = f"; {suggestion(function, functions)}" if functions else ""
        raise InputError(f"{quoted(where)} has no function {quoted(function)}{near}")
    return functions[function]
