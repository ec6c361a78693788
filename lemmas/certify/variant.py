"""A variant's parameters, and the constants that it is held to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from flint import fmpq
from sympy import Expr

from instances.arithmetic.numerals import exact_text, nonnegative, positive, rational, short_text
from instances.arithmetic.reals import ONE, midpoint
from instances.errors import InputError, field, quoted, suggestion
from instances.operators.formula import from_components
from instances.reading.files import PathLike, read_document
from instances.reading.tables import Table, items
from lemmas.claims import constants
from lemmas.claims.constants import Constants, evaluate, symbolic

VariantLike = Mapping[str, object] | PathLike
VARIANT_NAMES = ("paper", "tuned", "adaptive")


@dataclass(frozen=True)
class Variant:
    """The regularisation M, the inexactness δ and the window for a = λ L r^(p−1)/p!."""

    order: int
    regularization: fmpq
    inexactness: fmpq
    window: tuple[fmpq, fmpq]

    @property
    def is_paper(self) -> bool:
        return self == paper(self.order)

    def __str__(self) -> str:
        low, high = map(short_text, self.window)
        M, delta = short_text(self.regularization), short_text(self.inexactness)
        return f"M = {M}, δ = {delta}, window [{low}, {high}]"

    def describe(self) -> dict[str, object]:
        return {
            "regularization": exact_text(self.regularization),
            "inexactness": exact_text(self.inexactness),
            "window": [exact_text(end) for end in self.window],
        }


@lru_cache
def paper(order: int) -> Variant:
    M, delta, low, high = (
        midpoint(evaluate(value.subs(constants.p, order)))
        for value in (
            constants.PAPER_REGULARIZATION,
            constants.PAPER_INEXACTNESS,
            *constants.PAPER_WINDOW,
        )
    )
    return Variant(order, M, delta, (low, high))


def tuned(order: int) -> Variant:
    """M near 1 and a window that ends at 1/(Mp), where the term |1 − Mpa| of c(a) vanishes."""
    M = fmpq(5, 4)
    return Variant(order, M, fmpq(1, 10), (fmpq(9, 10) / (M * order), ONE / (M * order)))


def load_variant(variant: VariantLike, order: int) -> Variant:
    """A variant from a name, a TOML file, or a table of its keys."""
    if isinstance(variant, Mapping) or str(variant).lower() in VARIANT_NAMES:
        return read_variant(variant, order)
    with field(str(variant)):
        if not Path(variant).exists():
            raise InputError(f"no such file or variant; {suggestion(str(variant), VARIANT_NAMES)}")
        document = read_document(variant)
        if isinstance(document, Mapping) and list(document) == ["variant"]:
            document = document["variant"]
        return read_variant(document, order)


def read_variant(value: object, order: int) -> Variant:
    """A key that is left out keeps the paper's value. A value may be a formula in p."""
    if isinstance(value, str) and value.lower() in VARIANT_NAMES:
        return paper(order) if value.lower() == "paper" else tuned(order)

    def number(entry: object) -> fmpq:
        if not isinstance(entry, str) or "p" not in entry:
            return rational(entry)
        [result] = from_components(["p"], [entry]).value([fmpq(order)])
        if not isinstance(result, fmpq):
            raise InputError(f"{quoted(entry)} is not rational for p = {order}")
        return result

    def window(entry: object) -> tuple[fmpq, fmpq]:
        low, high = items(entry, lambda end: positive(number(end)), 2)
        if low > high:
            raise InputError(f"is empty: {short_text(low)} is above {short_text(high)}")
        return low, high

    table, default = Table(value, ("regularization", "inexactness", "window")), paper(order)
    delta = table.get("inexactness", lambda entry: nonnegative(number(entry)))
    return Variant(
        order,
        table.get("regularization", lambda M: positive(number(M))) or default.regularization,
        default.inexactness if delta is None else delta,
        table.get("window", window) or default.window,
    )


def _symbols(variant: Variant) -> dict[object, object]:
    return {
        constants.p: variant.order,
        constants.M: symbolic(variant.regularization),
        constants.delta: symbolic(variant.inexactness),
        constants.a_low: symbolic(variant.window[0]),
    }


@lru_cache(maxsize=256)
def one_step_gains(variant: Variant) -> tuple[fmpq, fmpq]:
    """c(a) at the two ends of the window. The smaller one is the descent constant."""
    gain = constants.ONE_STEP.subs(_symbols(variant))
    low, high = (midpoint(evaluate(gain.subs(constants.a, symbolic(a)))) for a in variant.window)
    return low, high


def why_not_covered(variant: Variant) -> str | None:
    """None if the general proof covers the variant."""
    for end, a, gain in zip(
        ("lower", "upper"), variant.window, one_step_gains(variant), strict=True
    ):
        if gain <= 0:
            return (
                f"a step gains c(a) = {short_text(gain)} at the window's {end} end, "
                f"a = {short_text(a)}, and the proof needs c > 0"
            )
    return None


def _with_best_local(variant: Variant, *candidates: Expr) -> Constants:
    """The general constants, with the least `local` of their own and those candidates."""
    values = _symbols(variant)
    general = constants.GENERAL.substitute(
        values | {constants.c: symbolic(min(one_step_gains(variant)))}
    )
    gain = constants.ONE_STEP.subs(constants.a, constants.FREE_STEP).subs(values)
    others = [local.subs(values | {constants.c: gain}) for local in candidates if gain > 0]
    # Their squares are rational.
    best = min([general.local, *others], key=lambda local: midpoint(evaluate(local**2)))
    return replace(general, local=best)


@lru_cache(maxsize=256)
def proved_constants(variant: Variant) -> Constants:
    """The best constants that are proved for the paper's theorems. The variant must be covered."""
    first_order = [constants.FIRST_ORDER_LOCAL] if variant.order == 1 else []
    return _with_best_local(variant, constants.FREE_LOCAL, *first_order)


@lru_cache(maxsize=256)
def contract_constants(order: int, descent: fmpq, step: fmpq, jacobian_error: fmpq) -> Constants:
    stated = {constants.c: descent, constants.a_low: step, constants.e: jacobian_error}
    values = {symbol: symbolic(value) for symbol, value in stated.items()}
    return constants.CONTRACT.substitute(values | {constants.p: order})


@lru_cache
def printed_constants(order: int) -> Constants:
    return constants.PRINTED.substitute({constants.p: order})


@lru_cache(maxsize=256)
def held_to(variant: Variant) -> Constants:
    """The printed constants for the paper and for what no proof covers; else the variant's own.

    `local` serves Remark 3.9 too, so it is one that needs no monotonicity.
    """
    if variant.is_paper or why_not_covered(variant):
        return printed_constants(variant.order)
    return _with_best_local(variant, constants.FREE_LOCAL)


def variant_note(variant: Variant) -> str:
    """What keeps a verdict on a variant from being read as one on the paper."""
    if why_not_covered(variant):
        return "no proof covers this variant, so this is not about the paper"
    return "" if variant.is_paper else "held to this variant's own constants, not the paper's"
