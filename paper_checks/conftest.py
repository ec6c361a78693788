"""Options, the `evidence` fixture, and the closing table of claims."""

import pytest

from instances.errors import suggestion
from instances.reading.files import write_json
from lemmas.claims.ledger import LEDGER
from paper_checks.evidence import Evidence
from perseus_verify.audit.evidence import DEFAULT_EXAMPLES, DEFAULT_SEED, Audit


def pytest_addoption(parser):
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


def pytest_configure(config):
    config.addinivalue_line("markers", "claim(id): the claim of the ledger that a test is about")
    for claim in config.getoption("claim", None) or ():
        if claim not in LEDGER:
            raise pytest.UsageError(f"unknown claim {claim!r}; {suggestion(claim, LEDGER)}")
    if config.getoption("examples", 1) < 1:
        raise pytest.UsageError("--examples must be at least 1")
    config.pluginmanager.register(_Ledger(config), "perseus-ledger")


def _claim_of(item):
    marker = item.get_closest_marker("claim")
    return marker.args[0] if marker else None


@pytest.fixture
def evidence(request):
    option = request.config.getoption
    found = Evidence(
        _claim_of(request.node), option("examples", DEFAULT_EXAMPLES), option("seed", DEFAULT_SEED)
    )
    request.node.user_properties.append(("evidence", found.records))
    return found


class _Ledger:
    def __init__(self, config):
        self.config = config
        option = config.getoption
        self.audit = Audit(option("examples", DEFAULT_EXAMPLES), option("seed", DEFAULT_SEED))

    @pytest.hookimpl(wrapper=True)
    def pytest_collection_modifyitems(self, items):
        totals = {}
        for item in items:
            if claim := _claim_of(item):
                totals[claim] = totals.get(claim, 0) + 1
        for item in items:
            if claim := _claim_of(item):
                item.user_properties += [("claim", claim), ("tests", totals[claim])]
        if wanted := self.config.getoption("claim", None):
            others = [item for item in items if _claim_of(item) not in wanted]
            self.config.hook.pytest_deselected(items=others)
            items[:] = [item for item in items if _claim_of(item) in wanted]
        return (yield)

    def pytest_runtest_logreport(self, report):
        notes = dict(report.user_properties)
        if "claim" in notes and (report.when == "call" or not report.passed):
            crash = getattr(report.longrepr, "reprcrash", None)
            reason = crash.message if crash else report.longreprtext
            failure = None if report.passed else f"{report.nodeid}: {reason}"
            self.audit.add(notes["claim"], notes.get("evidence", []), failure, notes["tests"])

    def pytest_sessionfinish(self, session):
        if hasattr(self.config, "workerinput"):
            return
        if self.audit.surprises and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        if path := self.config.getoption("audit_json", None):
            write_json(path, self.audit.to_dict())

    def pytest_terminal_summary(self, terminalreporter):
        if self.audit.claims:
            terminalreporter.section("the paper's claims")
            for line in self.audit.lines():
                terminalreporter.write_line(line)
