"""Runs of Algorithm 1 on a box, written apart from the proofs and from the method.

F(x) = shift + slope·x + turn·Jx + bend·x^p/p!, entry by entry, has the solution 0. Each x_k is only
just legal, the weights visit both ends of the window, and every constant is the best possible.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import comb, factorial

import numpy as np
from mpmath import mpf, sqrt
from sympy import S

from lemmas.claims import constants as const
from lemmas.claims.constants import M, a_low, c, delta, e, p
from lemmas.proofs import goals as stated
from lemmas.proofs import notation
from lemmas.proofs.goal import FIRST_ORDER, HIGH_ORDER
from lemmas.proofs.notation import D, L, T, a_high, kappa, mu, rho
from lemmas.proofs.terms import high_order, k
from tests.lemmas.proofs.evaluation import ROUNDING, Scenario, number

STRONG = (stated.MONOTONE, stated.monotone(mu, 2), stated.minty(mu, 2))
UNIFORM = (stated.MONOTONE, stated.monotone(mu, p + 1), stated.minty(mu, p + 1))


def norm(vector):
    return sqrt(vector @ vector)


@dataclass(frozen=True)
class Setup:
    p: int
    start: tuple = (1,)
    lower: int = 0
    shift: tuple = (0,)
    slope: float = 0
    turn: float = 0
    bend: float = 1
    mu: float | Fraction = 1
    growth: tuple = (stated.MONOTONE,)
    steps: int = 3
    variant: tuple | None = None  # M, δ and the window's ends; None for the paper's
    L: float = 1  # each step uses 1
    update: str = "dual"
    accurate: bool = False

    @property
    def parameters(self):
        paper = 5, 1, Fraction(1, 20 * self.p - 8), Fraction(1, 10 * self.p + 2)
        return number(self.variant or paper)

    def project(self, x):
        return number([min(1, max(self.lower, entry)) for entry in x])

    def affine(self, x):
        return self.slope * x + self.turn * np.array([-x[-1], x[0]])[: len(x)] + self.shift

    def F(self, x):
        return self.affine(x) + self.bend * x**self.p / factorial(self.p)

    def taylor(self, v, x):
        terms = (comb(self.p, j) * v ** (self.p - j) * (x - v) ** j for j in range(self.p))
        return self.affine(x if self.p > 1 else v) + self.bend * sum(terms) / factorial(self.p)

    def barely_legal(self, v):
        pull, allowed = self.parameters[:2]

        def model(x):
            return self.taylor(v, x) + (x - v) * pull * norm(x - v) ** (self.p - 1) / factorial(
                self.p - 1
            )

        def is_legal(x):
            r, field = norm(x - v), model(x)
            bound = allowed * r ** (self.p + 1) / factorial(self.p)
            if self.accurate:
                bound = min(bound, r ** (2 * self.p) / (number(self.mu) * factorial(self.p) ** 2))
            return field @ (x - np.where(field > 0, self.lower, 1)) <= bound

        size = 1 / (2 * (self.slope + self.turn + (pull + 1) * norm(v) ** (self.p - 1)))
        illegal = legal = v
        while not is_legal(legal):
            ahead = self.project(legal - model(legal) * size)
            illegal, legal = legal, self.project(legal - model(ahead) * size)
        for _ in range(10):
            middle = (legal + illegal) / 2
            illegal, legal = (illegal, middle) if is_legal(middle) else (middle, legal)
        return legal


class FloatRun:
    """Lists that are indexed as in the paper. It ends early if v reaches the solution."""

    def __init__(self, setup, start, steps):
        self.x, self.v, self.s = [start], [None, start], [0 * start]
        self.weight, self.a, self.r, self.gain = [None], [None], [None], [None]
        while len(self.x) <= steps and any(v := self.v[-1]):
            x, a = setup.barely_legal(v), setup.parameters[2 + len(self.x) % 2]
            weight = a * factorial(setup.p) / norm(x - v) ** (setup.p - 1)
            push = setup.F(x) * weight
            self.s.append(self.s[-1] - push)
            following = setup.project(start + self.s[-1] if setup.update == "dual" else v - push)
            self.x.append(x)
            self.v.append(following)
            self.weight.append(weight)
            self.a.append(a)
            self.r.append(norm(x - v))
            self.gain.append(norm(following - v) ** 2 / 2 - push @ (x - following))
        self.T = len(self.x) - 1
        self.best = min(range(1, self.T + 1), key=self.r.__getitem__)

    def average(self, count):
        steps = range(1, count + 1)
        return sum(self.x[i] * self.weight[i] for i in steps) / sum(self.weight[1 : count + 1])


def _functions(setup, run, restarts):
    def energy(index):
        peak = setup.project(run.x[0] + run.s[index]) - run.x[0]
        return run.s[index] @ peak - peak @ peak / 2

    corner = setup.project(0 * run.x[0] - 1)
    return {
        "x": lambda index=None: corner if index is None else run.x[index],
        "x⋆": lambda: 0 * corner,
        "x̃": run.average,
        "v": run.v.__getitem__,
        "s": run.s.__getitem__,
        "λ": run.weight.__getitem__,
        "a": run.a.__getitem__,
        "L": lambda _: 1,
        "E": energy,
        "d": lambda index: norm(restarts[index].x[0]),
        "F": setup.F,
        "Taylor": setup.taylor,
    }


def _scenario(name, setup, run, restarts, symbols, premises):
    symbols = symbols | {p: setup.p, T: run.T, notation.best: run.best, L: setup.L, mu: setup.mu}
    symbols |= {D: (1 - setup.lower) * sqrt(len(setup.start)), rho: norm(run.x[0])}
    symbols |= {high_order: setup.p} if setup.p > 1 else {}
    premises = {
        *premises,
        *setup.growth,
        *(stated.SMOOTH, stated.DIAMETER, stated.NEAR, stated.SOLUTION, stated.MINTY),
        *(stated.START, stated.EITHER_UPDATE, stated.AVERAGE, stated.SHORTEST, stated.RESTARTED),
        stated.DUAL if setup.update == "dual" else stated.EXTRAGRADIENT,
        HIGH_ORDER if setup.p > 1 else FIRST_ORDER,
        *([stated.WELL_POSED] if setup.mu <= setup.L else []),
    }
    functions = _functions(setup, run, restarts)
    made = Scenario(f"{name} {setup}", premises, symbols, functions, run.T, len(restarts) - 1)
    for restart in {const.PRINTED.restart, const.GENERAL.restart}:
        for needed in (restart * kappa, restart * kappa * D ** (p - 1)):
            if made.value(needed) ** 2 <= run.T ** (setup.p + 1) + ROUNDING:
                premises.add(stated.long_enough(needed))
    for local in (const.PRINTED.local, const.GENERAL.local, const.FREE_LOCAL):
        unit = (local.subs(p, high_order) * kappa) ** (1 / (high_order - 1))
        if setup.p > 1 and norm(run.x[0]) * made.value(unit) <= 1 / 2 + ROUNDING:
            premises.add(stated.starts_within(const.LOCAL_RADIUS / unit))
    return made


def _under_the_recipe(setup, run, restarts):
    pull, allowed, low, high = setup.parameters
    ends = {a_low: low, a_high: high, const.FREE_STEP: 1 / (pull * setup.p)}
    gain = {
        end: (1 - 2 * allowed * a - (a + abs(1 - pull * setup.p * a)) ** 2) / 2
        for end, a in ends.items()
    }
    if (least := min(gain.values())) <= 0:
        return []
    own = notation.step_lipschitz(k)
    premises = {*map(stated.gains_c, ends), *([stated.ACCURATE] if setup.accurate else [])}
    for steps in (S.One, T):
        premises |= {stated.remainders(steps), stated.subproblems(M, delta, own, steps)}
        premises.add(stated.window(a_low, a_high, own, steps))
        if not setup.variant:
            premises.add(stated.subproblems(5, 1, L, steps))
            premises.add(stated.window(1 / (20 * p - 8), 1 / (10 * p + 2), L, steps))
    symbols = {M: pull, delta: allowed, a_low: low, a_high: high, c: least}
    return [_scenario("the recipe of", setup, run, restarts, symbols, premises)]


def _under_a_contract(setup, run, restarts, error):
    """With the best descent and step that the run and its restarts meet."""
    steps = [(one, i) for one in (run, *restarts) for i in range(1, one.T + 1)]
    descent = min(
        sum(one.gain[1 : i + 1]) / sum(r**2 for r in one.r[1 : i + 1]) for one, i in steps
    )
    step = min(one.a[i] * setup.L + one.weight[i] * error for one, i in steps)
    premises = {stated.descends(S.One), stated.descends(T)}
    for stated_error in (e,) if error else (e, 0):
        premises |= {stated.steps_far(stated_error, count) for count in (S.One, T)}
    x, v = run.x[run.best], run.v[run.best]
    push = setup.F(x) * run.weight[run.best]
    worst = setup.project(v - push)
    if norm(worst - v) ** 2 / 2 >= push @ (x - worst):
        premises.add(stated.NO_LOSS)
    symbols = {c: descent, a_low: step, e: error, M: setup.parameters[0]}
    return _scenario(f"a contract with e = {error} for", setup, run, restarts, symbols, premises)


def _setups():
    plane = {"start": (0.125, 0.75), "shift": (1, 0), "slope": 0.5, "turn": 0.25, "mu": 0.5}
    rotation = {"start": (0.75, 0.5), "lower": -1, "turn": 1, "bend": 0}
    for order in (1, 2, 3):
        full = Fraction(2, 3 * order)
        tuned, rigid = (1.5, 0.125, full * 3 / 4, full), (1.5, 0.125, full, full)
        power = Setup(order, mu=Fraction(1, factorial(order)), growth=UNIFORM, steps=16)
        yield from (power, replace(power, variant=tuned, steps=6, L=2), Setup(order, **rotation))
        yield replace(power, variant=rigid, update="extragradient", steps=6)
        corner = Setup(order, **plane, growth=STRONG, bend=0 if order == 1 else 1)
        yield from (corner, replace(corner, variant=tuned, update="extragradient"))
    yield Setup(1, growth=STRONG + UNIFORM, steps=12, accurate=True)
    for order, start in ((2, Fraction(1, 32)), (3, Fraction(12, 100))):
        yield Setup(order, (start,), slope=1, growth=STRONG, steps=1, accurate=True)
    # F falls near 1, so it meets the strong Minty condition and is not monotone.
    yield Setup(2, slope=0.75, bend=-1, mu=0.25, growth=(stated.minty(mu, 2),))
    # Here v meets a side of the box and leaves it, so the two updates part ways.
    wide = Setup(1, **rotation | {"start": (1, 1)}, variant=(2, 0.125, 0.5, 0.5), steps=8)
    yield from (wide, replace(wide, update="extragradient"))
    yield Setup(2, variant=(5, 0.125, 1 / 500, 1 / 400))
    # A step so long that it nearly loses.
    yield Setup(1, steps=1, variant=(4, 1e-3, 0.65, 0.65))


def scenarios():
    found = []
    for setup in _setups():
        run = FloatRun(setup, number(setup.start), setup.steps)
        restarts = [FloatRun(setup, run.x[0], 1)]
        while len(restarts) < 3 and any(restarts[-1].x[1]):
            restarts.append(FloatRun(setup, restarts[-1].x[1], 1))
        found += _under_the_recipe(setup, run, restarts)
        found += [_under_a_contract(setup, run, restarts, error) for error in (0, mpf(1) / 8)]
    return found
