"""Checkers for Theorem 3.11 and Remark 3.12, on the instance of `instances.constructions.hard`."""

from lemmas.lower_bound.findings import Findings, check_instance, check_run

__all__ = ["Findings", "check_instance", "check_run"]
