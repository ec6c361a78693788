"""Korpelevich's extragradient method (1976), with projections and the step 1/(2L).

Run it with: pytest examples/extragradient.py
"""

from collections.abc import Iterator

from perseus_verify import Case, assert_sound


def extragradient(case: Case) -> Iterator[dict[str, object]]:
    x, step = case.x0, 0.5 / case.lipschitz
    while True:
        half = case.project(x - step * case.operator(x))
        x = case.project(x - step * case.operator(half))
        yield {"x": x, "half": half}


RULES = {
    "look ahead": "half[k] == project(x[k-1] - F(x[k-1])/(2*L))",
    "update": "x[k] == project(x[k-1] - F(half[k])/(2*L))",
}
CLAIMS = {
    "descent": "dot(F(half[k]), half[k] - u)/L + 3/4*norm(half[k] - x[k-1])^2"
    " <= norm(x[k-1] - u)^2 - norm(x[k] - u)^2",
    "rate": "gap(average(half, 1, k)) <= L*D^2/k",
}


def test_extragradient() -> None:
    print(assert_sound(extragradient, arithmetic="float64", rules=RULES, claims=CLAIMS))
