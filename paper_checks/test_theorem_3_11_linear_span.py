"""Algorithm 1 is outside Assumption 3.10 as printed, in two ways. A wider class holds it.

Each example rules out every choice of a, γ and s, not only those that mirror Algorithm 1.
"""

from dataclasses import replace

import pytest
from flint import fmpq

from instances.arithmetic.numerals import decimal_text, rational
from instances.arithmetic.reals import ZERO, dot, precision, subtract, upper
from instances.constructions.hard import hard_instance
from instances.sets.base import texts
from lemmas.certify.perseus.replay import replay
from lemmas.certify.perseus.theory import check_trace
from lemmas.certify.trace import Step, Trace, load_trace
from lemmas.certify.variant import paper
from lemmas.claims.perseus import SUBPROBLEM
from lemmas.lower_bound.chain import check_derivatives, check_steps, queries_of, support
from lemmas.lower_bound.members import as_member, member_queries
from paper_checks.hard_runs import RUNS, hard_run

pytestmark = pytest.mark.claim("linear-span")

# A constant F. The first step slides along the face x3 = 0, and the second ends on the other face.
TWO_FACES = {
    "format": 1,
    "problem": {
        "variables": ["x1", "x2", "x3"],
        "operator": [-3, -4, -1],
        "start": [0, 0, 0],
        "set": {
            "kind": "polytope",
            "A": [[24, 8, 29]],
            "b": ["112.3"],
            "lower": -10,
            "upper": [10, 10, 0],
        },
    },
    "order": 2,
    "lipschitz": "1/25",
    "steps": [{"x": [3, 4, 0], "lambda": "0.45"}, {"x": ["3.35", "5.8", "-0.5"], "lambda": "0.4"}],
}


def point(*entries):
    return tuple(map(rational, entries))


def shown(x):
    return f"({', '.join(texts(x))})"


def test_a_legal_inexact_step_leaves_the_chain(evidence):
    hard = hard_instance(2, 1)
    z, y = point(*["1/50"] * 4, 0), point("21/100", *["1/100"] * 3, 0)
    trace = Trace(hard.problem, paper(2), hard.lipschitz, [Step(z + y, fmpq(1, 3))])
    assert check_trace(trace).legal
    assert check_derivatives(hard).verdict == "holds"
    assert min(support(z + y)) > 2
    with precision(128):
        [first] = replay(trace, exact=True)
        residue, allowance = first.sides(SUBPROBLEM)[0][:2]
    evidence.counterexample(
        "The assumption demands exact subproblems, and Algorithm 1 does not. On the hard instance "
        f"with p = 2, T = 1 and L = 1, z = {shown(z)} and y = {shown(y)} is a legal x_1: its "
        f"residue is {decimal_text(residue, 4)}, where {decimal_text(allowance, 4)} is allowed. "
        f"Its supports are {support(z + y)}, and every method of the class has x_1 in R_2 × R_2."
    )


def test_an_exact_step_has_the_wrong_centre(evidence):
    trace = load_trace(TWO_FACES)
    problem, (x1, x2) = trace.problem, (step.x for step in trace.steps)
    assert check_trace(trace).legal
    assert [query.residue for query in queries_of(trace)] == [0, 0]
    graph, components = problem.F.formulas()
    g = [graph.value_of(component) for component in components]
    assert None not in g
    # F is constant, so Φ(h) = a_0·g + γ‖h‖h whatever s is, and this point cancels a_0.
    test_point = point("4.55", "5.1", "-1.3")
    assert problem.X.contains(test_point)
    assert dot(g, subtract(test_point, x2)) == 0
    product = dot(subtract(x2, x1), subtract(test_point, x2))
    assert product < 0
    evidence.counterexample(
        "The assumption centres Φ at x_k, and Algorithm 1 at v_(k+1). Take p = 2, L = "
        f"{trace.lipschitz}, the constant F = {shown(g)} and x_0 = 0, on the part of [−10, 10]³ "
        f"with x3 ≤ 0 and 24·x1 + 8·x2 + 29·x3 ≤ 112.3. With λ_1 = {trace.steps[0].weight}, the "
        f"exact steps are x_1 = {shown(x1)} and x_2 = {shown(x2)}. At x = {shown(test_point)}, "
        f"⟨Φ(x_2 − x_1), x − x_2⟩ = {product}·γ‖x_2 − x_1‖ < 0 for every a, γ and s."
    )


def test_exact_steps_are_in_the_class_once_it_may_centre_at_the_point_of_expansion(evidence):
    trace = load_trace(TWO_FACES)
    steps = as_member(trace)
    assert [query.residue for query in member_queries(trace.problem, steps)] == [0, 0]
    as_printed = [(replace(choice, center="iterate"), x) for choice, x in steps]
    assert list(member_queries(trace.problem, as_printed))[-1].residue > 0

    largest = ZERO
    for run in RUNS:
        trace, findings = hard_run(*run)
        with precision(4 * trace.precisions()[0][0]):
            own, member = queries_of(trace), list(member_queries(trace.problem, as_member(trace)))
            for ours, theirs in zip(own, member, strict=True):
                assert [*ours.anchor, *ours.taylor] == [*theirs.anchor, *theirs.taylor]
            largest = max(largest, *(upper(query.residue) for query in member))
        assert check_steps(findings.hard, member).verdict == "holds"
    # The runs solve to their precision, so a wrong γ or centre would show here.
    assert largest < fmpq(1, 10**40)
    evidence.repair(
        "Let Φ be centred at x_k or at x̄, and solve subproblems exactly. Then Algorithm 1 is the "
        "member with a_j = 1/j!, γ = 5L/(p−1)! and s = −Σλ_i F(x_i), and the chain holds for "
        f"either centre. Checked exactly on the constant F, and on {len(RUNS)} runs on the hard "
        f"instance to a residue of {decimal_text(largest, 2, 'up')}. Theorem 3.11 does not cover "
        "inexact runs."
    )
