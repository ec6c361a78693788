"""`run`: from a user's arguments to a certified run of any method in the registry."""

from collections.abc import Callable

from instances.arithmetic.exclusive import exclusive
from instances.arithmetic.numerals import integer, positive, rational, short_text
from instances.errors import MAX_STEPS, InputError, field, quoted
from instances.reading.problems import ProblemLike, load_problem, read_order
from perseus_verify.driver.interface import Interrupted, Request, Run, Runnable
from perseus_verify.driver.loop import Driver
from perseus_verify.interrupts import patient_with_ctrl_c
from perseus_verify.methods import method_named


@exclusive()
def run(
    problem: ProblemLike,
    order: int,
    steps: int | None = None,
    *,
    method: Runnable | str | None = None,
    lipschitz: object = None,
    output: str | None = None,
    restart: str | None = None,
    restart_length: str | int = "proof",
    restarts: int | None = None,
    mu: object = None,
    progress: Callable[[int, int], None] | None = None,
) -> Run:
    """Run a method of order p for `steps` subproblems, or for a number of whole `restarts`.

    method          a name that `--method` takes, or an object with options, such as a `Method`
    lipschitz       L; by default the problem's own, or else a certified one
    output          "average", "last" or "best"
    restart         "uniform" or "local", for Algorithm 2; "uniform" for the anchored method
    restart_length  "proof", "printed" or a number of steps
    mu              the modulus for a restart; by default the problem's own, or a certified one
    progress        called after each step with the steps taken and the steps planned
    """
    method = method or "perseus"
    if isinstance(method, str):
        method = method_named(method)()
    if not isinstance(method, Runnable):
        raise InputError(f"method: expected a Method or a method's name, got {quoted(method)}")
    if (steps is None) == (restarts is None):
        raise InputError("give either steps or restarts")
    if restart is None and restarts is not None:
        raise InputError("restarts: needs restart to be uniform or local")
    if restart is None and (mu is not None or restart_length != "proof"):
        raise InputError("mu and restart_length need restart to be uniform or local")
    with field("steps" if restarts is None else "restarts"):
        count = integer(steps if restarts is None else restarts, 1, MAX_STEPS)
    problem = load_problem(problem)
    with field("order"):
        order = read_order(order)
    with field("lipschitz"):
        L = None if lipschitz is None else positive(lipschitz)
    driver = method.begin(Request(problem, order, L, output, restart, restart_length, mu, count))
    planned = count if restarts is None else count * (driver.restart_steps or 1)
    if planned > MAX_STEPS:
        raise InputError(
            f"restarts: that takes {short_text(rational(planned), 3)} steps, above the limit of "
            f"{MAX_STEPS:,}; a restart is the longer the larger L/μ is"
        )
    with patient_with_ctrl_c():
        try:
            _take(driver, planned, restarts and count, progress)
            return driver.result()
        except KeyboardInterrupt:
            raise Interrupted(driver.result(interrupted=True)) from None


def _take(
    driver: Driver, planned: int, restarts: int | None, progress: Callable[[int, int], None] | None
) -> None:
    for taken, _ in enumerate(driver, 1):
        if progress:
            progress(taken, max(taken, planned))
        if driver.restarts == restarts or taken == (MAX_STEPS if restarts else planned):
            return
