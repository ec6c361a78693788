"""Certified runs of Algorithms 1 and 2, around `step` in `algorithm/perseus.py`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from flint import fmpq

from instances.arithmetic.numerals import decimal_text, integer, positive, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    at_most,
    is_finite,
    lightened,
    midpoints,
    power,
    precision,
)
from instances.bounds.lipschitz import default_lipschitz
from instances.bounds.monotonicity import certified_modulus
from instances.bounds.scales import natural_lipschitz
from instances.errors import MAX_STEPS, InputError, field, quoted
from instances.problem import Problem
from instances.progress import phase
from instances.reading.tables import choice
from instances.sets import UnboundedSet
from lemmas.certify.contract import UPDATES
from lemmas.certify.perseus.outputs import outputs
from lemmas.certify.perseus.replay import restart_point
from lemmas.certify.perseus.theory import standard_note
from lemmas.certify.restart import Restart, printed_length, proof_length
from lemmas.certify.solution import is_solution
from lemmas.certify.trace import OUTPUTS, NearSolution, Output, Step, Trace
from lemmas.certify.variant import VariantLike, held_to, load_variant
from perseus_verify.algorithm.arguments import Array
from perseus_verify.driver.certified import STEP_SIZES, CertifiedParts, Choosers
from perseus_verify.driver.interface import Request, Runnable
from perseus_verify.driver.loop import Driver
from perseus_verify.driver.near_solution import near_solution
from perseus_verify.driver.snapping import snapped
from perseus_verify.subproblem.arrays import working_digits
from perseus_verify.subproblem.solvers import SOLVERS, Subproblem


@dataclass(frozen=True, kw_only=True)
class Method(Runnable):
    """A variant of Perseus. The defaults are the paper's Algorithm 1 with exact subproblems.

    variant     "paper", "tuned", "adaptive", a TOML file, or a dict with some of
                `regularization`, `inexactness` and `window`
    solver      "exact", "inexact", "mirror-prox", "adversarial", or a function (subproblem) → x
    step_size   "longest", "middle", "shortest", or a function (subproblem, x) → λ
    step        a function (subproblem) → (x, λ), in place of the two above
    digits      the starting precision, which rises as the steps shorten
    max_digits  its cap; by default 5,000, or `digits` if that is more
    update      "dual", the paper's, or "extragradient", which moves v to P(v − λF(x))
    """

    name: ClassVar[str] = "perseus"

    variant: VariantLike = "paper"
    solver: str | Callable[[Subproblem], Iterable[Any]] = "exact"
    step_size: str | Callable[[Subproblem, Array], Any] = "longest"
    step: Callable[[Subproblem], tuple[Iterable[Any], Any]] | None = None
    digits: int = 50
    max_digits: int | None = None
    update: str = "dual"

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, choices in (("solver", SOLVERS), ("step_size", STEP_SIZES)):
            if not callable(value := getattr(self, name)):
                with field(name):
                    object.__setattr__(self, name, choice(value, choices))
        with field("update"):
            object.__setattr__(self, "update", choice(self.update, UPDATES))
        if not (self.step is None or callable(self.step)):
            raise InputError(f"step: expected a function, got {quoted(self.step)}")

    @property
    def is_adaptive(self) -> bool:
        return str(self.variant).lower() == "adaptive"

    def begin(self, request: Request) -> Driver:
        return _epochs(request, self)

    def blank(self, request: Request) -> Trace:
        """The trace before its first step, without restarts. An adaptive L is the first guess."""
        problem, order = request.problem, request.order
        if not problem.X.bounded:
            raise UnboundedSet(
                "set: it is unbounded, and Step 3 of Algorithm 1 takes a maximum over all of it. "
                "Give it bounds to `run` on it. `solve` takes it as it is, and `check` takes a "
                "trace on it that states a `contract`"
            )
        with field("variant"):
            variant = load_variant(self.variant, order)
        with field("output"):
            kind = None if request.output is None else Output(choice(request.output, OUTPUTS))
        if self.is_adaptive and request.restart is not None:
            raise InputError("restart: the adaptive variant chooses its own restarts")
        default = natural_lipschitz if self.is_adaptive else default_lipschitz
        L = request.lipschitz or default(problem, order)
        return Trace(problem, variant, L, (), output=kind, update=self.update)

    snapped = staticmethod(snapped)

    @staticmethod
    def settings(trace: Trace) -> tuple[dict[str, object], list[str]]:
        lines = [f"update: {trace.update}"] * (trace.update != "dual")
        if trace.contract:
            lines.append(f"contract: {trace.contract}; {standard_note(trace)}")
        elif not trace.is_paper:
            lines.append(f"variant: {trace.variant}; {standard_note(trace)}")
        keys: dict[str, object] = {
            "variant": trace.variant.describe(),
            "update": trace.update,
            "contract": trace.contract and trace.contract.describe(),
            "restart": trace.restart and trace.restart.describe(),
        }
        return keys, lines


class CertifiedSteps(Driver):
    """A run whose steps are those of Algorithm 1."""

    def __init__(self, blank: Trace, method: Method) -> None:
        super().__init__(blank, method)
        self.method, variant = method, blank.variant
        choices = Choosers(method.solver, method.step_size, method.step, method.is_adaptive)
        self.parts = CertifiedParts(blank, choices)
        if method.is_adaptive:
            self.solver_retries = 0  # The search for L has already tried again.
        if variant.order > 1 and variant.window[0] == variant.window[1]:
            self.advice = "a window of one point may hold no rational λ, so widen it"
        elif variant.inexactness == 0:
            self.advice = "an inexactness of 0 may leave no rational x, so make it positive"

    @property
    def L(self) -> fmpq:
        return self.parts.L

    @property
    def solves(self) -> int:
        return len(self.steps) + self.parts.discarded


class Epochs(CertifiedSteps):
    """Algorithm 2, or Algorithm 1 if there are no restarts."""

    def __init__(self, blank: Trace, method: Method) -> None:
        self.restart_steps = blank.restart.length if blank.restart else None
        if blank.restart and (self.restart_steps or 0) > MAX_STEPS**3:
            # No run lasts that long, and no file may state such a length.
            blank = replace(blank, restart=replace(blank.restart, length=None))
        super().__init__(blank, method)
        self._near: NearSolution | None = None
        self._is_due = False
        with working_digits(self.digits):
            self._start_at(self.problem.start, "the start")

    def attempt(self, risen: bool) -> Step | None:
        parts, number = self.parts, len(self.steps) + 1
        if self._is_due:
            self._start_at(restart_point(self.blank, parts.epoch), "a restart")
            if self.solved:
                return None
        step = parts.attempt(number, self.digits, risen)
        step = replace(step, restart=number > 1 and not parts.epoch)
        parts.keep(step)
        residue = self.problem.X.residue(parts.F_x, step.x) if parts.move else ZERO
        if at_most(residue, ZERO):  # Step 1
            self.solved = f"step {number} is on a solution"
        elif restart := self.blank.restart:
            halved = restart.kind == "residue" and bool(2 * residue <= self._start_residue)
            self._is_due = halved or len(parts.epoch) == restart.length
            self.restarts += self._is_due
        return step

    def _start_at(self, x0: Point, name: str) -> None:
        self.parts.begin(self.problem, x0)
        self._is_due = False
        self._start_residue: Real = ONE  # any positive number, where F has no value at x0
        if all(map(is_finite, F_x0 := self.problem.F.value(lightened(x0)))):
            self._start_residue = self.problem.X.residue(F_x0, x0)
        if not self._start_residue > 0 and is_solution(self.problem, x0):
            self.solved = f"{name} is on a solution" if self.steps else f"{name} is a solution"

    @phase("looking for a solution at the last centre")
    def at_the_cap(self) -> None:
        beside = self.center_point()
        with working_digits(2 * self.digits):
            v = self.problem.X.project(self.parts.dual_point())
            self._near = near_solution(self.problem, v, beside, self.method.digits)
        if self._near:
            bound = decimal_text(self._near.residue, 3, "up")
            self.solved = f"v_{len(self.steps) + 1} is a solution to within a residue of {bound}"

    def center_point(self) -> Point:
        """A rational point of X beside the next v, to the precision that the run has reached."""
        with working_digits(self.digits):
            return self.problem.X.nearby(midpoints(self.parts.dual_point()))

    def output(self) -> tuple[Trace, Point]:
        trace = self.trace()
        if self._near:
            return replace(trace, output=None, solution=self._near), self._near.x
        x = outputs(trace)[0][0]
        return replace(trace, output=Output(trace.output_kind, x)), x


def start(problem: Problem, order: int, method: Method, lipschitz: fmpq | None = None) -> Epochs:
    """A run that has taken no step yet, for a caller that decides when to stop."""
    return _epochs(Request(problem, order, lipschitz), method)


def _epochs(request: Request, method: Method) -> Epochs:
    blank = method.blank(request)
    if request.restart is not None:
        blank = replace(blank, restart=_restart(blank, request))
    elif method.is_adaptive:
        blank = replace(blank, restart=Restart("residue"))
    return Epochs(blank, method)


def _restart(blank: Trace, request: Request) -> Restart:
    length = request.restart_length
    with field("restart"):
        restart = Restart(choice(request.restart, ("uniform", "local")))
    mu = modulus(request, restart.growth_order(blank.order))
    with field("restart_length"):
        word = choice(length, ("proof", "printed")) if _is_word(length) else None
        if restart.kind == "local":
            if not word and integer(length, 1, MAX_STEPS) != 1:
                raise InputError("a local restart comes after every step")
            return Restart("local", mu, 1)
        if not word:
            return Restart("uniform", mu, integer(length, 1, MAX_STEPS))
    if mu is None:
        raise InputError("mu: T_inner needs μ, and none is known or could be proved; give it")
    if word == "printed":
        steps = printed_length(blank.problem.X, blank.order, blank.lipschitz / mu)
    else:
        steps = proof_length(held_to(blank.variant), blank.order, blank.lipschitz / mu)
    return Restart("uniform", mu, steps)


def _is_word(length: object) -> bool:
    return isinstance(length, str) and length.strip().isalpha()


def modulus(request: Request, order: int) -> fmpq | None:
    """A μ for growth like ‖·‖^(order+1). On a bounded set a lower order implies a higher one."""
    if request.mu is not None:
        with field("mu"):
            return positive(request.mu)
    problem = request.problem
    mu, mu_order = problem.known.mu, problem.known.mu_order or order
    if not mu or mu_order > order:
        mu, mu_order = certified_modulus(problem), 1
    if not mu or mu_order == order:
        return mu or None
    with precision(64):
        D_squared = problem.X.diameter_squared()[1] or fmpq(1)
        return rounded(mu / power(D_squared, fmpq(order - mu_order, 2)), 6, "down")
