"""Checking a trace, and snapping one from floating point."""
