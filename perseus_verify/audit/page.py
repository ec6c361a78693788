"""The audit as one self-contained page. Formulas and plots are embedded SVG; no script runs."""

import base64
import io
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import math_to_image

from lemmas.certify.margins import margins, readable
from lemmas.certify.variant import paper
from lemmas.claims.ledger import LEDGER
from perseus_verify.audit.evidence import proved_text, tightness_text
from perseus_verify.plots import figures

_ORDERS = (1, 2, 3, 4)
_GROUPS = {
    "failed": "Failed in this run",
    "incomplete": "Not fully checked in this run",
    "unsupported": "Unsupported",
    "corrected": "Corrected",
    "confirmed": "Holds",
}


def _embedded(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _typeset(tex: str) -> str:
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "perseus", "savefig.transparent": True}):
        font = FontProperties(size=15, math_fontfamily="cm")
        # The padding keeps tall limits and ceilings inside the image.
        math_to_image(f"${tex}\\;$", buffer, prop=font, format="svg")
    return _embedded(buffer.getvalue())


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
        runs=sum(claim["runs"] for claim in claims),
    )
