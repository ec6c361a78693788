"""A run's output, worked out from its steps, and the comparison with what a trace claims."""

from instances.arithmetic.numerals import decimal_text, short_text
from instances.arithmetic.reals import Point, Real, at_most, minimum, norm, precision, subtract
from lemmas.certify.replay import last_epoch, precisions, replay
from lemmas.certify.solution import is_solution, residue
from lemmas.certify.trace import Trace, average


def shortest_steps(trace: Trace) -> tuple[list[Point], bool]:
    """The x_k that may have the least ‖x_k − v_k‖ since the last restart, and if that is sure."""
    for bits, exact in precisions(trace):
        with precision(bits):
            lengths: list[tuple[Real, Point]] = []
            for k in replay(trace, exact):
                if k.before.T == 0:
                    lengths, least = [], k.move.r_squared
                lengths.append((k.move.r_squared, k.step.x))
                least = minimum(least, k.move.r_squared)
            near = [(r, x) for r, x in lengths if not r > least]
            sure = len({x for _, x in near}) == 1 or all(r == near[0][0] for r, _ in near)
        if sure:
            break
    return [x for _, x in near], sure


def outputs(trace: Trace) -> tuple[list[Point], bool]:
    """The points that may be the output, preferred first, and whether each of them surely is."""
    steps = last_epoch(trace.steps)
    last = steps[-1].x if steps else trace.problem.start
    points, sure = [last], True
    weights = [step.weight for step in steps if step.weight is not None]
    if trace.output_kind == "average" and weights and min(weights) > 0:
        points = [average(steps)]
    elif trace.output_kind == "best" and steps:
        points, sure = shortest_steps(trace)
    # Step 1 ends a run on a solution, which is then the output of every kind.
    for bits, _ in precisions(trace)[:2]:
        with precision(bits):
            if is_solution(trace.problem, last):
                return [last, *points], True if points == [last] else sure
    return points, sure


def compare_output(trace: Trace, points: list[Point], sure: bool) -> tuple[bool | None, str]:
    """Whether all that the trace claims about its result is right, and if not, what is wrong."""
    if trace.solution:
        x, claimed = trace.solution.x, trace.solution.residue
        if not trace.problem.X.contains(x):
            return False, "the claimed solution is outside the set"
        bits = 4 * max(x_i.height_bits() for x_i in (*x, claimed)) + 256
        with precision(bits):
            value = residue(trace.problem, x)
            if not (outcome := at_most(value, claimed)):
                found = decimal_text(value)
                return outcome, f"the solution's residue is {found}, not {short_text(claimed)}"
    if not trace.output or trace.output.x is None:
        return True, ""
    if trace.output.x in points:
        return (
            sure or None,
            "" if sure else "the steps that could be the best are too close to rank",
        )
    with precision(64):
        distance = decimal_text(norm(subtract(trace.output.x, points[0])), 3)
    return False, f"the claimed {trace.output.kind} output is {distance} away from the true one"
