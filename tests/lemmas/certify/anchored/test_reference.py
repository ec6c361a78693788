"""The checker against a second one, on sound traces with random changes of every size."""

import copy
import random
from collections import Counter
from fractions import Fraction

import pytest

from lemmas.certify.variant import one_step_gains, tuned
from perseus_verify import Anchored, check, run
from tests.helpers import verdicts
from tests.lemmas.certify.anchored.reference import PROBLEM, judge


def doctored(trace, draw):
    trace = copy.deepcopy(trace)
    steps, anchor = trace["steps"], trace["anchor"]
    del trace["output"], steps[draw.randint(2, len(steps)) :]
    step = draw.choice([*steps, steps[-1], steps[-1]])

    def nudge(table, key):
        change = Fraction(draw.randint(-99, 99), 10 ** draw.randint(2, 5))
        table[key] = str(Fraction(table[key]) * (1 + change) + change / 1000)

    match draw.randrange(8):
        case 0 | 1:
            nudge(step["x"], draw.randrange(2))
        case 2 | 3:
            nudge(*((step["w"], draw.randrange(2)) if "w" in step else (step, "lambda")))
        case 4:
            nudge(*draw.choice([(anchor, "weight"), (trace, "lipschitz")]))
        case 5:
            anchor.update(sigma=f"{draw.randint(1, 99)}/100", slack=draw.choice([0, "1/100", 2]))
        case 6:
            steps.insert(draw.randrange(len(steps)), draw.choice(steps))
        case 7:
            step.update({"lambda": 1} if step.pop("w", None) else {"w": [0, 0]})
    return trace


def outcomes(scale, seed, tries):
    method = Anchored(scale=scale, solver="inexact", step_size="middle", digits=15)
    sound = run(PROBLEM, 2, 12, lipschitz=8, method=method).trace.to_dict()
    draw, c = random.Random(seed), str(min(one_step_gains(tuned(2))))
    for _ in range(tries):
        trace = doctored(sound, draw)
        report, expected = check(trace), judge(trace, c)
        if isinstance(expected, tuple):
            assert (report.illegal_steps[0].step, report.illegal_steps[0].condition) == expected
            assert "holds" not in verdicts(report).values()
            yield expected[1]
        else:
            assert report.legal
            found = [float(claim.tightness or 0) for claim in report.claims.values()]
            assert found == pytest.approx(expected, rel=1e-9)
            assert "violated" not in verdicts(report).values()
            yield "legal"


def test_both_checkers_find_the_same_fault_or_the_same_tightness():
    seen = Counter(outcome for scale in (1, 12) for outcome in outcomes(scale, 0, 60))
    assert set(seen) == {"legal", "feasible", "subproblem", "window", "round"}
