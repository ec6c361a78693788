import sys
import types
from importlib import import_module
from pathlib import Path
from unittest import mock


def edited(module, old, new):
    """A private copy of a module of `lemmas.proofs`, with one piece of its text replaced."""
    source = Path(import_module(f"lemmas.proofs.{module}").__file__).read_text("utf-8")
    assert old in source
    copy = types.ModuleType(f"edited_{module}")
    # A dataclass looks its module up.
    with mock.patch.dict(sys.modules, {copy.__name__: copy}):
        exec(source.replace(old, new), vars(copy))
    return copy
