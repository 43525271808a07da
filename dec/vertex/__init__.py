"""The vertex model of an epithelium, after Jensen, Johns & Woolner (2020)."""

from dec.vertex.events import Event
from dec.vertex.generators import (
    disordered,
    hexagonal,
    symbolic_cell,
    symbolic_patch,
    symbolic_trijunction,
)
from dec.vertex.laws import AreaPerimeter, CustomLaw
from dec.vertex.monolayer import Monolayer
from dec.vertex.relaxation import CollapseError
from dec.vertex.stress import effective_pressure, principal_axes, shear

__all__ = [
    "AreaPerimeter",
    "CollapseError",
    "CustomLaw",
    "Event",
    "Monolayer",
    "disordered",
    "effective_pressure",
    "hexagonal",
    "principal_axes",
    "shear",
    "symbolic_cell",
    "symbolic_patch",
    "symbolic_trijunction",
]
