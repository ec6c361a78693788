"""Each formula's enclosure holds the value that NumPy and mpmath give it."""

import random
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
from flint import fmpq

from instances.arithmetic.numerals import fraction, rational
from instances.arithmetic.reals import is_finite, lower, precision, upper
from lemmas.terms.evaluation import Absent, Evaluation, Setting
from lemmas.terms.meaning import Language
from perseus_verify import load_problem
from tests.lemmas.terms.runs import BOX, STEPS, judged

PROBLEM = {
    "variables": ["a", "b"],
    "operator": ["a^3 + 2*b", "b - 2*a"],
    "start": [1, 0],
    "set": BOX,
}
LET = {"d": "x[k] - y[k-1]", "c": "lam[k]*k"}


def real(value):
    value = Fraction(value)
    return mpmath.mpf(value.numerator) / value.denominator


class Series:
    def __init__(self, value_at):
        self._value_at = value_at

    def __getitem__(self, k):
        return self._value_at(int(k))


def column(name):
    def value_at(k):
        if not (name == "lam") <= k <= len(STEPS):
            raise IndexError
        value = STEPS[k - 1][name] if k else PROBLEM["start"]
        return real(value) if name == "lam" else np.array(list(map(real, value)))

    return Series(value_at)


def by_python(text, k):
    def F(y):
        return np.array([y[0] ** 3 + 2 * y[1], y[1] - 2 * y[0]])

    def J(y):
        return np.array([[3 * y[0] ** 2, 2], [-2, 1]])

    x, y, lam = map(column, ("x", "y", "lam"))
    corners = list(map(np.array, product((-2, 2), repeat=2)))
    names = {"x": x, "y": y, "lam": lam, "k": k, "x0": x[0], "F": F, "J": J, "dot": np.dot}
    names |= {
        "d": Series(lambda j: x[j] - y[j - 1]),
        "c": Series(lambda j: lam[j] * j),
        "norm": lambda v: mpmath.sqrt(v @ v),
        "project": lambda v: np.clip(v, -2, 2),
        "taylor": lambda v, w: F(v) + J(v) @ (w - v),
        "residue": lambda v: max(F(v) @ (v - u) for u in corners),
        "average": lambda v, w, n: (
            sum(w[j] * v[j] for j in range(1, n + 1)) / sum(w[j] for j in range(1, n + 1))
        ),
        "tanh": np.frompyfunc(mpmath.tanh, 1, 1),
        "sqrt": mpmath.sqrt,
    }
    return eval(text, names)


NUMBERS = (
    *("(N + N)", "(N - N)", "(N*N)", "-N", "N**2", "(N/(1 + N**2))", "abs(N)", "tanh(N)"),
    *("norm(V)", "norm(V)**3", "norm(V)**(I + 1)", "dot(V, V)", "(V @ V)", "sum(V)", "max(V)"),
    *("min(N, N)", "sqrt(norm(V) + 1)", "residue(V)", "(2 - N - N)", "(N/2/3)", "-norm(V)**2"),
    *("sum(n for # in range(I, I + 1))", "max(n for # in range(1, I + 2))"),
    *("sum(n for # in range(1, k + 1))", "min(n for # in range(1, k + 1))"),
)
VECTORS = (
    *("(V + V)", "(V - V)", "(N*V)", "(V/(2 + N**2))", "(V*V)", "(V + N)", "(N - V)", "-V"),
    *("F(V)", "(J(V) @ V)", "(V @ J(V))", "((J(V) - 2*J(V) @ J(V)) @ V)", "project(V)", "tanh(V)"),
    *("taylor(V, V)", "sum(w for # in range(1, k + 1))"),
)
LEAVES = {
    "N": ("lam[I]", "c[I]", "I", "3", "0.25"),
    "V": ("x[I]", "y[I]", "d[I]", "x0", "average(x, lam, k)"),
}


def drawn(draw, kind, depth, indices=("k",)):
    inner = "ijm"[len(indices) - 1 :][:1]
    forms = [f for f in {"N": NUMBERS, "V": VECTORS}[kind] if inner or "#" not in f]
    form = draw.choice(forms if depth else LEAVES[kind])
    form = form.replace("(n for", "(§ for").replace("(w for", "(¶ for")

    def filled(letter):
        if letter == "I":
            return draw.choice(("{}", "{}", "{}", "({} - 1)", "1")).format(draw.choice(indices))
        if letter in "§¶":
            return drawn(draw, "NV"["§¶".index(letter)], depth - 1, (*indices, inner))
        if letter in "NV":
            return drawn(draw, letter, draw.randrange(depth), indices)
        return inner if letter == "#" else letter

    return "".join(map(filled, form))


@pytest.mark.parametrize("seed", range(3))
def test_drawn_terms_enclose_their_values(seed):
    draw, problem, compared = random.Random(seed), load_problem(PROBLEM), 0
    language = Language({"x0": "vector"}, {"x": "vector", "y": "vector", "lam": "number"}, LET)

    def recorded(name, k):
        if not (name == "lam") <= k <= len(STEPS):
            raise Absent
        value = STEPS[k - 1][name] if k else PROBLEM["start"]
        return rational(value) if name == "lam" else tuple(map(rational, value))

    columns = {name: lambda k, name=name: recorded(name, k) for name in language.recorded}
    with precision(200), mpmath.workdps(100):
        values = Evaluation(Setting(problem, 2, False), {"x0": problem.start}, columns, len(STEPS))
        for _ in range(100):
            text = drawn(draw, "N", 3)
            for k in draw.sample((1, 2, 3), 3):
                try:
                    expected = by_python(text, k)
                except (IndexError, ValueError):
                    with pytest.raises(Absent):
                        values.at(k)[language.term(text)]
                    continue
                found = values.at(k)[language.term(text)]
                assert is_finite(found), text
                low, high = (real(fraction(end(found))) for end in (lower, upper))
                noise = 1e-14 * (1 + abs(expected))  # Python divides whole numbers in floats.
                assert low - noise <= expected <= high + noise, text
                assert high - low < noise, text
                compared += 1
    assert compared > 150


SETS = {
    "box": BOX,
    "ball": {"kind": "ball", "center": [1, 0], "radius": 2},
    "simplex": {"kind": "simplex"},
    "polytope": {"kind": "polytope", "A": [[1, 1], [-1, 0], [0, -1]], "b": [2, 1, 1]},
}


def grid_of(name):
    t = np.linspace(0, 1, 2001)[:, None]
    if name == "simplex":
        return np.hstack([t, 1 - t])
    if name == "ball":
        rim = np.hstack([np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)])
        return np.vstack([[1, 0] + radius * rim for radius in np.linspace(0, 2, 101)])
    low, high = (-2, 2) if name == "box" else (-1, 3)
    square = np.stack(np.meshgrid(*[np.linspace(low, high, 201)] * 2), -1).reshape(-1, 2)
    return square if name == "box" else square[square.sum(1) <= 2 + 1e-9]


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("curve", ["-3", "-1/4", "0", "1"])
def test_the_worst_u_is_found(name, curve):
    u, x, y = grid_of(name), np.array([0.5, 0.25]), np.array([1, -1])
    values = (x - u) @ y + float(Fraction(curve)) * ((2 * u - x) ** 2).sum(1)
    problem = {"matrix": [[1, 2], [-2, 1]], "start": [1, 0], "set": SETS[name]}
    for margin, verdict in ((0.01, "holds"), (-0.01, "violated")):
        formula = f"dot(y[k], x[k] - u) <= {values.max() + margin} - ({curve})*norm(2*u - x[k])^2"
        assert judged(formula, steps=STEPS[:1], problem=problem).verdict == verdict


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("dot(y[k], x[k] - u) <= 1000", "violated"),
        ("norm(u - x0)^2 <= 1e6", "violated"),
        ("dot(y[k], x0 - u) <= 1 + norm(u - x0)^2/2", "holds"),
        ("dot(y[k], x0 - u) <= 0.99 + norm(u - x0)^2/2", "violated"),
        ("residue(x[k]) <= 1", "not-applicable"),
        ("gap(x[k]) <= 1", "not-applicable"),
        ("1 <= D", "not-applicable"),
    ],
)
def test_on_the_whole_plane(formula, verdict):
    plane = {"matrix": [[1, 2], [-2, 1]], "start": [1, 0]}
    assert judged(formula, steps=STEPS[:1], problem=plane).verdict == verdict


@pytest.mark.parametrize(
    "formula",
    [
        "1/(k - k) <= 1",
        "sqrt(0 - k) <= 1",
        "log(k - 1 - k) <= 1",
        "0*(1/0) <= 1",
        "(0 - k)^0.5 >= 0",
    ],
)
def test_what_has_no_value_decides_nothing(formula):
    assert judged(formula).verdict == "undecided"


def test_a_linear_term_in_u_is_decided_exactly_on_a_ball():
    disc = {"matrix": [[1, 2], [-2, 1]], "start": [1, 0], "set": SETS["ball"]}
    formula = "dot(x0, u) <= 3"
    assert judged(formula, problem=disc).verdict == "holds"
    assert judged(formula + " - 1e-90", problem=disc).verdict == "violated"


def test_equal_roots_are_decided_by_their_squares():
    assert judged("norm(y[1]) <= sqrt(2)").verdict == "holds"
    assert judged("norm(y[1]) <= -sqrt(2)").verdict == "violated"
    assert judged("-sqrt(2) <= -norm(y[1])*(1 + 1e-60)").verdict == "violated"


def test_the_gap_lies_between_its_two_bounds():
    """For F(y) = y on [−2, 2], the gap of x is x²/4, and its residue is x² + 2|x|."""
    line = {"problem": {"matrix": [[1]], "start": [1], "set": BOX}, "steps": [{"x": [1]}]}
    verdicts = [judged(f"gap(x[k]) <= {bound}", **line).verdict for bound in (0.2, 0.26, 3)]
    assert verdicts == ["violated", "undecided", "holds"]
    assert judged("gap(x[k]) <= 3", assume="minty", **line).verdict == "undecided"
    assert judged("gap(3*x[k]) <= 100", **line).verdict == "undecided"


def test_a_running_sum_adds_one_term_for_each_step():
    asked = []
    language = Language({}, {"lam": "number"}, {})
    columns = {"lam": lambda k: asked.append(k) or fmpq(k)}
    values = Evaluation(Setting(load_problem(PROBLEM), 1, False), {}, columns, 100)
    total = language.term("sum(lam[j] for j in range(1, k + 1))")
    for k in range(1, 101):
        assert values.at(k)[total] == k * (k + 1) // 2
        values.forget(k)
    assert asked == list(range(1, 101))
