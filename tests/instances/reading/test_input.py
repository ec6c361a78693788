"""Files as people type them: the same result as a clean file, or one line that names the cause."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.arithmetic.numerals import exact_text, rational
from perseus_verify import Method, check, load_problem, load_trace, problems, run, solve
from perseus_verify.harness.cases import cases, methods
from tests.helpers import is_near, on_box

CLEAN = """\
name = "π game"
variables = ["x", "y"]
operator = ["y - 1/3", "1/5 - x"]

[set]
kind = "box"
lower = [-1, -1]
upper = [1, 1]
"""


@pytest.mark.parametrize("name", [*"EISNOQCe", "gamma", "lambda", "pi", "exp", "λ", "µ", "x₁", "_"])
def test_any_name_is_a_variable(name):
    assert solve(on_box(f"{name} - 1/2", variables=[name], start=0)).x == (Fraction(1, 2),)


THRICE = {"kind": "polytope", "Aeq": [[1, 1]] * 3, "beq": [2] * 3, "lower": 0, "upper": 2}


@pytest.mark.parametrize(
    ("keys", "x"),
    [
        (on_box("x^3 + x - 2", 0, 2, start=0), [1]),
        (on_box("2·x² − ln(1) − 1/2", start=1), ["1/2"]),
        (on_box(["x + 2", "2"]), [0, 0]),
        (on_box(["y - 1/3", "1/5 - x"], -1, 1), ["1/5", "1/3"]),
        (on_box(["x - 1", "y - 2"]) | {"set": THRICE}, ["1/2", "3/2"]),
    ],
)
def test_ordinary_problems(keys, x):
    assert is_near(solve(keys).x, x, 0)


def test_an_unquoted_decimal_is_exact(cli, tmp_path):
    text = 'variables = ["x"]\noperator = [1]\n[set]\nkind = "box"\nlower = [0.1]\nupper = [1]'
    (tmp_path / "p.toml").write_text(text)
    assert cli("solve", "p.toml", "--json").json["x"] == ["1/10"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("suffix", ["toml", "json"])
def test_encodings_and_spellings(encoding, suffix, tmp_path):
    (tmp_path / "clean.toml").write_text(CLEAN, encoding="utf-8")
    expected = load_problem(tmp_path / "clean.toml").to_dict()
    text = CLEAN.replace("box", "Box").replace("lower = [-1, -1]", "Lower = -1.0")
    if suffix == "json":
        text = json.dumps(expected, indent=1, ensure_ascii=False)
    (tmp_path / f"p.{suffix}").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_problem(tmp_path / f"p.{suffix}").to_dict() == expected


def assert_refused(outcome, *words):
    assert (outcome.status, outcome.out) == (2, "")
    assert len(outcome.err.splitlines()) == 1
    assert [word for word in words if word not in outcome.err] == []


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("operator", "opertor", ["'opertor'", "did you mean 'operator'"]),
        ('"box"', '"bx"', ["set: kind", "did you mean 'box'"]),
        ("y - 1/3", "yy", ["component 1", "did you mean 'y'"]),
        ("1/5 - x", "2x", ["component 2", "2*x"]),
        (', "1/5 - x"', "", ["operator", "length 1"]),
        ("[1, 1]", "[1, 1, 1]", ["upper", "length 3"]),
        ("[1, 1]", "[1, -2]", ["set", "empty"]),
        ("[1, 1]", "[1, nan]", ["upper", "not a finite number"]),
        ("[1, 1]", "[1, true]", ["upper", "expected a number"]),
        ("[set]", "start = [2, 0]\n[set]", ["start", "outside"]),
        ("[1, 1]", "[1, 1e999999999]", ["upper", "limit"]),
        ("y - 1/3", "9^9^9^9", ["component 1", "digits"]),
        ("y - 1/3", "((y^99)^99)^99", ["component 1", "limit"]),
        ("y - 1/3", "(" * 500 + "y" + ")" * 500, ["component 1", "nested"]),
        ("y - 1/3", "__import__('os').mkdir('ran')", ["component 1", "unknown function"]),
        ("y - 1/3", "sqrt(-1)", ["component 1", "no real value"]),
        ("y - 1/3", "log(y)", ["component 1", "undefined"]),
        ("1/5 - x", "abs(x)", ["component 2", "not smooth enough"]),
        ('["x", "y"]', '["x", "x"]', ["variables", "twice"]),
        ("[1, 1]", "[" * 5000, ["nested"]),
        ("[1, 1]", "[1, 1/2]", ["line 8", "quotes"]),
        ("kind = ", "kind =\N{SOFT HYPHEN}", ["line 6", r"\xad"]),
        ("y - 1/3", "y(1)", ["component 1", "square brackets", "y[1]"]),
        ("y - 1/3", "z(1)", ["component 1", "square brackets"]),
        ("y - 1/3", "y >= 1/3", ["component 1", "'>='", "[set]"]),
        ("y - 1/3", "max(y)", ["component 1", "two or more"]),
        ("[1, 1]", '[1, "2*K"]', ["set: upper: entry 2", "'K'", "[parameters]"]),
        ("[1, 1]", '[1, "log(0)"]', ["set: upper: entry 2", "no finite real value"]),
        ("[set]", "[parameters]\nx = 1\n[set]", ["'x' is both"]),
        ("[set]", '[parameters]\na = "b"\nb = 1\n[set]', ["parameters: a", "unknown variable"]),
        ("[set]", '[parameters]\na = "x"\n[set]', ["parameters: a", "unknown variable"]),
        (CLEAN, "", ["empty"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_problem(old, new, words, cli, tmp_path):
    (tmp_path / "p.toml").write_text(CLEAN.replace(old, new), encoding="utf-8")
    assert_refused(cli("run", "p.toml", "--order", 2, "--steps", 1), "p.toml", *words)
    assert [path.name for path in tmp_path.iterdir()] == ["p.toml"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[:-40], ["cut short"]),
        (lambda text: text.replace('"format": 1', '"format": 4, "new": 1'), ["format", "newer"]),
        (lambda text: text.replace('"lambda"', '"lamda"', 1), ["step 1", "did you mean"]),
        (lambda text: text.replace('"1/48"', "NaN", 1), ["step 1: lambda", "finite"]),
        (lambda text: text.replace('"start": ["1", "1/2"], ', ""), ["start is missing"]),
        (lambda text: text.replace('"order": 1', '"order": 99'), ["order", "12"]),
        (lambda text: "[]", ["expected a table"]),
    ],
)
def test_a_bad_trace(change, words, cli, tmp_path):
    cli("run", "cubic_game", "--order", 1, "--steps", 2, "--lipschitz", 4, "--trace", "t.json")
    path = tmp_path / "t.json"
    path.write_text(change(path.read_text()))
    assert_refused(cli("check", "t.json"), "t.json", *words)


@pytest.mark.slow
def test_names_stay_text_in_the_terminal_and_in_plots(cli, tmp_path):
    name = r"[red]$\\frac{$<script>\u001b[2J"
    (tmp_path / "p.toml").write_text(CLEAN.replace("π game", name), encoding="utf-8")
    for command in (["run", "p.toml", "-p", 1], ["compare", "p.toml"]):
        outcome = cli(*command, "--steps", 2, "--plot", "p.svg")
        assert outcome.status == 0
        assert r"[red]$\frac{$<script>\x1b[2J" in outcome.out
        assert "<script>" not in (tmp_path / "p.svg").read_text(encoding="utf-8")


@given(st.fractions() | st.decimals(allow_nan=False, allow_infinity=False, places=30))
def test_numbers_read_back_exactly(number):
    assert rational(exact_text(rational(number))) == rational(Fraction(number))


@settings(max_examples=60)
@given(st.integers(1, 4).flatmap(lambda p: problems(p, "strong-minty") | problems(p)))
def test_problems_read_back(problem):
    copy = load_problem(json.loads(json.dumps(problem.to_dict())))
    assert copy.to_dict() == problem.to_dict()
    assert not copy.known.by_construction
    assert list(map(repr, copy.F.value(copy.start))) == list(
        map(repr, problem.F.value(problem.start))
    )


@pytest.mark.slow
@settings(max_examples=30)
@given(
    case=st.sampled_from(["descent", "local-rate"]).flatmap(lambda claim: cases(claim, 2)),
    method=st.sampled_from(["paper", "tuned", "adaptive"]).flatmap(methods),
)
def test_traces_read_back(case, method, tmp_path_factory):
    trace, path = case.run(method).trace, tmp_path_factory.getbasetemp() / "round-trip.json"
    trace.save(path)
    copy = load_trace(path)
    assert (copy.to_dict(), list(copy.steps)) == (trace.to_dict(), list(trace.steps))
    assert check(copy).legal


def test_numbers_longer_than_pythons_limit_for_integers(cli):
    made = run("cubic_game", 2, 1, method=Method(digits=6000))
    made.trace.save("t.json")
    outcome = cli("check", "t.json", "--json")
    assert outcome.status == 0
    assert len(outcome.json["x"][0]) > 5000
