"""The claims that are checked on a run of Perseus or a relative: one row each.

To add one, write its two sides in `inequalities.py` and add its row to `TABLE`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import factorial

from instances.arithmetic.numerals import short_text
from lemmas.certify import epochs, inequalities
from lemmas.certify.inequalities import Setting
from lemmas.certify.premises import NO_SOLUTION, Premise, Premises
from lemmas.certify.replay import Prefix
from lemmas.certify.trace import Trace
from lemmas.certify.verdict import Sides


@dataclass(frozen=True)
class Context:
    trace: Trace
    setting: Setting
    premises: Premises


@dataclass(frozen=True)
class RunClaim:
    """A claim holds on a legal run that meets its premises, if `sides` holds at every prefix."""

    sides: Callable[[Context, Prefix], Sides | None]  # None where the claim says nothing
    # Beside smoothness, which all need unless a contract takes the recipe's place.
    premises: tuple[Callable[[Premises], Premise | None], ...] = ()
    # Each gives a reason if the run is outside the claim's scope.
    scope: tuple[Callable[[Context], str | None], ...] = ()
    families: tuple[str, ...] = ()  # of drawn problems that meet the premises; empty for all
    restart: str | None = None  # the kind that the claim is about
    to_accuse: Callable[[Premises], Premise] | None = None  # what a violation needs as well
    note: Callable[[Context], str | None] = lambda run: None


def _remainder(run: Context, k: Prefix) -> Sides | None:
    if run.trace.contract:
        return None
    factor = run.setting.factor["remainder"]
    sides = inequalities.taylor_remainder(k, factor)
    # A proved L settles the remainder where its two sides are equal and irrational.
    if sides.decide() is None and factor * factorial(run.trace.order) == 1:
        return sides._replace(decided=True if run.premises.facts.smooth else None)
    return sides


def _descent(run: Context, k: Prefix) -> Sides | None:
    return inequalities.descent(run.setting, k.after) if k.counts else None


def _regret(run: Context, k: Prefix) -> Sides | None:
    return inequalities.regret(run.setting, k.after) if k.counts else None


def _step_sum(run: Context, k: Prefix) -> Sides | None:
    solution = run.premises.solution
    return inequalities.step_sum(run.setting, k.after, solution) if k.counts and solution else None


def _lambda_sum(run: Context, k: Prefix) -> Sides | None:
    if not (k.counts and (solution := run.premises.solution)):
        return None
    return inequalities.lambda_sum(run.setting, k.after, solution)


def _gap(run: Context, k: Prefix) -> Sides | None:
    if not (k.counts and run.premises.facts.monotone):
        return None
    thorough = k.number in (1, 4, 16, 64, len(run.trace.steps))
    sides = inequalities.gap_rate(run.setting, k.after, thorough)
    run.premises.see_gap(k.number, sides)
    return sides


def _residue(run: Context, k: Prefix) -> Sides | None:
    applies = k.counts and run.trace.problem.X.bounded
    return inequalities.residue_rate(run.setting, k) if applies else None


def _contraction(run: Context, k: Prefix) -> Sides | None:
    restart, solution = run.trace.restart, run.premises.solution
    if not (k.counts and solution and restart and restart.mu):
        return None
    # Step 1 cuts a restart short on a solution, which is then its output.
    solved = k.number == len(run.trace.steps) and k.solved
    if not (solved or k.restart_follows or restart.length == k.after.T):
        return None
    output = k.move.x if solved else k.after.average
    return inequalities.restart_contraction(run.setting, output, k.after, solution, restart.mu)


def _local(run: Context, k: Prefix) -> Sides | None:
    restart, solution = run.trace.restart, run.premises.solution
    if not (k.counts and k.after.T == 1 and solution and restart and restart.mu):
        return None
    return inequalities.local_rate(run.setting, k, solution, restart.mu)


def _under_the_recipe(run: Context) -> str | None:
    return "a contract has no Taylor model" if run.trace.contract else None


def _with_a_solution(run: Context) -> str | None:
    return None if run.premises.solution else NO_SOLUTION


def _on_a_bounded_set(run: Context) -> str | None:
    return None if run.trace.problem.X.bounded else "the residue needs a bounded set"


def _with_long_restarts(run: Context) -> str | None:
    return epochs.shorter_than_proved(run.trace, run.setting.constants)


def _within_the_ball(run: Context) -> str | None:
    radius = run.setting.radius
    return None if radius is None else f"over the points within {short_text(radius)} of x_0"


_MINTY = (Premises.minty,)
TABLE = {
    "taylor-remainder": RunClaim(_remainder, scope=(_under_the_recipe,)),
    "descent": RunClaim(_descent),
    "regret": RunClaim(_regret),
    "step-sum": RunClaim(_step_sum, _MINTY, (_with_a_solution,)),
    "lambda-sum": RunClaim(_lambda_sum, _MINTY, (_with_a_solution,)),
    "gap-rate": RunClaim(
        _gap,
        (Premises.monotonicity,),
        families=("monotone", "strongly-monotone", "uniformly-monotone"),
        note=_within_the_ball,
    ),
    "restart-contraction": RunClaim(
        _contraction,
        (Premises.monotone_growth,),
        (_with_long_restarts,),
        ("uniformly-monotone",),
        "uniform",
    ),
    "local-rate": RunClaim(
        _local, (Premises.monotone_growth,), (), ("strongly-monotone",), "local"
    ),
    "residue-rate": RunClaim(_residue, (Premises.minty, Premises.one_step), (_on_a_bounded_set,)),
    "minty-restart": RunClaim(
        _contraction,
        (Premises.minty_growth,),
        (_with_long_restarts,),
        ("uniform-minty",),
        "uniform",
    ),
    "minty-local": RunClaim(_local, (Premises.minty_growth,), (), ("strong-minty",), "local"),
}

# Algorithm 2 as printed. It is listed only for a run that has the printed T_inner.
RESTART_LENGTH = RunClaim(
    _contraction,
    (Premises.monotone_growth,),
    (lambda run: epochs.printed_length_in_doubt(run.trace),),
    restart="uniform",
    to_accuse=Premises.constants_everywhere,
    note=lambda run: "with the T_inner that Algorithm 2 prints",
)
