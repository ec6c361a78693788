"""Step 3 at any precision: solvers that return a rational point exactly in X."""
