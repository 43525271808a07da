"""Is the effective pressure of an equilibrium harmonic, as it is in a continuous elastic sheet?"""

import numpy as np
from scipy.linalg import null_space

from dec.vertex import Laplacian, disordered

m = disordered(400, p_ext=0.1).relax()
inside = m.partition.interior_cells
pressure, weight = m.effective_pressure.values, np.sqrt(m.areas.values[inside])


def unexplained(basis):
    """The share of the pressure's variance, over interior cells, that no mix of columns holds."""
    target = pressure[inside] - np.average(pressure[inside], weights=weight**2)
    fit = basis[inside] @ np.linalg.lstsq(weight[:, None] * basis[inside], weight * target)[0]
    return np.average((target - fit) ** 2, weights=weight**2) / np.average(
        target**2, weights=weight**2
    )


for kind in ("edge", "link"):
    harmonic = null_space(Laplacian(m, "cells", weight=kind).operator.to_scipy()[inside].toarray())
    print(f"{harmonic.shape[1]} harmonic fields ({kind} weight) leave {unexplained(harmonic):.0%}")
print(
    f"a quadratic in the number of sides leaves {unexplained(np.vander(m.layout.polygons.sizes, 3)):.0%}"
)
