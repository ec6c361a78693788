"""The command `search`."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, NoReturn

from typer import Argument, Option

from instances.errors import InputError, field
from instances.workers import worker_count
from instances.writing import require_different, require_writable, unused_path
from perseus_verify.cli import output as out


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
    claim: Annotated[str, Argument(metavar="CLAIM", help="For example descent or gap-rate.")],
    variant: out.VariantName = "paper",
    order: Annotated[
        list[int] | None,
        Option("--order", "-p", metavar="P", help="Repeatable; 1 to 3 by default."),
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
    as_json: out.Json = False,
) -> None:
    """Climb towards the tightest case of a claim, or a violating one."""
    from importlib.metadata import version

    from instances.reading.problems import read_order
    from instances.reading.tables import choice
    from lemmas.certify.report import number_text
    from lemmas.certify.variant import VariantLike, load_variant
    from perseus_verify.harness import campaigns
    from perseus_verify.harness.cases import SUITED
    from perseus_verify.harness.workers import NoWorkers, cluster_workers, local_workers

    with field("claim"):
        claim = choice(claim, SUITED)
    with field("order"):
        orders = [read_order(p) for p in order or (1, 2, 3)]
    adaptive = variant.lower() == "adaptive"
    if adaptive and SUITED[claim].restart:
        raise InputError(f"the adaptive variant has its own restarts, so {claim} does not apply")
    # A worker may be on another machine, so it gets the numbers and not the file's name.
    variants: list[VariantLike] = [
        "adaptive" if adaptive else load_variant(variant, p).describe() for p in orders
    ]
    path = save or str(unused_path(f"search-{claim}.json"))
    require_writable(path)
    require_different(variant, path)
    campaign, ending, status = campaigns.Campaign(path), "finished", 0
    count = workers or worker_count()
    work = campaigns.climbs(claim, orders, variants, examples, seed)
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
    best, runs = campaign.best, campaign.runs
    tightness = number_text(best.tightness) if best else None

    def show() -> None:
        seeded = f"seed {seed} and Hypothesis {version('hypothesis')}"
        counts = f"{len(runs):,} runs, {len(set(runs)):,} distinct"
        out.say(f"{claim}: {counts}, with {seeded}; {ending}")
        if not best:
            out.say("No run was certified.")
            return
        for line in best.failures[:3] or [f"No violation. The greatest tightness is {tightness}."]:
            out.say(line)
        out.say(f"That run has order {best.climb.order}. Replay it: perseus-verify check {path}")

    document: dict[str, object] = {
        "claim": claim,
        "examples": len(runs),
        "distinct": len(set(runs)),
        "tightness": tightness,
        "violated": campaign.violated,
        "failures": list(best.failures) if best else [],
        "order": best.climb.order if best else None,
        "seed": seed,
        "hypothesis": version("hypothesis"),
        "status": ending,
        "trace": path if best else None,
    }
    out.finish(document, as_json, show, 1 if campaign.violated else status or (0 if best else 3))
