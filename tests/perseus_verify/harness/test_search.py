"""Campaigns: the same runs for a seed, whoever makes them, and nothing found is lost."""

import json
import signal
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from random import Random

import mpmath
import pytest
from distributed import LocalCluster
from flint import ctx

from instances.drawing.choices import built, drawn
from perseus_verify import Method, check
from perseus_verify.harness import campaigns, cases, workers
from perseus_verify.harness.campaigns import Campaign, climbs
from perseus_verify.harness.climbing import Climb, advance
from perseus_verify.harness.drawn_runs import PaperClaim, Trial, hunt, trials
from perseus_verify.harness.workers import NoWorkers, Workers, cluster_workers, local_workers

SEARCH = ("search", "descent", "--examples", 12, "--seed", 7, "--save", "s.json", "--json")


def of_the_paper(claim, *orders):
    return [PaperClaim(claim, order, "paper") for order in orders]


@pytest.fixture
def cluster(tmp_path):
    settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with LocalCluster(n_workers=1, threads_per_worker=3, **settings) as started:
        yield started


def test_every_run_is_the_same_whoever_makes_it(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(campaigns, "LEG", 4)

    def result(helpers):
        campaign = Campaign(tmp_path / "s.json")
        work = climbs(of_the_paper("descent", 1, 2, 3), examples=31, seed=7)
        campaign.run(work, helpers, lambda done: None)
        return campaign.runs, (tmp_path / "s.json").read_text()

    precisions = ctx.prec, mpmath.mp.prec
    with ThreadPoolExecutor(3) as threads:
        alone = result(Workers(threads, 1))
        assert result(Workers(threads, 3)) == alone
    assert (len(alone[0]), (ctx.prec, mpmath.mp.prec)) == (31, precisions)
    with local_workers(2) as helpers:
        assert result(helpers) == alone
    with cluster_workers(cluster.scheduler_address) as helpers:
        assert result(Workers(helpers.executor, 3)) == alone


def test_a_search_ends_when_its_last_worker_has_left(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE_SECONDS", 0.1)
    campaign = Campaign(tmp_path / "s.json")
    with cluster_workers(cluster.scheduler_address) as helpers, pytest.raises(NoWorkers):
        campaign.run(
            climbs(of_the_paper("regret", 1), examples=10**6, seed=0),
            helpers,
            lambda done: cluster.scale(0) if done else None,
        )
    assert check(tmp_path / "s.json").ok


@pytest.mark.parametrize("sent", [signal.SIGTERM, signal.SIGKILL])
def test_local_workers_end_with_their_search(sent, tmp_path):
    command = "search regret -p 1 --examples 1000000 --workers 1 --save s.json --json"
    program = [sys.executable, "-m", "perseus_verify", *command.split()]
    search = subprocess.Popen(program, cwd=tmp_path, stdout=subprocess.PIPE)
    try:
        while not (tmp_path / "s.json").exists():
            assert search.poll() is None
            time.sleep(0.05)
    finally:
        search.send_signal(sent)
    # The workers share the pipe, so it closes only once they have all ended.
    out, _ = search.communicate(timeout=120)
    if sent == signal.SIGTERM:
        assert (search.returncode, json.loads(out)["status"]) == (143, "terminated")
    assert check(tmp_path / "s.json").ok


def test_the_command_reports_its_best_run(cli):
    outcome = cli(*SEARCH, "--workers", 1)
    assert (outcome.status, outcome.json["examples"], outcome.json["violated"]) == (0, 12, False)
    assert outcome.json["tightness"] == check("s.json").to_dict()["claims"][1]["tightness"]
    assert outcome.json["hypothesis"]


def test_a_violation_is_found_shrunk_and_saved(cli, tmp_path):
    (tmp_path / "v.toml").write_text("window = [1, 1]")
    outcome = cli(*SEARCH, "--variant", "v.toml", "--order", 1, "--workers", 1)
    assert (outcome.status, outcome.json["violated"]) == (1, True)
    report = check("s.json")
    assert report.failures
    assert len(report.x) == 1


@pytest.mark.slow
def test_climbs_rise_above_as_many_blind_draws():
    def after_40_runs(length):  # The first quarter of a climb is blind.
        [quarry] = of_the_paper("step-sum", 2)
        legs = [advance(Climb(quarry, (seed, 0), length), 40) for seed in range(2)]
        assert all(len(leg.climb.seen) == 40 for leg in legs)
        return [leg.tightness for leg in legs]

    assert min(after_40_runs(40)) > 1.1 * max(after_40_runs(160))


def test_no_problem_is_run_twice():
    posed = []

    def one_step(trial):
        posed.append(repr(trial.case.problem))
        return replace(trial.case, steps=1).run(Method())

    hunt(drawn(trials("descent", 1, "paper")), one_step, "descent", 80, 0, Trial.problem_key)
    assert len(posed) == len(set(posed)) == 80


def test_a_hunt_shrinks_its_failure():
    def too_long(trial):
        return trial.case.run(Method(step_size=lambda sub, x: 1 + sub.window(x)[1]))

    report, _ = hunt(drawn(trials("descent", 1, "paper")), too_long, "descent", 5, 0).failure
    assert (report.legal, len(report.x)) == (False, 1)


class _FailsAfterOne(Executor):
    def __init__(self, error):
        self.errors = [None, error]

    def submit(self, work, *arguments):
        future, error = Future(), self.errors.pop(0)
        future.set_exception(error) if error else future.set_result(work(*arguments))
        return future


@pytest.mark.parametrize("error", [KeyboardInterrupt, ChildProcessError])
def test_the_best_case_survives(error, tmp_path):
    campaign = Campaign(tmp_path / "s.json")
    work = climbs(of_the_paper("descent", 1, 2), examples=10, seed=0)
    with pytest.raises(error):
        campaign.run(work, Workers(_FailsAfterOne(error()), 1), lambda done: None)
    assert check(tmp_path / "s.json").claims["descent"].tightness == campaign.best.tightness


def test_a_window_of_one_point_is_not_blamed_on_the_search(monkeypatch):
    monkeypatch.setattr(cases, "Method", partial(Method, max_digits=100))
    build = trials("descent", 2, {"window": ["1/4", "1/4"]})
    ends = {built(build, Random(seed).randrange).value.run().status for seed in range(20)}
    assert "precision-cap" in ends
    assert "rejected" not in ends
