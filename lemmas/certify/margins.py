"""How much each constant gives away: as printed, as proved, and as witnessed."""

from dataclasses import dataclass

from flint import fmpq
from sympy import Expr

from instances.arithmetic.numerals import Rounding, decimal_text, exact_text, rational, short_text
from instances.arithmetic.reals import Real, power, precision
from lemmas.certify.variant import Variant, printed_constants, proved_constants, why_not_covered
from lemmas.certify.witnesses import restart_witness, witness
from lemmas.claims.constants import STATED_DESCENT, evaluate

# Each constant's claim, what it multiplies, and the power of a run's tightness that bounds it.
# That power is negative where a larger constant is a stronger claim.
_ROWS = {
    "descent": ("descent", "Σr²", -1),
    "step_sum": ("step-sum", "R²", 1),
    "lambda_sum": ("lambda-sum", "T^((p+1)/2)/(L R^(p−1))", -1),
    "gap": ("gap-rate", "L D^(p+1) T^(−(p+1)/2)", 1),
    "residue": ("residue-rate", "L D^(p+1) T^(−p/2)", 1),
    "restart": (None, "κ, inside T_inner", 1),
    "local": ("local-rate", "κ R^(p+1), for the squared distance", 2),
}
BOUNDING_CLAIMS = tuple(claim for claim, _, _ in _ROWS.values() if claim)


@dataclass(frozen=True)
class Margin:
    """The best possible constant lies between `proved` and `witnessed`.

    The printed columns and the witness are about the paper's own parameters.
    """

    name: str
    multiplies: str
    printed: str
    printed_proof: str
    proved: str | None
    witnessed: str | None
    ratio: str | None  # the larger of those two over the smaller, rounded up


def _text(value: Real, rounding: Rounding) -> str:
    return exact_text(value) if isinstance(value, fmpq) else decimal_text(value, 12, rounding)


def readable(text: str | None) -> str:
    """A margin's number for a table: a short fraction with its decimal, or else a rounded one."""
    if text is None or len(text) <= 6 or ("/" not in text and len(text) <= 9):
        return text or "-"
    rough = decimal_text(rational(text), 4)
    return f"{text} ≈ {rough}" if "/" in text and len(text) <= 16 else f"≈ {rough}"


def _witnessed(claim: str | None, order: int, printed: Expr, exponent: int) -> Real | None:
    if claim is None:
        return restart_witness(order)
    run = witness(claim, order, everywhere=True)
    if not (run and run.verdict == "holds" and run.tightness):
        return None
    return evaluate(printed) * power(rational(run.tightness), exponent)


@precision(128)
def margins(variant: Variant) -> dict[str, Margin]:
    printed = printed_constants(variant.order)
    proved = None if why_not_covered(variant) else proved_constants(variant)
    rows = {}
    for name, (claim, multiplies, exponent) in _ROWS.items():
        safe: Rounding = "up" if exponent > 0 else "down"
        from_proof: Expr = getattr(printed, name)
        bound = _witnessed(claim, variant.order, from_proof, exponent) if variant.is_paper else None
        witnessed = ratio = None
        if bound is not None:
            witnessed = short_text(bound, 4, "down" if exponent > 0 else "up")
            assert proved is not None
            apart = evaluate(getattr(proved, name)) / bound
            ratio = decimal_text(apart if exponent > 0 else 1 / apart, 3, "up")
        rows[name] = Margin(
            name,
            multiplies,
            _text(evaluate(STATED_DESCENT if name == "descent" else from_proof), safe),
            _text(evaluate(from_proof), safe),
            _text(evaluate(getattr(proved, name)), safe) if proved else None,
            witnessed,
            ratio,
        )
    return rows
