"""The anchored method's three claims, for all p. docs/anchored.md has the argument in words."""
