"""An enclosure on a large box holds a true solution, and none is given where there is none."""

import random

import pytest
from flint import fmpq, fmpq_mat
from scipy.sparse import linalg

from instances.arithmetic.reals import ball, precision
from lemmas.certify import sparse_roots
from lemmas.certify.sparse_roots import on_sparse_face
from perseus_verify import load_problem
from tests.helpers import on_box, point


@precision(200)
def enclosure(operator, *x):
    return on_sparse_face(load_problem(on_box(operator, 0, 2)), point(*x))


@pytest.mark.parametrize("size", ["1", "1e-400", "1e400"])
def test_it_holds_the_solution_beside_a_flat_root_and_a_tie(size):
    operator = [f"{size}*(x^2 - 2 + z)", "(y - 1/3)^3 + z", "z^3 + y - 1/3", "x - 3"]
    x, *held = enclosure(operator, "1.41421356", "1/3", 0, 2)
    assert x.contains(ball(fmpq(2)).sqrt())
    assert x.rad() < 1e-6
    assert tuple(held) == point("1/3", 0, 2)


@pytest.mark.parametrize(
    ("operator", "x"),
    [
        (["(x - 1)^2 + 1e-20"], ["1.000001"]),
        (["x + 1e-20"], ["1e-21"]),
        (["x - 1", "-1e-20"], ["1.00001", 0]),
        (["x - 1", "1e-20"], ["1.00001", 2]),
        (["x - 1", "x - 1.000001"], ["1.00001", 0]),
        (["x - 1", "x - 1.00001"], ["1.00001", 1]),
        (["x + y - 1", "x + y - 1 + 1e-20"], ["0.4", "0.60001"]),
        (["x + y - 1", "x + (1 + 1e-30)*y - 1 + 1e-20"], ["0.4", "0.60001"]),
        (["x - 1 + 1e-9*abs(x - 1)/(x - 1)"], ["1.00001"]),
    ],
)
def test_no_solution_is_near(operator, x):
    assert enclosure(operator, *x) is None


def test_the_norms_bound_the_true_inverse(monkeypatch):
    monkeypatch.setattr(sparse_roots, "_BLOCK", 3)
    draw, d = random.Random(0).randint, 8
    for _ in range(20):
        M = {(i, j): draw(-(2**26), 2**26) for i in range(d) for j in range(d) if j - i < 2}
        defect, gain = sparse_roots._inverse_norms(M, d)
        inverse = fmpq_mat([[M.get((i, j), 0) for j in range(d)] for i in range(d)]).inv()
        true = max(sum(map(abs, row)) for row in inverse.tolist())
        assert 0 < defect < fmpq(1, 100)
        assert true * (1 - defect) <= gain <= true * (1 + defect)


def test_a_poor_guess_at_the_inverse_proves_nothing(monkeypatch):
    assert enclosure(["3*x - 1"], "0.3333")
    splu = linalg.splu
    monkeypatch.setattr(linalg, "splu", lambda matrix: splu(100 * matrix))
    assert enclosure(["3*x - 1"], "0.3333") is None
