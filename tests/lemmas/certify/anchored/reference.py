"""A second checker in mpmath, from docs/anchored.md: p = 2, `tuned`, F = Ax + b + x³ on a box."""

from fractions import Fraction

import mpmath
import numpy as np

A, b = np.array([[0, 3], [-3, 0]]), np.array([-2, 1])
PROBLEM = {
    "variables": ["x", "y"],
    "operator": ["3*y - 2 + x^3", "-3*x + 1 + y^3"],
    "set": {"kind": "box", "lower": 0, "upper": 1},
    "start": [1, 0],
}


def number(text):
    return mpmath.mpf(Fraction(text).numerator) / Fraction(text).denominator


def vector(texts):
    return np.array([number(text) for text in texts])


def F(x):
    return A @ x + b + x**3


def square(x):
    return x @ x


def residue(g, x):
    return g @ x - sum(np.minimum(g, 0))


def constants(eta, sigma, t, M, delta, c, gamma):
    """C, m, T_0 and K′."""
    nu, g = sigma / (1 + sigma), mpmath.gamma(gamma + 1)
    B = (2 * M + 1) / nu + 4 * delta / nu**2
    H = (1 + sigma) * (1 + t) / (1 - sigma) + t / nu
    C = gamma**2 * (B * eta / g) * mpmath.sqrt(H / 2) / (2 * c)
    m = 1 + 1 / (2 * c) + C
    return C, m, m + gamma * C, (1 + t) * g / (4 * eta)


@mpmath.workdps(120)
def judge(trace, c):
    """The first illegal step and its condition, or else the tightness of the three claims."""
    Lambda, sigma, tau = (number(trace["anchor"][key]) for key in ("weight", "sigma", "slack"))
    L, D, gamma = number(trace["lipschitz"]), mpmath.sqrt(2), number("5/2")
    M, delta, low, high, c = map(number, ("5/4", "1/10", "9/25", "2/5", c))
    C, m, T0, K = constants(Lambda * L * D / 2, sigma, tau / D**2, M, delta, c, gamma)
    x0 = y = u = vector(PROBLEM["start"])
    k, beta, s, travel, ratios = 1, 1, 0 * x0, 0, ([], [], [], [])

    def error(z, w):
        return square(alpha * w + z - y) + 4 * alpha * residue(F(z) - w, z)

    for T, step in enumerate(trace["steps"], 1):
        x, v = vector(step["x"]), np.clip(np.clip(u, 0, 1) + s, 0, 1)
        alpha, r, slack = beta * Lambda, mpmath.sqrt(square(x - v)), beta**2 * tau / (k * (k + 1))
        model = F(v) + A @ (x - v) + (3 * v**2 + M * L * r) * (x - v) + (x - y) / alpha
        room = slack / (4 * alpha) if "w" in step else 0
        if min(x) < 0 or max(x) > 1:
            return T, "feasible"
        if residue(model, x) > delta * L * r**3 / 2 + room:
            return T, "subproblem"
        ratios[1].append(T / ((1 + 1 / (2 * c)) * k + C * (k + gamma)))
        if "w" in step:
            z, w = x, vector(step["w"])
            if error(z, w) > sigma**2 * square(z - u) + slack:
                return T, "round"
            travel += square(z - u) / beta**2
            left = square(Lambda * w + z - x0) + (1 - sigma**2) * travel
            left += 2 * Lambda * (1 + 1 / beta) * residue(F(z) - w, z)
            ratios[0].append(left / (square(z - x0) + tau * k / (k + 1)))
            k, beta, s = k + 1, gamma / (k + gamma), 0 * x0
            y = (1 - beta) * z + beta * x0
            u, Lambda = y - beta * Lambda * w, Lambda / (1 - beta)
        elif not low <= number(step["lambda"]) * L * r / 2 <= high:
            return T, "window"
        elif error(x, F(x) - model) <= sigma**2 * square(x - u):
            return T, "round"
        else:
            s = s - number(step["lambda"]) * (F(x) + (x - y) / alpha)
        if k > 1:
            ratios[2].append(residue(F(z), z) * max(0, (T - T0) / m) ** gamma / (K * L * D**3))
            ratios[3].append(residue(F(z), z) * (k - 1) ** gamma / (K * L * D**3))
    return [float(max(each, default=0)) for each in ratios]
