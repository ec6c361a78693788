"""Lemmas from the literature. Each true constant that is attained has a twin that is 5% better."""

import pytest

from perseus_verify import assert_sound, check
from tests.perseus_verify.attack import methods

FREE, BOX = {"sets": ["free"]}, {"sets": ["box"]}
FEJER = "norm(v[k] - star)^2 <= norm(v[k-1] - star)^2 - {}*norm(x[k] - v[k-1])^2"
SQUARES = "sum(norm(x[j] - v[j-1])^2 for j in range(1, k + 1)) <= {}*R^2"
REMAINDER = "norm(F(x[k]) - taylor(v[k-1], x[k])) <= {}*L/p!*norm(x[k] - v[k-1])^p"
RESIDUAL = "norm(x[{0}] - project(x[{0}] - F(x[{0}])/(2*L)))"

# A method, its options, a claim, a true constant and a false one.
CONSTANTS = {
    "Lee and Kim": (methods.fast_extragradient, FREE, "norm(F(x[k])) <= {}*L*R/k", 2, 1.9),
    "Korpelevich": (
        methods.extragradient,
        BOX,
        "norm(x[k] - star)^2 + {}*norm(half[k] - x[k-1])^2 <= norm(x[k-1] - star)^2",
        "3/4",
        0.7875,
    ),
    "contraction": (
        methods.descent_ascent,
        {"assume": "strongly-monotone"},
        "norm(x[k] - star)^2 <= (1 - {}*mu^2/L^2)*norm(x[k-1] - star)^2",
        1,
        1.05,
    ),
    "growth": (methods.descent_ascent, FREE, "norm(x[k] - star) <= {}*R*2^(k/2)", 1, 0.95),
    "Newton min-max": (methods.newton_extragradient(10), FREE, FEJER, 0.9, 1.5),
    "Newton, sharp": (methods.newton_extragradient(1), FREE, FEJER, "3/4", 0.7875),
    "Newton, summed": (methods.newton_extragradient(1), FREE, SQUARES, "4/3", "0.95*4/3"),
    "remainder, p = 2": (methods.newton_extragradient(1), FREE, REMAINDER, 1, 0.95),
    "third order": (methods.third_order_extragradient, FREE, FEJER, "3/4", 0.7875),
    "remainder, p = 3": (methods.third_order_extragradient, FREE, REMAINDER, 1, 0.95),
}
NEVER_RISES = "norm(F(x[k])) <= norm(F(x[k-1]))"
TRUE = {
    **{name: (m, options, text.format(c)) for name, (m, options, text, c, _) in CONSTANTS.items()},
    "last iterate": (methods.extragradient, FREE, NEVER_RISES),
    "Minty": (
        methods.extragradient,
        {"assume": "minty"},
        "sum(norm(half[j] - x[j-1])^2 for j in range(1, k + 1)) <= 4/3*R^2",
    ),
}
FALSE = {
    **{name: (m, options, text.format(c)) for name, (m, options, text, _, c) in CONSTANTS.items()},
    "residual": (methods.extragradient, BOX, f"{RESIDUAL.format('k')} <= {RESIDUAL.format('k-1')}"),
    "distance": (methods.descent_ascent, FREE, "norm(x[k] - star) <= norm(x[k-1] - star)"),
    "Minty": (methods.extragradient, FREE | {"assume": "minty"}, NEVER_RISES),
    "units": (methods.fast_extragradient, FREE, "norm(F(x[k])) <= 20*R/k"),
    "late": (methods.extragradient, FREE, "norm(F(x[k])) <= 8*L*R/k"),
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Judging ends early")  # where its root finder fails
@pytest.mark.parametrize("name", TRUE)
def test_a_true_lemma_passes(name):
    method, options, claim = TRUE[name]
    covered = assert_sound(method, arithmetic="float64", claims={"c": claim}, examples=1, **options)
    assert covered["c"] > covered.runs / 2
    assert covered.tightness["c"] <= 1


@pytest.mark.slow
@pytest.mark.parametrize("name", FALSE)
def test_a_false_lemma_is_refuted_with_the_default_options(name, tmp_path):
    method, options, claim = FALSE[name]
    with pytest.raises(AssertionError, match=r"The claim 'c' is violated at step \d"):
        assert_sound(method, arithmetic="float64", claims={"c": claim}, save_to=tmp_path, **options)
    [saved] = tmp_path.iterdir()
    assert check(saved).claims["c"].verdict == "violated"
