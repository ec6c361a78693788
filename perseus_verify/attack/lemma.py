"""A method with its formulas and the problems that they are about, and one run held to them."""

import sys
from collections.abc import Callable, Hashable
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import Any

from flint import fmpq

from instances.arithmetic.exclusive import exclusive
from instances.arithmetic.numerals import rational
from instances.drawing.blueprints import WITHIN, Blueprint, draw_problem
from instances.drawing.choices import Choices, built
from instances.drawing.pliant import draw_pliant
from instances.errors import InputError
from lemmas.certify.checker import check_with
from lemmas.certify.premises import Premises
from lemmas.certify.recorded.formulas import Formulas
from lemmas.certify.recorded.trace import RecordedTrace
from lemmas.certify.variant import paper
from perseus_verify.attack.heights import Measuring, are_alike
from perseus_verify.attack.held import Held, first_undefined, is_as_tight, last_peak
from perseus_verify.attack.yielding import Yielded, noise, run_yielding
from perseus_verify.checking import locate
from perseus_verify.driver.interface import Runnable
from perseus_verify.harness.case import Case, NoConstant
from perseus_verify.harness.cases import plain_case, plain_key
from perseus_verify.harness.climbing import Outcome
from perseus_verify.harness.drawn_runs import SHOWN_FAILURES
from perseus_verify.harness.loading import load_function

CLIMBING_STEPS = 8
CLIMBING_DIMENSION = 4
_FIRST_DRAWS = 8
_SHAKES = 3


@dataclass(frozen=True)
class Lemma:
    """It is the quarry of a climb towards its claim `aim`.

    method      a function of a case, a built-in method, or the name of a function
    pliant      whether the problems are those with knobs, which have a constant of every order
    steering    the height that a climb follows
    """

    method: Any
    formulas: Formulas
    order: int
    assume: str
    arithmetic: str
    blueprint: Blueprint
    steps: int
    rounding: fmpq | None
    patience: float
    pliant: bool = True
    aim: str | None = None
    steering: str = "ratio"

    def climbing(self, aim: str | None, steering: str = "ratio") -> "Lemma":
        """With runs that are short and narrow, so that a climb can make many."""
        most = min(self.blueprint.max_dimension, CLIMBING_DIMENSION)
        blueprint, steps = replace(self.blueprint, max_dimension=most), CLIMBING_STEPS
        return replace(
            self, blueprint=blueprint, steps=min(self.steps, steps), aim=aim, steering=steering
        )

    def build(self, choices: Choices) -> Case:
        families = (self.assume,) * 2 * len(WITHIN[self.assume]) + WITHIN[self.assume]
        family, steps = choices.among("family", families), choices.most("steps", 1, self.steps)
        draw = draw_pliant if self.pliant else draw_problem
        problem = draw(choices, self.order, family, self.blueprint)
        return plain_case(problem, self.order, steps, self.arithmetic)

    def key(self, case: Case) -> Hashable:
        return plain_key(case)

    def outcome(self, case: Case) -> Outcome:
        """A ratio above 1 does not end a search, which is asked how large the ratio gets."""
        held = self.hold(case)
        result = held.report.claims.get(self.aim or "") if held.report else None
        tightness = result.tightness if result and result.verdict != "not-applicable" else None
        may_go_on = tightness is not None and tightness > 1
        final = any(each.culprit != self.aim or not may_go_on for each in held.failures)
        texts = tuple(self.explained(held))
        return Outcome(held.trace, held.trace.fingerprint, held.height, tightness, texts, final)

    def explained(self, held: Held) -> list[str]:
        """What failed, if anything, and who is to blame."""
        lines = [failure.text for failure in held.failures[:SHOWN_FAILURES]]
        if not (held.report and lines and held.failures[0].culprit in self.formulas.claims):
            return lines
        # A short run may not reach a rule in k + 1, which then has nothing to say about it.
        rules = held.report.rules.values()
        silent = [rule for rule in rules if rule.reason and "out of range" not in rule.reason]
        if assumed := held.report.assumed:
            lines.append(
                f"The fault may lie in the problem: {' and '.join(assumed)} is not proved."
            )
        if silent:
            why = f"For the rule {silent[0].id!r}, {silent[0].reason}"
            lines.append(f"{why}. So the fault may lie in the claim or in the code.")
        elif not self.formulas.rules:
            lines.append("There are no rules, so the fault may lie in the claim or in the code.")
        elif not assumed:
            lines.append("Every rule is intact: the claim is false for the method that they state.")
        case = held.yielded.case
        asks_for_itself = not isinstance(self.method, Runnable)
        if case.problem.X.bounded and asks_for_itself and not case.oracle.has_projected:
            lines.append('The method never projects. For the whole space, choose the set "free".')
        return lines

    @cached_property
    def names(self) -> set[str]:
        """Every name that the formulas use."""
        texts = (*self.formulas.rules.values(), *self.formulas.claims.values())
        return set().union(*map(self.formulas.names_in, texts))

    def run(self, case: Case, shaken: int = 0) -> Yielded:
        """`shaken` seeds a change in the last bits of each value of F."""
        case = replace(case)
        case.oracle.noise = noise(case, shaken) if shaken else None
        if not isinstance(self.method, str):
            return run_yielding(self.method, case, self.patience)
        with redirect_stdout(sys.stderr):  # a command's own output may be JSON
            return run_yielding(load_function(self.method), case, self.patience)

    def require_meaning(self) -> None:
        """Refuse formulas that have a meaning on none of a few draws."""
        voids = []
        for seed in range(_FIRST_DRAWS):
            held = self.hold(built(self.build, Random(seed).randrange).value)
            if held.failures or not held.void:
                return
            voids.append(held.void)
        raise voids[0]

    @exclusive()
    def hold(self, case: Case) -> Held:
        """The run, up to where it stops saying anything about the method as it is on paper.

        A step that divides by a tiny length magnifies rounding, and may then break anything.
        """
        held = self._whole(case)
        if held.breach and self._is_rounding(case, lambda h: are_alike(held.breach, h.breach)):
            step, name, excess = held.breach
            calm = Yielded(held.yielded.case)
            if not calm.first_solved(held.trace.steps[: step + 1]):
                calm.ends_early = (
                    f"at step {step}, {name!r} fails by {excess:.2g}, but the last bits of F "
                    "change that. If the method is so sensitive by design, raise `rounding`"
                )
            held = self._cut(replace(held, yielded=calm), step - 1)
        # Nor may rounding past a solution set a claim's tightness.
        steps = len(held.trace.steps)
        solved = held.yielded.first_solved(held.trace.steps[: last_peak(held) - 1])
        if solved and self._is_rounding(case, lambda h: is_as_tight(held, self._cut(h, steps))):
            cuts = (self._cut(held, kept) for kept in range(solved, steps + 1))
            held = next(cut for cut in cuts if cut.breach == held.breach)
        # Past a solution a formula may divide by 0, which says nothing against the steps before.
        step = first_undefined(held.report) if held.report and not held.failures else 0
        if step > 1 and held.yielded.is_solved_at(held.trace.steps[step - 1].x):
            held = self._cut(held, step - 1)
        return held

    def _cut(self, held: Held, steps: int) -> Held:
        if steps >= len(held.trace.steps):
            return held
        shorter = self.judged(held.yielded, replace(held.trace, steps=held.trace.steps[:steps]))
        return replace(shorter, is_cut=True)

    def _is_rounding(self, case: Case, recurs: Callable[[Held], bool]) -> bool:
        """Whether a finding changes with the last bits of F, although the method is not random."""
        is_robust = all(recurs(self._whole(case, seed)) for seed in range(1, _SHAKES + 1))
        return not is_robust and recurs(self._whole(case))

    def _whole(self, case: Case, shaken: int = 0) -> Held:
        blank = RecordedTrace(
            case.problem,
            paper(case.order),
            rational(case.lipschitz),
            (),
            formulas=self.formulas,
            assume=self.assume,
            mu=self._mu(case),
        )
        try:
            yielded = self.run(case, shaken)
            L1 = rational(yielded.case.lipschitz_of(1)) if "L1" in self.names else None
            known = case.problem.known
            if known.by_construction and yielded.case.other_constants.keys() - known.lipschitz:
                raise NoConstant("F has no Lipschitz constant of that order on the whole space")
        except NoConstant as lack:
            return Held(Yielded(case), blank, void=lack)
        rounding = yielded.rounding if self.rounding is None else self.rounding
        return self.judged(yielded, replace(blank, steps=yielded.records, rounding=rounding, L1=L1))

    def judged(self, yielded: Yielded, trace: RecordedTrace) -> Held:
        if not trace.steps:
            return Held(
                yielded, trace, void=InputError(yielded.ends_early or "the method took no step")
            )
        try:
            _ = trace.stated
        except InputError as meaningless:  # another run may yield the name that this one lacks
            return Held(yielded, trace, void=meaningless)
        passes: list[Measuring] = []

        def theory(premises: Premises, exact: bool) -> Measuring:
            passes.append(Measuring(self.aim, premises, exact))
            return passes[-1]

        report = check_with(theory, trace, locate, curves=True)
        height = passes[-1].height(self.steering) if report.legal else None
        return Held(yielded, trace, report, height, breach=passes[-1].first_breach)

    def _mu(self, case: Case) -> fmpq | None:
        has_growth = self.assume not in ("monotone", "minty")
        return rational(case.mu) if has_growth and case.mu else None
