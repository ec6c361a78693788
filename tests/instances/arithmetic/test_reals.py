"""Each operation encloses its result at every point of its arguments."""

from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq

from instances.arithmetic import reals
from instances.arithmetic.reals import NAN, ONE, ZERO, at_most, is_finite, power, precision
from instances.errors import InputError
from tests.instances.arithmetic.drawn import encloses, ends, exact, flint, high, mp

EXPONENTS = [Fraction(n, d) for n in range(-5, 8) for d in (1, 2, 3, 7)]


def test_ends_and_conversions(draw):
    for _ in range(300):
        x, truth = draw.real()
        low, top = ends(x)
        assert exact(reals.lower(x)) <= low <= exact(reals.midpoint(x)) <= top
        assert top <= exact(reals.upper(x))
        assert ends(reals.exact_if_possible(x)) == (low, top)
        assert isinstance(reals.exact_if_possible(x), fmpq) == (low == top)
        assert reals.is_zero(x) == (low == top == 0)
        for same in (reals.ball(x), reals.tame(x), *reals.lightened([x]), *reals.balls([x])):
            assert encloses(same, truth)
        if size := max(-low, top):
            assert Fraction(1, 4) <= size / Fraction(2) ** reals.log2(x) <= 4


def test_a_comparison_is_certain_or_open(draw):
    seen = set()
    for _ in range(600):
        a, b = draw.real()[0], draw.real()[0]
        if draw.random() < 0.3:  # a near tie, finer than the precision
            b = flint(draw.choice(ends(a)) + draw.choice((-1, 0, 1)) * Fraction(1, 2**900))
        a, b = draw.sample([a, b], 2)
        (a_low, a_top), (b_low, b_top), outcome = ends(a), ends(b), at_most(a, b)
        seen.add(outcome)
        if outcome is None:
            assert isinstance(a, arb) or isinstance(b, arb)
        else:
            assert a_top <= b_low if outcome else a_low > b_top
    assert seen == {True, False, None}


def test_extremes_hulls_and_widening(draw):
    for _ in range(300):
        (a, s), (b, t) = draw.real(), draw.real()
        assert encloses(reals.maximum(a, b), max(s, t))
        assert encloses(reals.minimum(a, b), min(s, t))
        assert encloses(reals.minimum(a, a), s)
        assert all(encloses(reals.hull(a, b), point) for point in (s, t, (s + t) / 2))
        assert all(encloses(reals.widen(a, abs(b)), point) for point in (s - t, s + t))


def test_powers(draw):
    finite = 0
    for _ in range(500):
        (x, truth), exponent = draw.real(), draw.choice(EXPONENTS)
        low, top = ends(x)
        result = power(x, flint(exponent))
        whole = exponent.denominator == 1
        if (exponent < 0 and low <= 0 <= top) or (not whole and low < 0):
            assert not is_finite(result)
        elif is_finite(result):
            finite += 1
            assert encloses(result, truth**exponent if whole else high(truth) ** high(exponent))
        else:
            assert top - low > min(abs(low), abs(top)) / 100  # only a wide ball may give up
    assert finite > 200


def test_roots_of_what_is_known_not_to_be_negative(draw):
    for _ in range(300):
        (x, truth), exponent = draw.real(), abs(draw.choice(EXPONENTS))
        if truth >= 0:
            assert encloses(reals.sqrt(x), mp.sqrt(high(truth)))
            result = reals.nonnegative_power(x, flint(exponent))
            assert encloses(result, high(truth) ** high(exponent))


def test_a_rational_power_is_exact_if_it_can_be_and_else_sharp(draw):
    for _ in range(100):
        base, exponent = abs(draw.fraction()) or Fraction(1), draw.choice(EXPONENTS)
        result = power(flint(base**exponent.denominator), flint(exponent))
        assert exact(result) == base**exponent.numerator
        low, top = ends(power(flint(base), flint(exponent)))
        assert ctx.prec < 53 or top - low <= top / 2 ** (ctx.prec - 16)


def test_vectors(draw):
    for _ in range(100):
        size, (factor, f) = draw.randint(0, 4), draw.real()
        (a, s), (b, t), n = draw.vector(size), draw.vector(size), draw.randint(0, 5)
        pairs = list(zip(s, t, strict=True))
        for found, truths in (
            (reals.add(a, b), [x + y for x, y in pairs]),
            (reals.subtract(a, b), [x - y for x, y in pairs]),
            (reals.scale(factor, a), [f * x for x in s]),
        ):
            assert all(encloses(*pair) for pair in zip(found, truths, strict=True))
        assert encloses(reals.dot(a, b), sum(x * y for x, y in pairs))
        assert encloses(reals.norm(a), mp.sqrt(high(sum(x * x for x in s))))
        squared = sum((x - y) ** 2 for x, y in pairs)
        assert encloses(reals.distance_squared(a, b), squared)
        assert encloses(reals.distance_to(a, b, n), mp.sqrt(high(squared)) ** n)


def test_an_exact_zero_keeps_a_sum_rational():
    assert exact(reals.dot([ZERO, fmpq(1, 3)], [arb.pi(), ONE])) == Fraction(1, 3)
    assert exact(reals.scale(arb.pi(), [ZERO])[0]) == 0
    with pytest.raises(ValueError, match="lengths 1 and 2"):
        reals.dot([ONE], [ONE, ONE])


@pytest.mark.parametrize("other", [ZERO, ONE, arb(0), arb(0, 1), NAN], ids=str)
def test_what_is_undefined_stays_undefined(other):
    for a, b in ((NAN, other), (other, NAN)):
        assert at_most(a, b) is None
        results = [f(a, b) for f in (reals.maximum, reals.minimum, reals.hull, reals.widen)]
        results += [reals.dot([a], [b]), *reals.scale(a, [b]), reals.distance_to([a], [b], 0)]
        assert not any(map(is_finite, results))
    for exponent in map(flint, EXPONENTS):
        assert not is_finite(power(NAN, exponent))
        assert not is_finite(reals.nonnegative_power(NAN, exponent))


@precision(200)
def test_sizes_beyond_the_range_of_rationals():
    huge = power(fmpq(3), 10**30)
    assert huge > 0
    assert reals.lower(1 / huge) <= 0 < reals.upper(1 / huge)
    assert reals.lower(-1 / huge) < 0 <= reals.upper(-1 / huge)
    with pytest.raises(InputError, match="beyond the supported range"):
        reals.upper(huge)


def test_the_precision_comes_back_after_an_error():
    before = ctx.prec
    with pytest.raises(ZeroDivisionError), precision(before + 1):
        ONE / (ctx.prec - before - 1)
    assert ctx.prec == before
