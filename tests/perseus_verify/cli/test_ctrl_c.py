"""Ctrl-C, as a real signal, at each moment when it could lose a run."""

import os
import signal

import pytest

from perseus_verify import load_trace
from perseus_verify.driver.loop import Driver

RUN = "run", "cubic_game", "--order", 2, "--steps", 5
LOWER_BOUND = "lower-bound", "--order", 2, "--horizon", 4, "--digits", 30


@pytest.fixture
def press(monkeypatch):
    """Press Ctrl-C in the given calls of a function."""

    def during(owner, name, calls):
        real, seen = getattr(owner, name), []

        def pressed(*arguments, **options):
            seen.append(name)
            if len(seen) in calls:
                signal.raise_signal(signal.SIGINT)
            return real(*arguments, **options)

        monkeypatch.setattr(owner, name, pressed)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield during
    assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler


@pytest.mark.parametrize("options", [(), ("--trace", "t.json")])
def test_the_steps_so_far_are_saved(options, cli, press):
    press(Driver, "_certified", [4])
    outcome = cli(*RUN, *options, "--json")
    assert outcome.status == 130
    checked = cli("check", outcome.json["trace"], "--json")
    assert (checked.status, checked.json["steps"]) == (0, 3)


@pytest.mark.parametrize("command", [RUN, LOWER_BOUND])
def test_pressing_again_and_again(command, cli, press):
    press(Driver, "_certified", [3])
    press(Driver, "_ending", [1])
    press(os, "fsync", [1, 2])
    assert cli(*command, "--trace", "t.json").status == 130
    assert len(load_trace("t.json").steps) == 2


@pytest.mark.parametrize("command", [RUN, LOWER_BOUND, ("solve", "cubic_game")])
def test_pressing_while_a_finished_run_is_saved(command, cli, press):
    assert cli(*command, "--trace", "whole.json").status == 0
    press(os, "fsync", [1, 2])
    assert cli(*command, "--trace", "t.json").status == 130
    assert load_trace("t.json").to_dict() == load_trace("whole.json").to_dict()
    assert sorted(os.listdir()) == ["t.json", "whole.json"]
