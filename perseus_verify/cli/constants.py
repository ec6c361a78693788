"""The command `constants`."""

from dataclasses import asdict
from typing import Annotated

from typer import Option

from perseus_verify.cli import output as out


def constants(
    order: out.Order,
    variant: out.VariantName = "paper",
    regularization: Annotated[str | None, Option(metavar="M")] = None,
    inexactness: Annotated[str | None, Option(metavar="DELTA")] = None,
    window: Annotated[
        tuple[str, str] | None, Option(metavar="LO HI", help="The range of λ L r^(p−1)/p!.")
    ] = None,
    as_json: out.Json = False,
) -> None:
    """Show each constant as printed, as proved and as witnessed."""
    from instances.errors import field
    from instances.reading.problems import read_order
    from lemmas.certify.margins import margins, readable
    from lemmas.certify.variant import load_variant, read_variant, why_not_covered

    with field("order"):
        order = read_order(order)
    changes = {"regularization": regularization, "inexactness": inexactness, "window": window}
    given = {key: value for key, value in changes.items() if value is not None}
    chosen = read_variant(load_variant(variant, order).describe() | given, order)
    with out.progress("checking the witnesses"):
        rows, why_not = margins(chosen), why_not_covered(chosen)

    def show() -> None:
        out.say(f"order {order}, {chosen}")
        out.table(
            [
                "constant",
                "printed",
                "printed proof",
                "proved here",
                "witness",
                "ratio",
                "multiplies",
            ],
            [
                (
                    row.name,
                    *map(readable, (row.printed, row.printed_proof, row.proved, row.witnessed)),
                    row.ratio or "-",
                    row.multiplies,
                )
                for row in rows.values()
            ],
        )
        out.say(f"Not covered: {why_not}." if why_not else "The proof covers these parameters.")
        if chosen.is_paper:
            out.say("The best possible constant lies between the proved one and the witness.")
            out.say("The ratio is the larger of those two over the smaller.")
        else:
            out.say("The two printed columns are for the paper's own parameters.")
        if chosen.regularization < 1:
            out.say("With M < 1 the subproblem need not be monotone, and may be hard to solve.")

    document: dict[str, object] = {
        "covered": why_not is None,
        **{name: rows[name].proved for name in ("descent", "gap", "residue")},
        "reason": why_not,
        "order": order,
        "variant": chosen.describe(),
        "constants": [asdict(row) for row in rows.values()],
    }
    out.finish(document, as_json, show, 0)
