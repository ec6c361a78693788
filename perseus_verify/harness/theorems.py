"""`assert_sound` for a relative of Perseus: its runs are held to the paper's own theorems."""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from inspect import isgeneratorfunction
from itertools import islice
from random import Random

from flint import fmpq

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import ZERO, power, precision, upper
from instances.drawing.choices import Build, Drawn, built, distinct_draws
from instances.drawing.shrinking import shrink as shrink_draw
from instances.errors import InputError, quoted
from instances.reading.files import PathLike
from lemmas.certify.perseus.theory import constants_of
from lemmas.certify.trace import Trace
from lemmas.certify.variant import printed_constants, why_not_covered
from lemmas.claims.constants import evaluate
from perseus_verify.harness.case import Case
from perseus_verify.harness.cases import draw_case, own_case, problem_key
from perseus_verify.harness.causes import Doubt, facts
from perseus_verify.harness.coverage import Coverage
from perseus_verify.harness.drawn_runs import with_saved_trace
from perseus_verify.harness.judging import Implementation, Judgement, is_of_rounding_size, judge
from perseus_verify.harness.plans import Reach
from perseus_verify.harness.rounding import Scale
from perseus_verify.methods.anchored import Anchored
from perseus_verify.methods.perseus import Method

_SAMPLES = 8
_WEAK = 100  # a bound on the gap that is this many times the paper's gets a warning


def require_suitable(method: object, in_floats: bool, kinds: Sequence[str]) -> Implementation:
    if isgeneratorfunction(method):
        raise InputError("method: it yields its steps, so give `claims` or `rules` about them")
    if not (isinstance(method, Method) or callable(method)):
        raise InputError(f"method: expected a Method or a function, got {quoted(method)}")
    if isinstance(method, Anchored):
        raise InputError("method: the anchored method has claims of its own; `check` its runs")
    if isinstance(method, Method) and in_floats:
        raise InputError("arithmetic: a Method runs in arbitrary precision; pass a function")
    if isinstance(method, Method) and "free" in kinds:
        raise InputError(
            "sets: a Method follows Step 3 of Algorithm 1, which needs a bounded set; for the "
            "whole space, pass a function whose trace states a contract"
        )
    return method


@dataclass(frozen=True)
class Harness:
    method: Implementation
    lipschitz_factor: fmpq | None
    shrink_tries: int
    save_to: PathLike

    def first_failure(self, reach: Reach, order: int, seed: int, coverage: Coverage) -> str | None:
        constants, seen, cautions = printed_constants(order), set[Hashable](), set[str]()
        runs = certified = 0
        # This is lazy, since a restart is as long as the constants of the runs before it need.
        builds: Iterable[tuple[Build[Case], int]] = (
            (partial(draw_case, plan=plan, order=order, constants=constants), count)
            for plan, count in reach.plans()
        )
        if reach.problems:
            arithmetic = "float64" if reach.blueprint.well_scaled else "exact"
            own = partial(own_case, order=order, steps=reach.steps, arithmetic=arithmetic)
            builds = ((partial(own, problem=problem), 1) for problem in reach.problems)
        for number, (build, count) in enumerate(builds):
            for case in distinct_draws(build, count, (seed, order, number), problem_key, seen):
                judgement = judge(self.method, case.value, self.lipschitz_factor)
                if judgement.report:
                    _warn_once(judgement, cautions)
                if judgement.failures or not judgement.report:
                    return self._explained(build, case, judgement, _samples(reach, order))
                coverage.add(judgement)
                runs += 1
                certified += judgement.report.claims["descent"].verdict == "holds"
                constants = constants_of(judgement.judged.trace)
        if 2 * certified <= runs:
            return f"Order {order}: only {certified} of {runs} runs have a certified step."
        return None

    def _explained(
        self, build: Build[Case], case: Drawn[Case], first: Judgement, samples: list[Case]
    ) -> str:
        """The smallest failure that was found, unless only a larger one shows its cause."""
        failed = [first]

        def fails(smaller: Case) -> bool:
            try:
                judgement = judge(self.method, smaller, self.lipschitz_factor)
            except Exception:  # another fault, which must not hide the one that was found
                return False
            failed.extend([judgement] if judgement.failures else [])
            return bool(judgement.failures)

        shrink_draw(build, case, fails, self.shrink_tries)
        doubt = Doubt(self.method, self.lipschitz_factor, [first.case, failed[-1].case, *samples])
        named = (
            (j, cause) for j in dict.fromkeys((failed[-1], first)) if (cause := doubt.cause(j))
        )
        shown, cause = next(named, (failed[-1], None))
        lines = [*shown.failures, *shown.case.remarks]
        if not isinstance(self.method, Method) and is_of_rounding_size(shown):
            lines.append(
                "This failure is of rounding size. If the method computes in floating point, pass "
                'arithmetic="float64" to assert_sound.'
            )
        elif cause:
            lines.append(f"Likely cause: {cause}.")
        else:
            lines += facts(shown)
        if shown.report and (illegal := shown.report.illegal_steps):
            before = sum(step.restart for step in shown.stated.steps[: illegal[0].step])
            lines += [f"Step {illegal[0].step} comes after restart {before}."] * bool(before)
        replays = bool(shown.report and shown.report.failures)
        return with_saved_trace(lines, shown.judged.trace, self.save_to, replays)


def _samples(reach: Reach, order: int) -> list[Case]:
    """One case of each of the cheap kinds, on which a suspected cause is tested."""
    constants, plans = printed_constants(order), islice(reach.plans(), _SAMPLES)
    builds = [partial(draw_case, plan=plan, order=order, constants=constants) for plan, _ in plans]
    return [built(build, Random(i).randrange).value for i, build in enumerate(builds)]


def _warn_once(judgement: Judgement, given: set[str]) -> None:
    trace, cautions = judgement.stated, {}
    if judgement.case.not_finite and not judgement.failures:
        cautions["undefined"] = (
            f"{judgement.case.not_finite[0].message} That step has length 0 at a solution, where "
            "Algorithm 1 stops, so the run is judged up to there. Make the method stop too."
        )
    if not trace.contract and (why := why_not_covered(trace.variant)):
        cautions["uncovered"] = (
            f"No proof covers this variant for order {trace.order}: {why}. "
            'Try it with solver="adversarial" too.'
        )
    elif judgement.case.unit == 1 and (ratio := _weakness(trace)) >= _WEAK:
        cautions["weak"] = (
            f"For order {trace.order}, this method's constants bound the gap by "
            f"{decimal_text(ratio, 2)} times what the paper's do, so a pass says little."
        )
    for kind in cautions.keys() - given:
        given.add(kind)
        warnings.warn(cautions[kind], stacklevel=4)


@precision(64)
def _weakness(trace: Trace) -> fmpq:
    """Its bound on the gap after one step, over the paper's."""
    own, paper = constants_of(trace), printed_constants(trace.order)
    error = evaluate(own.error_gap)
    if error != ZERO:
        error /= trace.lipschitz * power(Scale.of(trace.problem).size, trace.order - 1)
    return upper((evaluate(own.gap) + error) / evaluate(paper.gap))
