"""Algorithms 1 and 2 for the checker: their replay, their rules, and where their claims apply."""
