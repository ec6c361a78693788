"""Step 3 of Theorem 3.11: x_k is 0 after entry 2k, for every method of the wider class."""

from collections.abc import Callable
from functools import cache

from sympy import Expr

from lemmas.proofs.hard import chain_premises as defined
from lemmas.proofs.hard.chain_premises import MOVE, STEP, keep, tail_squared, within, zeros_beyond
from lemmas.proofs.hard.entries import at, w_from_z
from lemmas.proofs.hard.notation import (
    anchor,
    centre,
    cut,
    d,
    depth,
    derivative,
    h,
    known,
    model,
    p,
    pull,
    reach,
    regularization,
    shift,
    tail,
    target,
    y,
    z,
)
from lemmas.proofs.hard.premises import constraints, in_X, later_entries
from lemmas.proofs.hard.rules import rewritten
from lemmas.proofs.kernel import Chain, Fact, Proof, Reason, proves
from lemmas.proofs.notation import F, T, anywhere, x
from lemmas.proofs.rules import induction, instance, raised, summed
from lemmas.proofs.terms import Norm, k, n


def _relaxed(left: Expr, right: Expr, *reasons: Reason) -> Fact:
    with Chain("a bound on a reach") as chain:
        return chain.derive("a bound on a reach", left, right, *reasons)


def _with_zeros(whole: Expr, *zeros: Fact) -> Fact:
    """A sum over k, with the entries that are 0 left out."""
    return summed(rewritten(whole.args[0], *zeros), d)


@proves("X holds its cuts")
def holds_cut(chain: Chain, point: Expr, level: Expr) -> None:
    """The cut of a point meets each constraint of X."""
    kept = cut(point, level)
    of_z, of_y, at_most_one, falls = defined.cut_entries(point, level)
    mask, late = keep(kept, k), k + 4 * T

    def below(entry: Callable[[Expr, Expr], Expr], value: Fact, name: str, i: Expr) -> list[Reason]:
        return [at(value, i), at(at_most_one, i).times(entry(point, i)), in_X(point, name)]

    reasons: dict[str, list[Reason]] = {
        "z ≥ 0": [of_z.times(-1)],
        "y ≥ 0": [of_y.times(-1)],
        "z falls": [
            at(of_z, k + 1),
            falls.times(z(point, k + 1)),
            in_X(point, "z falls").times(mask),
            of_z.times(-1),
        ],
        "z's cap": below(z, of_z, "z's cap", k),
        "y's cap": below(y, of_y, "y's cap", k),
        "z ends": below(z, of_z, "z ends", late),
        "y ends": below(y, of_y, "y ends", late),
    }
    met = {
        name: chain.derive(name, left, right, *reasons[name])
        for name, (left, right, _) in constraints(kept).items()
    }
    chain.record("it is in X", defined.member(kept, met))


@proves("No derivative skips an entry")
def next_entry(chain: Chain, point: Expr, bound: Fact, e: Expr = p, direction: Expr = h) -> None:
    """A derivative of order p − e reaches at most one entry beyond its point.

    Each term of a later entry has a factor w_i or y_i of the point that is 0.
    """
    level, vector = bound.right, derivative(point, direction, p - e)
    of_z, of_y = zeros_beyond(point, bound)
    zeros = [of_y, w_from_z(point, of_z, level, 0)]
    zeros += [at(fact, k + 1) for fact in zeros]
    norm = tail_squared(vector, level + 1)
    entries = [
        chain.record("a later entry is 0", rewritten(at(entry, level + k), *zeros))
        for entry in later_entries(point, e, direction)
    ]
    none = chain.derive("no tail", norm.left, 0, norm, _with_zeros(norm.right, *entries))
    chain.record("its reach", within(vector, level + 1, none))


@cache
def at_any_point() -> Proof:
    return next_entry(anywhere, _relaxed(reach(anywhere), reach(anywhere)), depth)


@proves("Projection keeps the subspace")
def projection(chain: Chain) -> None:
    """x̄ reaches no further than x_0 + s, which the paper uses without proof."""
    level, point = known(n), anchor(STEP)
    test = defined.projection(level, holds_cut(point, level).conclusion)
    zeros = (
        *zeros_beyond(x(0), _relaxed(reach(x(0)), level, defined.start())),
        *zeros_beyond(shift(STEP), defined.respects_zeros()[0]),
    )
    norm = tail_squared(point, level)
    reasons = norm, _with_zeros(test.left, *zeros).times(-1), test
    none = chain.derive("test at the cut", norm.left, 0, *reasons)
    chain.record("its reach", within(point, level, none))


@cache
def _model() -> Fact:
    each = next_entry(anchor(STEP), projection().conclusion, depth, MOVE)
    return defined.model_reach(each.conclusion)


@proves("An exact step keeps the subspace")
def exact_step(chain: Chain) -> None:
    """Its own cut as a test point shows that x has no tail."""
    level, point = known(n) + 1, x(STEP)
    test = defined.exact_step(level, holds_cut(point, level).conclusion)
    bounds = {
        model(STEP): _model(),
        centre(STEP): defined.centre_reach(projection().conclusion),
        target(STEP): defined.respects_zeros()[1],
    }
    zeros = [
        fact
        for vector, bound in bounds.items()
        for fact in zeros_beyond(vector, _relaxed(reach(vector), level, bound))
    ]
    norm, part = tail_squared(point, level), defined.part_of_norm(MOVE, level)
    length, gamma = tail(point, level), regularization(STEP)
    stiffness = Norm(MOVE) ** (p - 1) + pull(STEP) / gamma
    reasons = norm, _with_zeros(part.left, *zeros).times(-1), part
    shorter = chain.derive("the tail is part of the step", length**2, Norm(MOVE) ** 2, *reasons)
    chain.start(length ** (p + 1))
    chain.at_most(
        "bound the stiffness", stiffness * length**2, raised(shorter, (p - 1) / 2).times(length**2)
    )
    none = chain.at_most(
        "test at the cut",
        0,
        norm.times(stiffness),
        _with_zeros(test.left, *zeros).times(-1 / gamma),
        test.times(1 / gamma),
    )
    chain.record("its reach", within(point, level, raised(none, 2 / (p + 1))))


@proves("Theorem 3.11, Step 3")
def chain_property(chain: Chain) -> None:
    """K_0 ≤ 1, and a step adds at most 2: one entry for the model, and one for F(x)."""
    start, step = defined.start(), exact_step().conclusion
    further = known(n) + 2
    base = defined.first_known(_relaxed(reach(x(0)), 1, start), next_entry(x(0), start).conclusion)
    growth = defined.next_known(
        _relaxed(known(n), further),
        _relaxed(reach(x(STEP)), further, step),
        _relaxed(reach(F(x(STEP))), further, next_entry(x(STEP), step)),
        _relaxed(reach(model(STEP)), further, _model()),
    )
    chain.record("the start", base)
    chain.record("one step", growth)
    so_far = induction(
        known(n), 2 * n + 1, base, lambda before: _relaxed(known(STEP), 2 * n + 3, growth, before)
    )
    chain.record("induction on n", so_far)
    bound = chain.derive("the next iterate", reach(x(STEP)), 2 * n + 2, step, so_far)
    chain.record("for every k", instance(bound, n, k - 1))


@cache
def output_is_confined() -> Fact:
    """Each of x_0, …, x_T is 0 after entry 2T, and so is their mean."""
    iterates = chain_property(), defined.up_to_horizon().times(2)
    return defined.output_reach(
        _relaxed(reach(x(0)), 2 * T, defined.start()), _relaxed(reach(x(k)), 2 * T, *iterates)
    )
