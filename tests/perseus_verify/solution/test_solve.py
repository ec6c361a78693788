"""`solve` on bounded sets."""

from fractions import Fraction

import pytest

from instances.arithmetic.numerals import fraction, rational
from instances.arithmetic.reals import dot, precision
from lemmas.certify.solution import residue
from perseus_verify import check, example_names, load_problem, solve
from tests.helpers import is_near, on_box

PUBLISHED = [name for name in example_names() if load_problem(name).source]


@pytest.mark.parametrize("name", [name for name in PUBLISHED if name != "forsaken"])
def test_published_problems(name):
    problem, found = load_problem(name), solve(name)
    assert found.status == "solved"
    assert found.steps <= 60
    x = tuple(map(rational, found.x))
    with precision(2000):
        assert problem.X.contains(x)
        assert residue(problem, x) <= rational(found.residue) <= rational("1e-30")
    if name == "kuhn_poker":
        n = problem.X.factors[0].dimension
        value = dot(problem.F.value(x)[:n], x[:n])
        assert is_near([abs(fraction(value))], ["1/18"], "1e-28")
    else:
        assert is_near(found.x, map(fraction, problem.known.solution), "1e-25")
    assert not check(found.trace).failures


def test_the_cubed_norm_from_its_kink():
    keys = load_problem("cubic_bilinear").to_dict() | {"start": 0}
    keys["set"]["upper"][4] = 5
    found = solve(keys)
    assert found.status == "solved"
    assert is_near(found.x, keys["known"]["solution"], "1e-25")


def test_five_hundred_digits():
    found = solve(on_box("x^3 - 2", 0, 2), tolerance="1e-500")
    assert found.status == "solved"
    assert is_near([found.x[0] ** 3], [2], "1e-499")
    assert solve("disc_affine", tolerance="1e-500").residue <= Fraction("1e-500")


@pytest.mark.parametrize("factor", ["1e-40", "1e40"])
@pytest.mark.parametrize("name", ["disc_affine", "josephy", "nash_cournot5"])
def test_the_scale_of_the_operator_does_not_matter(name, factor):
    keys = load_problem(name).to_dict()
    keys["operator"] = [f"{factor}*({formula})" for formula in keys["operator"]]
    found = solve(keys)
    assert found.status == "solved"
    assert is_near(found.x, keys["known"]["solution"], "1e-25")


KOJIMA_SHINDO = [
    "3*x^2 + 2*x*y + 2*y^2 + z + 3*w - 6",
    "2*x^2 + x + y^2 + 10*z + 2*w - 2",
    "3*x^2 + x*y + 2*y^2 + 2*z + 9*w - 9",
    "x^2 + 3*y^2 + 2*z + 3*w - 3",
]
BELL = "exp((x + 1)^2 + y^2 + (z - 1)^2 + (w - 2)^2)"
HARD = {
    "non-monotone and degenerate": on_box(KOJIMA_SHINDO, 0, 10),
    "exponential": on_box([f"2*({u})*{BELL}" for u in ("x + 1", "y", "z - 1", "w - 2")], 0, 5),
    "singular just outside": on_box(["1/(1.000001 - x) - 5000", "log(y + 1e-9) + 12"]),
    "monotone along the hull": on_box(["-3*y + x^3", "-3*x"]) | {"set": {"kind": "simplex"}},
    "a flat root": on_box("(x - 1/3)^3"),
    "a kink at the solution": on_box(["x - 1/3 + abs(x - 1/3)/2", "y - x^2"]),
    "a root that is steep": on_box("sqrt(x) - 1/1000"),
    "stiff in one coordinate": on_box(["log(x)", "log(y) + 5", "log(z) + 30"])
    | {"set": {"kind": "simplex"}},
    "badly scaled": on_box(["10000*x*y - 1", "exp(-x) + exp(-y) - 1.0001"], 0, 20, start=[0, 1]),
    "no derivative at the solution": on_box(["sqrt(x) + y - 1", "sqrt(y) + 2 - x"], 0, 3),
    "a line of solutions": on_box(["x + y - 1/3", "x + y - 1/3"]),
}


@pytest.mark.parametrize("kind", HARD)
def test_harder_operators(kind):
    found = solve(HARD[kind])
    assert found.status == "solved"
    assert found.residue <= Fraction("1e-30")


def test_a_failure_returns_its_best_point_with_the_true_residue(cli):
    outcome = cli("solve", "josephy", "--max-steps", 2, "--json")
    assert (outcome.status, outcome.json["status"], outcome.json["steps"]) == (1, "step-limit", 2)
    true = residue(load_problem("josephy"), tuple(map(rational, outcome.json["x"])))
    assert 0 < true <= rational(outcome.json["residue"]) < true * rational("1.0001")


@pytest.mark.slow
def test_a_problem_without_a_solution_stops():
    found = solve(on_box("abs(x - 1/3)/(x - 1/3)"))
    assert found.status != "solved"
    assert found.residue >= Fraction(1, 3)
