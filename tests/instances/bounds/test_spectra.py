"""Large matrices: each way to a proof, on both sides of the truth."""

import numpy as np
import pytest
import scipy.sparse
from flint import fmpq

from instances.arithmetic import sparse
from instances.bounds import definite
from instances.bounds.definite import is_positive_semidefinite
from instances.bounds.lipschitz import certified_lipschitz
from instances.bounds.monotonicity import certified_modulus
from instances.bounds.spectra import least_eigenvalue
from instances.reading.matrices import read_matrix
from perseus_verify import load_problem

RANDOM = np.random.default_rng(0)
SECOND = scipy.sparse.diags([1.0, -2, 1], [0, 1, 2], shape=(198, 200)).toarray()
FACTORS = {
    "small": RANDOM.integers(-9, 9, (5, 8)),
    "banded": SECOND,
    "shuffled": SECOND[:, RANDOM.permutation(200)],
    "dense": RANDOM.integers(-9, 9, (60, 80)),
}


def shifted(S, shift):
    return sparse.combined(fmpq(1), S, shift, sparse.identity(len(S)))


@pytest.mark.parametrize("name", FACTORS)
def test_a_singular_matrix_is_told_from_its_neighbours(name):
    S = read_matrix(FACTORS[name].T @ FACTORS[name]).rows
    assert least_eigenvalue(S) == 0
    assert is_positive_semidefinite(shifted(S, fmpq(1, 10**6)))
    for digits in (3, 12, 40):
        assert not is_positive_semidefinite(shifted(S, fmpq(-1, 10**digits)))


def test_a_wrong_factor_proves_nothing(monkeypatch):
    S = read_matrix(SECOND.T @ SECOND).rows
    factor = definite._cholesky(shifted(S, fmpq(1, 10**9)), 1)
    monkeypatch.setattr(definite, "_cholesky", lambda *_: factor)
    assert definite._by_cholesky(shifted(S, fmpq(1, 10**9)))
    assert not definite._by_cholesky(shifted(S, fmpq(-1, 10**9)))


@pytest.mark.parametrize("unit", ["1e-200", "1", "1e200"])
@pytest.mark.parametrize("kind", ["free", "simplex"])
def test_the_premises_of_a_banded_matrix_are_sharp(kind, unit):
    d = 180
    A = scipy.sparse.diags([-0.3, -1.2, 2.5, -0.8, 0.4], range(-2, 3), shape=(d, d))
    problem = load_problem({"matrix": A * float(unit), "set": {"kind": kind}})
    hull = scipy.linalg.null_space(np.ones((1, d))) if kind == "simplex" else np.eye(d)
    mu = np.linalg.eigvalsh(hull.T @ (A + A.T) @ hull)[0] / 2
    L = np.linalg.norm(A.toarray(), 2)
    assert 1 - 1e-6 < float(certified_modulus(problem)) / float(unit) / mu <= 1 + 1e-14
    assert 1 <= float(certified_lipschitz(problem, 1)) / float(unit) / L < 1.001
    assert "exact" not in vars(problem.F.linear), "a dense copy was made"
