"""Small builders that several test files share."""

from fractions import Fraction
from pathlib import Path

from instances.arithmetic.numerals import rational

ROOT = Path(__file__).parent.parent


def on_box(operator, lower=0, upper=1, variables="xyzw", **keys):
    """A problem's table, with as many of the variables as there are components."""
    operator = [operator] if isinstance(operator, str) else operator
    box = {"kind": "box", "lower": lower, "upper": upper}
    return {"variables": list(variables)[: len(operator)], "operator": operator, "set": box, **keys}


def point(*entries):
    return tuple(map(rational, entries))


def is_near(x, expected, distance):
    pairs = zip(x, expected, strict=True)
    return all(abs(Fraction(a) - Fraction(b)) <= Fraction(distance) for a, b in pairs)


def verdicts(report):
    return {name: claim.verdict for name, claim in report.claims.items()}


def standings(report):
    return {premise.name: premise.standing for premise in report.premises}
