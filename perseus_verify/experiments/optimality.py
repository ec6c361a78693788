"""Both methods on rotations of the unit disc from (1, 0), with L = 1, at their hardest speeds."""

from dataclasses import dataclass
from functools import cache

from flint import fmpq

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import ONE, Real, dot, midpoints, norm, precision, scale, subtract
from instances.constructions.rotation import rotation
from lemmas.certify.report import Report
from perseus_verify.method.anchored_driver import Anchored
from perseus_verify.method.parts import Method
from perseus_verify.method.running import run
from perseus_verify.plots.figures import Plot
from perseus_verify.plots.optimality import rates_plot
from perseus_verify.traces.checking import check

L, D_SQUARED = ONE, fmpq(4)
_DIGITS = 20

# For each order and T, the speed that a scan found to be the hardest. For Perseus it is a multiple
# of T^(−p/2), and for the anchored method a multiple of T^(−(3p−1)/2).
PERSEUS_SPEEDS = {2: {64: "7.5", 512: "7.25", 4096: "7.75"}, 3: {1024: "6.5"}}
ANCHORED_SPEEDS = {2: {64: 151, 128: 139, 256: 241, 512: 328}, 3: {64: 834, 128: 772, 256: 1436}}


@dataclass(frozen=True)
class Measured:
    error: Real
    report: Report


@cache
def perseus_gap(order: int, steps: int) -> Measured:
    """A lower bound on the gap of the average, for the paper's parameters and the shortest λ."""
    problem = rotation(order, steps, rational(PERSEUS_SPEEDS[order][steps]))
    method = Method(step_size="shortest", digits=_DIGITS)
    report = check(run(problem, order, steps, method=method, lipschitz=L))
    F, x = problem.F, tuple(map(rational, report.x))
    with precision(128):
        # Any point of X bounds the gap from below. For a rotation, this one attains it.
        far = problem.X.nearby(midpoints(scale(-2 / norm(F.value(x)), F.value(x))))
        return Measured(dot(F.value(far), subtract(x, far)), report)


@cache
def anchored_residue(order: int, steps: int) -> Measured:
    """An enclosure of the output's residue, for the default parameters."""
    problem = rotation(3 * order - 1, steps, fmpq(ANCHORED_SPEEDS[order][steps]))
    report = check(run(problem, order, steps, method=Anchored(digits=_DIGITS), lipschitz=L))
    F, z = problem.F, tuple(map(rational, report.x))
    with precision(128):
        return Measured(problem.X.residue(F.value(z), z), report)


def optimality_plot(order: int = 2) -> Plot:
    gaps = {T: perseus_gap(order, T).error for T in PERSEUS_SPEEDS[order]}
    residues = {T: anchored_residue(order, T).error for T in ANCHORED_SPEEDS[order]}
    return rates_plot(order, L, D_SQUARED, gaps, residues)
