"""The premises have a model: each fact that the proofs use is true of a concrete run.

A premise with a slip in it could prove anything, and the kernel would not notice. The run has
p = 2 and F(x) = x + x²/4 on [−1, 1], so x* = 0, μ = 1/2, and 1/2 is the least L.
"""

from dataclasses import replace
from functools import cache

import pytest
import sympy
from sympy import Abs, Rational
from sympy.core.function import AppliedUndef

from lemmas.claims import constants
from lemmas.proofs import descent, premises, rates, restarts, sums
from lemmas.proofs.kernel import Fact
from lemmas.proofs.premises import ANY, PAPER, STRONGLY_MONOTONE
from lemmas.proofs.terms import k

STEPS, START, STEP_LIPSCHITZ = 3, Rational(9, 10), Rational(1, 2)
LOW, HIGH = Rational(1, 5), Rational(1, 4)
VALUES = {
    constants.p: 2,
    constants.M: 2,
    constants.delta: Rational(1, 2),
    constants.a_low: LOW,
    premises.a_high: HIGH,
    premises.T: STEPS,
    premises.L: 1,
    premises.D: 2,
    premises.mu: Rational(1, 2),
}
VALUES[constants.c] = min(
    constants.ONE_STEP.subs({**VALUES, constants.a: end}) for end in (LOW, HIGH)
)


def field(point):
    return point + point**2 / 4


def taylor(centre, point):
    return field(centre) + (1 + centre / 2) * (point - centre)


def interpreter(run):
    """Run Algorithm 1 in rationals, and give each symbol of the proofs its value."""
    lipschitz = STEP_LIPSCHITZ if run.is_general else 1
    pull = run.regularization.subs(VALUES) * lipschitz
    low, high = (end.subs(VALUES) for end in run.window)
    scaled = (2 * low + high) / 3
    xs, duals, weights = [START], [Rational(0)], [None]

    def centre(index):
        return sympy.Max(-1, sympy.Min(1, START + duals[index - 1]))

    for index in range(1, STEPS + 1):
        v, left, right = centre(index), Rational(-1), Rational(1)
        for _ in range(24):
            middle = (left + right) / 2
            above = taylor(v, middle) + pull * abs(middle - v) * (middle - v) > 0
            left, right = (left, middle) if above else (middle, right)
        xs.append(left)
        weights.append(2 * scaled / (lipschitz * abs(left - v)))
        duals.append(duals[-1] - weights[-1] * field(left))

    steps = range(1, STEPS + 1)
    meanings = {
        "x": lambda index=None: Rational(-1, 3) if index is None else xs[index],
        "x⋆": lambda: Rational(0),
        "x̃": lambda _: sum(weights[i] * xs[i] for i in steps) / sum(weights[1:]),
        "v": centre,
        "s": lambda index: duals[index],
        "E": lambda i: duals[i] * (centre(i + 1) - START) - (centre(i + 1) - START) ** 2 / 2,
        "λ": lambda index: weights[index],
        "a": lambda _: scaled,
        "L": lambda _: lipschitz,
        "θ": lambda start, inside, end: (end - inside) / (end - start),
        "F": field,
        "Taylor": taylor,
        "Dot": sympy.Mul,
        "Norm": Abs,
    }
    values = {**VALUES, premises.best: min(steps, key=lambda i: abs(xs[i] - centre(i)))}

    @cache
    def value(term, index):
        if term.is_Atom:
            return sympy.S(index if term == k else values.get(term, term))
        if term.func.__name__ == "Total":
            return sum(value(term.args[0], i + 1) for i in range(value(term.args[1], index)))
        apply = meanings[term.func.__name__] if isinstance(term, AppliedUndef) else term.func
        arguments = [value(part, index) for part in term.args]
        if term.is_Pow and not arguments[1].is_Integer:
            # SymPy would try to factor a long rational before taking its root.
            return sympy.Float(arguments[0], 60) ** arguments[1]
        return apply(*arguments)

    return value


@pytest.mark.parametrize("run", [PAPER, ANY], ids=["printed", "general"])
def test_every_fact_holds_on_a_concrete_run(run, monkeypatch):
    facts, check = set(), Fact.__post_init__
    monkeypatch.setattr(Fact, "__post_init__", lambda fact: (check(fact), facts.add(fact)))
    for module in (descent, sums, rates, restarts):
        for member in vars(module).values():
            getattr(member, "cache_clear", lambda: None)()
    descent.descent_without_x(run)
    rates.gap_rate(run)
    rates.residue_rate(run)
    restarts.distance_bound(run, STRONGLY_MONOTONE)
    restarts.local_rate(run, STRONGLY_MONOTONE)
    restarts.local_order(run)
    monkeypatch.undo()

    value = interpreter(run)
    assert len(facts) > 100
    for fact in {replace(fact, premises=(), assumed=()) for fact in facts}:
        for index in range(1, STEPS + 1):
            slack = value(fact.right, index) - value(fact.left, index)
            rounding = 0 if slack.is_Rational else Rational(1, 10**50)
            assert slack >= -rounding, fact.name
            assert not fact.is_equation or slack <= rounding, fact.name
