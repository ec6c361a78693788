"""What a method has asked its case for."""

from instances.arithmetic.reals import Point


class OutOfCalls(BaseException):
    """It is no Exception, so that a method's own `except Exception` does not swallow it."""


class Calls:
    """A call is a distinct point at which F or any of its derivatives was asked for."""

    def __init__(self, limit: int | None = None) -> None:
        self.limit = limit
        self.points: dict[Point, list[int]] = {}  # the orders asked for at each, with repeats

    def __len__(self) -> int:
        return len(self.points)

    def add(self, point: Point, order: int) -> None:
        if point not in self.points and len(self.points) == self.limit:
            raise OutOfCalls(point)
        self.points.setdefault(point, []).append(order)

    def of_order(self, order: int) -> list[Point]:
        return [point for point, orders in self.points.items() if order in orders]
