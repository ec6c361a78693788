"""Solutions are certified and enclosed on every kind of set, and nothing else is."""

import mpmath
import pytest

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import ZERO, ball, is_finite, precision
from lemmas.certify.solution import (
    enclose_solution,
    exact_solution,
    is_solution,
    natural_residual,
)
from perseus_verify import load_problem
from tests.helpers import on_box, point

FREE, ORTHANT = {"kind": "free"}, {"kind": "box", "lower": 0}
WEDGE = {"kind": "polytope", "A": [[-1, -1]], "b": [-2]}
DISC, SIMPLEX = {"kind": "ball", "radius": 1}, {"kind": "simplex"}
TRIANGLE = {"kind": "polytope", "A": [[1, 2]], "b": [1], "lower": 0}


def on(X, *operator):
    return load_problem(on_box(list(operator)) | {"set": X})


@pytest.mark.parametrize(
    ("problem", "solution", "other", "residual"),
    [
        (on(FREE, "x - 1", "y + x"), (1, -1), (1, 2), 3),
        (on(ORTHANT, "x - 1", "y + 5"), (1, 0), (1, 2), 2),
        (on(ORTHANT, "x - 1", "y + exp(x)"), (1, 0), (1, 1), 1),
        (on(WEDGE, "x", "y"), (1, 1), (1, 2), 1),
    ],
)
def test_unbounded_sets(problem, solution, other, residual):
    solution, other = point(*solution), point(*other)
    assert is_solution(problem, solution)
    assert not is_solution(problem, other)
    assert natural_residual(problem, solution) == 0
    assert natural_residual(problem, other) == residual
    assert exact_solution(problem, tuple(x + rational("1e-20") for x in solution)) == solution


def test_an_undefined_operator_has_no_residual():
    assert not is_finite(natural_residual(on(ORTHANT, "log(x)"), point(0)))
    assert not is_solution(on(ORTHANT, "log(x)"), point(0))


def _cardano(a, b):
    """The real root of x³ + a·x + b, for a ≥ 0."""
    root = mpmath.sqrt(mpmath.mpf(b) ** 2 / 4 + mpmath.mpf(a) ** 3 / 27)
    return mpmath.cbrt(root - b / 2) - mpmath.cbrt(root + b / 2)


def _on_edge(total, weight):
    x = total / (1 + weight * mpmath.cbrt(weight))
    return x, mpmath.cbrt(weight) * x


KNOWN = {
    "x + y on a ball": (on(DISC, "1", "1"), lambda: (-mpmath.sqrt(0.5),) * 2),
    "a quartic on a ball": (on(DISC, "(x - 2)^3", "(y - 2)^3"), lambda: (mpmath.sqrt(0.5),) * 2),
    "a quartic on a simplex": (
        on(SIMPLEX, "2*x^3", "y^3"),
        lambda: (1 / (1 + mpmath.cbrt(2)), 1 - 1 / (1 + mpmath.cbrt(2))),
    ),
    "a quartic on a polytope": (on(TRIANGLE, "x^3 - 1", "y^3 - 2"), lambda: _on_edge(1, 2)),
    "a flat root in a ball": (
        on(DISC, "(x - sqrt(2)/3)^3", "y^3"),
        lambda: (mpmath.sqrt(2) / 3, 0),
    ),
    "the whole space": (on(FREE, "x^3 + x - 1"), lambda: (_cardano(1, -1),)),
    "a degenerate bound": (on(ORTHANT, "x^2 - 2", "y + x^2 - 2"), lambda: (mpmath.sqrt(2), 0)),
    "a line of solutions": (on(ORTHANT, "x^2 - 2", "0"), lambda: (mpmath.sqrt(2), 1)),
}


@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.parametrize("miss", ["1e-40", "-3e-30"])
def test_an_enclosure_holds_the_solution(name, miss):
    problem, formula = KNOWN[name]
    with mpmath.workdps(200):
        solution = [rational(x) for x in formula()]
    guess = tuple(x + rational(miss) for x in solution)
    with precision(400):
        box = enclose_solution(problem, [guess], ZERO)
        assert all(ball(b).rad() < 1e-5 for b in box)
        if name != "a line of solutions":
            assert all(ball(b).overlaps(ball(x)) for b, x in zip(box, solution, strict=True))
        assert ball(box[0]).overlaps(ball(solution[0]))


@pytest.mark.parametrize(
    ("problem", "guess", "mu"),
    [
        (on(ORTHANT, "-exp(-x)"), (200,), ZERO),
        (on(FREE, "x^2 + 1e-60"), ("1e-25",), None),
        (on(FREE, "x + y - 1", "x + y - 1 + 1e-60"), ("1/2", "1/2"), ZERO),
        (on(ORTHANT, "x - 1", "-1e-60"), (1, 0), ZERO),
        (on(FREE, "(x - 1/3)^3", "1e-90"), ("1/3", 5), ZERO),
        (on(FREE, "abs(x) + 1e-60"), ("1e-70",), None),
        (on(WEDGE, "1", "1 + 1e-60"), (1, 1), ZERO),
    ],
)
def test_a_small_residual_without_a_solution_gives_no_enclosure(problem, guess, mu):
    with precision(600):
        assert natural_residual(problem, point(*guess)) < rational("1e-40")
        assert enclose_solution(problem, [point(*guess)], mu) is None
        assert exact_solution(problem, point(*guess)) is None
