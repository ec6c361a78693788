"""The command `duel` prints what the function returns."""

from fractions import Fraction

import pytest

from perseus_verify import duel, load_problem

NEWTON = "tests.perseus_verify.duels.methods:newton"


def test_the_json_has_the_exact_result(cli):
    outcome = cli("duel", NEWTON, "-p", 2, "--calls", 3, "--json", "--save-problem", "p.json")
    found, lost = outcome.json, duel(NEWTON, 2, 3, arithmetic="float64")
    assert (outcome.status, found["calls"], found["verdict"]) == (0, 3, "holds")
    for key in ("bound", "floor", "lipschitz", "diameter"):
        assert Fraction(found[key]) == getattr(lost, key)
    for key in ("x", "witness"):
        assert tuple(map(Fraction, found[key])) == getattr(lost, key)
    assert load_problem("p.json").F.describe() == lost.problem.F.describe()


def test_the_table_names_the_measure_and_rounds_down(cli):
    arguments = "duel", "perseus", "-p", 2, "-Q", 2, "--setting", "uniformly-monotone"
    [line] = [line for line in cli(*arguments).out.splitlines() if line.startswith("bound")]
    assert "distance from x*" in line
    assert (
        0 <= Fraction(cli(*arguments, "--json").json["bound"]) - Fraction(line.split()[-1]) < 1e-6
    )


def test_what_a_method_prints_stays_out_of_the_json(cli, tmp_path):
    (tmp_path / "chatty_duellist.py").write_text(
        "def method(case):\n    print('hello')\n    return -case.operator(case.x0)\n"
    )
    outcome = cli("duel", "chatty_duellist.py:method", "-p", 1, "-Q", 1, "--json")
    assert (outcome.json["asked"], outcome.err.count("hello")) == (1, 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere:method"], "importing 'nowhere' raised ModuleNotFoundError"),
        (["perseus", "--setting", "uniform"], "uniformly-monotone"),
        (["perseus", "--save-problem", "p.toml"], "end its name in .json"),
        ([NEWTON, "--setting", "minty"], "Jacobian is singular"),
    ],
)
def test_bad_input_is_named(cli, arguments, message):
    outcome = cli("duel", *arguments, "-p", 2, "-Q", 2)
    assert outcome.status == 2
    assert message in " ".join(outcome.err.split())
