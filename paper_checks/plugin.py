"""The suite's options, the `evidence` fixture, and the closing table of claims."""

from collections.abc import Generator
from dataclasses import asdict
from typing import Any

import pytest

from instances.errors import InputError, suggestion
from instances.writing import require_writable, write_json
from lemmas import coq
from lemmas.claims.ledger import LEDGER
from paper_checks.census import claim_of, tests_by_claim
from paper_checks.evidence import Evidence
from perseus_verify.audit.evidence import DEFAULT_EXAMPLES, DEFAULT_SEED, Audit
from perseus_verify.audit.process import COQ_BEGINS
from perseus_verify.audit.summary import summary_lines


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("perseus-verify")
    group.addoption(
        "--examples",
        type=int,
        default=DEFAULT_EXAMPLES,
        metavar="N",
        help="drawn problems for each claim and order",
    )
    group.addoption("--seed", type=int, default=DEFAULT_SEED, help="seed of the drawn problems")
    group.addoption("--claim", action="append", metavar="ID", help="check only this claim")
    group.addoption("--audit-json", metavar="FILE", help="write the evidence to a file")
    group.addoption("--coq", action="store_true", help="also check the theorems in Coq")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "claim(id): the claim of the ledger that a test is about")
    for claim in config.getoption("claim") or ():
        if claim not in LEDGER:
            raise pytest.UsageError(f"unknown claim {claim!r}; {suggestion(claim, LEDGER)}")
    if config.getoption("examples") < 1:
        raise pytest.UsageError("--examples must be at least 1")
    try:
        if path := config.getoption("audit_json"):
            require_writable(path)
        if config.getoption("coq"):
            coq.require_coqc()
    except InputError as error:
        raise pytest.UsageError(str(error)) from None
    # Under xdist the workers run the tests, and the process that started them keeps the ledger.
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(_Ledger(config), "perseus-ledger")


@pytest.fixture
def evidence(request: pytest.FixtureRequest) -> Evidence:
    option, claim = request.config.getoption, claim_of(request.node)
    assert claim, "a test that records evidence needs the mark `claim`"
    found = Evidence(claim, option("examples"), option("seed"))
    request.node.user_properties.append(("evidence", found.records))
    return found


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(
    session: pytest.Session, config: pytest.Config, items: list[pytest.Item]
) -> Generator[None, None, None]:
    about_claims = [item for item in items if claim_of(item)]
    totals = tests_by_claim(session) if about_claims else {}
    for item in about_claims:
        claim = claim_of(item)
        item.user_properties += [("claim", claim), ("tests", totals[claim])]
    if wanted := config.getoption("claim"):
        config.hook.pytest_deselected(items=[i for i in items if claim_of(i) not in wanted])
        items[:] = [item for item in items if claim_of(item) in wanted]
    return (yield)


class _Ledger:
    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        self.audit = Audit(config.getoption("examples"), config.getoption("seed"))

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        notes: dict[str, Any] = dict(report.user_properties)
        if "claim" in notes and (report.when == "call" or not report.passed):
            crash = getattr(report.longrepr, "reprcrash", None)
            reason = crash.message if crash else report.longreprtext
            failure = None if report.passed else f"{report.nodeid}: {reason}"
            records = notes.get("evidence", [])
            self.audit.add(notes["claim"], records, failure, notes["tests"], report.nodeid)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self) -> Generator[None, object, object]:
        outcome = yield
        if self.config.getoption("coq"):
            self.audit.theorems = {}
            if any(claim in coq.COVERED for claim in self.audit.claims):
                self._check_in_coq()
        return outcome

    def _check_in_coq(self) -> None:
        if reporter := self.config.pluginmanager.get_plugin("terminalreporter"):
            reporter.write_line(f"\n{COQ_BEGINS}")
            reporter.flush()
        try:
            checked = coq.verify()
        except coq.CoqFailure as failure:
            self.audit.coq_failure = str(failure)
        else:
            self.audit.theorems = {claim: list(map(asdict, checked[claim])) for claim in checked}

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        failed = self.audit.surprises or self.audit.coq_failure
        if failed and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        if path := self.config.getoption("audit_json"):
            write_json(path, self.audit.to_dict())

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self.audit.claims:
            terminalreporter.section("the paper's claims")
            for line in summary_lines(self.audit):
                terminalreporter.write_line(line)
