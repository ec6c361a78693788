"""Newton's method on the normal map, for the variational inequality of any operator G on X.

If N(z) = G(x)/σ + z − x vanishes, where x is the projection of z, then x is a solution. So G is
evaluated on X alone. A subclass says what vectors are, and solves Newton's linear system.
"""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

Numbers = Any  # a vector of any kind that can be added and scaled
_PROXIMAL_ROUNDS = 200


class SolverFailure(ArithmeticError):
    """A solver gave up on a subproblem."""


class Trial(NamedTuple):
    z: Numbers
    x: Numbers
    G: Numbers  # at x
    N: Numbers
    error: Any  # ‖N‖


class NormalMap(ABC):
    """A root has an error of at most `epsilon`, or of `noise` if Newton's steps gain no more.

    Both are relative to `size` + ‖z‖. One attempt takes at most `limit` steps.
    """

    def __init__(self, sigma: Any, size: Any, epsilon: Any, noise: Any, limit: int) -> None:
        self.sigma, self.size = sigma, size
        self.epsilon, self.noise, self.limit = epsilon, noise, limit
        self._pull(0, None)

    @abstractmethod
    def project(self, z: Numbers) -> Numbers: ...

    @abstractmethod
    def operator(self, x: Numbers) -> Numbers: ...

    @abstractmethod
    def length(self, z: Numbers) -> Any: ...

    @abstractmethod
    def direction(self, now: Trial) -> Numbers | None:
        """The d with ∇N(z)·d = N(z), or None if ∇N(z) is singular."""

    def scalar(self, value: Any) -> Any:
        """A length or a slope, as a number that can multiply a vector."""
        return value

    def _pull(self, tau: Any, anchor: Numbers | None) -> None:
        """From now on, add τ(x − anchor) to G, and τ to σ."""
        self.tau, self._anchor, self.step = tau, anchor, self.scalar(1 / (self.sigma + tau))

    def at(self, z: Numbers) -> Trial:
        G = self.operator(x := self.project(z))
        pulled = G + (x - self._anchor) * self.scalar(self.tau) if self.tau else G
        N = pulled * self.step + z - x
        return Trial(z, x, G, N, self.length(N))

    def search(self, now: Trial, to_beat: Any) -> Trial | None:
        """Newton's step, shortened until the error is below `to_beat`."""
        if (direction := self.direction(now)) is not None:
            for _ in range(8):
                if (trial := self.at(now.z - direction)).error < to_beat * 0.999:
                    return trial
                direction = direction / 3
        return None

    def newton(self, z: Numbers, patience: int) -> Generator[Numbers, None, Trial | None]:
        """Yield each z, and return the root, or None once `patience` steps have gained little."""
        now = previous = self.at(z)
        for _ in range(self.limit):
            yield now.z
            size = self.size + self.length(now.z)
            if now.error <= self.epsilon * size or self._is_near_enough(now):
                return now
            following = self.search(now, max(now.error, previous.error))
            if following is None or not following.error < now.error / 1.5:
                if now.error <= self.noise * size:
                    return now
                patience -= 1
            if following is None or patience == 0:
                break
            now, previous = following, now
        return None

    def _is_near_enough(self, now: Trial) -> bool:
        """A proximal step needs only a small error relative to its move."""
        if not self.tau:
            return False
        move = self.length(now.x - self._anchor)
        return bool(8 * (self.sigma + self.tau) * now.error <= self.tau * move)

    def iterates(self, x: Numbers, G: Numbers) -> Iterator[Numbers]:
        """Points z that end in a root, from a point x of X and G(x).

        Where Newton's method stalls, proximal steps with a falling τ bring it a better start.
        Those converge from anywhere if G is monotone.
        """
        if (yield from self.newton(x - G * self.step, patience=10)):
            return
        tau = self.sigma
        for attempt in range(_PROXIMAL_ROUNDS):
            self._pull(tau, x)
            if not (found := (yield from self.newton(x - G * self.step, patience=4))):
                tau *= 6
                continue
            x, G, tau = found.x, found.G, tau / 4
            self._pull(0, None)
            if attempt % 2 and (yield from self.newton(x - G * self.step, patience=2)):
                return
        raise SolverFailure(
            "neither Newton's method nor the proximal-point method converged on the subproblem; "
            "is F smooth and monotone, and L large enough?"
        )
