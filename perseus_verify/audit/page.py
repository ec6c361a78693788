"""The audit as one self-contained page. Formulas and plots are embedded SVG; no script runs."""

import base64
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from lemmas.certify.margins import margins, readable
from lemmas.certify.report import tightness_text
from lemmas.certify.variant import paper
from lemmas.claims.ledger import LEDGER
from lemmas.coq import COVERED
from lemmas.coq.sources import THEORIES, statements
from lemmas.lower_bound.duels import SETTINGS
from perseus_verify.audit.prose import prose
from perseus_verify.audit.summary import coq_text, proved_text
from perseus_verify.plots import figures

_ORDERS = (1, 2, 3, 4)
_IN_THE_FIGURE = [setting.claim for setting in SETTINGS.values()]
_GROUPS = {
    "failed": "Failed in this run",
    "incomplete": "Not fully checked in this run",
    "refuted": "Refuted",
    "unsupported": "Unsupported",
    "corrected": "Corrected",
    "confirmed": "Holds",
}


def _embedded(content: bytes, kind: str = "image/svg+xml") -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


@cache
def _typeset(tex: str) -> str:
    return _embedded(figures.typeset(tex))


def _theorems(claims: list[dict[str, Any]]) -> dict[str, list[dict[str, str]]]:
    """Each claim's statements in Coq. One that has none gets those that its refutation cites."""
    stated, covered = statements(THEORIES), {claim: list(own) for claim, own in COVERED.items()}
    for claim in claims:
        cited = re.findall(r"`([\w-]+)`", " ".join(claim["refutation"]))
        if borrowed := [name for other in cited for name in COVERED.get(other, ())]:
            covered.setdefault(claim["id"], borrowed)
    return {
        claim: [
            {"name": n, "text": stated[n].text, "file": stated[n].stated_as.split(".")[-2]}
            for n in names
        ]
        for claim, names in covered.items()
    }


def render(audit: dict[str, Any]) -> str:
    claims = audit["claims"]
    errors = list(audit["errors"])
    try:
        by_order = {order: margins(paper(order)) for order in _ORDERS}
    except ValueError as error:
        by_order = {}
        errors.append(f"The constants cannot be shown: {error}")
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "typeset": _typeset,
        "saved": lambda trace: _embedded(json.dumps(trace).encode(), "application/json"),
        "prose": prose,
        "coq": coq_text,
        "drawn": lambda plot, across=2: _embedded(figures.render([plot], "svg", across=across)),
        "tightness": tightness_text,
        "proved": proved_text,
        "readable": readable,
    }
    groups = [
        (status, heading, members)
        for status, heading in _GROUPS.items()
        if (members := [claim for claim in claims if claim["status"] == status])
    ]
    return environment.get_template("report.html.jinja").render(
        audit=audit,
        errors=errors,
        groups=groups,
        bounds=[c for c in claims if c["id"] in _IN_THE_FIGURE and c["plots"]],
        ledger=LEDGER,
        theorems=_theorems(claims),
        margins=by_order,
    )
