"""The command `search`."""

import os
from typing import Annotated

from typer import Argument, Option

from instances.errors import InputError, field
from instances.reading.files import require_different, require_writable, unused_path
from perseus_verify.cli import output as out


def search(
    claim: Annotated[str, Argument(metavar="CLAIM", help="For example descent or gap-rate.")],
    variant: out.VariantName = "paper",
    order: Annotated[
        list[int] | None,
        Option("--order", "-p", metavar="P", help="Repeatable; 1 to 3 by default."),
    ] = None,
    examples: Annotated[int, Option(metavar="N", min=1)] = 1_000,
    seed: Annotated[int, Option(metavar="N")] = 0,
    workers: Annotated[
        int | None, Option(metavar="N", min=1, max=1024, help="All cores by default.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Use a Dask cluster.")] = None,
    save: Annotated[
        str | None, Option(metavar="FILE", help="For the best trace; search-CLAIM.json by default.")
    ] = None,
    as_json: out.Json = False,
) -> None:
    """Hunt for the tightest case of a claim, or a violating one."""
    from instances.reading.problems import read_order
    from instances.reading.tables import choice
    from lemmas.certify.report import number_text
    from lemmas.certify.variant import VariantLike, load_variant
    from perseus_verify.harness import campaigns
    from perseus_verify.harness.cases import SUITED

    with field("claim"):
        claim = choice(claim, SUITED)
    with field("order"):
        orders = [read_order(p) for p in order or (1, 2, 3)]
    adaptive = variant.lower() == "adaptive"
    if adaptive and SUITED[claim][1]:
        raise InputError(f"the adaptive variant has its own restarts, so {claim} does not apply")
    # A worker may be on another machine, so it gets the numbers and not the file's name.
    variants: list[VariantLike] = [
        "adaptive" if adaptive else load_variant(variant, p).describe() for p in orders
    ]
    path = save or str(unused_path(f"search-{claim}.json"))
    require_writable(path)
    require_different(variant, path)
    campaign, ending, status = campaigns.Campaign(path), "finished", 0
    count = workers or os.cpu_count() or 1
    pool = campaigns.cluster_workers(scheduler) if scheduler else campaigns.local_workers(count)
    with pool as (executor, slots), out.progress("searching") as advance:
        work = campaigns.batches(claim, orders, variants, examples, seed)
        try:
            campaign.run(work, executor, slots, lambda done: advance(done, examples))
        except KeyboardInterrupt:
            ending, status = "interrupted", 130
        except InputError:
            raise
        except Exception as error:
            ending, status = f"a worker failed ({type(error).__name__}: {error})", 3
    best = campaign.best
    tightness = number_text(best.tightness) if best else None

    def show() -> None:
        out.say(f"{claim}: {campaign.examples:,} runs with seed {seed}; {ending}")
        if not best:
            out.say("No run was certified.")
            return
        for line in best.failures[:3] or [f"No violation. The greatest tightness is {tightness}."]:
            out.say(line)
        out.say(f"That run has order {best.batch.order}. Replay it: perseus-verify check {path}")

    document: dict[str, object] = {
        "claim": claim,
        "examples": campaign.examples,
        "tightness": tightness,
        "violated": campaign.violated,
        "failures": best.failures if best else [],
        "order": best.batch.order if best else None,
        "seed": seed,
        "status": ending,
        "trace": path if best else None,
    }
    out.finish(document, as_json, show, 1 if campaign.violated else status or (0 if best else 3))
