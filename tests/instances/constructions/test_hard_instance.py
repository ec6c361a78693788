"""The hard instance, held against a separate transcription of f in SymPy."""

import random

import pytest
import sympy
from flint import fmpq

from instances.constructions.hard import hard_instance
from instances.errors import InputError
from instances.reading.problems import load_problem
from lemmas.claims.constants import symbolic
from lemmas.lower_bound.members import WeightedModel
from perseus_verify.checking import check
from perseus_verify.running import run


def transcribed(p, T, L, d):
    n = 4 * T
    z, y = sympy.symbols(f"z1:{d + 1}"), sympy.symbols(f"y1:{d + 1}")
    A = sympy.Matrix(d, d, lambda i, j: int(i == j) - int(bool(j == i + 1 < n)))
    eta = sum(w_i**p * y_i for w_i, y_i in zip(A * sympy.Matrix(z), y, strict=True)) / p
    penalty = sum(y_i ** (p + 1) for y_i in y[1:n]) / (p * (p + 1))
    linear = (z[0] - n + sympy.Rational(1, p)) * y[0]
    f = sympy.Rational(L) / (2 ** (p + 1) * sympy.factorial(p)) * (eta - penalty - linear)
    return A, f, [f.diff(z_i) for z_i in z] + [-f.diff(y_i) for y_i in y], z + y


@pytest.mark.parametrize("arguments", [(2, 1, "1", 5), (3, 2, "7/3", 10), (4, 1, "1e-20", 6)])
def test_f_F_and_the_taylor_models_agree_with_sympy(arguments):
    hard, (A, f, F, symbols) = hard_instance(*arguments), transcribed(*arguments)
    p, d, draw, t = hard.order, hard.dimension, random.Random(0).randint, sympy.Symbol("t")
    v, h, a = (tuple(fmpq(draw(-9, 9), 4) for _ in range(n)) for n in (2 * d, 2 * d, p))
    line = {s: symbolic(v[i]) + t * symbolic(h[i]) for i, s in enumerate(symbols)}
    terms = [[sympy.expand(F_i.xreplace(line)).coeff(t, j) for j in range(p)] for F_i in F]

    def exact(values):
        return list(map(symbolic, values))

    assert exact(hard.differences(v[:d])) == list(A * sympy.Matrix(exact(v[:d])))
    assert symbolic(hard.f(v[:d], v[d:])) == f.xreplace(line).subs(t, 0)
    assert exact(hard.problem.F.value(v)) == [row[0] for row in terms]
    for degree in range(p):
        model = hard.problem.F.taylor(v, degree)
        assert exact(model.value(h)) == [sum(row[: degree + 1]) for row in terms]
    assert exact(WeightedModel(hard.problem.F, v, a).value(h)) == [
        sum(symbolic(a[j]) * sympy.factorial(j) * row[j] for j in range(p)) for row in terms
    ]


def test_the_sets_have_4T_live_entries():
    hard = hard_instance(2, 1, dimension=6)
    assert hard.problem.X.upper == hard.solution == (4, 3, 2, 1, 0, 0, 1, 1, 1, 1, 0, 0)
    assert hard.problem.X.lower == hard.problem.start == (0,) * 12
    assert not hard.Z.contains(tuple(map(fmpq, (0, 1, 0, 0, 0, 0))))


def test_a_saved_instance_runs_and_checks_like_any_problem():
    hard = hard_instance(2, 1, "3/2")
    problem = load_problem(hard.problem.to_dict())
    assert problem.to_dict() == hard.problem.to_dict()
    assert not problem.known.by_construction
    report = check(run(problem, 2, 6).trace.to_dict())
    assert report.ok
    assert report.claims["gap-rate"].verdict == "holds"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("order", 1),
        ("order", "2.5"),
        ("horizon", 0),
        ("horizon", 10**9),
        ("dimension", 8),
        ("lipschitz", 0),
        ("lipschitz", "-1"),
        ("lipschitz", "nan"),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(InputError, match=f"^{name}: [^\n]*$"):
        hard_instance(**{"order": 2, "horizon": 2, name: value})
