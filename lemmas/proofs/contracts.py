"""A contract's two conditions, which a run either promises or, as Algorithm 1, is shown to meet."""

from sympy import factorial

from lemmas.claims.constants import p
from lemmas.proofs.kernel import Chain, Fact, proves
from lemmas.proofs.notation import anywhere, gain_against, r, stiffness, v, weight
from lemmas.proofs.one_step import step_gain
from lemmas.proofs.premises import AnyRun, LegalRun, promised_descent, promised_step
from lemmas.proofs.rules import summed
from lemmas.proofs.terms import k


@proves("Algorithm 1 meets the contract's descent")
def meets_descent(chain: Chain, run: LegalRun) -> None:
    """c·Σr² ≤ Σgain."""
    chain.record("add up the steps", summed(step_gain(run, v(k + 1)).conclusion, run.steps))


@proves("Algorithm 1 meets the contract's step{run.suffix}")
def meets_step(chain: Chain, run: LegalRun) -> None:
    """a_low ≤ λ_k L r^(p−1)/p!."""
    chain.derive(
        "the window's lower end",
        run.least_step,
        weight(k) * stiffness(k, run.jacobian_error),
        run.window_ends()[0],
        run.scaled_weight().times(-1),
        run.lipschitz_cap(k).times(weight(k) * r(k) ** (p - 1) / factorial(p)),
    )


@proves("No step of Algorithm 1 loses")
def never_loses(chain: Chain, run: LegalRun) -> None:
    """Every step has what Theorem 3.7 asks of a contract's shortest one."""
    chain.derive("drop c·r²", 0, gain_against(k, anywhere), step_gain(run, anywhere))


def descent_condition(run: AnyRun) -> Fact:
    return meets_descent(run).conclusion if isinstance(run, LegalRun) else promised_descent(run)


def step_condition(run: AnyRun) -> Fact:
    return meets_step(run).conclusion if isinstance(run, LegalRun) else promised_step(run)
