"""Derive the stress of a new energy law, and prove it symmetric for every polygon."""

import sympy

import dec
from dec.proof import AnyPolygon

P = AnyPolygon()
kappa, k = sympy.symbols("kappa k", positive=True)

# A logarithmic area term, springs along the edges, and a cost for turning at each corner.
springs = P.sum((P.length() - 1) ** 2)
turning = P.sum(1 - P.edge(-1).dot(P.edge()) / (P.length(-1) * P.length()))
energy = sympy.log(P.area) ** 2 + k * springs + kappa * turning

force = P.gradient(energy)  # at vertex k
stress = P.sum(P.vertex() * force.T) / P.area

symmetric = dec.verify(stress, stress.T)
pressure = 2 * sympy.log(P.area) / P.area + k * P.sum(P.length() ** 2 - P.length()) / P.area
print(symmetric.status, "for", symmetric.scope, "by", symmetric.method)
assert symmetric and dec.verify(stress.trace() / 2, pressure)  # corners add no pressure
