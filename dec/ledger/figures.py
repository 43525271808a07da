"""The generic configurations on which the ledger is checked.

Each takes the sense of the cells. Cell 0 and vertex 0 are the ones to look at. The first line of a
docstring is quoted in the ledger.
"""

from functools import cache
from typing import Any

import numpy as np
import sympy

from dec.algebra.arithmetic import Array, to_exact
from dec.algebra.tensors import clockwise
from dec.ledger.notation import EPS, Figure
from dec.proof import AnyPolygon
from dec.topology.cochain import Cochain
from dec.topology.complex import Complex
from dec.vertex import CustomLaw, Monolayer, Trijunction, hexagonal, symbolic_cell, symbolic_patch

# Values to try first, so that counterexamples are proper convex cells.
TYPICAL: dict[Any, Any] = {}


def symbols(name: str, typical: Any, **assumptions: bool) -> Any:
    """An array of symbols, shaped like its typical values."""
    typical = to_exact(np.asarray(typical))
    result = np.empty(typical.shape, dtype=object)
    for index, value in np.ndenumerate(typical):
        suffix = f"{index[0]}{'xy'[index[1]]}" if len(index) == 2 else "".join(map(str, index))
        result[index] = sympy.Symbol(name + suffix, **(assumptions or {"real": True}))
        TYPICAL[result[index]] = value
    return result[()]


def vectors(name: str, count: int) -> Array:
    """So many generic vectors."""
    return symbols(name, np.random.default_rng(sum(name.encode())).integers(-2, 3, (count, 2)))


# Any U(A, L) has the forces of this one, with its own pressure and tension for the constants.
PRESSURE, TENSION, P_EXT = symbols("P", -1), symbols("T", 1), symbols("Pext", -1)
LAW = CustomLaw(PRESSURE * sympy.Symbol("A") + TENSION * sympy.Symbol("L"))
JUNCTION = Trijunction()

_INNER = [(0, 0), (4, 0), (6, 3), (3, 6), (-1, 4)]
_OUTER = [(-2, -3), (6, -3), (10, 3), (3, 10), (-5, 5)]
_CENTERS = [(2, 3), (3, -2), (7, 1), (6, 6), (0, 7), (-2, 1)]
_RING = symbolic_patch(5).complex


def _monolayer(complex: Complex, points: Array, sense: int, **options: Any) -> Monolayer:
    """With every cell in the given sense, and some edges reversed: others for each sense."""
    complex = complex.with_points(points).flip(1, np.arange(complex.counts[1]) % 3 == sense + 1)
    if sense < 0:
        complex = complex.flip(2, np.arange(complex.counts[2]))
    return Monolayer(complex, **{"law": LAW, "p_ext": P_EXT, **options}, orientation=sense)


@cache
def pentagon(sense: int) -> Figure:
    """A generic pentagon, under any law."""
    m = _monolayer(symbolic_cell(5).complex, symbols("p", _INNER), sense)
    return Figure(m, symbols("O", _CENTERS[:1]))


def _patch(sense: int, **options: Any) -> tuple[Monolayer, Array]:
    m = _monolayer(_RING, symbols("p", _INNER + _OUTER), sense, **options)
    return m, symbols("O", _CENTERS)


@cache
def patch(sense: int) -> Figure:
    """A generic pentagon in a ring of five cells, under any law."""
    own = {PRESSURE: symbols("P", [-1, 0, 1, 0, 2, 1]), TENSION: symbols("T", [1, 2, 1, 1, 3, 2])}
    return Figure(*_patch(sense, law=LAW.with_parameters(own)))


@cache
def forced_patch(sense: int) -> Figure:
    """A generic patch of six cells, with any forces."""
    m, centers = _patch(sense)
    return Figure(m.with_forces(vectors("g", len(m.kites))), centers)


@cache
def balanced_patch(sense: int) -> Figure:
    """A generic patch of six cells, with any forces that balance one another and P_ext."""
    m, centers = _patch(sense)
    h, rim = vectors("h", m.complex.counts[1]), m.partition.peripheral_edges
    h[rim] = (m.edge_centroids * P_EXT)[rim]
    return Figure(m, centers, h)


def _airy_values(m: Monolayer) -> Array:
    """The most general ψ whose jumps agree on the two sides of each edge."""
    at_vertex, in_cell = (
        symbols("a", [0, 1, 0, 2, 1, 0, 1, 0, 0, 2]),
        symbols("b", [0, 1, 2, 0, 1, 1]),
    )
    return at_vertex[m.kites[:, 1]] + in_cell[m.kites[:, 0]]


@cache
def airy_patch(sense: int) -> Figure:
    """A generic patch of six cells with any centers, and any ψ."""
    m, centers = _patch(sense)
    return Figure(m, centers, psi=_airy_values(m))


@cache
def orthogonal_patch(sense: int) -> Figure:
    """A generic patch of six cells with links orthogonal to edges, and any ψ."""
    inner, middle = symbols("p", _INNER), symbols("O", _CENTERS[:1])
    mu, nu = (symbols(name, [1, 1, 1, 1, 1], positive=True) for name in ("mu", "nu"))
    ring = middle + mu[:, None] * clockwise(np.roll(inner, -1, axis=0) - inner)
    outer = inner + nu[:, None] * clockwise(ring - np.roll(ring, 1, axis=0))
    m = _monolayer(_RING, np.concatenate([inner, outer]), sense)
    return Figure(m, np.concatenate([middle, ring]), psi=_airy_values(m))


def _junction(sense: int, centers: Array) -> Figure:
    m = JUNCTION.monolayer
    return Figure(
        _monolayer(m.complex, m.points, sense), centers, vectors("h", m.complex.counts[1])
    )


@cache
def junction(sense: int) -> Figure:
    """A generic trijunction, with any balanced forces."""
    return _junction(sense, JUNCTION.centers)


KAPPA = symbols("kappa", 1, positive=True)


@cache
def similar_junction(sense: int) -> Figure:
    """A generic trijunction where (52) holds, with any balanced forces."""
    opposite = JUNCTION.monolayer.edge_centroids[[2, 0, 1]]
    return _junction(sense, symbols("Z", [(0, 0)]) - KAPPA * opposite)


@cache
def seven_cells(sense: int) -> Figure:
    """Seven irregular hexagons with whole-number coordinates."""
    honeycomb = hexagonal(1)
    shake = np.random.default_rng(0).integers(-2, 3, honeycomb.points.shape)
    points = np.rint(16 * honeycomb.points).astype(int) + shake
    m = _monolayer(honeycomb.complex, points, sense)
    return Figure(m, m.centroids)


def plane(sense: int) -> Figure:
    """Generic vectors and angles."""
    return pentagon(sense)


class Window:
    """Vertex k of any polygon, with the library's formulas for the kite there.

    The vertices are listed in the figure's sense, so B_ij t_j is `t` on the edge that leaves vertex k.
    """

    def __init__(self, sense: int) -> None:
        self.polygon = polygon = AnyPolygon()
        cell = symbolic_cell(5, orientation=sense)
        rename = {
            old: new
            for k, point in enumerate(cell.points)
            for old, new in zip(point, polygon.vertex(k - 2), strict=True)
        }

        def at(field: Cochain, kite: int = 2) -> Array:
            return field.subs(rename)[kite]

        self.r, self.t = (np.ravel(x) for x in (polygon.vertex(), polygon.edge()))
        self.c = self.r + self.t / 2
        self.area, self.perimeter = sense * polygon.area, polygon.perimeter
        self.n, self.s = at(cell.normals, 2 if sense > 0 else 3), at(cell.centroid_links)
        self.area_gradient, self.perimeter_gradient = (
            at(cell.area_gradients),
            at(cell.perimeter_gradients),
        )
        self.f = at(cell.replace(law=LAW).forces)
        self.ei = -sense * EPS

    def sum(self, term: Any) -> Any:
        """Σ_k."""
        return np.vectorize(self.polygon.sum, otypes=[object])(term)[()]

    def gradient(self, quantity: Any) -> Array:
        """∂/∂r_k."""
        return np.ravel(self.polygon.gradient(quantity))


window = cache(Window)
