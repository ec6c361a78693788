"""Runs on the hard instance that several checks of Theorem 3.11 share."""

from functools import cache, partial

from instances.constructions.hard import hard_instance
from lemmas.lower_bound import check_run
from perseus_verify.experiments.hard_runs import run_method
from perseus_verify.methods.anchored import Anchored
from perseus_verify.methods.perseus import Method

# p, T and the digits. The newest entries shrink so fast that only the long precision shows five.
RUNS = ((2, 1, 50), (2, 2, 50), (2, 5, 400), (3, 1, 50), (3, 3, 200), (4, 2, 100))
METHODS = {
    "Perseus": Method,
    "the anchored method": Anchored,
    # With the default scale, each round on these instances is a single step.
    "the anchored method with long rounds": partial(Anchored, scale=100),
}


@cache
def hard_run(p, T, digits, rescaled=False, method="Perseus"):
    """A trace with subproblems solved to the precision, and its findings."""
    hard = hard_instance(p, T, rescaled=rescaled)
    trace = run_method(hard, METHODS[method](digits=digits)).trace
    return trace, check_run(hard, trace)
