"""Hard instances with a planted fault."""

from dataclasses import dataclass

from instances.arithmetic.reals import ONE
from instances.constructions.hard import HardInstance


@dataclass(frozen=True)
class Altered(HardInstance):
    """The instance with `template` in place of f, where {f} stands for f."""

    template: str

    @property
    def formula(self):
        return self.template.format(f=super().formula)


def altered(template, order=2, horizon=1, rescaled=False):
    return Altered(order, horizon, ONE, 4 * horizon + 1, template, rescaled=rescaled)
