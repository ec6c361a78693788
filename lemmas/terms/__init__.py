"""The language of every claim and rule: `syntax` reads a formula, `meaning` turns it into a graph
of `nodes`, and `evaluation` works out both sides in balls."""
