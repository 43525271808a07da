"""All that needs no metric: complexes, cochains, operators, potentials and homology."""
