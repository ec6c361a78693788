"""Values, Taylor models and the parser, against SymPy."""

import pytest
import sympy
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.arithmetic.reals import ball, is_finite, precision
from instances.errors import InputError
from instances.operators.formula import from_components
from perseus_verify import load_problem
from tests.helpers import point

x, y = sympy.symbols("x y", real=True)
V, H = ("1/3", "3/4"), ("-1/5", "1/7")
AT = {x: sympy.Rational(V[0]), y: sympy.Rational(V[1])}


def agrees(value, expression):
    expected = arb(str(sympy.N(expression, 50)))
    return bool(abs(value - expected) <= (1 + abs(expected)) * fmpq(1, 10**35))


def assert_models_agree(F, components, degrees):
    h = dict(zip(sympy.symbols("h1 h2"), map(sympy.Rational, H), strict=True))
    for i, derivative in enumerate(components):
        polynomial = 0
        for degree in range(degrees):
            polynomial += derivative.subs(AT) / sympy.factorial(degree)
            derivative = sum(h_j * derivative.diff(x_j) for h_j, x_j in zip(h, AT, strict=True))
            with precision(300):
                model = F.taylor(point(*V), degree)
                assert agrees(model.value(point(*H))[i], polynomial.subs(h))
                for j, h_j in enumerate(h):
                    assert agrees(model.jacobian(point(*H))[i, j], polynomial.diff(h_j).subs(h))


FORMULAS = {
    "x^3*y - y^2/7": x**3 * y - y**2 / 7,
    "exp(x*y)/(1 + x^2)": sympy.exp(x * y) / (1 + x**2),
    "ln(x + y)*sqrt(y)": sympy.log(x + y) * sympy.sqrt(y),
    "sin(pi*x)*cos(y) + tan(x)": sympy.sin(sympy.pi * x) * sympy.cos(y) + sympy.tan(x),
    "sinh(x)*cosh(y) - tanh(x*y)": sympy.sinh(x) * sympy.cosh(y) - sympy.tanh(x * y),
    "atan(x/y) + cot(y) + sec(x)": sympy.atan(x / y) + sympy.cot(y) + sympy.sec(x),
    "x^y + y^(-2/3)": x**y + y ** sympy.Rational(-2, 3),
    "x*sqrt(x^2 + y^2)^3": x * sympy.sqrt(x**2 + y**2) ** 3,
    "(x - y)*abs(x - y)": -((x - y) ** 2),
}


@pytest.mark.slow
@pytest.mark.parametrize("text", FORMULAS)
def test_taylor_models_of_formulas(text):
    assert_models_agree(from_components("xy", [text, "x"]), [FORMULAS[text], x], 4)


def test_gradients_saddles_and_matrices():
    f = x**2 * y**3 + sympy.exp(x)
    keys = {"variables": ["x", "y"], "set": {"kind": "ball", "radius": 1}}
    text = "x^2*y^3 + exp(x)"
    saddle = {"function": text, "minimize": ["x"], "maximize": ["y"]}
    ridges = {"directions": [[1, -2]], "power": 3}
    for form, components in (
        ({"objective": text}, [f.diff(x), f.diff(y)]),
        ({"saddle": saddle}, [f.diff(x), -f.diff(y)]),
        (
            {"matrix": [[1, 2], [3, 4]], "offset": [5, 6], "ridges": ridges},
            [x + 2 * y + 5 + (x - 2 * y) ** 3, 3 * x + 4 * y + 6 - 2 * (x - 2 * y) ** 3],
        ),
    ):
        assert_models_agree(load_problem(keys | form).F, components, 5)


@pytest.mark.parametrize("p", [2, 3, 4, 5])
def test_the_norm_power_has_a_model_at_zero(p):
    F = from_components("xy", [f"{name}*sqrt(x^2 + y^2)^{p - 1}" for name in "xy"])
    assert F.taylor(point(0, 0), p - 1).value(point(*H)) == [0, 0]
    assert F.value(point(3, 4)) == [3 * 5 ** (p - 1), 4 * 5 ** (p - 1)]


@pytest.mark.parametrize(
    "text", ["log(x) - log(x)", "sqrt(x)*sqrt(x)", "(x + 1)/(x + 1)", "0*log(x)", "x^(1/3)"]
)
def test_no_rewrite_widens_a_domain(text):
    assert not is_finite(from_components("x", [text]).value(point(-1))[0])


def _combined(parts):
    def binary(left, sign, right):
        (a, a_value), (b, b_value) = left, right
        return {
            "+": (f"{a} + {b}", a_value + b_value),
            "-": (f"{a} − ({b})", a_value - b_value),
            "*": (f"({a})·({b})", a_value * b_value),
            "/": (f"({a})/(1 + ({b})²)", a_value / (1 + b_value**2)),
        }[sign]

    def unary(part, name):
        text, value = part
        return {
            "negate": (f"-({text})^2", -(value**2)),
            "cube": (f"({text})**3", value**3),
            "abs": (f"abs({text})", abs(value)),
            "sin": (f"sin({text})", sympy.sin(value)),
        }[name]

    return st.builds(binary, parts, st.sampled_from("+-*/"), parts) | st.builds(
        unary, parts, st.sampled_from(["negate", "cube", "abs", "sin"])
    )


leaves = st.sampled_from([("x", AT[x]), ("y", AT[y]), ("0.1", sympy.Rational(1, 10))]) | st.builds(
    lambda n: (str(n), sympy.Integer(n)), st.integers(-3, 3)
)


@settings(max_examples=300)
@given(st.recursive(leaves, _combined, max_leaves=8))
def test_a_drawn_formula_has_the_value_of_its_tree(formula):
    text, expected = formula
    with precision(400):
        assert agrees(from_components("xy", [text]).value(point(*V))[0], expected)


TOKENS = [*"xy019.e+-*/^() ²·−_'\"[]\\\n", "**", "sqrt", "abs", "log", "pi", "lambda", "__import__"]


@pytest.mark.slow
@settings(max_examples=1500)
@given(st.lists(st.sampled_from(TOKENS), max_size=12).map("".join) | st.text(max_size=8))
def test_any_text_gives_a_real_value_or_a_one_line_error(text):
    try:
        outcome = from_components("xy", [text]).value(point(*V))[0]
    except InputError as error:
        outcome = str(error)
    assert isinstance(outcome, fmpq | arb) or len(outcome.splitlines()) == 1


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("-x^2", -9), ("2^3^2", 512), ("x^-1", "1/3"), ("-2^2", -4), ("1/2*x", "3/2")],
        *[("x − 1", 2), ("2·x²", 18), ("x⁻¹", "1/3"), ("½*x", "3/2"), ("ln(1) + 1e-1", "1/10")],
        *[("x - -x", 6), ("12/x/2", 2), ("√(x + 1)", 2)],
    ],
)
def test_precedence_and_pasted_signs(text, value):
    assert ball(from_components("x", [text]).value(point(3))[0] - point(value)[0]).is_zero()
