"""Hold each step to Algorithm 1's rules or to a contract, and word what it breaks."""

from collections.abc import Iterator
from fractions import Fraction

from instances.arithmetic.numerals import decimal_text, short_text
from instances.arithmetic.reals import NAN, Real, is_finite, lower, precision
from lemmas.certify.contract import Contract
from lemmas.certify.perseus.move import feasibility
from lemmas.certify.perseus.replay import Prefix, replay
from lemmas.certify.trace import Trace
from lemmas.certify.verdict import Condition, Legality, rounded_down
from lemmas.claims.perseus import CONTRACT_DESCENT, CONTRACT_STEP, WINDOW


def conditions(trace: Trace, k: Prefix) -> Iterator[Condition]:
    yield feasibility(trace.problem, k.step.x, k.feasible)
    if k.undefined or not k.feasible:
        return
    if not trace.contract:
        yield Condition("subproblem", k.solves_subproblem(), k.subproblem_detail)
    if k.step.weight is None:
        name = "step" if trace.contract else "window"
        yield Condition(name, k.solved, lambda: "λ is left out, but x is not a solution")
    elif trace.contract:
        yield from _contract(k, trace.contract)
    else:
        yield Condition("window", k.counts and k.decide(WINDOW), k.window_detail)


def _contract(k: Prefix, contract: Contract) -> Iterator[Condition]:
    def too_short() -> str:
        stiffness = "(L r^(p−1)/p! + e)" if contract.jacobian_error else "L r^(p−1)/p!"
        return (
            f"λ {stiffness} is {decimal_text(k['size'])}, below the contract's "
            f"{short_text(contract.step)} by {decimal_text(contract.step - k['size'], 3)}"
        )

    def too_little() -> str:
        gains, squares = k["gains"], k["squares"]
        share = f" = {decimal_text(gains / squares)}·Σr²" if squares > 0 else ""
        lack = decimal_text(contract.descent * squares - gains, 3)
        return (
            f"the steps so far gain {decimal_text(gains)}{share}, short of the contract's "
            f"{short_text(contract.descent)}·Σr² by {lack}"
        )

    if k.counts:
        yield Condition("descent", k.decide(CONTRACT_DESCENT), too_little)
    yield Condition("step", k.decide(CONTRACT_STEP), too_short)


class Observed:
    """The best contract that the steps so far meet."""

    def __init__(self) -> None:
        self._values: dict[str, list[Real]] = {"descent": [], "step": []}
        self._meets_none = False

    def see(self, k: Prefix) -> None:
        if not (k.feasible and (k.counts or (k.step.weight is None and k.solved))):
            self._meets_none = True
        elif k.counts:
            self._values["step"].append(k["size"])
            gains, squares = k["gains"], k["squares"]
            # Steps of length 0 that lose nothing meet every descent constant.
            if not (squares == 0 and gains >= 0):
                self._values["descent"].append(gains / squares if squares > 0 else NAN)

    def constants(self) -> dict[str, Fraction | None]:
        """The largest `descent` and `step` that the run certifies, rounded down."""

        def least(values: list[Real]) -> Fraction | None:
            if self._meets_none or not values or not all(map(is_finite, values)):
                return None
            return rounded_down(min(map(lower, values)), 6)

        return {name: least(values) for name, values in self._values.items()}


def judge_steps(trace: Trace) -> tuple[bool | None, dict[str, Fraction | None]]:
    """Whether the steps are legal, and the best contract that they meet."""
    for bits, exact in trace.precisions():
        with precision(bits):
            legality, observed = Legality(), Observed()
            for k in replay(trace, exact):
                legality.judge(k.number, conditions(trace, k), k.undefined)
                observed.see(k)
        if legality.legal is not None:
            break
    return legality.legal, observed.constants()
