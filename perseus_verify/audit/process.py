"""Run the installed `paper_checks` in a pytest process of its own, and collect its evidence."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path
from typing import Any

from instances.progress import phase
from instances.workers import worker_count
from lemmas.claims.ledger import LEDGER
from perseus_verify.audit.evidence import Audit, ClaimEvidence

COQ_BEGINS = "Coq is compiling the proofs"


def run_audit(
    claims: Sequence[str],
    examples: int,
    seed: int,
    coq: bool,
    progress: Callable[[int, int], None],
    workers: int | None = None,
) -> dict[str, Any]:
    """A claim that was asked for and has no evidence comes back as incomplete."""
    suite = str(files("paper_checks"))
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as phases:
        result, settings = Path(scratch, "audit.json"), Path(scratch, "pytest.ini")
        # The user's own pytest settings and plugins must not decide what an audit runs.
        settings.write_text("[pytest]\nconsole_output_style = count\n")
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")}
        environment |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONIOENCODING": "utf-8"}
        environment |= {"HYPOTHESIS_STORAGE_DIRECTORY": scratch, "PYTHONOPTIMIZE": ""}
        command = [sys.executable, "-P", "-m", "pytest", suite, "-v", "--color=no", "-c", settings]
        command += ["-p", "no:cacheprovider", f"--rootdir={suite}", f"--confcutdir={suite}"]
        command += [f"--examples={examples}", f"--seed={seed}", f"--audit-json={result}"]
        command += [f"--claim={claim}" for claim in claims] + ["--coq"] * coq
        # Starting a process for each core pays only when there is much to do.
        workers = workers or (1 if 0 < len(claims) <= 3 else worker_count())
        if workers > 1:
            command += ["-p", "xdist.plugin", "-n", str(workers), "--dist", "worksteal"]
        log = []
        with subprocess.Popen(
            list(map(str, command)),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env=environment,
        ) as process:
            for line in process.stdout or ():
                log.append(line.rstrip())
                if counts := re.search(r"\[ *(\d+)/(\d+)\]", log[-1]):
                    progress(int(counts[1]), int(counts[2]))
                elif log[-1] == COQ_BEGINS:
                    phases.enter_context(phase(COQ_BEGINS))
        found: dict[str, Any] = Audit(examples, seed).to_dict()
        if result.exists():
            found = json.loads(result.read_text(encoding="utf-8"))
    by_id = {entry["id"]: entry for entry in found["claims"]}
    wanted = [claim for claim in LEDGER if claim in claims or not claims]
    found["claims"] = [by_id.get(claim) or ClaimEvidence().to_dict(claim) for claim in wanted]
    explained = any(entry["status"] == "failed" for entry in found["claims"])
    if process.returncode and not (explained or found["errors"]):
        found["errors"] = log[-20:]
    return found
