"""A user's own claims: the README's example, and a sum over T and 10T steps."""

import re
import time
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.timing import Timer, over, row, show
from perseus_verify import Case, assert_sound

_README = Path(__file__).parent.parent / "README.md"
_SLOW_TURN = {"matrix": [[0, "1/100"], ["-1/100", 0]], "start": [1, 0], "known": {"lipschitz": [1]}}
_SUM = "sum(norm(F(x[j-1]))^2 for j in range(1, k + 1)) <= 16/3*L^2*R^2"


def _extragradient(case: Case) -> Any:
    x = case.x0
    while True:
        x = x - case.operator(x - case.operator(x) / 2) / 2
        yield {"x": x}


def _summed(steps: int) -> None:
    covered = assert_sound(
        _extragradient,
        arithmetic="float64",
        claims={"sum": _SUM},
        problems=[_SLOW_TURN],
        max_steps=steps,
    )
    assert covered.judged == steps


def measure(timer: Timer) -> None:
    blocks = re.findall(r"```python\n(.*?)```", _README.read_text("utf-8"), re.S)
    example = next(block for block in blocks if "claims=" in block)
    began = time.process_time()
    exec(example.replace("print(", "str("), {})
    seconds = time.process_time() - began
    target = "at most 30 s" + ": MISSED" * (seconds > 30)
    row("the README's lemma, in CPU seconds", f"{seconds:.1f}", "", target)
    long, short = timer.rounds(3, partial(_summed, 3_000), partial(_summed, 300))
    show("a claim with a sum, T = 3,000 over T = 300", over(long, short), most=12)
