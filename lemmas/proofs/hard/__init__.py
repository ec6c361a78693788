"""Theorem 3.11 and its rescaled form, for every p and T. See docs/lower-bound.md."""
