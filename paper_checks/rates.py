"""Measured rates. Slopes are fitted in ball arithmetic to certified values."""

from flint import arb, fmpq

from instances.arithmetic.numerals import decimal_text, rational, rough_log10
from instances.arithmetic.reals import ball, distance_to, precision
from instances.constructions.rotation import rotation
from lemmas.certify.perseus.replay import replay, restart_point
from lemmas.certify.perseus.theory import factors
from lemmas.certify.variant import held_to
from lemmas.claims.perseus import CLAIMS
from paper_checks.campaigns import record
from perseus_verify import Method, check, run

HORIZONS = (64, 144, 256)
# For each order and horizon, the multiple between 1 and 14 that a scan found to be the hardest.
GAP_MULTIPLES = {1: (4.3, 3, 2.3), 2: (7.45, 4.35, 11.55), 3: (6.1, 11.75, 8.85)}
RESIDUE_MULTIPLES = {1: (6, 6, 6), 2: (9.5, 9.5, 9.5), 3: (7, 7, 7)}


def fitted_slope(xs, ys):
    x_mean, y_mean = sum(xs) / len(xs), sum(ys) / len(ys)
    spread = sum((x - x_mean) * (x - x_mean) for x in xs)
    return sum((x - x_mean) * (y - y_mean) for x, y in zip(xs, ys, strict=True)) / spread


def is_near(slope, expected):
    return abs(slope - rational(expected)) < fmpq(1, 10)


def check_rotation_rate(evidence, multiples, exponent_of, measure):
    """Fit the exponent on the rotation family, whose ω is a multiple of T^(−p/2)."""
    series, slopes = [], []
    for order, row in multiples.items():
        sides = []
        for T, multiple in zip(HORIZONS, row, strict=True):
            method = Method(step_size="shortest", digits=20)
            made = run(rotation(order, T, rational(multiple)), order, T, method=method, lipschitz=1)
            record(evidence, order, [check(made).claims[evidence.claim]])
            with precision(made.trace.precisions()[0][0]):
                known = factors(held_to(made.trace.variant))
                *_, last = replay(made.trace, False, known, monotone=True)
                sides += last.sides(CLAIMS[evidence.claim])
        with precision(128):
            values = [ball(side.from_below).union(ball(side.small)) for side in sides]
            slope = fitted_slope([arb(T).log() for T in HORIZONS], [x.log() for x in values])
            assert is_near(slope, exponent_of(order)), f"p = {order}: the slope is {slope}"
        slopes.append([order, decimal_text(slope, 3), f"{float(exponent_of(order)):g}"])
        shared = {"x": [rough_log10(arb(T)) for T in HORIZONS], "color": order - 1}
        bounds = [rough_log10(side.large) for side in sides]
        series.append({"label": f"p = {order}", "y": list(map(rough_log10, values)), **shared})
        series.append({"label": f"bound, p = {order}", "y": bounds, "dashed": True, **shared})
    evidence.table(
        f"The {measure} on the rotation family, fitted over T = {HORIZONS[0]} to {HORIZONS[-1]}",
        ["p", "slope", "the theorem's exponent"],
        slopes,
    )
    title = f"The {measure} after T steps on the rotation family"
    labels = {"title": title, "x_label": "T", "y_label": measure}
    evidence.plot(labels | {"x_scale": "log", "y_scale": "log", "series": series})


def restart_distances(trace, solution):
    """‖x − x*‖ at the start and after each restart."""
    n, steps = trace.restart.length, trace.steps
    points = [restart_point(trace, steps[k : k + n]) for k in range(0, len(steps), n)]
    return [ball(distance_to(x, solution, 1)) for x in (trace.problem.start, *points)]


def distance_plot(title, distances_by_label):
    series = [
        {"label": label, "x": list(range(len(values))), "y": list(map(rough_log10, values))}
        for label, values in distances_by_label.items()
    ]
    labels = {"title": title, "x_label": "restart", "y_label": "‖x − x*‖"}
    return labels | {"x_scale": "linear", "y_scale": "log", "series": series}
