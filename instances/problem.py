"""A variational inequality: find x* in X with ⟨F(x*), y − x*⟩ ≥ 0 for all y in X."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from flint import fmpq

from instances.arithmetic.numerals import exact_text
from instances.arithmetic.reals import Point, Vector, is_finite
from instances.operators.base import Operator
from instances.sets.base import ConvexSet, texts


@dataclass(frozen=True)
class Known:
    """What a problem's author states. Any part that a verdict uses is checked or marked assumed."""

    solution: Point | None = None
    monotone: bool | None = None
    mu: fmpq | None = None
    mu_order: int | None = None  # μ multiplies ‖·‖^(mu_order+1); None leaves it to the restart
    lipschitz: Mapping[int, fmpq] = field(default_factory=dict)
    # Only the project's own constructions set this. No file can, so a saved copy merely states.
    by_construction: bool = False

    def describe(self) -> dict[str, object]:
        table: dict[str, object] = {
            "solution": self.solution and texts(self.solution),
            "monotone": self.monotone,
            "mu": self.mu and exact_text(self.mu),
            "mu_order": self.mu_order,
            "lipschitz": {str(p): exact_text(L) for p, L in self.lipschitz.items()} or None,
        }
        return {key: value for key, value in table.items() if value is not None}


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """An operator F, a set X and a start in X. `load_problem` makes one."""

    variables: tuple[str, ...]
    F: Operator
    X: ConvexSet
    start: Point
    name: str = ""
    source: str = ""
    known: Known = field(default_factory=Known)
    file: str = ""  # for messages only
    notes: tuple[str, ...] = ()  # what reading changed, such as a start moved onto the set
    # If F was traced from Python, this raises InputError at a point where the function differs.
    compare: Callable[[Point], None] | None = None

    @property
    def needs_format_2(self) -> bool:
        """Whether `to_dict` has a key or a syntax that a reader of format 1 does not know."""
        indexed = any("[" in name for name in self.variables)
        infinite = not self.X.bounded or "inf'" in str(self.X.describe())
        return indexed or infinite or self.F.needs_format_2

    def to_dict(self) -> dict[str, object]:
        """The problem in the shape of its file, with every number as exact text."""
        keys: dict[str, object] = {
            "name": self.name,
            "source": self.source,
            "variables": list(self.variables),
            **self.F.describe(),
            "start": texts(self.start),
            "set": self.X.describe(),
            "known": self.known.describe(),
        }
        return {key: value for key, value in keys.items() if value}

    def component(self, i: int) -> str:
        where = f" in {self.file}" if self.file else ""
        return f"component {i + 1} of the operator (for {self.variables[i]}){where}"

    def undefined_component(self, value: Vector) -> str | None:
        """The name of the first component that has no finite value."""
        return next((self.component(i) for i, g in enumerate(value) if not is_finite(g)), None)

    def __repr__(self) -> str:
        return f"load_problem({self.to_dict()!r})"
