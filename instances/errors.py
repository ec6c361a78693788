"""The one exception for bad input, and the limits that input is held to."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

MAX_FILE_BYTES = 200_000_000
MAX_DIMENSION = 2_000
MAX_ORDER = 12
MAX_DIGITS = 100_000  # of a working precision, and of a decimal exponent
MAX_NUMBER_LENGTH = 1_000_000
MAX_NESTING = 64
MAX_DEGREE = 1_000  # of a formula, with nested powers multiplied out
# Terms and factors in F's derivatives: SIZE + GROWTH × those in F × the number of variables.
MAX_DERIVATIVE_SIZE = 1_000_000
DERIVATIVE_GROWTH = 100
MAX_TRACED_LENGTH = 5_000_000  # characters in a formula that was traced from Python
MAX_STEPS = 10_000_000


class InputError(ValueError):
    """An argument or a file is wrong. The message names the field and the cause."""


@contextmanager
def field(name: str) -> Iterator[None]:
    """Put `name` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def as_text(value: object) -> str:
    """`str`, which Python refuses for an integer of over 4,300 digits."""
    try:
        return str(value)
    except (ValueError, RecursionError):
        return "a very large value"


def quoted(value: object) -> str:
    """A user's value for a message: short, on one line, with control characters escaped."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):
        return "a very large value"
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the near choice, or else the first few."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    if near := get_close_matches(word.lower()[:100], by_lower_case, n=1):
        return f"did you mean {quoted(by_lower_case[near[0]])}?"
    names = list(by_lower_case.values())
    return "expected one of " + ", ".join(names[:14]) + (", ..." if len(names) > 14 else "")
