"""The cases of `assert_sound`: some for each claim, and some made to bring a mistake out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from instances.drawing.blueprints import WITHIN, Blueprint, Style
from instances.drawing.regions import MAY_BE_UNBOUNDED, least_dimension
from instances.problem import Problem
from perseus_verify.harness.cases import SUITED, USUAL_STEPS, Plan

_USUAL_DIMENSION = 4
_SHORT_RESTART = 3
_SCALES = ((0, -3), (0, -6), (-3, 0))  # powers of ten
_MOST_LOCAL_RESTARTS = 8  # each one multiplies the digits that the next needs


@dataclass(frozen=True)
class Reach:
    """How far the cases go. The blueprint has the sets, the greatest dimension and the scaling."""

    blueprint: Blueprint
    steps: int
    restarts: int
    examples: int
    assume: str
    problems: Sequence[Problem] = ()  # the user's own, in place of drawn ones

    def plans(self) -> Iterator[tuple[Plan, int]]:
        """Each with its number of cases. The cheap ones come first, so that most faults do too."""
        for plan, count in self._for_any_family():
            families = tuple(name for name in plan.families if name in WITHIN[self.assume])
            if families or not plan.restart:
                yield plan._replace(families=families or (self.assume,)), count

    def _for_any_family(self) -> Iterator[tuple[Plan, int]]:
        small = replace(
            self.blueprint, max_dimension=min(self.blueprint.max_dimension, _USUAL_DIMENSION)
        )
        usual = [plan._replace(blueprint=small) for plan in SUITED.values()]
        first, *others = [plan for plan in usual if not plan.restart]
        few = max(1, self.examples // 8)
        yield first, self.examples
        yield from ((plan, few) for plan in self._searching(small))
        yield from ((plan, few) for plan in rescaled(small))
        yield from ((plan, self.examples) for plan in others)
        yield from ((plan, few) for plan in self._far_reaching(small))
        for plan in usual if self.restarts else ():
            if plan.restart:
                yield plan, max(1, self.examples // (4 if plan.restart == "uniform" else 1))

    def _searching(self, small: Blueprint) -> Iterator[Plan]:
        """For a wrong output, a wrong restart, a wrong Jacobian, and a λ that goes wrong late."""
        yield _plan("uphill", small, 3)._replace(families=("minty",), outputs=("best",))
        if self.restarts:
            yield self._short_restarts(small)
            local = _plan("slow", small, min(self.restarts, _MOST_LOCAL_RESTARTS) + 1)
            yield local._replace(families=("strongly-monotone",), restart="local")
        yield from [_plan("spinning", small, self.steps), _plan("bent", small, self.steps)] * 2
        # A contract's descent is a sum, in which long early steps would hide the late ones.
        yield _plan("crawling", small, self.steps)
        if small.well_scaled:  # for what a method does once it has arrived
            kinds = tuple(kind for kind in small.kinds if kind in ("free", "box", "ball"))
            settling = _plan("settling", replace(small, kinds=kinds or small.kinds), self.steps)
            yield settling._replace(families=("strongly-monotone",))

    def _far_reaching(self, small: Blueprint) -> Iterator[Plan]:
        """On each kind of set a long run and a wide one, and then runs that are both."""
        for kind, unbounded in self._shapes():
            narrow = replace(small, kinds=(kind,), unbounded=(unbounded,))
            wide = replace(narrow, max_dimension=self.blueprint.max_dimension)
            yield _plan("slow", narrow, self.steps)
            yield _plan("rich", wide, USUAL_STEPS)
        yield _plan("slow", self.blueprint, self.steps)
        if self.restarts:
            yield self._short_restarts(self.blueprint)

    def _short_restarts(self, blueprint: Blueprint) -> Plan:
        """They are too short for their theorem, and show whether the later ones are legal."""
        return _plan("slow", blueprint, _SHORT_RESTART * (self.restarts + 1))._replace(
            families=("uniformly-monotone",), restart="uniform", restart_length=_SHORT_RESTART
        )

    def _shapes(self) -> Iterator[tuple[str, bool]]:
        for kind in self.blueprint.kinds:
            if least_dimension(kind) <= self.blueprint.max_dimension:
                for unbounded in self.blueprint.unbounded if kind in MAY_BE_UNBOUNDED else (False,):
                    yield kind, unbounded


def rescaled(blueprint: Blueprint) -> Iterator[Plan]:
    """For a constant with units in float code: a ridge, a tolerance, the width of a difference."""
    for length, slope in _SCALES if blueprint.well_scaled else ():
        yield _plan("rich", replace(blueprint, length=length, slope=slope), USUAL_STEPS)


def _plan(style: Style, blueprint: Blueprint, steps: int) -> Plan:
    return Plan(("monotone",), None, replace(blueprint, style=style, widest=True), steps)
