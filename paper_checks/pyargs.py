"""Makes `pytest --pyargs paper_checks` accept the suite's options, which pytest reads too late.

It is installed as a module of its own, so that other pytest runs import nothing of this project
and get no options from it.
"""

import pytest


def pytest_load_initial_conftests(early_config: pytest.Config, args: list[str]) -> None:
    packages = {argument.partition("::")[0].partition(".")[0] for argument in args}
    if early_config.known_args_namespace.pyargs and "paper_checks" in packages:
        early_config.pluginmanager.import_plugin("paper_checks.plugin")
