"""Certified facts about F on all of X: L, monotonicity and spectra."""
