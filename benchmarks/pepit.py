"""`search` beside PEPit, and then at order 2, where PEPit cannot go: python -m benchmarks.pepit

PEPit solves a semidefinite program whose value is at least the worst case. `search` finds a
problem, so its value is at most the worst case. Each is the ratio of a claim's two sides.
"""

import argparse
import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from PEPit import PEP
from PEPit.functions import ConvexIndicatorFunction
from PEPit.operators import LipschitzStronglyMonotoneOperatorCheap
from PEPit.primitive_steps import proximal_step

from instances.drawing.strategies import read_blueprint
from lemmas.certify.recorded.formulas import Formulas
from perseus_verify import Case
from perseus_verify.attack.lemma import CLIMBING_DIMENSION
from perseus_verify.attack.options import read_lemmas
from perseus_verify.harness.campaigns import climbs
from perseus_verify.harness.climbing import advance
from perseus_verify.harness.loading import load_function

_EXAMPLES = Path(__file__).parent.parent / "examples"
_SOLVER_ERROR = 1e-5  # of PEPit's value, relative

# Each method is written once, for NumPy's vectors and for PEPit's. G is F/L, and P projects.
Map = Callable[[Any], Any]
Iteration = Callable[[Map, Map, Any], Iterator[Any]]


def descent_ascent(G: Map, P: Map, x: Any) -> Iterator[Any]:
    while True:
        yield (x := P(x - G(x) / 2))


def extragradient(G: Map, P: Map, x: Any) -> Iterator[Any]:
    while True:
        yield (x := P(x - G(P(x - G(x) / 2)) / 2))


def past_extragradient(G: Map, P: Map, x: Any) -> Iterator[Any]:
    g = G(x)
    while True:
        g = G(P(x - g / 3))
        yield (x := P(x - g / 3))


def extra_anchored(G: Map, P: Map, x0: Any) -> Iterator[Any]:
    x = x0
    for k in range(2, 10**9):
        pull = x + (x0 - x) / k
        yield (x := pull - G(pull - G(x) / 8) / 8)


def fast_extragradient(G: Map, P: Map, x0: Any) -> Iterator[Any]:
    x = x0
    for k in range(1, 10**9):
        pull = x + (x0 - x) / k
        yield (x := pull - G(pull - (k - 1) / k * G(x)))


class Pair(NamedTuple):
    iteration: Iteration
    measure: str
    kind: str = "free"


# The smaller side after K steps, for `search` and for PEPit. The larger side is R.
_MEASURES: dict[str, tuple[str, Callable[[Map, Any, Any, Any], Any]]] = {
    "‖F‖/L": ("norm(F(x[K]))/L", lambda G, x, before, star: G(x)),
    "distance": ("norm(x[K] - star)", lambda G, x, before, star: x - star),
    "last move": ("norm(x[K] - x[K-1])", lambda G, x, before, star: x - before),
}
PAIRS = (
    Pair(descent_ascent, "distance"),
    Pair(descent_ascent, "‖F‖/L"),
    Pair(extragradient, "‖F‖/L"),
    Pair(extragradient, "last move", "box"),
    Pair(past_extragradient, "‖F‖/L"),
    Pair(past_extragradient, "last move", "box"),
    Pair(extra_anchored, "‖F‖/L"),
    Pair(fast_extragradient, "‖F‖/L"),
)
# An example, and a claim whose constant is left at 1.
SECOND_ORDER = (
    ("newton_proximal", "box", "gap(average(x, lam, k)) <= L*D^3/k^(3/2)"),
    ("newton_proximal", "box", "sum(norm(x[j] - v[j-1])^2 for j in range(1, k + 1)) <= R^2"),
    ("adaptive_optimistic", "free", "sum(norm(x[j] - x[j-1])^2 for j in range(1, k + 1)) <= R^2"),
)


def by_pepit(pair: Pair, k: int) -> float:
    problem = PEP()
    F = problem.declare_function(LipschitzStronglyMonotoneOperatorCheap, mu=0, L=1)
    X = None if pair.kind == "free" else problem.declare_function(ConvexIndicatorFunction)

    def P(y: Any) -> Any:
        return y if X is None else proximal_step(y, X, 1)[0]

    star, x0 = (F if X is None else F + X).stationary_point(), P(problem.set_initial_point())
    problem.set_initial_condition((x0 - star) ** 2 <= 1)
    *_, before, x = x0, *islice(pair.iteration(F.gradient, P, x0), k)
    problem.set_performance_metric(_MEASURES[pair.measure][1](F.gradient, x, before, star) ** 2)
    return math.sqrt(problem.solve(verbose=0, solver="CLARABEL"))


def by_search(method: Any, claim: str, kind: str, steps: int, runs: int) -> float:
    """The climbs that the command hands to its workers, one after another."""
    blueprint, formulas = (
        read_blueprint(CLIMBING_DIMENSION, [kind], ""),
        Formulas({}, {}, {"": claim}),
    )
    [lemma] = read_lemmas(method, formulas, None, "monotone", True, blueprint, True, steps=steps)
    quarries = [lemma.climbing("", steering) for steering in ("ratio", "margin")]
    legs = (advance(climb, climb.length) for climb in climbs(quarries, runs, 0))
    return float(max(leg.tightness or 0 for leg in legs))


def _on_a_case(iteration: Iteration, case: Case) -> Iterator[dict[str, object]]:
    steps = iteration(lambda x: case.operator(x) / case.lipschitz, case.project, case.x0)
    return ({"x": x} for x in steps)


def compared(pair: Pair, k: int, runs: int) -> tuple[float, float, float, float]:
    """PEPit's value and seconds, and then those of `search`."""
    claim = _MEASURES[pair.measure][0].replace("K", str(k)) + " <= R"
    method = partial(_on_a_case, pair.iteration)
    return *_timed(by_pepit, pair, k), *_timed(by_search, method, claim, pair.kind, k, runs)


def _timed(work: Callable[..., float], *arguments: object) -> tuple[float, float]:
    began = time.process_time()
    return work(*arguments), time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1_000, help="as --examples of search")
    parser.add_argument("--steps", type=int, nargs="*", default=[1, 2, 3, 4, 5])
    options = parser.parse_args()
    print(f"{'method, measure and set':44} k   PEPit  CPU s  search  CPU s  share")
    for pair in PAIRS:
        for k in options.steps:
            bound, seconds, found, ours = compared(pair, k, options.runs)
            name, share = f"{pair.iteration.__name__}, {pair.measure}, {pair.kind}", found / bound
            mark = "  MISSED" * (share < 0.9) + "  EXCEEDED" * (share > 1 + _SOLVER_ERROR)
            figures = f"{bound:8.4f}{seconds:7.2f}{found:8.4f}{ours:7.1f}{share:7.1%}"
            print(f"{name:44}{k:2}{figures}{mark}", flush=True)
    for name, kind, claim in SECOND_ORDER:
        method = load_function(f"{_EXAMPLES / name}.py:{name}")
        found, seconds = _timed(by_search, method, claim, kind, 5, options.runs)
        print(f"{name}, {claim}: {found:.4f} in {seconds:.1f} s", flush=True)


if __name__ == "__main__":
    main()
