"""The anchored method's trace, rounds, bounds and checker. See docs/anchored.md."""
