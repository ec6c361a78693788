"""The command `search`."""

import re
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, NoReturn

from typer import Argument, Option

from instances.errors import InputError, field
from instances.workers import worker_count
from instances.writing import require_different, require_writable, unused_path
from perseus_verify.cli import output as out

if TYPE_CHECKING:
    from perseus_verify.harness.climbing import Quarry


class _Terminated(BaseException):
    pass


@contextmanager
def _ending_on_sigterm() -> Iterator[None]:
    """A job scheduler stops a search with SIGTERM, which then ends it as Ctrl-C does."""

    def stop(*_: object) -> NoReturn:
        raise _Terminated

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def search(
    claim: Annotated[str, Argument(metavar="CLAIM", help="Such as descent, or one of --claims.")],
    variant: out.VariantName = "paper",
    order: Annotated[
        list[int] | None,
        Option(
            "--order", "-p", metavar="P", help="Repeatable. By default 1 to 3, or the method's."
        ),
    ] = None,
    examples: Annotated[int, Option(metavar="N", min=1)] = 1_000,
    seed: Annotated[int, Option(metavar="N", help="It holds for one version of Hypothesis.")] = 0,
    workers: Annotated[
        int | None, Option(metavar="N", min=1, max=1024, help="All usable cores by default.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Use a Dask cluster.")] = None,
    save: Annotated[
        str | None, Option(metavar="FILE", help="For the best trace; search-CLAIM.json by default.")
    ] = None,
    claims: Annotated[
        str | None, Option(metavar="FILE", help="A TOML file of your own claims and rules.")
    ] = None,
    method: Annotated[
        str | None, Option(metavar="NAME", help="module:function for --claims, or one such as npe.")
    ] = None,
    sets: Annotated[
        list[str] | None,
        Option("--set", metavar="KIND", help="With --claims: free, box, ...; repeatable."),
    ] = None,
    assume: Annotated[
        str | None, Option(metavar="FAMILY", help="With --claims: monotone by default.")
    ] = None,
    steps: Annotated[
        int | None, Option(metavar="T", min=1, max=10**4, help="With --claims: 8 by default.")
    ] = None,
    interior: Annotated[
        bool, Option("--interior", help="With --claims: start strictly inside the set.")
    ] = False,
    arithmetic: Annotated[
        str | None, Option(metavar="float64|exact", help="With --claims: the method's numbers.")
    ] = None,
    rounding: Annotated[
        str | None, Option(metavar="SHARE", help="With --claims: their relative error.")
    ] = None,
    as_json: out.Json = False,
) -> None:
    """Climb towards the tightest case of a claim, or a violating one."""
    from importlib.metadata import version

    from instances.reading.problems import read_order
    from lemmas.certify.methods import load_trace
    from lemmas.certify.report import number_text
    from perseus_verify.harness import campaigns
    from perseus_verify.harness.drawn_runs import MethodClaim, problem_lines
    from perseus_verify.harness.workers import NoWorkers, cluster_workers, local_workers

    with field("order"):
        orders = [read_order(p) for p in order or ()]
    own = sets, assume, steps, interior, arithmetic, rounding
    quarries: Sequence[Quarry]
    if claims is None and (any(own) or ":" in (method or "")):
        raise InputError("module:function, and options such as --set and --steps, need --claims")
    if claims is None and method in (None, "perseus"):
        claim, quarries = _of_the_paper(claim, orders or [1, 2, 3], variant)
    elif method is None or variant != "paper":
        raise InputError("--claims needs --method module:function, and --variant takes neither")
    elif claims is None:
        quarries = MethodClaim.for_orders(claim, method, orders)
    else:
        from perseus_verify.attack.options import lemmas_to_search

        quarries = lemmas_to_search(claim, claims, orders, method, *own)
    path = save or str(unused_path(f"search-{re.sub(r'[^A-Za-z0-9_-]', '_', claim)[:60]}.json"))
    require_writable(path)
    require_different(variant, claims, path)
    campaign, ending, status = campaigns.Campaign(path), "finished", 0
    count = workers or worker_count()
    work = campaigns.climbs(quarries, examples, seed)
    pool = cluster_workers(scheduler) if scheduler else local_workers(min(count, len(work)))
    with pool as helpers, out.progress("searching") as advance:
        try:
            with _ending_on_sigterm():
                campaign.run(work, helpers, lambda done: advance(done, examples))
        except KeyboardInterrupt:
            ending, status = "interrupted", 130
        except _Terminated:
            ending, status = "terminated", 143
        except NoWorkers as error:
            ending, status = str(error), 3
        except InputError:
            raise
        except Exception as error:
            ending, status = f"a worker failed ({type(error).__name__}: {error})", 3
    if claims and not status:
        campaign.simplify()
    best, runs = campaign.best, campaign.runs
    tightness, failures = (number_text(best.tightness), best.failures) if best else (None, ())
    trace = load_trace(best.trace) if best and best.trace else None

    def show() -> None:
        seeded = f"seed {seed} and Hypothesis {version('hypothesis')}"
        counts = f"{len(runs):,} runs, {len(set(runs)):,} distinct"
        out.say(f"{claim}: {counts}, with {seeded}; {ending}")
        if not (best and trace):
            out.say("No run was certified.")
            return
        lines = list(failures[:5]) or ["No violation."]
        if tightness and not best.final:
            lines.append(f"The greatest tightness, or ratio of the two sides, is {tightness}.")
        for line in (*lines, *problem_lines(trace), f"Replay it: perseus-verify check {path}"):
            out.say(line)

    document: dict[str, object] = {
        "claim": claim,
        "examples": len(runs),
        "distinct": len(set(runs)),
        "tightness": tightness,
        "violated": bool(failures),
        "failures": list(failures),
        "order": trace and trace.order,
        "problem": trace and trace.problem.to_dict(),
        "seed": seed,
        "hypothesis": version("hypothesis"),
        "status": ending,
        "trace": path if best else None,
    }
    out.finish(document, as_json, show, 1 if failures else status or (0 if best else 3))


def _of_the_paper(claim: str, orders: list[int], variant: str) -> "tuple[str, list[Quarry]]":
    from instances.reading.tables import choice
    from lemmas.certify.variant import load_variant
    from perseus_verify.harness.cases import SUITED
    from perseus_verify.harness.drawn_runs import PaperClaim

    with field("claim"):
        claim = choice(claim, SUITED)
    adaptive = variant.lower() == "adaptive"
    if adaptive and SUITED[claim].restart:
        raise InputError(f"the adaptive variant has its own restarts, so {claim} does not apply")
    # A worker may be on another machine, so it gets the numbers and not the file's name.
    return claim, [
        PaperClaim(claim, p, "adaptive" if adaptive else load_variant(variant, p).describe())
        for p in orders
    ]
