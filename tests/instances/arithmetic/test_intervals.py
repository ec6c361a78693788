"""An interval holds the function's value at every point, turning points included."""

from fractions import Fraction

import pytest
from flint import arb, fmpq

from instances.arithmetic.intervals import Interval, Unbounded
from instances.arithmetic.reals import NAN, ONE, ball, dyadic
from tests.instances.arithmetic.drawn import encloses, exact, flint, high, mp


def interval(draw):
    """An interval, and its ends, 0 if that is inside, and one more point."""
    low, top = sorted((draw.fraction(), draw.fraction()))
    points = [low, top, (2 * low + top) / 3, *[Fraction(0)] * (low < 0 < top)]
    return Interval(flint(low), flint(top)), points


def holds(found, truth):
    if isinstance(truth, Fraction):
        return exact(found.low) <= truth <= exact(found.high)
    inside = high(exact(found.low)) <= truth <= high(exact(found.high))
    return inside or any(encloses(end, truth) for end in found)


def test_products_meets_and_hulls(draw):
    for _ in range(200):
        (a, ss), (b, ts), (x, truth) = interval(draw), interval(draw), draw.real()
        assert all(holds(a.times(b), s * t) for s in ss for t in ts)
        assert all(holds(a.meet(b), s) for s in ss + ts if holds(a, s) and holds(b, s))
        assert exact(a.magnitude) == max(map(abs, ss))
        assert all(holds(Interval.around(x, *a), s) for s in (truth, *ss))


def test_powers(draw):
    for _ in range(300):
        (a, points), n = interval(draw), Fraction(draw.randint(-4, 6), draw.choice((1, 1, 2, 3)))
        if (n < 0 and 0 in points) or (n.denominator > 1 and a.low < 0):
            with pytest.raises(Unbounded):
                a.power(flint(n))
            continue
        found = a.power(flint(n))
        assert all(holds(found, s**n if n.denominator == 1 else high(s) ** high(n)) for s in points)
        assert n % 2 or found.low >= 0


@pytest.mark.parametrize("name", ["sin", "cos", "tan", "cosh"])
def test_turning_points_and_poles(draw, name):
    bounded = 0
    for _ in range(100):
        # One end is beside a multiple of π/2, at times closer than the precision can tell.
        quarter = draw.randint(-9, 9)
        near = Fraction(int(quarter * mp.pi / 2 * 2**400), 2**400)
        end = near + draw.choice((-1, 1)) * Fraction(1, 2 ** draw.choice((1, 4, 40, 300)))
        low, top = sorted((end, end + Fraction(draw.randint(-40, 40), 10)))
        inner = [k for k in range(-15, 16) if high(low) <= k * mp.pi / 2 <= high(top)]
        a = Interval(flint(low), flint(top))
        assert all(a.reaches(fmpq(k % 4, 2), 2) for k in inner)
        try:
            turning = a.turning_values(name)
            found = Interval.around(*(getattr(ball(end), name)() for end in a), *turning)
        except Unbounded:
            assert name == "tan"
            continue
        bounded += 1
        assert name != "tan" or not any(k % 2 for k in inner)
        points = [high(low), high(top), *(k * mp.pi / 2 for k in inner)]
        assert all(holds(found, getattr(mp, name)(point)) for point in points)
    assert bounded > 10


def test_no_turning_point_is_made_up():
    assert Interval(fmpq(1, 10), fmpq(3, 2)).turning_values("sin") == []
    assert Interval(fmpq(1, 10), fmpq(3)).turning_values("cos") == []


def test_ends_that_are_too_fine_move_outward_and_too_large_are_no_bound():
    for exponent in (-(2**16) - 2, -(2**16) - 1, -(2**16), -(2**17)):
        for speck in (dyadic(3, exponent), dyadic(-3, exponent)):
            assert holds(Interval.around(speck), exact(speck))
    for value in (NAN, arb(2) ** (2**30)):
        with pytest.raises(Unbounded):
            Interval.around(ONE, value)
