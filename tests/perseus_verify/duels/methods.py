"""Deterministic methods of many habits, as users would write them."""

import mpmath
import numpy as np
import scipy.optimize


def newton(case):
    x = case.x0
    while True:
        x = x - np.linalg.solve(case.jacobian(x), case.operator(x))
        yield {"x": x}


def extragradient(case):
    x, step = case.x0, 1 / (2 * case.lipschitz_of(1))
    for _ in range(case.steps):
        half = case.project(x - case.operator(x) * step)
        x = case.project(x - case.operator(half) * step)
        yield {"x": x}


def scattered(case):
    """It leaves every span, and moves its one array in place."""
    rng, x = np.random.default_rng(1), case.x0
    while True:
        x += rng.normal(size=len(x)) / 3 - case.operator(x) / case.lipschitz_of(1)
        case.operator(x), case.derivative(x, case.order - 1), case.operator(x.copy())
        yield {"x": x}


def far_away(case):
    rng, x = np.random.default_rng(2), case.x0
    for size in (1e-300, 1e5, 1e30, 1.0, 1e300, 1e150):
        x = rng.normal(size=len(x)) * size + case.operator(x) / 1e10
    return x


def nearly_dependent(case):
    """Its points differ only far below their own size, and it sees those digits."""
    with mpmath.workdps(80):
        x = np.array([mpmath.sqrt(j + 2) * 10**40 for j in range(len(case.x0))])
        for k in range(case.steps):
            x = x + np.array([mpmath.sin(j * (k + 1)) for j in range(len(x))])
            case.operator(x)
            case.jacobian(x)
        return case.project(x)


def knows_the_trick(case):
    """It finds each direction as it is shown, and walks along the chain as fast as one can."""
    x, found = np.cos(np.arange(len(case.x0))) / 100, []
    while True:
        new = case.operator(x)
        basis = np.linalg.qr(np.transpose([x, *found]))[0] if case.problem.known.monotone else None
        for u in found if basis is None else basis.T:
            new = new - u * (u @ new)
        found.append(-new / np.linalg.norm(new))
        x = 2 * np.sum(found, axis=0)
        yield {"x": x}


def root_finder(name):
    def method(case):
        jacobian = case.jacobian if name in ("hybr", "lm") else None
        return scipy.optimize.root(case.operator, case.x0, jac=jacobian, method=name)

    return method
