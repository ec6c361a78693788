"""Does `search` beat blind drawing? python -m benchmarks.search [RUNS [SEEDS]]

Both get the same number of runs of order 2, on distinct cases. The table has each claim's best
tightness, as the mean over the seeds.
"""

import sys
import time
from collections.abc import Callable
from fractions import Fraction
from statistics import mean

from perseus_verify.harness.campaigns import LEG, climbs
from perseus_verify.harness.climbing import advance
from perseus_verify.harness.drawn_runs import PaperClaim, hunt_claim

CLAIMS = ("descent", "step-sum", "lambda-sum", "gap-rate", "residue-rate", "local-rate")
ORDER = 2


def blind(claim: str, runs: int, seed: int) -> Fraction:
    best = hunt_claim(claim, ORDER, runs, seed).best
    return best[0] if best else Fraction(0)


def climbing(claim: str, runs: int, seed: int) -> Fraction:
    """The legs that `search` hands to its workers, one after another."""
    tops = []
    for climb in climbs([PaperClaim(claim, ORDER, "paper")], runs, seed):
        while climb.done < climb.length:
            climb = advance(climb, min(LEG, climb.length - climb.done)).climb
        tops.append(Fraction(climb.top[0]) if climb.top else Fraction(0))
    return max(tops)


def main(runs: int = 200, seeds: int = 3) -> None:
    seconds: dict[object, float] = {blind: 0.0, climbing: 0.0}

    def measure(way: Callable[[str, int, int], Fraction], claim: str) -> list[float]:
        began = time.process_time()
        found = [float(way(claim, runs, seed)) for seed in range(seeds)]
        seconds[way] += time.process_time() - began
        return found

    print(f"{runs} runs, {seeds} seeds\n{'claim':14}{'blind':>8}{'search':>8}  seeds won")
    for claim in CLAIMS:
        drawn, climbed = measure(blind, claim), measure(climbing, claim)
        won = sum(a < b for a, b in zip(drawn, climbed, strict=True))
        print(f"{claim:14}{mean(drawn):8.3f}{mean(climbed):8.3f}  {won} of {seeds}", flush=True)
    print(f"{'CPU seconds':14}{seconds[blind]:8.0f}{seconds[climbing]:8.0f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
