"""Drawn methods of the lower bound's class, each held to the chain property."""

from hashlib import sha256

from flint import fmpq
from hypothesis import strategies as st

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import precision, upper
from instances.constructions.hard import hard_instance
from lemmas.lower_bound.bounds import gap_floor
from lemmas.lower_bound.chain import check_steps
from lemmas.lower_bound.gaps import gaps_at
from lemmas.lower_bound.members import Choice, Pull, member_queries
from paper_checks.campaigns import drawn
from perseus_verify.algorithm.newton import SolverFailure
from perseus_verify.experiments.hard_runs import run_member

KINDS = {
    "iterate": "with Φ centred at x_k",
    "anchor": "with Φ centred at x̄",
    "wider": "of the wider class, on the rescaled instance",
}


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


def check_members(p, kind, evidence):
    residues, unsolved, failures, runs = [], [], [], []

    @drawn(evidence, members(p, kind))
    def check(member):
        hard, choices = member
        try:
            steps = run_member(hard.problem, choices)
        except SolverFailure:
            # A free choice of a can make Φ non-monotone. Then there is no point to judge.
            unsolved.append(choices)
            return
        with precision(512):
            queries = list(member_queries(hard.problem, steps))
            residues.append(max(upper(query.residue) for query in queries))
            result = check_steps(hard, queries)
        # A point that strays fails the check, whatever excuse its residue gives the theorem.
        if result.verdict != "holds":
            failures.append(f"{result.verdict}: {result.reason}, after {choices}")
            return
        runs.append(sha256(repr((p, hard.rescaled, steps)).encode()).hexdigest())
        assert gaps_at(hard, steps[-1][1]).weak.low >= gap_floor(hard)

    check()
    assert not failures, f"{len(failures)} members fail. The shortest: {min(failures, key=len)}"
    assert len(residues) > len(unsolved)
    # This guards the solver. The verdicts rest on exact zeros and do not use it.
    assert max(residues) < fmpq(1, 10**15)
    for run in runs:
        evidence.run(p, "holds", run=run)
    for _ in unsolved:
        evidence.run(p, "not-applicable")
    evidence.exact(
        f"Of the drawn methods of order {p} {KINDS[kind]}, all {len(residues)} whose subproblems "
        f"were solved keep to the chain, and the solver gave up on {len(unsolved)}. No entry was "
        f"rounded to 0, and each residue is at most {decimal_text(max(residues), 2, 'up')}."
    )
