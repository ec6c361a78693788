"""Typeset the formulas inside a sentence: T^(−p/2), x_k and `code`. All else stays text."""

import re

from markupsafe import Markup, escape

_GROUP = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\{[^{}]*\}"
_MARKED = re.compile(
    r"`(?P<code>[^`]+)`"
    rf"|(?<=\S)\^(?P<sup>{_GROUP}|[±−-]?(?:\d+(?:\.\d+)?|[^\W\d_]))"
    # Only a single letter takes a subscript, so that a name such as short_restart is left alone.
    rf"|(?<=[^\W\d_])(?<![A-Za-z_][A-Za-z])_(?P<sub>{_GROUP}|[A-Za-z0-9]+)"
)


def prose(text: str) -> Markup:
    parts, end = [], 0
    for match in _MARKED.finditer(text):
        tag = match.lastgroup
        assert tag is not None
        inner = match[tag]
        if tag != "code":
            inner = prose(inner[1:-1] if inner[0] in "({" else inner)
        parts += [escape(text[end : match.start()]), Markup(f"<{tag}>{{}}</{tag}>").format(inner)]
        end = match.end()
    return Markup().join([*parts, escape(text[end:])])
