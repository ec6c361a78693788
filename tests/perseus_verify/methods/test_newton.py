"""The subproblem solver in dimensions where floats steer it."""

import random
import tracemalloc
from contextlib import nullcontext
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from scipy.sparse import csr_array

from benchmarks.problems import banded, dense_cubic
from instances.arithmetic.reals import ONE
from instances.progress import listening
from perseus_verify import Method, check, load_problem, run
from perseus_verify.methods.perseus import start
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.directions import float_projector, float_solver
from tests.helpers import is_near

SETS = {
    "box": {"kind": "box", "lower": -1, "upper": 1},
    "ball": {"kind": "ball", "radius": "1/2"},
    "simplex": {"kind": "simplex"},
}


def refuse(*_):
    raise AssertionError("the slow way was taken")


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("kind", SETS)
@pytest.mark.parametrize("keys", [dense_cubic(12), banded(60)], ids=["dense", "banded"])
def test_floats_and_balls_find_the_same_step(monkeypatch, keys, kind, order):
    problem = {key: value for key, value in keys.items() if key != "start"} | {"set": SETS[kind]}
    with monkeypatch.context() as patch:
        patch.setattr(newton, "precise_direction", refuse)
        fast = run(problem, order, 1, lipschitz=1)
    monkeypatch.setattr(newton, "warm_start", lambda *_: None)
    monkeypatch.setattr(newton, "float_solver", lambda *_: None)
    assert is_near(fast.x, run(problem, order, 1, lipschitz=1).x, "1e-48")


@pytest.mark.parametrize("scale", ["1e-400", "1e-200", "1e200", "1e400"])
def test_a_scale_beyond_floats_changes_no_step(scale):
    keys = {key: value for key, value in dense_cubic(12).items() if key != "ridges"}
    scaled = {key: np.array(keys[key]) * Fraction(scale) for key in ("matrix", "offset")}
    made = run(keys | scaled, 2, 2, lipschitz=scale)
    assert is_near(made.x, run(keys, 2, 2, lipschitz=1).x, "1e-40")


def test_a_singular_matrix_with_almost_no_regularisation():
    draw = random.Random(0).randint
    row = [draw(-3, 3) for _ in range(12)]
    keys = {"matrix": np.outer(row, row), "offset": row, "set": SETS["box"]}
    made = run(keys, 2, 1, lipschitz="1e-25")
    assert len(made.iterates) == 1
    assert check(made).legal


def test_a_warm_start_leaves_few_iterations_at_full_precision(monkeypatch):
    def counted(self, z):
        calls.append(z)
        return real(self, z)

    calls, real = [], newton._InColumns.at
    monkeypatch.setattr(newton._InColumns, "at", counted)
    run(dense_cubic(30), 2, 1, lipschitz=1)
    assert len(calls) <= 5


@pytest.mark.slow
def test_a_sparse_matrix_is_never_filled():
    def peak(d):
        driver = start(load_problem(banded(d)), 2, Method(digits=20), ONE)
        tracemalloc.start()
        assert len(list(islice(driver, 1))) == 1
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(150)  # SciPy's modules load here.
    assert peak(800) < 6 * peak(200)


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("width", [1, 3, 120])
def test_the_float_system_is_solved(sparse, width):
    draw, d = np.random.default_rng(0).standard_normal, 120
    J, u, right = np.triu(np.tril(draw((d, d)), 1), -1) / 9, draw(d) / 11, draw(d)
    P = np.kron(np.eye(d // width), np.full((width, width), 1 / width))
    projector = float_projector({(i, j): P[i, j] for i, j in np.argwhere(P)}, d)
    solver = float_solver(csr_array(J) if sparse else J, 0.5, 2.0, u, projector)
    matrix = np.eye(d) + (J + np.eye(d) / 2 + 2 * np.outer(u, u)) @ P
    assert np.allclose(matrix @ solver(right), right, atol=1e-12)


@pytest.mark.parametrize("kind", [np.array, csr_array])
@pytest.mark.parametrize("entry", [0, 1e-15, np.inf, np.nan])
def test_a_system_that_floats_cannot_solve_is_declined(kind, entry):
    J = kind(np.diag([entry, 1.0, 1.0]))
    assert float_solver(J, -1.0, 0.0, np.zeros(3), np.ones(3)) is None


def test_long_work_names_its_phases():
    def listener(description, total):
        seen.append(description)
        return nullcontext(lambda done: None)

    seen = []
    with listening(listener):
        run(
            banded(40),
            2,
            1,
            lipschitz=1,
            method=Method(variant={"inexactness": "1e-30"}, digits=20),
        )
    assert {"solving a subproblem", "trying 40 digits", "working out the output"} <= set(seen)


@pytest.mark.filterwarnings("error")
def test_a_sparse_system_with_every_bound_active_is_the_identity():
    solver = float_solver(csr_array(np.eye(3)), 1.0, 0.0, np.zeros(3), float_projector({}, 3))
    assert list(solver(np.arange(3.0))) == [0, 1, 2]
