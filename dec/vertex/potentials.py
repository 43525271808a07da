"""The force potential h and the Airy function ψ, each the potential of a balance law."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from dec.algebra import arithmetic
from dec.algebra.arithmetic import Array, is_exact, vanishes
from dec.algebra.ragged import components
from dec.errors import NotExactError
from dec.topology.cochain import Cochain
from dec.topology.potential import worst_row
from dec.topology.space import Space

if TYPE_CHECKING:
    from dec.vertex.monolayer import Monolayer


@dataclass(frozen=True)
class Airy:
    """The Airy stress function for one choice of centers.

    Attributes:
        psi: ψ, with zero mean; `psi.values[n]` belongs to `kites[n]`.
        jumps: The 1-cochain h·t, h·T of eq. (37) on the kite network.
        residual: jumps - dψ, which is zero if all torques vanish.
        misfit: The largest entry of the residual in size.
    """

    psi: Cochain
    jumps: Cochain
    residual: Cochain
    misfit: Any


def force_potential(m: Monolayer, least_squares: bool, tol: float) -> Cochain:
    """`Monolayer.force_potential`."""
    turned = m.rotated_forces
    if not least_squares:
        _check_balance(m, tol)
    links = m.centroid_network.structure.cells(1).flat.reshape(-1, 2)
    piece = components(m.complex.counts[1], *links.T)
    rim = m.partition.peripheral_edges
    if not arithmetic.is_symbolic(m.points):  # the leftmost edge is not on a hole
        rim = rim[np.argsort(arithmetic.to_float(m.edge_centroids[rim, 0]), kind="stable")]
    anchors = rim[np.unique(piece[rim], return_index=True)[1]]
    gauge = dict(zip(anchors, (m.edge_centroids * m.p_ext)[anchors], strict=True))
    largest = 0.0 if is_exact(turned.values) else np.abs(turned.values).max()
    return turned.potential(gauge, least_squares, tol=max(tol, tol / largest) if largest else tol)


def _check_balance(m: Monolayer, tol: float) -> None:
    net = m.sum_over_tristars(m.balanced_forces).values[m.partition.interior_vertices]
    if (row := worst_row(net, tol)) is not None:
        size = "not zero" if is_exact(net) else f"{np.hypot(*net[row]):.3g}"
        raise NotExactError(
            f"there is no force potential: the net force on vertex "
            f"{m.partition.interior_vertices[row]} is {size}; relax() first, or ask for "
            "least_squares=True",
            cell=m.complex.counts[2] + row,
            residual=net[row],
        )


def airy_jumps(m: Monolayer, h: Cochain, centers: Array) -> Cochain:
    """h_j·t_j between kites of a cell and h_j·T_j across an edge, eq. (37): both are h·d(r + R)."""
    steps = m.kite_network.d(m.at_kites(m.positions) + m.at_kites(Cochain(m.complex, 2, centers)))
    return steps.dot(Cochain.on(Space(m.kite_network, 1), h.values[m.layout.crossed_edges]))


def airy(m: Monolayer, h: Cochain, centers: Array) -> Airy:
    """`Monolayer.airy`."""
    jumps = airy_jumps(m, h, centers)
    try:
        psi = jumps.potential("mean", tol=1e-13)
    except NotExactError:
        psi = jumps.potential("mean", least_squares=True)
    residual = jumps - m.kite_network.d(psi)
    return Airy(psi, jumps, residual, _largest(residual.values))


def _largest(values: Array) -> Any:
    if not is_exact(values):
        return float(np.abs(values).max())
    import sympy

    return sympy.Max(0, *np.abs(values[~vanishes(values)]), evaluate=vanishes(values).all())
