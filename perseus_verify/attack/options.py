"""The lemmas that a user's options describe. What they leave out is read off a few short runs."""

import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from random import Random

from flint import fmpq

from instances.drawing.blueprints import FAMILIES, Blueprint
from instances.drawing.choices import built
from instances.drawing.strategies import read_blueprint
from instances.errors import InputError, field, quoted, suggestion
from instances.problem import Problem
from instances.reading.tables import choice
from lemmas.certify.recorded.formulas import TABLES, Formulas, read_formulas
from lemmas.certify.recorded.trace import read_rounding
from perseus_verify.attack.lemma import CLIMBING_DIMENSION, CLIMBING_STEPS, Lemma
from perseus_verify.driver.interface import Runnable
from perseus_verify.harness.case import ARITHMETICS, Case
from perseus_verify.harness.cases import plain_case
from perseus_verify.harness.loading import load_function
from perseus_verify.methods import METHODS, method_named

ORDERS = (1, 2, 3)
_ABOUT_A_SET = {"project", "distance", "D", "gap", "residue"}


def given_formulas(let: object, rules: object, claims: object) -> Formulas:
    """`claims` may name a file, which the other two then add to."""
    tables = dict(zip(TABLES, (let, rules, claims), strict=True))
    if isinstance(claims, str) and set(claims) & set("=≤≥<>"):
        raise InputError(
            f'claims: give the formula a name, as in claims={{"rate": {quoted(claims)}}}'
        )
    if isinstance(claims, str | os.PathLike):
        stored = vars(read_formulas(claims))
        tables["claims"] = None
        for key, table in tables.items():
            if table is None or isinstance(table, Mapping):
                if twice := stored[key].keys() & (table or {}):
                    raise InputError(f"{key}: {min(twice)!r} is in {claims} too")
                tables[key] = {**stored[key], **(table or {})}
    return read_formulas({key: table for key, table in tables.items() if table is not None})


def read_lemmas(
    method: object,
    formulas: Formulas,
    orders: Sequence[int] | None,
    assume: str,
    in_floats: bool,
    blueprint: Blueprint,
    has_sets: bool,
    *,
    steps: int,
    rounding: fmpq | None = None,
    patience: float = 30,
    problems: Sequence[Problem] = (),
) -> list[Lemma]:
    """One for each order. By default those are the p at which it asks for derivative p − 1.

    Without sets, a lemma in which nothing mentions a set is about the whole space.
    """
    if not (isinstance(method, Runnable | str) or callable(method)):
        raise InputError(f"method: expected a function of a case, got {quoted(method)}")
    # A method may step outside X, and a claim must not be blamed for what F does there.
    blueprint = replace(blueprint, well_scaled=True, everywhere=True)
    arithmetic = "float64" if in_floats else "exact"
    lemma = Lemma(method, formulas, 1, assume, arithmetic, blueprint, steps, rounding, patience)
    if isinstance(method, Runnable):
        return [replace(lemma, order=p) for p in orders or ORDERS if orders or p in method.orders]
    if orders and (has_sets or problems):
        return [replace(lemma, order=p) for p in orders]
    seen = {p: _after_a_run(replace(lemma, order=p), problems) for p in orders or ORDERS}
    projects = any(case.oracle.has_projected for case in seen.values())
    if not (has_sets or projects or lemma.names & _ABOUT_A_SET):
        lemma = replace(lemma, blueprint=replace(blueprint, kinds=("free",)))
    highest = {
        p: max(map(max, case.oracle.calls.points.values()), default=0) for p, case in seen.items()
    }
    inferred = [p for p in seen if highest[p] == p - 1] or [max(highest.values()) + 1]
    return [replace(lemma, order=p) for p in orders or inferred]


def _after_a_run(lemma: Lemma, problems: Sequence[Problem]) -> Case:
    """Of a few steps on a drawn problem, or on the user's first if it has an L of this order."""
    case = built(lemma.climbing(None).build, Random(0).randrange).value
    with suppress(InputError):
        case = (
            plain_case(problems[0], lemma.order, case.steps, lemma.arithmetic) if problems else case
        )
        return lemma.run(case).case
    return case


def lemmas_to_search(
    claim: str,
    path: str,
    orders: Sequence[int],
    method: str,
    sets: Sequence[str] | None,
    assume: str | None,
    steps: int | None,
    interior: bool,
    arithmetic: str | None,
    rounding: str | None,
) -> list[Lemma]:
    """From the options of `search`. The file's rules are kept, and its other claims are not."""
    with field("--method"), redirect_stdout(sys.stderr):
        built_in = method_named(method)() if method in METHODS else None
        if not built_in:
            load_function(method)
    formulas = read_formulas(path)
    if claim not in formulas.claims:
        near = suggestion(claim, formulas.claims) if formulas.claims else "it has only rules"
        raise InputError(f"{path} has no claim {quoted(claim)}; {near}")
    formulas = replace(formulas, claims={claim: formulas.claims[claim]})
    with field("--assume"):
        family = choice(assume or "monotone", FAMILIES)
    with field("--arithmetic"):
        in_floats = choice(arithmetic or "float64", ARITHMETICS) == "float64"
    with field("--rounding"):
        allowance = None if rounding is None else read_rounding(rounding)
    blueprint = read_blueprint(CLIMBING_DIMENSION, sets or None, "--set")
    found = read_lemmas(
        built_in or method, formulas, orders, family, in_floats and not built_in,
        replace(blueprint, interior=interior), bool(sets),
        steps=steps or CLIMBING_STEPS, rounding=allowance,
    )  # fmt: skip
    for lemma in found:
        lemma.require_meaning()
    return [replace(lemma, aim=claim, steering=s) for s in ("ratio", "margin") for lemma in found]
