"""Anchored runs on the unit ball, for F(x) = ωJx + x³/6 + b entry by entry, which has L = 1.

Only the trace's x, λ and w come from the method. All else is worked out here, in mpmath.
"""

from dataclasses import dataclass
from functools import cached_property

import mpmath
import numpy as np
from mpmath import factorial, mpf

from lemmas.claims import anchored_constants as constants
from lemmas.claims.constants import M, c, delta, p
from lemmas.proofs import goals as upper
from lemmas.proofs.anchored import goals as stated
from lemmas.proofs.anchored import notation as outer
from lemmas.proofs.anchored import round_premises as inner
from lemmas.proofs.goal import HIGH_ORDER
from lemmas.proofs.notation import D, L, T
from perseus_verify import run
from perseus_verify.methods.anchored import Anchored
from tests.lemmas.proofs.evaluation import Scenario, Uninterpreted, number

BETWEEN_ROUNDS = {
    *(upper.MONOTONE, upper.DIAMETER, HIGH_ORDER, stated.SCHEDULE, stated.PAIRS, stated.PASSES),
    *(stated.SLACKS, stated.SIGMA, stated.ROUNDS, stated.THRESHOLD, stated.TRAVEL, stated.FINISHED),
}


def norm(vector):
    return mpmath.sqrt(vector @ vector)


def project(vector):
    return vector / max(1, norm(vector))


def residue(g, z):
    return g @ z + norm(g)


def indexed(values, first=0):
    def at(index):
        if not 0 <= index - first < len(values):
            raise Uninterpreted(index)
        return values[index - first]

    return at


@dataclass
class AnchoredRun:
    order: int
    turn: str
    shift: int
    start: list[str]
    method: Anchored
    steps: int

    def __post_init__(self):
        names, self.x0 = list("xy")[: len(self.start)], number([mpf(t) for t in self.start])
        turned = [f"{self.turn}*y", f"-{self.turn}*x"] if len(names) == 2 else ["0"]
        formulas = [f"{a}^3/6 + {b} + {self.shift}" for a, b in zip(names, turned, strict=True)]
        keys = {"variables": names, "operator": formulas, "start": self.start}
        problem = keys | {"set": {"kind": "ball", "radius": 1}}
        self.trace = run(problem, self.order, self.steps, lipschitz=1, method=self.method).trace
        self.gamma, self.N = mpf(3 * self.order - 1) / 2, len(self.trace.ends) - 1
        self.z = [self.x0, *(number(end.x) for end in self.trace.ends)]
        self.w = [self.x0 * 0, *(number(end.w) for end in self.trace.ends)]
        self.rounds = list(self.trace.rounds())

    def F(self, x):
        turned = np.array([x[1], -x[0]]) * mpf(self.turn) if len(x) == 2 else 0
        return x**3 / 6 + turned + self.shift

    def beta(self, k):
        return self.gamma / (k + self.gamma - 1)

    def weight(self, k):
        return number(self.trace.anchor.weight) * mpmath.binomial(k + self.gamma - 1, k - 1)

    def alpha(self, k):
        return self.beta(k) * self.weight(k)

    def y(self, k):
        return self.z[k - 1] + (self.x0 - self.z[k - 1]) * self.beta(k)

    def u(self, k):
        return self.y(k) - self.w[k - 1] * (self.alpha(k) - self.beta(k) ** 2 * self.weight(k))

    def G(self, k, x):
        return self.F(x) + (x - self.y(k)) / self.alpha(k)

    def solution(self, k):
        """In the plane F(0) = 0, so the root lies in X. On a line, clipping the root will do."""
        root = mpmath.findroot(lambda *x: list(self.G(k, number(x))), list(self.z[k]))
        return project(number(list(root)))

    def epsilon(self, k):
        return residue(self.F(self.z[k]) - self.w[k], self.z[k])

    def error(self, k):
        e = self.w[k] * self.alpha(k) + self.z[k] - self.y(k)
        return mpmath.sqrt(e @ e + 4 * self.alpha(k) * self.epsilon(k))

    def potential(self, k):
        weight, offset = self.weight(k), self.z[k] - self.x0
        squares = norm(self.w[k] * weight + offset) ** 2 - norm(offset) ** 2
        return squares / 2 + weight * (k + 2 * self.gamma - 1) / self.gamma * self.epsilon(k)

    @cached_property
    def symbols(self):
        order, variant, anchor = self.order, self.trace.variant, self.trace.anchor
        m, dl, sigma = map(number, (variant.regularization, variant.inexactness, anchor.sigma))
        ends = number(variant.window)
        gain = min(mpf(1) / 2 - dl * a - (a + abs(1 - m * order * a)) ** 2 / 2 for a in ends)
        t, far = number(anchor.slack) / 4, 1 + 1 / sigma
        return {
            **{p: order, M: m, delta: dl, c: gain, L: 1, D: 2},
            constants.sigma: sigma,
            constants.t: t,
            constants.eta: number(anchor.weight) * 2 ** (order - 1) / factorial(order),
            outer.B: (m * order + 1) * far + 4 * dl * far**2,
            outer.H: (1 + sigma) * (1 + t) / (1 - sigma) + t * far,
            outer.ROOM: 1 / (1 - sigma),
            outer.EULER: factorial(self.gamma),
        }

    def between_rounds(self):
        N, known, order, gamma = self.N, self.symbols, self.order, self.gamma
        steps = sum(map(len, self.rounds[: N + 1])) - 1
        pull = (known[outer.B] * known[constants.eta] / factorial(gamma)) ** 2
        hard = gamma**2 * mpmath.root(pull * known[outer.H] ** (order - 1) / order, order)
        cost = 1 + (1 + hard) / (2 * known[c])
        beyond = steps - cost - gamma * hard / (2 * known[c])
        symbols, premises = known | {outer.N: N, T: steps}, set(BETWEEN_ROUNDS)
        if beyond > 0:
            symbols |= {outer.COST: cost, outer.BEYOND: beyond}
            premises.add(stated.BEYOND_START)
        miss = self.F(self.z[N]) - self.w[N]
        far = -miss / norm(miss) if norm(miss) else self.x0
        reaches = [norm(self.solution(k) - self.u(k)) for k in range(1, N + 2)]
        functions = {
            "x": lambda *index: indexed([self.x0])(*index) if index else far,
            **{"F": self.F, "z": indexed(self.z), "w": indexed(self.w), "d": indexed(reaches, 1)},
            **{"β": self.beta, "Λ": self.weight, "ε": self.epsilon, "U": self.potential},
            "Δ": self.error,
            "ρ": lambda k: norm(self.z[k] - self.u(k)),
            "τ": lambda k: number(self.trace.anchor.slack) * (mpf(1) / k - mpf(1) / (k + 1)),
            "n": lambda k: len(self.rounds[k - 1]),
        }
        return Scenario(f"the rounds of {self}", premises, symbols, functions, last_k=N + 1)

    def within_round(self, k):
        order, alpha, u, solution = self.order, self.alpha(k), self.u(k), self.solution(k)
        failed = self.rounds[k - 1][:-1]
        xs, vs, s = [project(u), *(number(step.x) for step in failed)], [None], u * 0
        for step, x in zip(failed, xs[1:], strict=True):
            vs.append(project(xs[0] + s))
            s = s - self.G(k, x) * number(step.weight)

        def taylor(v, x):
            h = x - v
            return self.G(k, x) - h**3 / 6 - (v * h**2 / 2 if order == 2 else 0)

        def model(j):
            stiffness = self.symbols[M] * norm(xs[j] - vs[j]) ** (order - 1) / factorial(order - 1)
            return taylor(vs[j], xs[j]) + (xs[j] - vs[j]) * stiffness

        def error(j):
            miss = alpha * norm(self.G(k, xs[j]) - model(j))
            return mpmath.sqrt(miss**2 + 4 * alpha * residue(model(j), xs[j]))

        # Any pair will do as the last. This one has w = 0.
        z, reach = xs[0] / 2, norm(solution - u)
        e, epsilon = z - self.y(k), residue(self.F(z), z)
        theta = alpha * reach ** (order - 1) / factorial(order)
        symbols = self.symbols | {
            **{stated.alpha: alpha, inner.reach: reach, inner.LAST.epsilon: epsilon},
            inner.psi: mpmath.root((self.symbols[outer.B] * theta) ** 2, order),
            inner.LAST.error: mpmath.sqrt(e @ e + 4 * alpha * epsilon),
        }
        functions = {
            **{"F": lambda x: self.G(k, x), "Taylor": taylor, "x": indexed(xs)},
            **{"u": lambda: u, "x⋆": lambda: solution, "ẑ": lambda: z, "e": lambda: e},
        }
        premises = set(stated.WITHOUT_STEPS)
        if failed:
            symbols[T], premises = len(failed), set(stated.WITHIN_A_ROUND)
            functions |= {
                **{"v": indexed(vs[1:], 1), "L": lambda j: 1, "Δ": error},
                "ε": lambda j: residue(model(j), xs[j]),
                "x̂": lambda j: -model(j) / norm(model(j)),
            }
        name = f"round {k} of {self}"
        return Scenario(name, premises, symbols, functions, last_k=len(failed))


def scenarios():
    hostile = {"solver": "adversarial", "digits": 30}
    runs = [
        AnchoredRun(2, "0.1", 0, ["0.6", "-0.8"], Anchored(scale="1/20", **hostile), 30),
        AnchoredRun(3, "0.02", 0, ["0.6", "-0.8"], Anchored(scale=30, **hostile), 20),
        AnchoredRun(2, "0.3", 0, ["1", "0"], Anchored(variant="paper", scale=2, **hostile), 30),
        AnchoredRun(2, "0", -1, ["-1"], Anchored(scale="1/4", sigma="1/2", **hostile), 8),
    ]
    return [
        scenario
        for each in runs
        for scenario in (each.between_rounds(), *map(each.within_round, (1, 2, each.N + 1)))
    ]
