"""Whether each step of a trace is legal, under Algorithm 1's recipe or under a contract."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import decimal_text, short_text
from instances.arithmetic.reals import NAN, ZERO, Real, at_most, is_finite, lower, precision
from lemmas.certify.contract import Contract
from lemmas.certify.legality import IllegalStep, feasibility_detail
from lemmas.certify.replay import Prefix, precisions, replay
from lemmas.certify.trace import Trace
from lemmas.certify.verdict import rounded_down


class Condition(NamedTuple):
    name: str
    met: bool | None
    detail: Callable[[], str]


def _without_weight(name: str, k: Prefix) -> Condition:
    return Condition(name, k.solved, lambda: "λ is left out, but x is not a solution")


def _recipe(k: Prefix) -> Iterator[Condition]:
    """Steps 3 and 4 of Algorithm 1."""
    move, weight = k.move, k.step.weight
    yield Condition("subproblem", move.solves_subproblem(), move.subproblem_detail)
    if weight is None:
        yield _without_weight("window", k)
    else:
        inside = bool(weight > 0) and move.in_window(weight)
        yield Condition("window", inside, lambda: move.window_detail(weight))


def _contract(k: Prefix, contract: Contract) -> Iterator[Condition]:
    weight, sums = k.step.weight, k.after
    if weight is None:
        yield _without_weight("step", k)
        return
    size = _step_size(k, weight, contract.jacobian_error)

    def too_short() -> str:
        stiffness = "(L r^(p−1)/p! + e)" if contract.jacobian_error else "L r^(p−1)/p!"
        return (
            f"λ {stiffness} is {decimal_text(size)}, below the contract's "
            f"{short_text(contract.step)} by {decimal_text(contract.step - size, 3)}"
        )

    def too_little() -> str:
        needed = contract.descent * sums.squares
        share = f" = {decimal_text(sums.gains / sums.squares)}·Σr²" if sums.squares > 0 else ""
        return (
            f"the steps so far gain {decimal_text(sums.gains)}{share}, short of the contract's "
            f"{short_text(contract.descent)}·Σr² by {decimal_text(needed - sums.gains, 3)}"
        )

    if weight > 0:
        yield Condition("descent", at_most(contract.descent * sums.squares, sums.gains), too_little)
    yield Condition("step", at_most(contract.step, size), too_short)


def _step_size(k: Prefix, weight: fmpq, jacobian_error: fmpq) -> Real:
    return weight * (k.move.stiffness + jacobian_error)


class Legality:
    """Watches one replay, and records the illegal steps and the best contract that they meet."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self.illegal: list[IllegalStep] = []
        self.open: list[str] = []  # what could not be decided
        self._descents: list[Real] = []
        self._sizes: list[Real] = []
        self._meets_no_contract = False

    @property
    def legal(self) -> bool | None:
        return False if self.illegal else None if self.open else True

    def see(self, k: Prefix) -> None:
        if k.undefined:
            self.open.append(
                f"at step {k.number}, {k.undefined} or a derivative of it has no value"
            )
        self.judge(k.number, self._conditions(k))
        self._observe(k)

    def judge(self, step: int, conditions: Iterable[Condition]) -> None:
        for name, met, detail in conditions:
            if met is False:
                self.illegal.append(IllegalStep(step, name, detail()))
            elif met is None:
                self.open.append(f"the {name} condition of step {step} is undecided")

    def _conditions(self, k: Prefix) -> Iterator[Condition]:
        contract = self._trace.contract
        yield Condition("feasible", k.feasible, lambda: feasibility_detail(k.move.X, k.step.x))
        if k.feasible and not k.undefined:
            yield from _contract(k, contract) if contract else _recipe(k)

    def _observe(self, k: Prefix) -> None:
        weight, sums, contract = k.step.weight, k.after, self._trace.contract
        if not (k.feasible and (k.counts or (weight is None and k.solved))):
            self._meets_no_contract = True
        elif weight is not None:
            self._sizes.append(_step_size(k, weight, contract.jacobian_error if contract else ZERO))
            # Steps of length 0 that lose nothing meet every descent constant.
            if not (sums.squares == 0 and sums.gains >= 0):
                self._descents.append(sums.gains / sums.squares if sums.squares > 0 else NAN)

    def observed(self) -> dict[str, Fraction | None]:
        """The largest `descent` and `step` that the run certifies, rounded down."""

        def least(values: list[Real]) -> Fraction | None:
            if self._meets_no_contract or not values or not all(map(is_finite, values)):
                return None
            return rounded_down(min(map(lower, values)), 6)

        return {"descent": least(self._descents), "step": least(self._sizes)}


def judge_steps(trace: Trace) -> Legality:
    """The steps' legality alone, at the first precision that decides it."""
    for bits, exact in precisions(trace):
        with precision(bits):
            legality = Legality(trace)
            for k in replay(trace, exact):
                legality.see(k)
        if legality.legal is not None:
            break
    return legality
