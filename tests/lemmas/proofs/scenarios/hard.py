"""The hard instance as data. f, F and its derivatives come from the instance's own formula."""

from functools import cache
from itertools import product
from math import factorial
from random import Random

import mpmath
import numpy as np
import sympy
from flint import fmpq

from instances.arithmetic.reals import ONE, ZERO, midpoints, precision
from instances.constructions.hard import hard_instance
from lemmas.lower_bound.chain import cut, support
from lemmas.lower_bound.gaps import gaps_at
from lemmas.lower_bound.members import Choice, Pull, WeightedModel, pose
from lemmas.proofs.hard import goals as stated
from lemmas.proofs.hard import notation as symbols
from lemmas.proofs.notation import D, L, T
from perseus_verify.experiments.hard_runs import run_member
from tests.lemmas.proofs.evaluation import Scenario, number

_BITS = 4096


def exact(vector):
    return tuple(fmpq(*map(int, mpmath.libmp.to_rational(entry._mpf_))) for entry in vector)


class Data:
    """Vectors arrive rounded to the working precision. Their zeros are exact."""

    def __init__(self, p, horizon, spare, rescaled):
        unit = hard_instance(p, horizon, rescaled=rescaled)
        self.hard = hard_instance(p, horizon, 3 / unit.gamma, unit.live + spare, rescaled=rescaled)
        self.d, self.F, self.X = self.hard.dimension, self.hard.problem.F, self.hard.problem.X
        self.random = Random(repr((p, horizon, spare)))
        self._derivative = cache(self._derivative)

    def vector(self):
        return tuple(fmpq(self.random.randint(-64, 64), 32) for _ in range(2 * self.d))

    def point(self, reach):
        shares = sorted((self.random.randint(1, 64) for _ in range(self.d)), reverse=True)
        z = (cap * share / 64 for cap, share in zip(self.hard.Z.upper, shares, strict=True))
        y = (cap * self.random.randint(1, 64) / 64 for cap in self.hard.Y.upper)
        return tuple(cut((*z, *y), reach))

    def stairs(self, of_z, of_y):
        return self.hard.stairs(of_z) + self.hard.ones(of_y)

    def entry(self, block, i):
        return block[i - 1] if i <= self.d else 0

    @precision(_BITS)
    def _derivative(self, x, h, order):
        a = tuple(ONE if j == order else ZERO for j in range(order + 1))
        return midpoints(WeightedModel(self.F, x, a).value(h))

    def derivative(self, x, h, order):
        return self._derivative(exact(x), exact(h), order)

    def value(self, x):
        return number(self.derivative(x, x, 0))

    @precision(_BITS)
    def f(self, z_from, y_from):
        return midpoints([self.hard.f(exact(z_from)[: self.d], exact(y_from)[self.d :])])[0]

    def gap(self, x):
        """From below: the best of many test points."""
        heights = product(range(self.hard.live + 1), repeat=2)
        tests = (number(self.stairs(*pair)) for pair in heights)
        return max(np.sum(self.value(test) * (x - test)) for test in tests)

    def tail(self, x, m):
        return mpmath.sqrt(sum(entry**2 for i, entry in enumerate(x) if i % self.d >= m))

    def distance(self, x):
        away = x - number(self.X.nearby(exact(x)))
        return mpmath.sqrt(np.sum(away * away))

    def size(self, v, i):
        z, y = v[: self.d], v[self.d :]
        return mpmath.norm([self.entry(z, i), self.entry(z, i + 1)] * 2 + [self.entry(y, i)] * 4)

    def functions(self):
        hard, d, n = self.hard, self.d, self.hard.live
        return {
            "z": lambda v, i: self.entry(v[:d], i),
            "y": lambda v, i: self.entry(v[d:], i),
            "w": lambda v, i: self.entry(hard.differences(exact(v[:d])), i),
            "link": lambda i: int(i < n),
            "penalty": lambda i: int(2 <= i <= n),
            # An exponent of −1 comes only with a factor 0.
            "power": lambda base, exponent: mpmath.mpf(base) ** max(exponent, 0),
            "size": self.size,
            "f": self.f,
            "F": self.value,
            "∇F": self.derivative,
            "duality_gap": lambda x: gaps_at(hard, self.X.nearby(exact(x))).duality.low,
            "gap": self.gap,
            "reach": lambda v: max(support(exact(v))),
            "tail": self.tail,
            "cut": lambda v, m: cut(exact(v), m),
            "keep": lambda kept, i: int(i <= max(support(exact(kept)))),
            "outside": self.distance,
            "x⋆": lambda: hard.solution,
            "x°": lambda: self.stairs(n // 2, n // 2),
            "x†": lambda: self.stairs(n, n // 2),
            "a": lambda: self.X.upper,
            "b": lambda: self.X.lower,
        }

    def scenario(self, name, premises, functions, depth=1, level=1, **ranges):
        hard = self.hard
        squares = [number(X.diameter_squared()[1]) for X in (hard.Z, hard.Y, self.X)]
        calculus = sympy.symbols("w y a b penalty", positive=True)
        values = {
            symbols.p: hard.order,
            T: hard.horizon,
            L: hard.lipschitz,
            symbols.stretch: hard.stretch,
            symbols.spare: self.d - hard.live,
            symbols.depth: depth,
            symbols.level: level,
            sympy.Symbol("η", nonnegative=True): fmpq(level, 2),
            **dict(zip((symbols.D_Z, symbols.D_Y, D), map(mpmath.sqrt, squares), strict=True)),
            **{symbol: fmpq(i + 2, 3) for i, symbol in enumerate(calculus)},
        }
        scale = [stated.UNSTRETCHED] * (hard.stretch == 1)
        scale += [stated.RESCALED] * (hard.stretch == hard.horizon)
        met = {*stated.SETTING, stated.DIAMETERS, stated.BELOW_P, *scale, *premises}
        title = f"{hard.problem.name}, {name}"
        return Scenario(title, met, values, self.functions() | functions, **ranges)

    def at(self, name, x, other, h, u, **settings):
        assert self.X.contains(x)
        assert self.X.contains(other)
        confined = [stated.CONFINED] * (max(support(x)) <= 2 * self.hard.horizon)
        given = {"x": lambda: x, "x′": lambda: other, "h": lambda: h, "u": lambda: u}
        return self.scenario(name, confined, given, last_k=self.d + 1, **settings)

    def at_points(self):
        n, p = self.hard.live, self.hard.order
        for depth in range(1, p + 1):
            reach = (n, n // 2, 1)[depth % 3]
            points = self.point(reach), self.point(n), self.vector(), self.vector()
            yield self.at(f"reach {reach}, e = {depth}", *points, depth=depth, level=depth)
        # Here the inequalities are tight.
        level = (ONE / self.hard.stretch,) * 2 + (ZERO,) * (self.d - 2) + self.hard.ones(n)
        single = self.hard.ones(0) + self.hard.ones(1)
        yield self.at("corners", self.stairs(n // 2, n // 2), level, single, single)
        yield self.at("level z", level, self.hard.solution, single, self.vector())

    def _choice(self, k):
        def numbers(low, high):
            return tuple(fmpq(self.random.randint(low, high), 8) for _ in range(k))

        a = tuple(fmpq(1, factorial(j)) for j in range(self.hard.order))
        pull = Pull(fmpq(k, 2), numbers(0, 4), numbers(-1, 0))
        centre = "anchor" if k % 2 else "iterate"
        return Choice(numbers(-2, -1), a, fmpq(9), centre, numbers(0, 2), pull)

    def on_a_run(self):
        problem, horizon = self.hard.problem, self.hard.horizon
        steps = run_member(problem, [self._choice(k + 1) for k in range(horizon + 1)], 70)
        xs = [problem.start, *(x for _, x in steps)]
        with precision(_BITS):
            posed = [pose(problem, xs[:k], choice) for k, (choice, _) in enumerate(steps, 1)]
        posed = [None, *(one._replace(anchor=midpoints(one.anchor)) for one in posed)]
        points, choices = [number(x) for x in xs], [None, *(choice for choice, _ in steps)]

        def centre(i):
            return number(midpoints(posed[i].center))

        def model(i):
            at, h = number(posed[i].anchor), points[i] - centre(i)
            return sum(
                number(self.derivative(at, h, j)) / factorial(j) for j in range(self.hard.order)
            )

        def shift(i):
            weights = zip(choices[i].span, choices[i].mix, points, strict=False)
            return sum(self.value(x) * number(a) + x * number(b) for a, b, x in weights)

        def known(i):
            earlier = points[: i + 1]
            seen = [*earlier, *map(self.value, earlier), *map(model, range(1, i + 1))]
            return max(max(support(exact(v))) for v in seen)

        functions = {
            "x": lambda i=None: sum(points[:-1]) / (horizon + 1) if i is None else points[i],
            "x̄": lambda i: posed[i].anchor,
            "s": shift,
            "g": model,
            "c": centre,
            "u": lambda i: midpoints(posed[i].target),
            "γ": lambda i: choices[i].gamma,
            "μ": lambda i: posed[i].weight,
        }
        ranges = {"last_k": horizon + 1, "last_n": horizon}
        whole = *stated.METHOD, stated.OUTPUT
        yield self.scenario("a run", whole, functions | {"K": known}, **ranges)
        # With the true K each tail is 0. A cut after any other entry is a test point too.
        low, tested = functions | {"K": lambda _: 0}, (stated.ANCHOR, stated.EXACT)
        yield self.scenario("a run, cut early", tested, low, **ranges)

    def with_only_a_tail(self):
        x = number(self.vector())
        point = x - number(cut(exact(x), 1))
        given = {"x": lambda _: point, "c": lambda _: self.X.lower, "K": lambda _: 0}
        # Only facts about vectors of any kind speak of this x.
        alone = self.scenario("a tail", (), given)
        return Scenario(alone.name, {stated.HIGH_ORDER}, alone.symbols, alone.functions)


def scenarios():
    for sizes in ((2, 1, 1, False), (3, 2, 2, True), (4, 2, 1, False)):
        data = Data(*sizes)
        yield from data.at_points()
        yield from data.on_a_run()
    yield data.with_only_a_tail()
