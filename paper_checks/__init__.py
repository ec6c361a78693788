"""The paper as a pytest suite, one file for each result."""
