"""Drawn runs of the anchored method, over its parameters and the inner loop's legal choices."""

from hypothesis import strategies as st

from instances.drawing.strategies import problems
from instances.problem import Problem
from perseus_verify.driver.interface import Run
from perseus_verify.harness.cases import DIGITS
from perseus_verify.harness.drawn_runs import Hunt, hunt
from perseus_verify.methods.anchored import Anchored
from perseus_verify.running import run

# A large η makes rounds of several steps.
_METHODS = st.builds(
    Anchored,
    variant=st.sampled_from(("tuned", "paper")),
    solver=st.sampled_from(("exact", "inexact", "adversarial")),
    step_size=st.sampled_from(("longest", "middle", "shortest")),
    scale=st.sampled_from(("1/2", "4", "1/50")),
    sigma=st.sampled_from(("7/10", "1/2", "19/20")),
    digits=st.just(DIGITS),
)


def hunt_anchored(claim: str, order: int, examples: int, seed: object) -> Hunt:
    def produce(drawn: tuple[Problem, Anchored, int]) -> Run:
        problem, method, steps = drawn
        return run(problem, order, steps, method=method, lipschitz=problem.known.lipschitz[order])

    strategy = st.tuples(problems(order, "monotone"), _METHODS, st.integers(6, 12))
    return hunt(strategy, produce, claim, examples, (seed, claim, order))
