"""The algorithms, the subproblem and its solvers, and the precision policy."""
