"""The inequalities inside the proof of Lemma 4.1, checked one by one at each step of a run.

For a step from v to x, let w be the next v, h = x − v, r = ‖h‖, η = ‖v − w‖, a = λ L r^(p−1)/p!
and e the Taylor remainder. The lines lead from E_k − E_(k−1) + λ⟨F(x), x − x_0⟩ up to −r²/8, and
their slacks add up to exactly what the lemma gives away.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import (
    HALF,
    ONE,
    ZERO,
    Real,
    dot,
    is_finite,
    norm,
    norm_squared,
    precision,
    sqrt,
    subtract,
    tame,
)
from lemmas.certify.perseus.replay import Prefix, replay
from lemmas.certify.perseus.theory import check_trace
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace
from lemmas.certify.variant import Variant, printed_constants
from lemmas.certify.verdict import Tally, Verdict
from lemmas.claims.constants import evaluate
from lemmas.claims.perseus import FITS, LANGUAGE, SUBPROBLEM
from lemmas.terms.sides import Sides

_NORMAL = LANGUAGE.term("s[k-1] - (v[k] - x0)")


@dataclass(frozen=True)
class LineResult:
    """`step` is the first that violates the line or leaves it open. `slack` is in units of Σr².

    `inequality` is the verdict on the bare line, also where the proof does not apply to the run.
    """

    line: str
    verdict: Verdict
    step: int | None
    slack: str
    inequality: Verdict
    reason: str


def lines(k: Prefix, variant: Variant) -> Iterator[tuple[str, Sides, Real]]:
    """Each line's name, its sides, and its slack."""
    printed, weight = printed_constants(variant.order), k["lam"]
    h, r2, a = k["h"], k.r_squared, weight * k.stiffness
    drift, reach = subtract(k["v"], k.next_v), subtract(k.x, k.next_v)
    error = subtract(k.F_x, k["expansion"])
    eta2, Mp = norm_squared(drift), variant.regularization * variant.order
    r_eta = sqrt(r2 * eta2)

    def line(name: str, small: Real, large: Real, unit: Real) -> tuple[str, Sides, Real]:
        return name, Sides(small, large), unit * (large - small)

    yield line("projection inequality at v", ZERO, dot(k.place[_NORMAL], drift), ONE)
    product = sqrt(norm_squared(error) * norm_squared(reach))
    yield line("Cauchy-Schwarz on ⟨e, x − w⟩", dot(error, reach), product, weight)
    [sides] = k.sides(FITS)
    yield "Taylor remainder", sides, weight * norm(reach) * (sides.large - sides.small)
    allowance = k.sides(SUBPROBLEM)[0].large
    yield line("subproblem condition at w", dot(k["model"], reach), allowance, weight)
    # Squaring ‖x − w‖ ≤ r + η leaves this, which is rational wherever it can be an equality.
    triangle = a * sqrt(r2) * (sqrt(r2) + sqrt(eta2) - norm(reach))
    yield "triangle inequality on x − w", Sides(dot(h, drift), r_eta), triangle
    yield line("Cauchy-Schwarz on ⟨h, v − w⟩", -dot(h, drift), r_eta, Mp * a)
    yield line("upper end of the window", (Mp + 1) * a, HALF, r_eta)
    yield line("lower end of the window", HALF / 2, (Mp - 1 - variant.inexactness) * a, r2)
    square = (eta2 + r2 / 2) / 2 - evaluate(printed.descent) * r2
    yield line("maximum over η", r_eta / 2, square, ONE)


def _why_not_applicable(trace: Trace, report: Report) -> str:
    """The proof is about legal runs of the paper's own method, on an operator with that L."""
    if report.claims["descent"].verdict == "not-applicable":
        return report.claims["descent"].reason
    return "" if trace.is_paper else "the proof is written for the paper's own method"


def check_lines(trace: Trace, report: Report | None = None) -> list[LineResult]:
    """A line that is an equality between irrational numbers on this run stays undecided.

    `report` is the trace's own, if the caller has it already.
    """
    reason = _why_not_applicable(trace, report or check_trace(trace))
    if trace.contract:
        return [LineResult("all", "not-applicable", None, "-", "not-applicable", reason)]
    bits, _ = trace.precisions()[1]
    tallies: dict[str, Tally] = {}
    slacks: dict[str, Real] = {}
    squares: Real = ZERO
    with precision(bits):
        for k in replay(trace, exact=True):
            if not k.counts:
                break
            squares = tame(squares + k.r_squared)
            for name, sides, slack in lines(k, trace.variant):
                tallies.setdefault(name, Tally()).add(k.number, sides)
                slacks[name] = tame(slacks.get(name, ZERO) + slack)
        results = []
        for name, tally in tallies.items():
            share = slacks[name] / squares if squares > 0 else ZERO
            shown = decimal_text(share, 3) if share != 0 or not is_finite(share) else "0"
            first = tally.violated or tally.undecided
            verdict = "not-applicable" if reason else tally.verdict
            step = first[0] if first else None
            results.append(LineResult(name, verdict, step, shown, tally.verdict, reason))
    return results
