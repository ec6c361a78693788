"""A user's program for release 0.1, through every public name. It is never edited."""

from fractions import Fraction
from pathlib import Path

from hypothesis import find
from sympy import Rational

from lemmas.proofs import proofs_of
from lemmas.proofs.classical import cauchy_schwarz
from lemmas.proofs.kernel import Chain
from lemmas.proofs.rules import square
from lemmas.proofs.terms import Dot, Norm, vectors
from perseus_verify import (
    Case,
    InputError,
    Interrupted,
    Method,
    Problem,
    Report,
    Run,
    Solution,
    Subproblem,
    Trace,
    assert_sound,
    check,
    example_names,
    load_problem,
    load_trace,
    problems,
    run,
    sets,
    solve,
)

HERE = Path(__file__).parent


def project_a_step(subproblem):
    assert isinstance(subproblem, Subproblem)
    assert subproblem.order == 1
    v = subproblem.v
    x = subproblem.project(v - subproblem.operator(v) / (5 * subproblem.lipschitz))
    assert subproblem.accepts(x)
    assert subproblem.distance(x) > 0
    assert len(subproblem.model(x)) == len(v)
    return x


def midway(subproblem, x):
    return sum(subproblem.window(x)) / 2


def whole(case):
    assert isinstance(case, Case)
    assert min(case.order, case.lipschitz, case.steps) > 0
    assert case.output in ("average", "last", "best")
    assert bool(case.restart) == bool(case.restart_length) == bool(case.mu)
    assert "set" in case.problem.to_dict()
    return case.run(Method(digits=30)).trace.to_dict()


def press_ctrl_c(done, total):
    if done == 2:
        raise KeyboardInterrupt


problem = load_problem(problem=HERE / "problem.toml")
assert isinstance(problem, Problem)
assert (problem.name, list(problem.variables)) == ("a saddle on a product", ["x", "y", "u", "w"])
assert "braess" in example_names()

mine = Method(variant="paper", solver=project_a_step, step_size=midway, digits=30, max_digits=300)
made = run(problem, order=1, steps=3, method=mine, lipschitz="5", output="last")
assert isinstance(made, Run)
assert (made.status, made.x, len(made.iterates)) == ("finished", made.iterates[-1], 3)
assert [round(100 * x_i, 20) for x_i in made.iterates[0]] == [96, 4, 52, -48]
assert made.message

made.trace.save("saved.json")
trace = load_trace(trace="saved.json")
assert isinstance(trace, Trace)
assert (trace.order, trace.problem.name, trace.to_dict()["format"]) == (1, problem.name, 1)

report = check(trace=trace, snap="1e-12")
assert isinstance(report, Report)
assert (report.ok, report.exit_status, report.legal, report.x) == (True, 0, True, made.x)
assert not (report.failures or report.illegal_steps or report.assumed)
assert report.premises
assert report.residue > 0
descent = report.claims["descent"]
assert (descent.verdict, descent.reason) == ("holds", "")
assert 0 < descent.tightness < 1 <= descent.step
assert report.to_dict()["legal"]

stepper = Method(step=lambda sub: (x := project_a_step(sub), midway(sub, x)))
assert check(run(problem, 1, 2, method=stepper)).ok
again = run(problem, 2, restart="uniform", restart_length=2, restarts=2, mu="1/9")
assert len(again.iterates) == 4

try:
    run(problem, 2, 5, method=Method(variant=HERE / "variant.toml"), progress=press_ctrl_c)
    raise AssertionError("the run went on")
except Interrupted as stop:
    assert (stop.run.status, len(stop.run.iterates)) == ("interrupted", 2)
try:
    run(problem, 0, 1)
    raise AssertionError("order 0 was taken")
except InputError as error:
    assert isinstance(error, ValueError)

cube = {"variables": ["x"], "operator": ["x^3 - 2"], "set": {"kind": "box", "lower": 0, "upper": 2}}
found = solve(problem=cube, tolerance="1e-20", order=2, max_steps=50, progress=None)
assert isinstance(found, Solution)
assert (found.status, check(found.trace).legal) == ("solved", True)
assert max(abs(found.x[0] ** 3 - 2), found.residue) <= Fraction(2, 10**20)
assert found.steps > 0
assert found.message

for method in (Method(variant="tuned", solver="inexact"), whole):
    counts = assert_sound(method, orders=[1], examples=2, seed=1, shrink=False, save_to="found")
    assert isinstance(counts, dict)
    assert counts["descent"] > 0

drawn = find(problems(order=2, family="minty", location="face", max_dimension=2), lambda _: True)
assert check(run(drawn, 2, 2)).legal
assert find(sets(max_dimension=2), lambda _: True)["kind"] == "box"

for proof in proofs_of("gap-rate"):
    assert proof.name
    assert all(isinstance(text, str) for text in (*proof.premises, *proof.assumed))
    assert all(step.name and step.statement and step.certificate for step in proof.steps)
u, w = vectors("u")(), vectors("w")()
with Chain("A product is below the mean square") as chain:
    chain.start(Dot(u, w))
    chain.at_most("bound the angle", Norm(u) * Norm(w), cauchy_schwarz(u, w))
    mean = (Norm(u) ** 2 + Norm(w) ** 2) / 2
    chain.at_most("complete the square", mean, square(Norm(u) - Norm(w)).times(Rational(1, 2)))
    assert chain.finish().steps
