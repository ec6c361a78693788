"""Realistic mistakes in an implementation of Perseus. The default harness must catch each one."""

from fractions import Fraction
from math import factorial

import mpmath
import pytest

from instances.arithmetic.numerals import fraction, on_grid, rational
from instances.arithmetic.reals import ZERO, add, midpoints, scale, subtract
from lemmas.certify.variant import paper
from perseus_verify import Method, assert_sound, check
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.arrays import to_array, to_float, working_digits
from perseus_verify.subproblem.exact import Center, ExactSubproblem

DIGITS = 150


class Perseus:
    """A correct implementation that returns a trace. Each subclass gets one thing wrong."""

    def __init__(self, case):
        self.case, self.p = case, case.order
        self.F, self.X = case.problem.F, case.problem.X
        self.L = self.lipschitz()

    def lipschitz(self):
        return rational(self.case.lipschitz)

    def center(self, x0, s):
        return self.X.project(add(x0, s))

    def model(self, v):
        return Center(self.case.problem, self.p, v, DIGITS, exact=False)

    def regularization(self):
        return self.L

    def solve(self, subproblem):
        return newton.solution(subproblem)

    def weight(self, r):
        p = self.p
        return factorial(p) / (15 * p - 3) / to_float(self.L) / r ** (p - 1)

    def pull(self, x, v):
        return self.F.value(x)

    def dual_step(self, s, weight, pull):
        return subtract(s, scale(weight, pull))

    def shares(self, weights):
        return weights

    def best(self, lengths):
        return lengths.index(min(lengths))

    def dual_after_restart(self, s):
        return [ZERO] * len(s)

    def restart_point(self, epoch):
        return self.output(epoch, "average" if self.case.restart == "uniform" else "last")

    def output(self, epoch, kind):
        points, weights, lengths = map(list, zip(*epoch, strict=True))
        if kind != "average":
            return points[self.best(lengths) if kind == "best" else -1]
        shares = self.shares(weights)
        return tuple(
            sum(w * x_i for w, x_i in zip(shares, column, strict=True)) / sum(shares)
            for column in zip(*points, strict=True)
        )

    def steps(self):
        case, x0 = self.case, self.case.problem.start
        s, self.epoch = [ZERO] * len(x0), []
        for _ in range(case.steps):
            restart = len(self.epoch) == case.restart_length
            start = self.restart_point(self.epoch) if restart else x0
            s = self.dual_after_restart(s) if restart else s
            v = self.center(start, s)
            x = self.solve(ExactSubproblem(self.model(v), paper(self.p), self.regularization()))
            r = mpmath.norm(to_array(subtract(x, v)).tolist())
            if r < to_float(self.X.diameter()) / 10**30:
                return
            # For p = 1 the window is a single rational.
            weight = rational(self.weight(r))
            if self.p == 1:
                weight = rational(fraction(weight * self.L).limit_denominator(1000)) / self.L
            x0, self.epoch = start, [*([] if restart else self.epoch), (x, weight, r)]
            s = self.dual_step(s, weight, self.pull(x, v))
            yield {"x": x, "lambda": weight, "restart": restart}

    @classmethod
    def trace(cls, case):
        with working_digits(DIGITS):
            method = cls(case)
            steps = list(method.steps())
            output = steps and {"kind": case.output, "x": method.output(method.epoch, case.output)}
        restart = {"kind": case.restart, "mu": case.mu, "length": case.restart_length}
        return {
            "format": 1,
            "problem": case.problem,
            "order": case.order,
            "lipschitz": method.L,
            "restart": restart if case.restart else None,
            "steps": steps,
            "output": output or None,
        }


class WeightFromTheSquaredLength(Perseus):
    def weight(self, r):
        return super().weight(r**2 if self.p == 2 else r)


class WeightWithoutTheFactorial(Perseus):
    def weight(self, r):
        return super().weight(r) / factorial(self.p)


class WeightOfTheFirstOrderMethod(Perseus):
    def weight(self, r):
        return 1 / (12 * to_float(self.L))


class WeightAddedTwiceToTheAverage(Perseus):
    def output(self, epoch, kind):
        x = super().output(epoch, kind)
        return tuple(x_i / 2 for x_i in x) if kind == "average" else x


class UnweightedAverage(Perseus):
    def shares(self, weights):
        return [1] * len(weights)


class LForFiveL(Perseus):
    def regularization(self):
        return self.L / 5


class RegularizationWithoutTheFactorial(Perseus):
    def regularization(self):
        return self.L * factorial(self.p - 1)


class DroppedTaylorTerm(Perseus):
    def model(self, v):
        return Center(self.case.problem, max(1, self.p - 1), v, DIGITS, exact=False)


class DualStepAlongFOfV(Perseus):
    def pull(self, x, v):
        return self.F.value(v)


class DualStepWithTheWrongSign(Perseus):
    def dual_step(self, s, weight, pull):
        return add(s, scale(weight, pull))


class DualStepWithoutTheWeight(Perseus):
    def dual_step(self, s, weight, pull):
        return subtract(s, pull)


class DualStepThatForgets(Perseus):
    def dual_step(self, s, weight, pull):
        return scale(-weight, pull)


class CenterWithoutProjection(Perseus):
    def center(self, x0, s):
        return add(x0, s)


class PointWithoutProjection(Perseus):
    def solve(self, subproblem):
        if self.p > 1:
            return super().solve(subproblem)
        center = subproblem.center
        return midpoints(subtract(center.v, scale(1 / (5 * self.L), center.F_v)))


class SubproblemSolvedToAFixedTolerance(Perseus):
    def solve(self, subproblem):
        return self.X.nearby(on_grid(midpoints(super().solve(subproblem)), 6))


class BestIsTheLongestStep(Perseus):
    def best(self, lengths):
        return lengths.index(max(lengths))


class BestIsTheLast(Perseus):
    def best(self, lengths):
        return -1


class RestartKeepsS(Perseus):
    def dual_after_restart(self, s):
        return s


class RestartFromTheLastIterate(Perseus):
    def restart_point(self, epoch):
        return epoch[-1][0]


class LipschitzTooSmall(Perseus):
    def lipschitz(self):
        return super().lipschitz() / 10


WINDOW, SUBPROBLEM = (rf"step \d+ breaks the {name} condition" for name in ("window", "subproblem"))
STEP = f"{WINDOW}|{SUBPROBLEM}"
MISTAKES = {
    WeightFromTheSquaredLength: WINDOW,
    WeightWithoutTheFactorial: WINDOW,
    WeightOfTheFirstOrderMethod: WINDOW,
    WeightAddedTwiceToTheAverage: "the claimed average output",
    UnweightedAverage: "the claimed average output",
    LForFiveL: SUBPROBLEM,
    RegularizationWithoutTheFactorial: SUBPROBLEM,
    DroppedTaylorTerm: SUBPROBLEM,
    DualStepAlongFOfV: STEP,
    DualStepWithTheWrongSign: STEP,
    DualStepWithoutTheWeight: STEP,
    DualStepThatForgets: STEP,
    CenterWithoutProjection: STEP,
    PointWithoutProjection: r"step \d+ breaks the feasible condition",
    SubproblemSolvedToAFixedTolerance: SUBPROBLEM,
    BestIsTheLongestStep: "the claimed best output",
    BestIsTheLast: "the claimed best output",
    RestartKeepsS: STEP,
    RestartFromTheLastIterate: STEP,
}
# The other mistakes show for p = 2.
ORDERS = {RegularizationWithoutTheFactorial: [3], PointWithoutProjection: [1]}


def test_the_correct_implementation_passes(tmp_path):
    covered = assert_sound(
        Perseus.trace, examples=2, max_dimension=3, max_steps=12, save_to=tmp_path
    )
    assert covered["descent"] > 80
    assert covered.unchecked == []


def test_a_smaller_lipschitz_constant_is_left_to_the_checker_once_a_factor_is_stated(tmp_path):
    options = {"shrink": False, "save_to": tmp_path}
    with pytest.raises(AssertionError, match="an L that is 1/10 times its case's"):
        assert_sound(LipschitzTooSmall.trace, **options)
    with pytest.raises(AssertionError, match=r"smoothness is refuted: at step \d+"):
        assert_sound(LipschitzTooSmall.trace, lipschitz_factor=1, **options)


@pytest.mark.parametrize("mistake", MISTAKES)
def test_the_mistake_is_caught_and_named(mistake, tmp_path):
    with pytest.raises(AssertionError, match=MISTAKES[mistake]):
        assert_sound(mistake.trace, orders=ORDERS.get(mistake, [2]), shrink=False, save_to=tmp_path)
    [saved] = tmp_path.iterdir()
    assert check(saved).exit_status == 1


def test_a_failure_shrinks_to_one_step_on_an_interval(tmp_path):
    too_long = Method(step_size=lambda sub, x: sub.window(x)[1] * Fraction(101, 100))
    with pytest.raises(AssertionError, match="step 1 breaks the window") as failure:
        assert_sound(too_long, orders=[2], save_to=tmp_path)
    [saved] = tmp_path.iterdir()
    assert f"perseus-verify check {saved}" in str(failure.value)
    assert (len(check(saved).x), check(saved).steps) == (1, 1)
