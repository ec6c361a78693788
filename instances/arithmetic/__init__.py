"""Exact rationals, balls and intervals, and their text."""
