"""Campaigns: one result for a seed, whoever runs it, and nothing found is lost."""

from concurrent.futures import Executor, Future

import pytest
from distributed import LocalCluster

from perseus_verify import check
from perseus_verify.harness.campaigns import Campaign, batches

SEARCH = ("search", "descent", "--examples", 30, "--seed", 7, "--save", "s.json", "--json")


def test_the_result_does_not_depend_on_the_workers(cli, tmp_path):
    def result(*options):
        outcome = cli(*SEARCH, *options)
        assert outcome.status == 0
        return outcome.json, (tmp_path / "s.json").read_text()

    alone = result("--workers", 1)
    assert (alone[0]["examples"], alone[0]["violated"]) == (30, False)
    assert result("--workers", 3) == alone
    settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with LocalCluster(n_workers=1, threads_per_worker=3, **settings) as cluster:
        assert result("--scheduler", cluster.scheduler_address) == alone


def test_a_violation_is_found_shrunk_and_saved(cli, tmp_path):
    (tmp_path / "v.toml").write_text("window = [1, 1]")
    outcome = cli(*SEARCH, "--variant", "v.toml", "--order", 1, "--workers", 1)
    assert (outcome.status, outcome.json["violated"]) == (1, True)
    report = check("s.json")
    assert report.failures
    assert len(report.x) == 1


class _FailsAfterOne(Executor):
    def __init__(self, error):
        self.errors = [None, error]

    def submit(self, work, batch):
        future, error = Future(), self.errors.pop(0)
        future.set_exception(error) if error else future.set_result(work(batch))
        return future


@pytest.mark.parametrize("error", [KeyboardInterrupt, ChildProcessError])
def test_the_best_case_survives(error, tmp_path):
    campaign = Campaign(tmp_path / "s.json")
    work = batches("descent", [1, 2], ["paper"] * 2, examples=10, seed=0)
    with pytest.raises(error):
        campaign.run(work, _FailsAfterOne(error()), 1, lambda done: None)
    assert check(tmp_path / "s.json").claims["descent"].tightness == campaign.best.tightness
