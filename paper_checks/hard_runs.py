"""Runs on the hard instance that several checks of Theorem 3.11 share."""

from functools import cache

from flint import fmpq
from hypothesis import strategies as st

from instances.constructions.hard import hard_instance
from lemmas.lower_bound import check_run
from lemmas.lower_bound.members import Choice, Pull
from perseus_verify.experiments.hard_runs import run_perseus
from perseus_verify.method.parts import Method

# p, T and the digits. The newest entries shrink so fast that only the long precision shows five.
RUNS = ((2, 1, 50), (2, 2, 50), (2, 5, 400), (3, 1, 50), (3, 3, 200), (4, 2, 100))


@cache
def perseus_run(p, T, digits, rescaled=False):
    """The trace of Algorithm 1 with subproblems solved to the precision, and its findings."""
    hard = hard_instance(p, T, rescaled=rescaled)
    trace = run_perseus(hard, Method(digits=digits)).trace
    return trace, check_run(hard, trace)


def _fractions(least, most, denominator):
    return st.integers(least, most).map(lambda n: fmpq(n, denominator))


@st.composite
def members(draw, p, kind):
    """An instance with γ = 1, and T steps' choices. They shrink toward plain descent steps.

    `kind` is the centre, "iterate" or "anchor", or "wider" for the wider class on the rescaled
    instance.
    """
    T, wider = draw(st.integers(1, 3)), kind == "wider"
    # The offsets keep most draws moving, and still leave each coefficient either sign.
    weight = _fractions(-99, 99, 100).map(lambda n: n - fmpq(1, 2))
    coefficient = _fractions(-99, 99, 50).map(lambda n: n + 1)
    positive = _fractions(1, 99, 5)
    choices = []
    for k in range(1, T + 1):
        span, mix = st.tuples(*[weight] * k), st.tuples(*[coefficient] * k)
        center = draw(st.sampled_from(["anchor", "iterate"])) if wider else kind
        more = (draw(mix), Pull(draw(positive), draw(mix), draw(span))) if wider else ()
        a = draw(st.tuples(*[coefficient] * p))
        choices.append(Choice(draw(span), a, draw(positive), center, *more))
    unit = hard_instance(p, T, rescaled=wider)
    return hard_instance(p, T, 1 / unit.gamma, rescaled=wider), choices
