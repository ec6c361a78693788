"""The theorems in Coq. theories/*Statements.v state them, and `verify` has Coq check them."""

from lemmas.coq.coverage import COVERED
from lemmas.coq.toolchain import CoqFailure, require_coqc
from lemmas.coq.verification import Theorem, verify

__all__ = ["COVERED", "CoqFailure", "Theorem", "require_coqc", "verify"]
