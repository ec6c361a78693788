import re
from dataclasses import astuple
from math import factorial, gamma, sqrt

import pytest
import sympy

from lemmas.claims import anchored_constants, constants, perseus
from lemmas.claims.sections import MODEL_CURVATURE, MODEL_MONOTONE
from lemmas.claims.stated import Statement
from lemmas.coq import CoqFailure
from lemmas.coq.formulas import proposition
from lemmas.coq.ties import all_ties
from lemmas.coq.ties.base import Ties
from lemmas.coq.translation import to_coq
from tests.coq.mutants import STATEMENTS, tied_statements


def ties(*groups):
    chosen = (all_ties()[name] for name in groups or all_ties())
    return [pair for group in chosen if isinstance(group, Ties) for pair in group.constants]


def expressions(value):
    if isinstance(value, constants.Constants):
        return astuple(value)
    candidates = value if isinstance(value, tuple) else [value]
    return [each for each in candidates if isinstance(each, sympy.Expr) and not each.is_Symbol]


def test_every_constant_is_tied_unless_no_theorem_in_coq_has_it():
    tied = {value for _, value in ties()}
    loose = {
        name
        for module in (constants, anchored_constants)
        for name, value in vars(module).items()
        if not name.startswith("_") and not tied.issuperset(expressions(value))
    }
    assert loose == {"PRINTED_ROUTE", "MODEL_CURVATURE"}


@pytest.mark.parametrize("order", [1, 2, 5])
def test_a_translation_has_the_value_of_its_constant(order):
    """Python can read the Coq terms after a few changes of spelling."""
    given = {"M": 1.25, "delta": 0.5, "a": 0.3, "a_low": 0.2, "c": 0.15, "e": 0.05}
    given |= {"sigma": 0.7, "eta": 0.4, "t": 0.01, "k": 3, "T": 7, "p": order}
    names = given | {"q": order - 1, "Gamma": gamma((3 * order + 1) / 2)}
    names |= {"sqrt": sqrt, "Rabs": abs, "fact": factorial, "Rpower": pow}
    for _, value in ties("perseus", "anchored", "hard"):
        expected = value.subs({each: given[each.name] for each in value.free_symbols})
        assert eval(as_python(to_coq(value)), names) == pytest.approx(float(expected), rel=1e-12)


def as_python(term):
    stack = [[]]
    for word in re.findall(r"\w+|\S", term.replace("INR", "").replace("S q", "q + 1")):
        if word == "(":
            stack.append([])
        elif word == ")":
            inner = stack.pop()
            is_call = inner[0] in ("sqrt", "Rabs", "fact", "Rpower")
            text = f"{inner[0]}({', '.join(inner[1:])})" if is_call else " ".join(inner)
            stack[-1].append(f"({text})")
        else:
            is_inverse = word == "/" and stack[-1][-1:] in ([], ["*"])
            stack[-1].append("1 /" if is_inverse else word.replace("^", "**"))
    return stack[0][0]


@pytest.mark.parametrize("value", [sympy.Float(0.5), sympy.pi, sympy.log(constants.p)])
def test_what_has_no_exact_translation_is_refused(value):
    with pytest.raises(CoqFailure, match="no translation"):
        to_coq(value)


def test_every_statement_is_tied_unless_sympy_alone_proves_it():
    assert set(STATEMENTS) - tied_statements() == {MODEL_MONOTONE, MODEL_CURVATURE}


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("lam[k-1] >= p!/k", "(((INR (fact p)) / (INR j0)) <= (λ (j0 - 1%nat)%nat))"),
        ("r^2 == D^p", "(((norm (sub (x j0) (v j0))) ^ 2) = (raised (D) (INR p)))"),
        ("x0 @ u <= 0.5", "(forall u, X u -> (dot (x0) u) <= (1/2))"),
        ("sqrt(D) <= 1", "((sqrt (D)) <= (1))"),
        ("sqrt(-D) <= 1", "(exists y0, is_root (- (D)) y0 /\\ y0 <= (1))"),
        ("distance(x0) <= 0", "(exists y0, projection X (x0) y0 /\\ (norm (sub (x0) y0)) <= (0))"),
    ],
)
def test_a_formula_is_written_word_for_word(text, written):
    found = proposition(Statement(perseus.LANGUAGE, text), {"lam": "λ"})
    assert found == f"(fun j0 : nat => {written})"


@pytest.mark.parametrize(
    "text",
    [
        "exp(D) <= 1",
        "x0 <= star",
        "norm(x0*star) <= 1",
        "norm(x0^2) <= 1",
        "lam[-k + 3] <= 1",
        "sum(res[j] for j in range(1, k + 1)) <= 1",
    ],
)
def test_a_formula_that_coq_would_read_another_way_is_refused(text):
    with pytest.raises(CoqFailure, match=r"translation|entries"):
        proposition(Statement(perseus.LANGUAGE, text), {})
