"""Lee and Kim's fast extragradient method (arXiv:2106.02326), for monotone F on the whole space.

Run it with: pytest examples/fast_extragradient.py
"""

from collections.abc import Iterator

from perseus_verify import Case, assert_sound


def fast_extragradient(case: Case) -> Iterator[dict[str, object]]:
    z, step = case.x0, 1 / float(case.lipschitz)
    for k in range(case.steps):
        pull = z + (case.x0 - z) / (k + 1)
        half = pull - k / (k + 1) * step * case.operator(z)
        z = pull - step * case.operator(half)
        yield {"x": z, "half": half}


LET = {"pull": "x[k-1] + (x0 - x[k-1])/k"}
RULES = {
    "look ahead": "half[k] == pull - (k - 1)/k*F(x[k-1])/L",
    "update": "x[k] == pull - F(half[k])/L",
}
CLAIMS = {"rate": "norm(F(x[k])) <= 2*L*R/k"}


def test_fast_extragradient() -> None:
    print(
        assert_sound(fast_extragradient, arithmetic="float64", let=LET, rules=RULES, claims=CLAIMS)
    )
