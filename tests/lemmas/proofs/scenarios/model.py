"""The subproblem's operator at two points of [0, 1]², for F(x) = Jx + x^p/p!, entry by entry."""

from functools import partial
from itertools import product

import mpmath

from lemmas.claims.constants import M
from lemmas.proofs import goals as stated
from lemmas.proofs.goal import HIGH_ORDER
from lemmas.proofs.model_premises import radius, slope_of_F, slope_of_taylor
from lemmas.proofs.notation import L
from lemmas.proofs.terms import high_order
from tests.lemmas.proofs.evaluation import Scenario, number
from tests.lemmas.proofs.scenarios.upper_bounds import Setup, norm

# v, x and y. In the first, F is flat at x, and the Taylor polynomial falls as fast as L allows.
POINTS = [((1, 0), (0, 0), (0.01, 0)), ((0, 0), (0.5, 0), (1, 0)), ((0.5, 1), (1, 0.25), (0, 0.5))]
PREMISES = {stated.SMOOTH, stated.MONOTONE, stated.REGULARIZED, HIGH_ORDER}


def _scenario(order, regularization, points):
    setup, (v, x, y) = Setup(order, turn=1), map(number, points)

    def slope(operator):
        exact = mpmath.diff(lambda t: operator(x + (y - x) * t) @ (y - x), 0)
        return mpmath.chop(exact, 1e-40)

    symbols = {high_order: order, M: regularization, L: 1, radius: norm(x - v)}
    symbols |= {slope_of_F: slope(setup.F), slope_of_taylor: slope(lambda z: setup.taylor(v, z))}
    vectors = {"v": v, "x": x, "y": y, "h": x - v, "u": y - x}
    functions = {name: partial(number, vector) for name, vector in vectors.items()}
    functions |= {"F": setup.F, "Taylor": setup.taylor}
    name = f"the model with p = {order} and M = {regularization} at {points}"
    return Scenario(name, PREMISES, symbols, functions)


def scenarios():
    return [_scenario(*case) for case in product((2, 3, 4), (1, 5, 20), POINTS)]
