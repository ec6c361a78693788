"""A contract: two conditions on the true F that a method may meet in place of Algorithm 1's recipe.

With r = ‖x_k − v_k‖, a step gains ½‖v_{k+1} − v_k‖² − λ_k⟨F(x_k), x_k − v_{k+1}⟩.

    descent   the gains add up to at least descent·Σr², at every prefix
    step      λ_k (L r^(p−1)/p! + jacobian_error) ≥ step, at every step
"""

from dataclasses import dataclass

from flint import fmpq

from instances.arithmetic.numerals import exact_text, nonnegative, positive, short_text
from instances.arithmetic.reals import ZERO
from instances.reading.tables import Table

UPDATES = ("dual", "extragradient")


@dataclass(frozen=True)
class Contract:
    descent: fmpq
    step: fmpq
    jacobian_error: fmpq = ZERO

    def _stated(self) -> dict[str, fmpq]:
        error = {"jacobian_error": self.jacobian_error} if self.jacobian_error else {}
        return {"descent": self.descent, "step": self.step, **error}

    def __str__(self) -> str:
        return ", ".join(f"{key} = {short_text(value)}" for key, value in self._stated().items())

    def describe(self) -> dict[str, object]:
        return {key: exact_text(value) for key, value in self._stated().items()}


def read_contract(value: object) -> Contract:
    if isinstance(value, Contract):
        return value
    table = Table(value, ("descent", "step", "jacobian_error"))
    return Contract(
        table.need("descent", positive),
        table.need("step", positive),
        table.get("jacobian_error", nonnegative) or ZERO,
    )
