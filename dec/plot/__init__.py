"""Pictures. Each function draws on the given `ax`, or on a new figure, and returns the axes."""

from dec.plot.monolayers import (
    centers,
    centroid_network,
    field,
    force_network,
    monolayer,
    stress_axes,
)

__all__ = ["centers", "centroid_network", "field", "force_network", "monolayer", "stress_axes"]
