"""Everything that the checker found on one trace."""

from dataclasses import asdict, dataclass, field, fields
from fractions import Fraction

from instances.arithmetic.numerals import decimal_text, exact_text, rational
from lemmas.certify.premises import Premise
from lemmas.certify.verdict import ClaimResult, IllegalStep
from lemmas.terms.sides import Sides


@dataclass(frozen=True)
class Snap:
    """How many values were moved before the check, and an upper bound on the largest move."""

    moved: int
    largest_move: Fraction


@dataclass(frozen=True)
class Report:
    """`legal` and `output_correct` are None when they could not be decided.

    `residue` is an upper bound on res(x), or None if x is outside X or F has no value there,
    or X is unbounded. On such a set the gap is taken over the points within `gap_radius` of the
    start. `observed` has the best `descent` and `step` of a contract that the run certifies.
    A trace of format 3 has its own `formulas`, and a result for each of its `rules`.
    """

    x: tuple[Fraction, ...]
    steps: int
    legal: bool | None
    illegal_steps: tuple[IllegalStep, ...]
    premises: tuple[Premise, ...]
    claims: dict[str, ClaimResult]
    output_correct: bool | None
    residue: Fraction | None
    mismatches: tuple[str, ...] = ()  # where the trace disagrees with its own steps
    notes: tuple[str, ...] = ()
    # For plots only: the steps at which each claim was held, with its inequalities there.
    curves: dict[str, list[tuple[int, list[Sides]]]] = field(default_factory=dict, repr=False)
    snap: Snap | None = None
    observed: dict[str, Fraction | None] = field(default_factory=dict)
    gap_radius: Fraction | None = None
    fingerprint: str = field(default="", repr=False)  # the same for reports on the same run
    rules: dict[str, ClaimResult] = field(default_factory=dict)
    formulas: dict[str, dict[str, str]] = field(default_factory=dict, repr=False)

    @property
    def assumed(self) -> list[str]:
        return [premise.name for premise in self.premises if premise.standing == "assumed"]

    @property
    def failures(self) -> list[str]:
        """A sentence for each thing that is certainly wrong, causes before their effects."""
        refuted = [premise.missing for premise in self.premises if premise.standing == "refuted"]
        violated = [
            f"{claim.id} is violated at step {claim.step}: {claim.left} > {claim.right}"
            + (f" ({claim.reason})" if claim.reason else "")
            for claim in self.claims.values()
            if claim.verdict == "violated"
        ]
        return [*map(str, self.illegal_steps), *map(str, refuted), *self.mismatches, *violated]

    @property
    def exit_status(self) -> int:
        """0 if all is as claimed, 1 on a failure, 3 if something is undecided or nothing holds."""
        if self.failures:
            return 1
        if self.formulas:  # Each of a user's formulas is meant to apply.
            results = (*self.rules.values(), *self.claims.values())
            return 0 if all(each.verdict in ("holds", "within-rounding") for each in results) else 3
        verdicts = {claim.verdict for claim in self.claims.values()}
        undecided = self.legal is None or self.output_correct is None or "undecided" in verdicts
        return 3 if undecided or not ("holds" in verdicts or self.residue == 0) else 0

    @property
    def ok(self) -> bool:
        return self.exit_status == 0

    def to_dict(self) -> dict[str, object]:
        own = {"rules": describe_claims(self.rules), "formulas": self.formulas}
        return (own if self.formulas else {}) | {
            "x": [exact_text(rational(x_i)) for x_i in self.x],
            "steps": self.steps,
            "residue": number_text(self.residue),
            "assumed": self.assumed,
            "legal": self.legal,
            "illegal_steps": [asdict(step) for step in self.illegal_steps],
            "observed": {name: number_text(value) for name, value in self.observed.items()},
            "gap_radius": number_text(self.gap_radius),
            "output_correct": self.output_correct,
            "premises": [_shown(premise) for premise in self.premises],
            "claims": describe_claims(self.claims),
            "failures": self.failures,
            "notes": list(self.notes),
            "snap": self.snap
            and {"moved": self.snap.moved, "largest_move": number_text(self.snap.largest_move)},
        }


def describe_claims(claims: dict[str, ClaimResult]) -> list[dict[str, object]]:
    return [
        _shown(claim) | {"tightness": number_text(claim.tightness)} for claim in claims.values()
    ]


def _shown(result: ClaimResult | Premise) -> dict[str, object]:
    return {part.name: getattr(result, part.name) for part in fields(result) if part.repr}


def number_text(value: Fraction | None) -> str | None:
    return None if value is None else exact_text(rational(value))


def tightness_text(tightness: str | None, digits: int = 3) -> str:
    return "-" if tightness is None else decimal_text(rational(tightness), digits, "down")
