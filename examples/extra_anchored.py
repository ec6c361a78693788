"""Yoon and Ryu's extra anchored gradient method with a varying step (arXiv:2102.07922).

It is a Halpern iteration on the whole space: each step is pulled back towards x0.

Run it with: pytest examples/extra_anchored.py
"""

from collections.abc import Iterator

from perseus_verify import Case, assert_sound


def extra_anchored(case: Case) -> Iterator[dict[str, object]]:
    x, a = case.x0, 0.618  # the step is a/L
    for k in range(1, case.steps + 1):
        pull = x + (case.x0 - x) / (k + 1)
        half = pull - a / float(case.lipschitz) * case.operator(x)
        x = pull - a / float(case.lipschitz) * case.operator(half)
        yield {"x": x, "half": half, "a": a}
        a *= 1 - a**2 / (k * (k + 2) * (1 - a**2))


LET = {
    "pull": "x[k-1] + (x0 - x[k-1])/(k + 1)",
    "V": "a[k+1]/L*(k + 1)*(k + 2)/2*norm(F(x[k]))^2 + (k + 1)*dot(F(x[k]), x[k] - x0)",
}
RULES = {
    "first step": "a[1] == 0.618",
    "next step": "a[k+1] == a[k]*(1 - a[k]^2/(k*(k + 2)*(1 - a[k]^2)))",
    "look ahead": "half[k] == pull - a[k]/L*F(x[k-1])",
    "update": "x[k] == pull - a[k]/L*F(half[k])",
}
CLAIMS = {
    "potential": "V[k] <= V[k-1]",
    "rate": "norm(F(x[k]))^2 <= 27*L^2*R^2/((k + 1)*(k + 2))",
}


def test_extra_anchored() -> None:
    print(assert_sound(extra_anchored, arithmetic="float64", let=LET, rules=RULES, claims=CLAIMS))
