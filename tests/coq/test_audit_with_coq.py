"""The audit's table, JSON and page show what Coq has just checked."""


def test_only_what_coq_covers_is_machine_checked(cli, tmp_path):
    claims = ("--claim", "regret", "--claim", "model-minimizer", "--examples", 1)
    outcome = cli("audit", "--coq", *claims, "--html", "a.html", "--json")
    checked = {claim["id"]: claim["machine_checked"] for claim in outcome.json["claims"]}
    assert (outcome.status, checked) == (0, {"regret": True, "model-minimizer": False})
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page.count("<h3>Checked by Coq") == 1
    assert all(theorem["name"] in page for theorem in outcome.json["claims"][0]["coq"])
