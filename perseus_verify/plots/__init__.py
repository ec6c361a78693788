"""Plots, as plain data and as files."""
