"""What an illegal trace is legal as. A hint is certified like a verdict, and changes none."""

from dataclasses import replace
from fractions import Fraction

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import ZERO
from instances.errors import InputError
from lemmas.certify.contract import UPDATES, Contract
from lemmas.certify.perseus.rules import judge_steps
from lemmas.certify.trace import Trace


def hint(trace: Trace, observed: dict[str, Fraction | None]) -> str | None:
    other = replace(trace, update=next(word for word in UPDATES if word != trace.update))
    is_legal, other_observed = judge_steps(other)
    if is_legal:
        return f'every step is legal with update = "{other.update}"'
    met, other_met = _best_contract(trace, observed), _best_contract(other, other_observed)
    # The updates agree until a projection acts, so only a clear gain speaks for the other one.
    if other_met and (not met or 2 * met.descent < other_met.descent):
        return f'with update = "{other.update}", the run meets the contract {other_met}'
    return f"the run does meet the contract {met}" if met else None


def _best_contract(trace: Trace, observed: dict[str, Fraction | None]) -> Contract | None:
    descent, step = observed["descent"], observed["step"]
    if descent is None or step is None or min(descent, step) <= 0:
        return None
    error = trace.contract.jacobian_error if trace.contract else ZERO
    return Contract(rational(descent), rational(step), error)


def require_bounded_or_contract(trace: Trace) -> None:
    if trace.contract or trace.problem.X.bounded:
        return
    # Any contract will do to read off the observed one.
    trial = replace(trace, contract=Contract(ZERO, ZERO))
    met = _best_contract(trial, judge_steps(trial)[1])
    raise InputError(
        "Step 3 of Algorithm 1 needs a bounded set, and this set is unbounded; bound it, or state "
        "a contract in place of that recipe" + (f" (this run meets {met})" if met else "")
    )
