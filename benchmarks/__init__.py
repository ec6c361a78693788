"""Measurements and upkeep that are not part of the installed package."""
