"""`run`: from a user's arguments to a run of Algorithm 1 or 2."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from flint import fmpq

from instances.arithmetic.exclusive import exclusive
from instances.arithmetic.numerals import integer, positive, rounded
from instances.arithmetic.reals import power, precision
from instances.bounds.lipschitz import default_lipschitz
from instances.bounds.monotonicity import certified_modulus
from instances.bounds.scales import natural_lipschitz
from instances.errors import MAX_STEPS, InputError, field, quoted
from instances.problem import Problem
from instances.reading.problems import ProblemLike, load_problem, read_order
from instances.reading.tables import choice
from instances.sets import UnboundedSet
from lemmas.certify.anchored.trace import require_suitable
from lemmas.certify.restart import Restart, printed_length, proof_length
from lemmas.certify.trace import OUTPUTS, Output, Trace
from lemmas.certify.variant import held_to, load_variant
from perseus_verify.method.anchored_driver import Anchored, AnchoredDriver
from perseus_verify.method.driver import Driver
from perseus_verify.method.parts import Interrupted, Method, Run


@exclusive()
def run(
    problem: ProblemLike,
    order: int,
    steps: int | None = None,
    *,
    method: Method | None = None,
    lipschitz: object = None,
    output: str | None = None,
    restart: str | None = None,
    restart_length: str | int = "proof",
    restarts: int | None = None,
    mu: object = None,
    progress: Callable[[int, int], None] | None = None,
) -> Run:
    """Run Perseus of order p for `steps` subproblems, or for a number of whole `restarts`.

    method          a `Method` for a variant, or an `Anchored` for the anchored method
    lipschitz       L; by default the problem's own, or else a certified one
    output          "average", "last" or "best"
    restart         "uniform" or "local", for Algorithm 2
    restart_length  "proof", "printed" or a number of steps
    mu              the modulus for a restart; by default the problem's own, or a certified one
    progress        called after each step with the steps taken and the steps planned
    """
    method = method or Method()
    blank = blank_trace(problem, order, method, lipschitz, output, restart, restart_length, mu)
    driver = driver_for(blank, method)
    settings = driver.blank.restart
    if (steps is None) == (restarts is None):
        raise InputError("give either steps or restarts")
    if restarts is not None and not (settings and settings.length):
        raise InputError("restarts: needs restart to be uniform or local")
    with field("steps" if restarts is None else "restarts"):
        total = integer(steps if restarts is None else restarts, 1, MAX_STEPS)
        if restarts is not None and settings and settings.length:
            total *= settings.length
        if total > MAX_STEPS:
            raise InputError(f"that is {total:,} steps, above the limit of {MAX_STEPS:,}")
    try:
        for taken, _ in enumerate(islice(driver, total), 1):
            if progress:
                progress(taken, total)
        return driver.result()
    except KeyboardInterrupt:
        raise Interrupted(driver.result(interrupted=True)) from None


def driver_for(blank: Trace, method: Method) -> Driver | AnchoredDriver:
    return AnchoredDriver(blank, method) if isinstance(method, Anchored) else Driver(blank, method)


def start(problem: ProblemLike, order: int, method: Method, lipschitz: object = None) -> Driver:
    """A driver of Algorithm 1 that has taken no step yet."""
    return Driver(blank_trace(problem, order, method, lipschitz), method)


def blank_trace(
    problem: ProblemLike,
    order: int,
    method: Method,
    lipschitz: object = None,
    output: str | None = None,
    restart: str | None = None,
    restart_length: str | int = "proof",
    mu: object = None,
) -> Trace:
    """The trace of a run before its first step."""
    problem = load_problem(problem)
    if not isinstance(method, Method):
        raise InputError(f"method: expected a Method, got {quoted(method)}")
    with field("order"):
        order = read_order(order)
    if isinstance(method, Anchored):
        require_suitable(problem, order)
    if not problem.X.bounded:
        raise UnboundedSet(
            "set: it is unbounded, and Step 3 of Algorithm 1 takes a maximum over all of it. Give "
            "it bounds to `run` on it. `solve` takes it as it is, and `check` takes a trace on it "
            "that states a `contract`"
        )
    with field("variant"):
        variant = load_variant(method.variant, order)
    adaptive = method.is_adaptive
    with field("output"):
        kind = None if output is None else Output(choice(output, OUTPUTS))
    if restart is None and (mu is not None or restart_length != "proof"):
        raise InputError("mu and restart_length need restart to be uniform or local")
    if adaptive and restart is not None:
        raise InputError("restart: the adaptive variant chooses its own restarts")
    if lipschitz is None:
        L = (natural_lipschitz if adaptive else default_lipschitz)(problem, order)
    else:
        with field("lipschitz"):
            L = positive(lipschitz)
    own_restarts = Restart("residue") if adaptive else None
    blank = Trace(problem, variant, L, (), own_restarts, kind, update=method.update)
    if restart is not None:
        blank = replace(blank, restart=_restart(blank, restart, restart_length, mu))
    return blank


def _restart(blank: Trace, kind: str, length: str | int, mu: object) -> Restart:
    with field("restart"):
        restart = Restart(choice(kind, ("uniform", "local")))
    with field("mu"):
        growth = restart.growth_order(blank.order)
        modulus = _default_modulus(blank.problem, growth) if mu is None else positive(mu)
    with field("restart_length"):
        word = choice(length, ("proof", "printed")) if str(length).strip().isalpha() else None
        if restart.kind == "local":
            if not word and integer(length, 1, MAX_STEPS) != 1:
                raise InputError("a local restart comes after every step")
            return Restart("local", modulus, 1)
        if not word:
            return Restart("uniform", modulus, integer(length, 1, MAX_STEPS))
    if modulus is None:
        raise InputError("mu: T_inner needs μ, and none is known or could be proved; give it")
    kappa = blank.lipschitz / modulus
    if word == "printed":
        return Restart("uniform", modulus, printed_length(blank.problem.X, blank.order, kappa))
    return Restart("uniform", modulus, proof_length(held_to(blank.variant), blank.order, kappa))


def _default_modulus(problem: Problem, order: int) -> fmpq | None:
    """A μ for growth like ‖·‖^(order+1). On a bounded set a lower order implies a higher one."""
    known = problem.known
    mu, mu_order = known.mu, known.mu_order or order
    if not mu or mu_order > order:
        mu, mu_order = certified_modulus(problem), 1
    if not mu or mu_order == order:
        return mu or None
    with precision(64):
        D_squared = problem.X.diameter_squared()[1] or fmpq(1)
        return rounded(mu / power(D_squared, fmpq(order - mu_order, 2)), 6, "down")
