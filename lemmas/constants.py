"""The symbols and constants of `lemmas.claims.constants`, under the name that users' proofs use."""

from lemmas.claims import constants as _constants


def __getattr__(name: str) -> object:
    return getattr(_constants, name)
