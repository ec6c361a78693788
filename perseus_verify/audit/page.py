"""The audit as one self-contained page. Formulas and plots are embedded SVG; no script runs."""

import base64
from pathlib import Path
from typing import Any

import jinja2

from lemmas.certify.margins import margins, readable
from lemmas.certify.variant import paper
from lemmas.claims.ledger import LEDGER
from perseus_verify.audit.prose import prose
from perseus_verify.audit.summary import coq_text, proved_text, tightness_text
from perseus_verify.plots import figures

_ORDERS = (1, 2, 3, 4)
_GROUPS = {
    "failed": "Failed in this run",
    "incomplete": "Not fully checked in this run",
    "refuted": "Refuted",
    "unsupported": "Unsupported",
    "corrected": "Corrected",
    "confirmed": "Holds",
}


def _embedded(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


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
        "typeset": lambda tex: _embedded(figures.typeset(tex)),
        "prose": prose,
        "coq": coq_text,
        "drawn": lambda plot: _embedded(figures.render([plot], "svg")),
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
        ledger=LEDGER,
        margins=by_order,
    )
