"""What `solve` returns."""

from dataclasses import dataclass
from fractions import Fraction

from lemmas.certify.trace import Trace


@dataclass(frozen=True)
class Solution:
    """`residue` and `error` are certified upper bounds, whatever the `status` is.

    status   "solved", or why not: "diverged", "unconfirmed", "stalled", "step-limit", "undefined",
             "solver-failed" or "precision-cap"
    residue  on the `measure`: "residue" on a bounded set, and "natural residual" on any other
    error    on the distance from x to a true solution, or None if none was found near x
    active   the set's inequalities that hold with equality at x
    trace    the run of Perseus that came nearest, which `check` can certify. On an unbounded or
             vast set it ran on a bounded part, which its problem states
    notes    what was changed on the way, such as a start that was moved onto the set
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
