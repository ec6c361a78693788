"""`search --claims`, and its results beside PEPit's."""

import pytest

from benchmarks import pepit
from perseus_verify import check

METHOD = "--method", "tests.perseus_verify.attack.methods:fast_extragradient"
OPTIONS = "--claims", "f.toml", "--examples", 120, "--steps", 2, "--workers", 1, "--save", "s.json"
FORMULAS = """
[rules]
update = "x[k] == x[k-1] + (x0 - x[k-1])/k - F(half[k])/L"
[claims]
true = "norm(F(x[k])) <= 4*L*R/k"
false = "norm(F(x[k])) <= L*R/k"
typo = "norm(F(y[k])) <= 1"
"""


@pytest.fixture
def search(cli, tmp_path):
    (tmp_path / "f.toml").write_text(FORMULAS)
    return lambda claim, *more: cli("search", claim, *OPTIONS, *more)


@pytest.mark.slow
@pytest.mark.parametrize(("claim", "status", "worst"), [("true", 0, 0.5), ("false", 1, 2)])
def test_it_reports_the_worst_ratio_and_its_problem(claim, status, worst, search):
    outcome = search(claim, *METHOD, "--json")
    assert (outcome.status, outcome.json["violated"]) == (status, bool(status))
    assert 0.95 * worst < float(outcome.json["tightness"]) <= worst
    assert outcome.json["problem"]["set"]["kind"] == "free"
    replayed = check("s.json").to_dict()["claims"]
    assert [each["tightness"] for each in replayed] == [outcome.json["tightness"]]


@pytest.mark.slow
def test_a_broken_rule_ends_it(search):
    outcome = search("true", "--method", METHOD[1].replace("fast_", ""), "--set", "free")
    assert outcome.status == 1
    assert "The code breaks its rule 'update'" in outcome.out


@pytest.mark.slow
@pytest.mark.parametrize(("method", "claim"), [("npe", "descent"), ("anchored", "anchored-count")])
def test_a_method_of_the_registry_brings_its_own_claims(method, claim, cli):
    options = "--method", method, "--examples", 4, "--workers", 1, "--save", "s.json"
    assert cli("search", claim, *options).status == 0
    assert check("s.json").claims[claim].verdict == "holds"
    assert f"{method} has no claim 'regret'" in cli("search", "regret", *options).err


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("ture", *METHOD), "did you mean 'true'"),
        (("typo", *METHOD), "never yielded 'y'"),
        (("true",), "--claims needs --method"),
        (("true", "--method", "nowhere:f"), "--method: importing 'nowhere'"),
        (("true", *METHOD, "--set", "cube"), "--set: "),
    ],
)
def test_bad_input(arguments, said, search):
    outcome = search(*arguments)
    assert outcome.status == 2
    assert said in outcome.err


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize(("pair", "runs"), [(2, 150), (3, 1_000)], ids=["free", "box"])
def test_it_comes_near_pepit_and_stays_below(pair, runs):
    bound, _, found, _ = pepit.compared(pepit.PAIRS[pair], 5, runs)
    assert 0.9 * bound <= found <= bound * (1 + 1e-5)
