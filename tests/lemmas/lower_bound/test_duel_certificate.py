"""The certificate of a duel refuses each way in which a finished problem could be wrong."""

from dataclasses import replace
from functools import cache
from unittest.mock import patch

import pytest
from flint import fmpq

from instances.arithmetic.reals import add, scale
from instances.operators.chain import ChainOperator
from instances.operators.directions import Directions
from lemmas.lower_bound.duels import SETTINGS, Uncertified, certify
from perseus_verify.duels import game
from tests.perseus_verify.duels.methods import scattered

MORE = 1 + fmpq(1, 1000)


@cache
def finished(setting):
    with patch.object(game, "certify", wraps=certify) as watched:
        game.duel(scattered, 2, 3, setting, arithmetic="float64")
    return watched.call_args.args[1]


def with_problem(duel, **parts):
    return replace(duel, problem=replace(duel.problem, **parts))


def with_known(duel, **parts):
    return with_problem(duel, known=replace(duel.problem.known, **parts))


def with_links(duel, name, factor):
    links = replace(duel.F.links, **{name: getattr(duel.F.links, name) * factor})
    return with_problem(duel, F=ChainOperator(links, duel.F.directions))


def with_a_long_last_direction(duel):
    *rows, last = (U := duel.F.directions).dense()
    longer = Directions(U.count, U.dimension, [*rows, scale(MORE, last)])
    return with_problem(duel, F=ChainOperator(duel.F.links, longer))


def asking_ahead(duel):
    """The second point leans, by two margins, along the direction that its answer showed."""
    first, second, third = duel.asked
    lean = scale(2 * duel.F.links.margin, duel.F.directions.dense()[1])
    return replace(duel, asked=[first, add(second, lean), third])


IN_EVERY_SETTING = [
    (asking_ahead, "F agrees with answer 2"),
    (lambda duel: replace(duel, calls=2), "the method kept to its calls"),
    (lambda duel: with_links(duel, "weight", MORE), "L bounds derivative"),
    (with_a_long_last_direction, "L bounds derivative"),
    (lambda duel: replace(duel, lipschitz=1 / MORE), "L bounds derivative 2"),
    (lambda duel: with_known(duel, lipschitz={1: fmpq(1, 1000)}), "L bounds derivative 1"),
    (lambda duel: replace(duel, witness=tuple(scale(fmpq(9), duel.witness))), "witness is in X"),
]


def with_the_solution_at(duel, factor):
    return with_known(duel, solution=tuple(scale(factor, duel.problem.known.solution)))


def with_mu(duel, factor):
    return with_known(duel, mu=duel.problem.known.mu * factor)


@pytest.mark.parametrize(
    ("setting", "spoil", "message"),
    [
        *((setting, *fault) for setting in SETTINGS for fault in IN_EVERY_SETTING),
        ("monotone", lambda duel: with_links(duel, "slope", fmpq(4, 5)), "F is monotone"),
        ("minty", lambda duel: with_the_solution_at(duel, 1 / MORE), "Minty solution"),
        ("minty", lambda duel: with_the_solution_at(duel, fmpq(9)), "Minty solution"),
        ("minty", lambda duel: with_links(duel, "inflow", MORE), "Minty solution"),
        ("minty", lambda duel: with_known(duel, solution=None), "Minty solution"),
        ("uniformly-monotone", lambda duel: with_mu(duel, 2), "uniformly monotone with μ"),
        ("uniformly-monotone", lambda duel: with_mu(duel, fmpq(1, 99)), "κ is within"),
        ("uniformly-monotone", lambda duel: with_links(duel, "inflow", 2), r"x\* is in X"),
    ],
)
def test_a_spoiled_duel_is_refused(setting, spoil, message):
    with pytest.raises(Uncertified, match=message):
        certify(SETTINGS[setting], spoil(finished(setting)))


def test_an_output_that_solves_the_problem_would_violate_the_theorem():
    duel = finished("minty")
    solved = replace(duel, x=duel.problem.known.solution)
    assert certify(SETTINGS["minty"], solved).claim.verdict == "violated"
    duel = finished("uniformly-monotone")
    solved = replace(duel, x=duel.witness)
    assert certify(SETTINGS["uniformly-monotone"], solved).claim.verdict == "violated"


@pytest.mark.parametrize("setting", ["monotone", "minty"])
def test_a_poor_witness_leaves_the_theorem_undecided(setting):
    duel = finished(setting)
    poor = replace(duel, witness=duel.X.nearby(duel.x))
    assert certify(SETTINGS[setting], duel).claim.verdict == "holds"
    assert certify(SETTINGS[setting], poor).claim.verdict == "undecided"
