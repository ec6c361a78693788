"""A user's program for release 0.2, through every name that it added. It is never edited."""

import pickle
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
from hypothesis import find

from lemmas.proofs import statements_of
from perseus_verify import (
    Anchored,
    Method,
    Trace,
    anchored,
    assert_sound,
    check,
    load_problem,
    load_trace,
    perseus,
    perseus_restart,
    problems,
    run,
    solve,
)

HERE = Path(__file__).parent


def operator(z):
    x, y = z
    return [x + y + x**3, y + y**3 - x]


def jacobian(z):
    x, y = z
    return [[1 + 3 * x**2, 1], [-1, 1 + 3 * y**2]]


def project(z):
    return [min(max(entry, -1), 1) for entry in z]


def is_near(x, y):
    return max(abs(float(a) - float(b)) for a, b in zip(x, y, strict=True)) < 1e-9


def extragradient(case):
    v, weight, steps = case.x0, 1 / (2 * case.lipschitz), []
    assert np.allclose(case.jacobian(v), case.derivative(v, 1))
    for _ in range(case.steps):
        x = case.project(v - weight * case.operator(v))
        steps.append((x, weight))
        v = case.project(v - weight * case.operator(x))
    return case.trace(steps, update="extragradient", contract={"descent": 0.2, "step": 0.49})


mpmath.mp.dps = 25
square = {"operator": operator, "start": [1, 1], "set": {"kind": "box", "lower": -1, "upper": 1}}

plain = perseus(
    operator=operator, project=project, x0=[1, 1], order=2, lipschitz=6, steps=3,
    output="last", derivatives=[jacobian],
)  # fmt: skip
assert (len(plain.iterates), len(plain.weights), len(plain.centers)) == (3, 3, 3)
assert not plain.solved
assert is_near(plain.x, run(square, 2, 3, lipschitz=6, output="last").x)
assert len(perseus_restart(operator, project, [1, 1], 2, 6, restarts=2, restart="local")) == 2
[epoch] = perseus_restart(operator, project, [1, 1], 1, 5, 1, mu=10, derivatives=())
assert len(epoch.iterates) == 6

rounds = anchored(
    operator, project, [1, 1], 2, 6, 4,
    diameter=mpmath.sqrt(8), scale="1/4", sigma=0.5, derivatives=[jacobian],
)  # fmt: skip
assert is_near(rounds.x, rounds.iterates[rounds.ends[-1] - 1])
method = Anchored(
    variant="tuned", solver="exact", step_size="longest", step=None, digits=20, max_digits=200,
    update="dual", scale="1/4", sigma=0.5,
)  # fmt: skip
assert isinstance(method, Method)
made = run(square, 2, 4, method=method, lipschitz=6, output="last")
assert max(abs(float(a) - b) for a, b in zip(made.x, rounds.x, strict=True)) < 1e-4
made.trace.save("anchored.json")
assert isinstance(load_trace("anchored.json"), Trace)
assert check("anchored.json", snap="1e-12").claims["anchored-rate"].verdict == "holds"
assert pickle.loads(pickle.dumps(made)).x == made.x

mine = Method(solver=lambda sub: sub.solution(), update="extragradient")
report = check(run(HERE / "problem.toml", 2, 2, method=mine))
assert report.ok
assert report.gap_radius is None
assert min(report.observed["descent"], report.observed["step"]) > 0
assert check(HERE / "contract.json").gap_radius > 0

found = solve(load_problem(HERE / "orthant.toml"))
assert (found.status, found.x, found.error) == ("solved", (Fraction(1, 2), 0), 0)
assert found.measure == "natural residual"
assert len(found.active) == 1
assert all(isinstance(note, str) for note in found.notes)
assert is_near(solve(HERE / "game.toml").x, [0.4, 0.6, 0.4, 0.6])

covered = assert_sound(
    extragradient, orders=[1], examples=1, arithmetic="float64", sets=["free", "box"],
    restarts=False, max_dimension=2, max_steps=12, lipschitz_factor=1,
)  # fmt: skip
assert covered["descent"] > 0
assert "descent" in str(covered)
assert covered.observed["descent"] >= 0.2
assert "restart-contraction" in covered.unchecked

drawn = find(problems(1, "monotone", max_dimension=2, sets=["ball"]), lambda _: True)
assert drawn.to_dict()["set"]["kind"] == "ball"

for statement in statements_of("gap-rate"):
    assert statement.title and str(statement) and all(map(str, statement.premises))
