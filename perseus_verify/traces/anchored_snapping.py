"""Snap an anchored trace, one round at a time. Its w are free choices, so they never move."""

from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from instances.arithmetic.numerals import fraction, rounded
from instances.arithmetic.reals import Point, midpoints, norm, precision, subtract, upper
from lemmas.certify.anchored.rounds import Round
from lemmas.certify.anchored.trace import OUTPUT, AnchoredTrace, RoundEnd
from lemmas.certify.replay import precisions
from lemmas.certify.report import Snap
from lemmas.certify.trace import Output, Step
from perseus_verify.traces.snapping import snapped


def snapped_rounds(trace: AnchoredTrace, tolerance: fmpq) -> tuple[AnchoredTrace, Snap]:
    X, current = trace.problem.X, Round.first(trace)
    steps: list[Step] = []
    snaps: list[Snap] = []

    def within_tolerance(x: Point, target: Point) -> Point:
        if not 0 < (move := upper(norm(subtract(x, target)))) <= tolerance:
            return x
        snaps.append(Snap(1, fraction(rounded(move, 3, "up"))))
        return target

    with precision(4 * precisions(trace)[0][0]):
        for given in trace.rounds():
            end = given[-1] if isinstance(given[-1], RoundEnd) else None
            if inner := given[:-1] if end else given:
                start = X.nearby(midpoints(X.project(current.u)))
                alone = replace(current.inner(inner), problem=replace(current.problem, start=start))
                moved, snap = snapped(alone, tolerance)
                steps += moved.steps
                snaps.append(snap)
            if end:
                # The slack absorbs the rest of a last step's rounding.
                steps.append(end := replace(end, x=within_tolerance(end.x, X.nearby(end.x))))
                current = current.following(replace(end, x=X.nearby(end.x)))
        result = replace(trace, steps=tuple(steps))
        if trace.output and trace.output.x:
            output = Output(OUTPUT, within_tolerance(trace.output.x, result.last_z))
            result = replace(result, output=output)
    largest = max((snap.largest_move for snap in snaps), default=Fraction(0))
    return result, Snap(sum(snap.moved for snap in snaps), largest)
