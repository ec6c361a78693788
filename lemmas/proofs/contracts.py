"""A contract's two conditions, which a run either promises or, as Algorithm 1, is shown to meet."""

from functools import cache

from sympy import factorial

from lemmas.claims.constants import p
from lemmas.proofs.kernel import Chain, Fact, Proof
from lemmas.proofs.notation import anywhere, gain_against, r, stiffness, v, weight
from lemmas.proofs.one_step import step_gain
from lemmas.proofs.premises import AnyRun, LegalRun, promised_descent, promised_step
from lemmas.proofs.rules import summed
from lemmas.proofs.terms import k


@cache
def meets_descent(run: LegalRun) -> Proof:
    """c·Σr² ≤ Σgain."""
    with Chain("Algorithm 1 meets the contract's descent") as chain:
        chain.record("add up the steps", summed(step_gain(run, v(k + 1)).conclusion, run.steps))
        return chain.finish()


@cache
def meets_step(run: LegalRun) -> Proof:
    """a_low ≤ λ_k L r^(p−1)/p!."""
    with Chain(run.title("Algorithm 1 meets the contract's step")) as chain:
        chain.derive(
            "the window's lower end",
            run.least_step,
            weight(k) * stiffness(k, run.jacobian_error),
            run.window_ends()[0],
            run.scaled_weight().times(-1),
            run.lipschitz_cap(k).times(weight(k) * r(k) ** (p - 1) / factorial(p)),
        )
        return chain.finish()


@cache
def never_loses(run: LegalRun) -> Proof:
    """Every step has what Theorem 3.7 asks of a contract's shortest one."""
    with Chain("No step of Algorithm 1 loses") as chain:
        chain.derive("drop c·r²", 0, gain_against(k, anywhere), step_gain(run, anywhere))
        return chain.finish()


def descent_condition(run: AnyRun) -> Fact:
    return meets_descent(run).conclusion if isinstance(run, LegalRun) else promised_descent(run)


def step_condition(run: AnyRun) -> Fact:
    return meets_step(run).conclusion if isinstance(run, LegalRun) else promised_step(run)
