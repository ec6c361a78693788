"""Check a trace: each step's legality, then every claim at every prefix.

Nothing in the trace is trusted. If something stays undecided, the whole check runs again at a
higher precision and with rationals kept exact.
"""

from collections.abc import Callable
from math import factorial

from flint import fmpq

from instances.arithmetic.numerals import counted, fraction, rough_log10, rounded
from instances.arithmetic.reals import (
    HALF,
    NAN,
    ZERO,
    Real,
    Vector,
    at_most,
    ball,
    height_bits,
    is_finite,
    power,
    precision,
)
from lemmas.certify import inequalities
from lemmas.certify.legality import IllegalStep, feasibility_detail
from lemmas.certify.outputs import compare_output, outputs
from lemmas.certify.premises import NO_SOLUTION, OVERLAP, Facts, Locator, Premise, Premises
from lemmas.certify.replay import Prefix, precisions, replay
from lemmas.certify.report import Report
from lemmas.certify.restart import printed_length, proof_length
from lemmas.certify.solution import residue
from lemmas.certify.trace import Trace
from lemmas.certify.variant import held_to, variant_note
from lemmas.certify.verdict import ClaimResult, Sides, Tally
from lemmas.claims.constants import Constants

RESTART_CLAIMS = {
    "uniform": ("restart-contraction", "minty-restart"),
    "local": ("local-rate", "minty-local"),
}
RUN_CLAIMS = (
    *("taylor-remainder", "descent", "regret", "step-sum", "lambda-sum", "gap-rate"),
    *("restart-contraction", "local-rate", "residue-rate", "minty-restart", "minty-local"),
)


def check_trace(
    trace: Trace,
    constants: Constants | None = None,
    locate: Locator | None = None,
    curves: bool = False,
    advance: Callable[[], None] | None = None,
) -> Report:
    """`constants` replaces those that the variant is held to. `locate` may guess a solution."""
    facts = Facts(trace, locate)
    for bits, exact in precisions(trace):
        with precision(bits):
            survey = _Survey(facts, constants or held_to(trace.variant), curves)
            for k in replay(trace, exact):
                survey.see(k)
                if advance:
                    advance()
            premises, claims = survey.conclude()
            if survey.is_final(premises, claims):
                break
    points, sure = outputs(trace)
    correct, wrong = compare_output(trace, points, sure)
    x = trace.solution.x if trace.solution and correct else points[0]
    with precision(max(bits, 2 * height_bits(x) if trace.solution else 0)):
        bound = residue(trace.problem, x) if trace.problem.X.contains(x) else NAN
        shown = fraction(max(ZERO, rounded(bound, 6, "up"))) if is_finite(bound) else None
    return Report(
        tuple(map(fraction, x)),
        len(trace.steps),
        survey.legal,
        tuple(survey.illegal),
        tuple(premises),
        claims,
        correct,
        shown,
        tuple(survey.mismatches[:1] + [wrong] * (correct is False)),
        tuple(survey.open_steps[:1] + [wrong] * (correct is None)),
        survey.curves,
    )


class _Survey:
    """One pass over a trace, at one precision."""

    def __init__(self, facts: Facts, constants: Constants, curves: bool) -> None:
        self.facts, self.trace, self.constants = facts, facts.trace, constants
        self.setting = inequalities.Setting.of(facts.problem, self.trace.order, constants)
        self.premises = Premises(facts, fmpq(1, factorial(self.trace.order)))
        self.tallies = {name: Tally() for name in (*RUN_CLAIMS, "restart")}
        self.illegal: list[IllegalStep] = []
        self.open_steps: list[str] = []
        self.mismatches: list[str] = []
        self.curves: dict[str, list[tuple[int, float, float]]] = {}
        self._keep_curves = curves
        self._epochs: set[tuple[int, fmpq]] = set()  # the length and L of each finished restart
        self._envelope: Real | None = None

    @property
    def legal(self) -> bool | None:
        return False if self.illegal else None if self.open_steps else True

    def see(self, k: Prefix) -> None:
        problem = self.trace.problem
        if name := problem.undefined_component(k.F_x) or problem.undefined_component(k.move.taylor):
            self.open_steps.append(f"at step {k.number}, {name} or a derivative of it has no value")
            if not k.feasible:
                self._judge(k, "feasible", False, lambda: feasibility_detail(problem.X, k.step.x))
            return
        self._see_legality(k)
        self.premises.see(k)
        remainder = inequalities.taylor_remainder(k, self.setting.factor["remainder"])
        self._add("taylor-remainder", k, *remainder)
        if k.after is not k.before:
            self._see_claims(k)
            self._see_restart(k)

    def _judge(self, k: Prefix, name: str, outcome: bool | None, detail: Callable[[], str]) -> None:
        if outcome is False:
            self.illegal.append(IllegalStep(k.number, name, detail()))
        elif outcome is None:
            self.open_steps.append(f"the {name} condition of step {k.number} is undecided")

    def _see_legality(self, k: Prefix) -> None:
        move, weight = k.move, k.step.weight
        if not k.feasible:
            self._judge(k, "feasible", False, lambda: feasibility_detail(move.X, k.step.x))
            return
        self._judge(k, "subproblem", move.solves_subproblem(), move.subproblem_detail)
        if weight is None:
            detail = "λ is left out, but x is not a solution"
            self._judge(k, "window", at_most(k.residue, ZERO), lambda: detail)
        else:
            inside = bool(weight > 0) and move.in_window(weight)
            self._judge(k, "window", inside, lambda: move.window_detail(weight))

    def _add(self, claim: str, k: Prefix, sides: Sides, decided: bool | None = None) -> None:
        self.tallies[claim].add(k.number, sides, decided)
        if self._keep_curves:
            point = k.number, rough_log10(sides.small), rough_log10(sides.large)
            self.curves.setdefault(claim, []).append(point)

    def _see_claims(self, k: Prefix) -> None:
        setting, sums, solution = self.setting, k.after, self.premises.solution
        self._add("descent", k, inequalities.descent(setting, sums))
        self._add("regret", k, inequalities.regret(setting, sums))
        self._add("residue-rate", k, inequalities.residue_rate(setting, k))
        if solution:
            self._add("step-sum", k, inequalities.step_sum(setting, sums, solution))
            self._add("lambda-sum", k, inequalities.lambda_sum(setting, sums, solution))
        if self.facts.monotone:
            thorough = k.number in (1, 4, 16, 64, len(self.trace.steps))
            gap = inequalities.gap_rate(setting, sums, thorough)
            self._add("gap-rate", k, gap)
            # The gap's upper end rests on monotonicity, so a test point above it refutes that.
            self.premises.pairs.see(k.number, at_most(gap.from_below, gap.small))

    def _see_restart(self, k: Prefix) -> None:
        restart, sums, solution = self.trace.restart, k.after, self.premises.solution
        if not restart:
            return
        length = restart.length
        if length and (length < sums.T or (k.restart_follows and length > sums.T)):
            self.mismatches.append(
                f"at step {k.number}, the restarts do not come every {length} steps as stated"
            )
        if not (solution and restart.mu):
            return
        finished = k.restart_follows or length == sums.T
        if finished:
            self._epochs.add((sums.T, sums.L))
        if restart.kind == "local" and sums.T == 1:
            self._add("restart", k, inequalities.local_rate(self.setting, k, solution, restart.mu))
            self._see_radius(k, solution, restart.mu)
        # Step 1 cuts a restart short on a solution, which is then its output.
        solved = k.number == len(self.trace.steps) and at_most(k.residue, ZERO)
        if restart.kind == "uniform" and (finished or solved):
            output = k.move.x if solved else sums.average
            sides = inequalities.restart_contraction(self.setting, output, sums.x0, solution)
            self._add("restart", k, sides)

    def _see_radius(self, k: Prefix, solution: Vector, mu: fmpq) -> None:
        """Once a start is within Theorem 3.5's radius, the distances stay under its envelope."""
        p, L = self.setting.p, k.move.L
        if p == 1 or self._epochs != {(1, L)}:
            return
        radius = inequalities.local_radius(self.setting, L / mu)
        old, new = (inequalities.distance_to(x, solution, 1) for x in (k.after.x0, k.move.x))
        if self._envelope is None and at_most(old, radius):
            self._envelope = ball(HALF)
        if self._envelope is not None:
            self._envelope = power(self._envelope, fmpq(p + 1, 2))
            self.tallies["restart"].add(k.number, Sides(new, 2 * radius * self._envelope))

    def conclude(self) -> tuple[list[Premise], dict[str, ClaimResult]]:
        watched, trace = self.premises, self.trace
        smooth, monotone, minty = watched.smoothness(), watched.monotonicity(), watched.minty()
        premises = [smooth, monotone, minty]
        empty = None if self.tallies["descent"].count else "the trace has no step with a λ"
        basis = next(iter(self.open_steps), None) or empty or smooth.missing
        if self.illegal:
            basis = f"step {self.illegal[0].step} is illegal"
        no_solution = None if watched.solution else NO_SOLUTION
        needs = {
            "step-sum": minty.missing or no_solution,
            "lambda-sum": minty.missing or no_solution,
            "gap-rate": monotone.missing,
            "residue-rate": minty.missing,
        }
        tallies = dict(self.tallies)
        for kind, names in RESTART_CLAIMS.items():
            for name, in_monotone_form in zip(names, (True, False), strict=True):
                needs[name] = f"the run has no {kind} restarts"
                if trace.restart and trace.restart.kind == kind:
                    premises.append(watched.growth(in_monotone_form))
                    needs[name] = premises[-1].missing or self._short_restart()
                    tallies[name] = tallies["restart"]
        note = variant_note(trace.variant)
        # A proved L settles the remainder where its two sides are equal and irrational.
        remainder = tallies["taylor-remainder"]
        standard = self.constants.remainder * factorial(trace.order) == 1
        if remainder.verdict == "undecided" and standard and not smooth.missing:
            remainder.undecided = None
        claims = {
            name: tallies[name].result(name, basis or needs.get(name), note) for name in RUN_CLAIMS
        }
        if self._has_printed_length():
            missing = basis or premises[3].missing
            note = "with the T_inner that Algorithm 2 prints"
            if not missing and tallies["restart"].violated:
                premises.append(everywhere := watched.constants_everywhere())
                missing = everywhere.missing
                note += f"; {everywhere.name}: {everywhere.standing}"
            claims["restart-length"] = tallies["restart"].result("restart-length", missing, note)
        return premises, claims

    def _short_restart(self) -> str | None:
        restart = self.trace.restart
        assert restart is not None
        assert restart.mu is not None
        if not self.tallies["restart"].count:
            return f"no restart was finished; one takes {restart.length or 'more'} steps"
        for length, L in self._epochs:
            needed = proof_length(self.constants, self.trace.order, L / restart.mu)
            if restart.kind == "uniform" and length < needed:
                return (
                    f"a restart has {counted(length, 'step')}, and the proof's T_inner is {needed}"
                )
        return None

    def _has_printed_length(self) -> bool:
        trace, restart = self.trace, self.trace.restart
        if not (restart and restart.kind == "uniform" and restart.mu and trace.variant.is_paper):
            return False
        return bool(self._epochs) and all(
            length == printed_length(trace.problem.X, trace.order, L / restart.mu)
            for length, L in self._epochs
        )

    def is_final(self, premises: list[Premise], claims: dict[str, ClaimResult]) -> bool:
        """Whether more precision could change nothing that matters."""
        if self.open_steps:
            return False
        if self.illegal or any(premise.standing == "refuted" for premise in premises):
            return True
        verdicts = [claim.verdict for claim in claims.values()]
        overlap = any(premise.detail == OVERLAP for premise in premises)
        return "violated" in verdicts or not (overlap or "undecided" in verdicts)
