"""The language of every claim and rule: `syntax` reads a formula, `meaning` gives each part its
shape, and `evaluation` works out both sides in balls."""
