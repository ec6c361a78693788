"""Points of a set, and the quantities that certified constants must bound on them."""

from flint import fmpq

from instances.arithmetic.reals import distance_squared, dot, nonnegative_power, subtract


def points_in(X, count, rng, reach=12):
    """Inside and on the boundary. An infinite side is cut at `reach`."""

    def coordinate(low, high):
        low = fmpq(-reach) if low is None else low
        high = low + 2 * reach if high is None else high
        steps = rng.choice([4, 1000])
        return low + (high - low) * fmpq(rng.randint(0, steps), steps)

    return [X.nearby(tuple(coordinate(*side) for side in X.sides)) for _ in range(count)]


def distance(x, y, exponent):
    return nonnegative_power(distance_squared(x, y), fmpq(exponent, 2))


def rise(F, x, y):
    return dot(subtract(F.value(x), F.value(y)), subtract(x, y))
