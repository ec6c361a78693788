import pytest

from instances.arithmetic.reals import precision
from tests.instances.arithmetic.drawn import BITS, Draw


@pytest.fixture(params=BITS)
def draw(request):
    """A seeded source of numbers, at each precision in turn."""
    with precision(request.param):
        yield Draw(request.param)
