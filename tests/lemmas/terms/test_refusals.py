"""A formula is read as people type it, and a wrong one is refused with its place and a fix."""

import pytest

from perseus_verify import InputError, check
from tests.lemmas.terms.runs import document, judged


@pytest.mark.parametrize(
    "formula",
    [
        "‖x[k]‖² ≤ λ[k]",
        "norm(x[k])**2 <= lambda[k]",
        "||x[k]||^2 <= lam[k]",
        "lam[k] ≥ ⟨x[k], x[k]⟩",
        "0 <= x[k] @ x[k] <= lam[k]",
        "sum(x[k]*x[k]) − lam[k] <= 0*2!",
    ],
)
def test_spellings(formula):
    assert judged(formula).verdict == "holds"
    assert judged(formula, steps=[{"x": [1, 1], "λ": 1}]).verdict == "violated"


@pytest.mark.parametrize(
    ("formula", "place", "fix"),
    [
        ("norm(x[k]) <= 2L", "'L' (character 16)", "write '2*L'"),
        ("norm(x[k]) <= L(1 + k)", "'L' (character 15)", "write L*(...)"),
        ("norm(x[k]) <= LR", "'LR'", "write L*R"),
        ("norm(x[k]) < 1", "'<'", "write <="),
        ("x[k] = y[k]", "'='", "write =="),
        ("nrom(x[k]) <= 1", "'nrom'", "did you mean 'norm'?"),
        ("norm(z[k]) <= 1", "'z[k]'", "the method never yielded 'z'"),
        ("norm(x) <= 1", "'x'", "write x[k]"),
        ("norm(x_k) <= 1", "'x_k'", "write x[k]"),
        ("norm(x[k] - x*) <= 1", "')'", "written star"),
        ("norm(x[-1]) <= 1", "'x[-1]'", "out of range"),
        ("norm(x[k/2]) <= 1", "'k/2'", "whole numbers"),
        ("x[k] <= 1", "'x[k]'", "write norm(...)"),
        ("norm(lam[k]) <= 1", "'lam[k]'", "abs(a)"),
        ("J(x[k])*x[k] == 0", "'J(x[k])*x[k]'", "by @"),
        ("norm(u) <= 1", "u", "only linearly"),
        ("2*norm(u) <= 1", "u", "only linearly"),
        ("1 - norm(u) <= 1", "u", "only linearly"),
        ("1 <= norm(u)^1", "u", "only linearly"),
        ("sum(norm(u - x[j]) for j in range(1, k)) <= 1", "u", "only linearly"),
        ("sup(norm(u)) <= 1", "u", "only linearly"),
        ("norm(u - x0)^4 <= 1", "u", "only linearly"),
        ("norm(u - x0)*norm(u) <= 1", "u", "only linearly"),
        ("dot(u, x0)^2 <= 1", "u", "only linearly"),
        ("dot(u, x0)*dot(u, x0) <= 1", "u", "only linearly"),
        ("1/dot(u, x0) <= 1", "u", "only linearly"),
        ("dot(F(u), x[k] - u) <= 1", "'u'", "gap(y)"),
        ("np.linalg.norm(x[k]) <= 1", "'.'", "no modules"),
        ("__import__('os') <= 1", "character", "expected"),
        ("norm(x[k])", "its end", "expected <=, >= or =="),
        ("sum(lam[k] for k in range(1, 3)) <= 1", "'k'", "another name"),
    ],
)
def test_a_wrong_formula_is_refused(formula, place, fix):
    with pytest.raises(InputError) as caught:
        judged(formula)
    assert all(part in str(caught.value) for part in ("'it'", repr(formula), place, fix))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"claims": {"it": "k + " * 600 + "1 <= 1"}}, "more than 2,000 characters"),
        ({"claims": {"it": "(" * 99 + "k" + ")" * 99 + " <= 1"}}, "nested more than"),
        ({"claims": {"it": "k+" * 900 + "1 <= 1"}}, "inside each other"),
        ({"claims": {f"c{i}": "1 <= k" for i in range(201)}}, "more than 200 formulas"),
        ({"let": {f"a{i}": f"a{i + 1} + 1" for i in range(199)} | {"a199": "1"}}, "inside each"),
        ({"let": {"a": "b", "b": "a[k-1]"}}, "defined by itself"),
        ({"let": {"x": "1"}}, "yields this name too"),
        ({"let": {"L": "1"}}, "already has a meaning"),
        ({"let": {"a": "1 <= 2"}}, "names a value"),
        ({"claims": ["1 <= k"]}, "expected names with formulas"),
        ({"claims": {"it": 3}}, "expected text"),
        ({"claims": {}}, "no formula to check"),
        ({"rules": {"it": "1 <= k"}}, "both a rule and a claim"),
    ],
)
def test_limits_and_tables(keys, words):
    with pytest.raises(InputError, match=words):
        check(document(claims={"it": "1 <= k"}) | keys)


def test_numbers_that_square_at_each_let_stay_small():
    let = {"a0": "k + 2", "v0": "x[k] + 2"}
    for i in range(1, 50):
        let |= {
            f"a{i}": f"a{i - 1}*a{i - 1}",
            f"v{i}": f"dot(v{i - 1}, x0)*v{i - 1}" if i < 30 else "x0",
        }
    assert judged("1 <= a49 + norm(v29)", let=let).verdict == "holds"
    assert judged("9^9^9^9^k >= 1").verdict in ("holds", "undecided")
