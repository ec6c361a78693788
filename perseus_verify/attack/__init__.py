"""A user's own lemma: run the method, hold each run to the formulas, and climb to a worst case."""
