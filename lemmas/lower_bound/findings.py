"""Every step of Theorem 3.11, checked on one instance and one run of either method."""

from dataclasses import dataclass, replace

from flint import fmpq

from instances.arithmetic.numerals import decimal_text, exact_text
from instances.arithmetic.reals import ZERO, Point, precision, upper
from instances.constructions.hard import HardInstance
from instances.errors import InputError
from lemmas.certify.methods import certify
from lemmas.certify.report import Report, describe_claims
from lemmas.certify.trace import Trace, average
from lemmas.certify.verdict import ClaimResult
from lemmas.lower_bound import bounds
from lemmas.lower_bound.chain import check_derivatives, check_steps, queries_of, support
from lemmas.lower_bound.gaps import Gaps, check_gaps, check_restricted_value, gaps_at
from lemmas.lower_bound.structure import check_monotone, check_smooth, check_solution


@dataclass(frozen=True)
class Findings:
    """`report` is the ordinary check of the trace. `gaps` is by step, with None for the average."""

    hard: HardInstance
    report: Report
    claims: dict[str, ClaimResult]
    supports: list[tuple[int, int]]
    gaps: dict[int | None, Gaps]
    residue: fmpq  # at least that of every subproblem, over all of X

    @property
    def exit_status(self) -> int:
        """1 on a failure, 0 if every claim holds on a legal run of T steps, and else 3."""
        verdicts = {claim.verdict for claim in self.claims.values()}
        if self.report.failures or "violated" in verdicts:
            return 1
        complete = self.report.ok and self.report.steps == self.hard.horizon
        return 0 if complete and verdicts == {"holds"} else 3

    def to_dict(self) -> dict[str, object]:
        hard = self.hard
        with precision(64):
            upper_bound = decimal_text(bounds.upper_bound(hard), 6, "up")
            rescaled_bound = decimal_text(bounds.stated_bound(hard), 6, "down")
        # The paper's numbers are for its own scale, and the bound in L and D is for the other.
        paper = not hard.rescaled
        return {
            "order": hard.order,
            "horizon": hard.horizon,
            "lipschitz": exact_text(hard.lipschitz),
            "dimension": hard.dimension,
            "rescaled": hard.rescaled,
            "optimal_value": exact_text(bounds.optimal_value(hard)),
            "restricted_value": exact_text(bounds.restricted_value(hard)),
            "printed_bound": exact_text(bounds.printed_bound(hard)) if paper else None,
            "rescaled_bound": None if paper else rescaled_bound,
            "gap_floor": exact_text(bounds.gap_floor(hard)),
            "upper_bound": upper_bound,
            "diameters_squared": {
                "true": [exact_text(X.diameter_squared()[1]) for X in (hard.Z, hard.Y)],
                "printed": list(map(str, bounds.printed_diameters_squared(hard)))
                if paper
                else None,
            },
            "legal": self.report.legal,
            "subproblem_residue": decimal_text(self.residue, 3, "up"),
            "supports": [list(pair) for pair in self.supports],
            "gaps": [
                {
                    "step": "average" if step is None else step,
                    "duality_gap": duality.texts(),
                    "gap": weak.texts(),
                }
                for step, (duality, weak) in self.gaps.items()
            ],
            "claims": describe_claims(self.claims),
            "failures": self.report.failures,
        }


def check_instance(hard: HardInstance) -> dict[str, ClaimResult]:
    """The claims that need no run. Each covers all of X, for this p, T, L and d."""
    monotone = check_monotone(hard)
    claims = [monotone, check_smooth(hard), check_solution(hard), check_derivatives(hard)]
    claims.append(check_restricted_value(hard, _not_convex_concave(monotone)))
    return {claim.id: replace(claim, step=None) for claim in claims}


def _not_convex_concave(monotone: ClaimResult) -> str | None:
    return None if monotone.verdict == "holds" else "f is not certified to be convex-concave"


def check_run(hard: HardInstance, trace: Trace) -> Findings:
    """Check the instance, and a trace of at most T steps on it."""
    if trace.problem.to_dict() != hard.problem.to_dict() or trace.order != hard.order:
        raise InputError("trace: it is not a run of order p on this hard instance")
    if trace.restart or len(trace.steps) > hard.horizon:
        raise InputError(f"trace: expected at most {hard.horizon} steps, without restarts")
    claims, report = check_instance(hard), certify(trace)
    with precision(trace.precisions()[1][0]):
        queries = queries_of(trace)
        residue = max((upper(query.residue) for query in queries), default=ZERO)
    if claims["chain"].verdict == "holds":
        claims["chain"] = check_steps(hard, queries)
    points: dict[int | None, Point] = dict(enumerate([step.x for step in trace.steps], 1))
    points = {0: hard.problem.start} | points
    averages = trace.output_kind == "average"  # Any other output is one of the iterates.
    if averages and report.legal and any(step.weight for step in trace.steps):
        points[None] = average(trace.steps)
    gaps = {step: gaps_at(hard, x) for step, x in points.items() if hard.problem.X.contains(x)}
    missing = _not_convex_concave(claims["hard-monotone"])
    if claims["hard-smooth"].verdict != "holds":
        missing = missing or "L is not certified to be a Lipschitz constant"
    if len(gaps) < len(points) or any(max(support(x)) > 2 * hard.horizon for x in points.values()):
        missing = "an iterate is outside X or outside R_2T × R_2T"
    claims |= {claim.id: claim for claim in check_gaps(hard, gaps, missing)}
    return Findings(hard, report, claims, [support(step.x) for step in trace.steps], gaps, residue)
