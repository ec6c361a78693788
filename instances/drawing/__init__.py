"""Hypothesis strategies, and the families of operators that they draw."""
