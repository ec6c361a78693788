"""Hypothesis strategies for sets and problems. Everything shrinks towards one small interval."""

from collections.abc import Sequence
from dataclasses import replace

from hypothesis.strategies import SearchStrategy

from instances.arithmetic.numerals import integer
from instances.drawing.blueprints import (
    FAMILIES,
    MAX_DIMENSION,
    Blueprint,
    draw_problem,
    draw_region,
)
from instances.drawing.choices import drawn
from instances.drawing.regions import BOUNDED_KINDS, KINDS, LOCATIONS, least_dimension
from instances.errors import InputError, field
from instances.problem import Problem
from instances.reading.problems import read_order
from instances.reading.tables import choice, items

__all__ = ["FAMILIES", "problems", "read_blueprint", "sets"]


def sets(
    max_dimension: int = 4, *, kinds: Sequence[str] | None = None
) -> SearchStrategy[dict[str, object]]:
    """The `set` tables of drawn sets, degenerate ones too. `kinds` is as `sets` of `problems`."""
    blueprint = read_blueprint(max_dimension, kinds, "kinds")
    return drawn(lambda choices: draw_region(choices, blueprint).X.describe())


def problems(
    order: int,
    family: str = "monotone",
    *,
    location: str | None = None,
    max_dimension: int = 4,
    sets: Sequence[str] | None = None,
) -> SearchStrategy[Problem]:
    """Problems whose L for this order, μ and x* are right by construction, on the whole set.

    family    "monotone", "strongly-monotone", "uniformly-monotone", or one that is not monotone:
              "minty", "strong-minty", "uniform-minty"
    location  of x*: "inside", "face", "vertex", or None for any. An unbounded set may have none
              of the last two, and x* is then inside
    sets      some of "free", "box", "ball", "simplex", "polytope" and "product"; by default all
              but "free". Beside "free", a box, a polytope or a product may be unbounded too
    """
    with field("order"):
        order = read_order(order)
    with field("family"):
        family = choice(family, FAMILIES)
    with field("location"):
        locations = LOCATIONS if location is None else (choice(location, LOCATIONS),)
    blueprint = replace(read_blueprint(max_dimension, sets, "sets"), locations=locations)
    return drawn(lambda choices: draw_problem(choices, order, family, blueprint))


def _read_words(value: object, known: Sequence[str]) -> tuple[str, ...]:
    """One or more of the known words, in the order of `known`."""
    listed = [value] if isinstance(value, str) else list(value) if isinstance(value, set) else value
    if not (words := items(listed, lambda word: choice(word, known))):
        raise InputError(f"give at least one of {', '.join(known)}")
    return tuple(word for word in known if word in words)


def read_blueprint(max_dimension: object, kinds: object, kinds_field: str) -> Blueprint:
    with field(kinds_field):
        chosen = BOUNDED_KINDS if kinds is None else _read_words(kinds, KINDS)
    with field("max_dimension"):
        most = integer(max_dimension, min(map(least_dimension, chosen)), MAX_DIMENSION)
    return Blueprint(chosen, most, unbounded=(False, True) if "free" in chosen else (False,))
