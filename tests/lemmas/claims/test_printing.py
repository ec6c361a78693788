"""What the ledger, the page and the manual print is the statement that is checked."""

import re

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from lemmas.claims.catalogue import STATED
from lemmas.claims.ledger import LEDGER
from lemmas.claims.printing import Printed
from lemmas.claims.stated import Statement
from lemmas.terms.meaning import Language
from tests.helpers import ROOT

NUMBERS = Language(dict.fromkeys("abp", "number"), {}, {})


@pytest.mark.parametrize(
    ("claim", "text"),
    [
        ("step-sum", "Σ_(k≤T) r_k² ≤ 4R², where r_k = ‖x_k − v_k‖ and R = ‖x_0 − x*‖"),
        (
            "residue-rate",
            "res(x_i) ≤ 2^p·(5p + 2)·L·D^(p+1)/(p!·T^(p/2)), "
            "where r_k = ‖x_k − v_k‖ and i = argmin_(k≤T) r_k",
        ),
        (
            "regret",
            "Σ_(k≤T) λ_k·⟨F(x_k), x_k − u⟩ ≤ (1/2)·‖u − x_0‖² (u is any point of X)",
        ),
        (
            "restart-length",
            "if (2^(p+1)·(5p − 2)·L·D^(p−1)/(p!·μ))^(2/(p+1)) ≤ T, "
            "then ‖x̃_T − x*‖^(p+1) ≤ R^(p+1)/2, "
            "where x̃_k = (Σ_(j≤k) λ_j·x_j)/(Σ_(j≤k) λ_j) and R = ‖x_0 − x*‖",
        ),
    ],
)
def test_a_claim_reads_as_in_the_paper(claim, text):
    assert str(LEDGER[claim].lines) == text


def test_no_entry_types_what_its_statement_says():
    assert set(STATED) <= set(LEDGER)
    for claim in LEDGER.values():
        # A corrected claim may quote the paper, beside the statement of its repair.
        assert claim.lines or claim.formula, claim.id
        assert not (claim.lines and claim.formula) or claim.expected == "corrected", claim.id


def _joined(parts):
    return st.one_of(
        st.builds("({}) {} ({})".format, parts, st.sampled_from("+-*/"), parts),
        st.builds("({})^({})".format, parts, st.sampled_from(["2", "p", "p-1", "1-p", "2*p"])),
        st.builds("-({})".format, parts),
    )


def _from_text(text):
    text = text.translate(str.maketrans({"−": "-", "·": "*", "²": "^2"}))
    return re.sub(r"(\d)([a-z(])", r"\1*\2", text)


def _from_tex(tex):
    tex = re.sub(r"\\left|\\right|\\dfrac", "", tex).replace(r"\,", "*").replace("}{", "}/{")
    return _from_text(tex.translate(str.maketrans("{}", "()")))


@settings(max_examples=60)
@given(st.recursive(st.sampled_from(["a", "b", "p", "1", "2", "3", "p!"]), _joined, max_leaves=7))
def test_a_printed_term_has_the_value_of_the_term(text):
    symbols = {name: sympy.Symbol(name, positive=True) for name in "abp"}
    at = dict(zip(symbols.values(), map(sympy.Rational, ("7/11", "13/17", 5)), strict=True))
    constant = sympy.sympify(text, symbols)
    if not (value := constant.subs(at)).is_Rational:  # a division by 0
        return
    typed = Printed((Statement(NUMBERS, f"a <= {text}"),))
    put_in = Printed((Statement(NUMBERS, "a <= b"),), {"b": constant})
    for [line] in (typed.lines().claimed, put_in.lines().claimed):
        plain, tex = line.text.split("≤")[1], "".join(line.tex).split(r"\leq")[1]
        for shown in (_from_text(plain), _from_tex(tex)):
            assert sympy.sympify(shown.strip(), symbols).subs(at) == value, line


def misquoted(page):
    """The cells that compare two things, in a row about a stated claim, and are not its lines."""
    for row in re.findall(r"^\|.*\|$", page, re.M):
        cells = [cell.strip() for cell in row.split("|")]
        claims = [name for name in STATED if f"`{name}`" in cells]
        lines = {line.text for name in claims for part in LEDGER[name].lines[:3] for line in part}
        quotes = [
            quote for cell in cells for quote in cell.split("; ") if re.search("[≤≥≲≳]", quote)
        ]
        # A bare condition on the order is no formula.
        yield from (q for q in quotes if claims and q not in lines and q != "p ≥ 2")


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.stem
)
def test_the_manual_quotes_each_statement_as_it_is_printed(page):
    assert list(misquoted(page.read_text("utf-8"))) == []


def test_a_misquotation_is_found():
    row = "| `step-sum` | Σ_(k≤T) r_k² ≤ 4R² | Minty |"
    assert not list(misquoted(row))
    assert list(misquoted(row.replace("4R", "5R"))) == ["Σ_(k≤T) r_k² ≤ 5R²"]
