"""The three arithmetics, sparse maps over them, and linear solvers."""
