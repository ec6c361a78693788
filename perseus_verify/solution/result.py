"""What `solve` returns."""

from dataclasses import dataclass, fields
from fractions import Fraction

from flint import fmpz

from lemmas.certify.trace import Trace


@dataclass(frozen=True, repr=False)
class Solution:
    """`residue` and `error` are certified upper bounds, whatever the `status` is.

    status   "solved", or why not: "diverged", "not-found", "unconfirmed", "stalled", "step-limit",
             "undefined", "solver-failed" or "precision-cap"
    residue  on the `measure`: "residue" on a bounded set, and "natural residual" on any other
    error    on the distance from x to a true solution, or None if none was found near x
    active   the set's inequalities that hold with equality at x
    trace    the run of Perseus that came nearest, which `check` can certify. On an unbounded or
             vast set it ran on a bounded part, which its problem states. It has no steps if
             an interior-point method found x
    notes    what was changed on the way, such as a start that was moved onto the set, and a
             warning if F seems to have the wrong sign
    """

    status: str
    x: tuple[Fraction, ...]
    residue: Fraction
    steps: int
    message: str
    trace: Trace
    error: Fraction | None = None
    measure: str = "residue"
    active: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        shown = (f"{key.name}={_shown(getattr(self, key.name))}" for key in fields(self))
        return f"Solution({', '.join(shown)})"


def _shown(value: object) -> str:
    """`repr`, which Python refuses for an integer of over 4,300 digits."""
    if isinstance(value, Fraction):
        return f"Fraction({fmpz(value.numerator)}, {fmpz(value.denominator)})"
    if isinstance(value, tuple):
        return f"({', '.join(map(_shown, value))}{',' * (len(value) == 1)})"
    return repr(value)
