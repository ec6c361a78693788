"""The command `lower-bound` reports the checks faithfully."""

import json

import pytest
import typer

from instances.errors import InputError
from instances.reading.problems import load_problem
from perseus_verify.checking import check
from perseus_verify.cli.lower_bound import lower_bound


def command(capsys, *arguments, **options):
    with pytest.raises(typer.Exit) as stop:
        lower_bound(*arguments, **options)
    return stop.value.exit_code, capsys.readouterr().out


@pytest.mark.parametrize(
    ("order", "horizon", "values"),
    [
        (2, 1, ["1/16", "7/48", "1/8", "1/48"]),
        (2, 2, ["7/48", "5/16", "1/4", "1/24"]),
        (3, 1, ["1/128", "3/128", "1/48", "1/384"]),
        (3, 2, ["7/384", "19/384", "1/24", "1/192"]),
    ],
)
def test_reference_values(order, horizon, values, capsys):
    status, out = command(capsys, order, horizon, as_json=True)
    found = json.loads(out)
    assert status == 0
    keys = "optimal_value", "restricted_value", "gap_floor", "printed_bound"
    assert [found[key] for key in keys] == values
    assert found["supports"] == [[1, 1], [3, 2]][:horizon]
    assert {claim["verdict"] for claim in found["claims"]} == {"holds"}


@pytest.mark.slow
def test_the_command_writes_its_files(tmp_path, capsys):
    plot, trace, problem = (str(tmp_path / name) for name in ("a.svg", "t.json", "p.json"))
    status, out = command(capsys, 2, 2, "1e-30", 11, plot=plot, trace=trace, save_problem=problem)
    assert status == 0
    assert "lower count" in out
    assert check(trace).ok
    assert len(load_problem(problem).variables) == 22
    assert "<svg" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": 1}, "^order"),
        ({"horizon": 0}, "^horizon"),
        ({"dimension": 4}, "^dimension"),
        ({"lipschitz": "0"}, "^lipschitz"),
        ({"digits": 1}, "^digits"),
        ({"method": "halpern"}, "^method"),
        ({"plot": "a.gif"}, "plot's name"),
        ({"trace": "absent/t.json"}, "cannot be written"),
        ({"save_problem": "p.toml"}, "JSON"),
        ({"trace": "t.json", "save_problem": "t.json"}, "already uses"),
    ],
)
def test_bad_arguments_stop_before_any_work(options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        lower_bound(**{"order": 2, "horizon": 1, "save_problem": "p.json"} | options)
    assert not list(tmp_path.iterdir())


def test_the_rescaled_instance(capsys):
    status, out = command(capsys, 2, 2, as_json=True, rescaled=True)
    found = json.loads(out)
    assert status == 0
    assert (found["gap_floor"], found["printed_bound"]) == ("1/16", None)
    assert found["diameters_squared"] == {"true": ["51", "8"], "printed": None}
    assert float(found["rescaled_bound"]) == pytest.approx((59 / 34) ** 1.5 / 8 / 2**2.5, 1e-5)
    verdicts = {claim["id"]: claim["verdict"] for claim in found["claims"]}
    assert verdicts["rescaled-lower-bound"] == "holds"
    assert "lower-bound" not in verdicts
    status, out = command(capsys, 2, 2, rescaled=True)
    assert "lower bound in L and D" in out
    assert "printed" not in out


@pytest.mark.parametrize("order", [2, 3])
def test_the_bound_in_L_and_D_is_attained_at_one_step(order, capsys):
    status, out = command(capsys, order, 1, as_json=True, rescaled=True)
    [claim] = (one for one in json.loads(out)["claims"] if one["id"] == "rescaled-lower-bound")
    assert (status, claim["verdict"]) == (0, "holds")


@pytest.mark.parametrize("rescaled", [False, True])
def test_the_anchored_method(rescaled, tmp_path, capsys):
    trace = str(tmp_path / "t.json")
    options = {"as_json": True, "rescaled": rescaled, "method": "anchored", "trace": trace}
    status, out = command(capsys, 2, 3, digits=100, **options)
    found = json.loads(out)
    assert (status, found["method"]) == (0, "anchored")
    assert [row["step"] for row in found["gaps"]] == [0, 1, 2, 3]
    assert "anchored-rate" in check(trace).claims
