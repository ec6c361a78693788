"""An anchored trace: every inner step, and w at the steps that end a round, as exact rationals."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from instances.arithmetic.numerals import exact_text, positive, rational, short_text
from instances.arithmetic.reals import HALF, ONE, ZERO, Point
from instances.errors import InputError
from instances.problem import Problem
from instances.reading.tables import Table, choice, items, vector
from instances.sets.base import texts
from lemmas.certify.restart import Restart
from lemmas.certify.trace import Output, Step, Trace, load_trace, read_format

NAME = "anchored"
OUTPUT = "last"  # the only kind: z of the last finished round
_SHARED_KEYS = ("format", "problem", "order", "lipschitz", "variant")


@dataclass(frozen=True)
class Anchor:
    """The outer loop's parameters: Λ_1, σ, and the slack τ that the rounds share.

    A run with restarts also has a `radius`, which bounds ‖x_0 − x*‖.
    """

    weight: fmpq
    sigma: fmpq
    slack: fmpq = ZERO
    radius: fmpq | None = None

    def describe(self) -> dict[str, str]:
        return {name: exact_text(value) for name, value in vars(self).items() if value is not None}

    def __str__(self) -> str:
        named = zip(("Λ_1", "σ", "τ", "R"), vars(self).values(), strict=True)
        return ", ".join(f"{name} = {short_text(x)}" for name, x in named if x is not None)


@dataclass(frozen=True, slots=True)
class RoundEnd(Step):
    """A round's last step. Its x is z_k, and it needs no λ."""

    w: Point = ()

    def describe(self) -> dict[str, object]:
        return Step.describe(self) | {"w": texts(self.w)}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AnchoredTrace(Trace):
    """Each of the `steps` is one subproblem. `variant` is that of the inner loop."""

    anchor: Anchor

    @property
    def is_paper(self) -> bool:
        return False

    @property
    def format(self) -> int:
        return 3 if self.restart else 2

    def shrunk(self, anchor: Anchor) -> Anchor:
        """The next restart's parameters. They keep η and t, and so every constant."""
        assert self.restart
        assert self.restart.shrink
        assert anchor.radius
        theta = self.restart.shrink
        weight = anchor.weight / theta ** (self.order - 1)
        return Anchor(weight, anchor.sigma, anchor.slack * theta**2, anchor.radius * theta)

    @cached_property
    def fingerprint(self) -> str:
        text = repr((super().fingerprint, self.anchor))
        return hashlib.blake2b(text.encode(), digest_size=12).hexdigest()

    @property
    def output_kind(self) -> str:
        return OUTPUT

    @property
    def ends(self) -> list[RoundEnd]:
        return [step for step in self.steps if isinstance(step, RoundEnd)]

    @property
    def last_z(self) -> Point:
        """The output."""
        return ends[-1].x if (ends := self.ends) else self.problem.start

    def rounds(self) -> Iterator[Sequence[Step]]:
        """The steps of each round. The last may be unfinished."""
        first = 0
        for taken, step in enumerate(self.steps, 1):
            if isinstance(step, RoundEnd) or taken == len(self.steps):
                yield self.steps[first:taken]
                first = taken

    def to_dict(self) -> dict[str, object]:
        head = {"format": self.format, "method": NAME, "anchor": self.anchor.describe()}
        return head | super().to_dict()

    def __repr__(self) -> str:
        return f"<Anchored trace of order {self.order} with {len(self.steps)} steps>"


def require_suitable(problem: Problem, order: int) -> None:
    if order < 2:
        raise InputError(
            "order: the anchored method needs at least 2, since a model of order 1 cannot hold "
            "the pull towards the anchor"
        )
    if not problem.X.bounded:
        raise InputError("the anchored method needs a bounded set, and this set is unbounded")


def read_sigma(value: object) -> fmpq:
    if not 0 < (sigma := rational(value)) < 1:
        raise InputError(f"must lie strictly between 0 and 1, got {short_text(sigma)}")
    return sigma


def _read_anchor(value: object, problem: Problem) -> Anchor:
    table = Table(value, ("weight", "sigma", "slack", "radius"))
    slack, radius = table.get("slack", rational) or ZERO, table.get("radius", positive)
    most = problem.X.diameter_squared()[1] or ONE
    # More would let any step pass for the end of a round.
    if not 0 <= slack <= most:
        allowed = f"between 0 and D² = {short_text(most)}"
        raise InputError(f"slack: must lie {allowed}, got {short_text(slack)}")
    return Anchor(table.need("weight", positive), table.need("sigma", read_sigma), slack, radius)


def _read_restart(value: object, order: int) -> Restart:
    table = Table(value, ("kind", "mu", "shrink"))
    shrink = table.need("shrink", positive)
    # A restart is proved to halve R^(p+1), and no more.
    if not HALF <= shrink ** (order + 1) < 1:
        raise InputError(f"shrink: must lie between 2^(−1/(p+1)) and 1, got {short_text(shrink)}")
    kind = table.need("kind", lambda word: choice(word, ("uniform",)))
    return Restart(kind, table.need("mu", positive), shrink=shrink)


def read_anchored_trace(document: object) -> AnchoredTrace:
    table = Table(document, (*_SHARED_KEYS, "method", "anchor", "restart", "steps", "output"))
    if table.need("format", read_format) < 2:
        raise InputError('the anchored method needs format 2, so write "format": 2')
    shared = {key: table.get(key, lambda value: value) for key in _SHARED_KEYS}
    blank = load_trace(shared | {"steps": []})
    require_suitable(blank.problem, blank.order)

    anchor = table.need("anchor", lambda value: _read_anchor(value, blank.problem))
    if ("restart" in table) != (anchor.radius is not None):
        raise InputError("a restart and the anchor's radius go together; give both or neither")
    if "restart" in table and table.need("format", read_format) < 3:
        raise InputError('the anchored method\'s restart needs format 3, so write "format": 3')

    def point(value: object) -> Point:
        return vector(value, len(blank.problem.variables))

    def step(value: object) -> Step:
        entry = Table(value, ("x", "lambda", "w", "lipschitz"))
        x, weight = entry.need("x", point), entry.get("lambda", rational)
        L = entry.get("lipschitz", positive)
        if "w" in entry:
            return RoundEnd(x, None, L, w=entry.need("w", point))
        if weight is None:
            raise InputError("needs lambda, or w if it ends a round")
        return Step(x, weight, L)

    def output(value: object) -> Output:
        entry = Table(value, ("kind", "x"))
        entry.get("kind", lambda kind: choice(kind, (OUTPUT,)))
        return Output(OUTPUT, entry.get("x", point))

    return AnchoredTrace(
        blank.problem,
        blank.variant,
        blank.lipschitz,
        table.need("steps", lambda value: items(value, step, noun="step")),
        table.get("restart", lambda value: _read_restart(value, blank.order)),
        table.get("output", output),
        anchor=anchor,
    )
