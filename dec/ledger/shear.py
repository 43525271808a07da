"""Equations (50), (51) and (72)–(74): shear, and the jumps of ψ within a cell."""

from typing import Any

import numpy as np
import sympy

from dec.algebra.arithmetic import Array
from dec.ledger.entry import Mended, Printed, cancel, entry
from dec.ledger.figures import (
    TENSION,
    airy_patch,
    pentagon,
    plane,
    seven_cells,
    symbols,
)
from dec.ledger.geometry import Claims
from dec.ledger.notation import EPS, EYE, HALF, Figure, det, direction, length, outer
from dec.topology.cochain import Cochain
from dec.vertex import shape_jumps, within_cells


def _angles(p: Figure) -> tuple[Array, Array, Any]:
    """Five edge directions α, jumps v, and the D of (50)."""
    alpha, v = symbols("alpha", [0, 1, 2, 4, 5]), symbols("v", [1, 2, -1, 0, -2])
    dyads = [outer(direction(a), p.ei @ direction(a)) for a in alpha]
    return alpha, v, sum(x * dyad for x, dyad in zip(v, dyads, strict=True))


@entry(
    50,
    "The tensor D",
    "D_i = Σ_j v_ij t̂_j ⊗ T̂_j = ε ε_i Σ_j v_ij [[-cos α sin α, cos² α], [-sin² α, cos α sin α]]",
    plane,
)
def _(p: Figure) -> Claims:
    alpha, v, D = _angles(p)
    terms = [np.array([[-c * s, c * c], [-s * s, c * s]]) for c, s in map(direction, alpha)]
    yield Printed(D, EPS @ p.ei @ np.tensordot(v, terms, 1))


@entry(
    51,
    "D is symmetric",
    "D_i = ½ ε ε_i Σ_j v_ij [[-sin 2α, cos 2α], [cos 2α, sin 2α]], as Σ_j v_ij = 0",
    plane,
)
def _(p: Figure) -> Claims:
    alpha, v, D = _angles(p)
    terms = [np.array([[-s, c], [c, s]]) for c, s in map(direction, 2 * alpha)]
    yield Printed(D, EPS @ p.ei @ np.tensordot(v, terms, 1) / 2, sum(v))


def _shape_vectors(p: Figure, i: int = 0) -> tuple[Array, Array, Array]:
    """L_i t_i, c_i and s_i of the appendix, anticlockwise from the cell's first kite."""
    edges = p.t[[p.pair(i, k)[1] for k in p.corners(i)]]
    x, y = edges.T
    return (
        np.array(list(map(length, edges))),
        (x * x - y * y) / (x * x + y * y),
        2 * x * y / (x * x + y * y),
    )


def _in_order(p: Figure, field: Cochain, i: int = 0) -> Array:
    return np.array([p.by_kite(field)[i, k] for k in p.corners(i)])


@entry(
    72,
    "Jumps of ψ from cell shape",
    "v·1 = 0, v·s = ±T_i L_i t·c and v·c = ∓T_i L_i t·s, for ε_i = ∓ε",
    pentagon,
    calls="Airy.cell_jumps",
    repair="subtract the shear of the first sum of (49) mended: with w_j = -h_j·n_ij, v·s = "
    "±(T_i L_i t - w)·c and v·c = ∓(T_i L_i t - w)·s",
    note="The fault is that of (49). The true jumps even change when a constant is added to h, "
    "which the shape cannot know.",
)
def _(p: Figure) -> Claims:
    h = p.m.force_potential()
    t, c, s = _shape_vectors(p)
    v = p.sense * _in_order(p, p.m.airy(p.R, h).cell_jumps())
    w = np.array([-h[j] @ p.n(0, j) for j in (p.pair(0, k)[1] for k in p.corners(0))])
    yield Printed(*cancel(v))
    for kind, load in ((Printed, TENSION * t), (Mended, TENSION * t - w)):
        yield kind([v @ s, v @ c], [p.sense * load @ c, -p.sense * load @ s])


@entry(
    "72-ratios",
    "A shape constraint on three cells",
    "torque balance makes the three ratios of T_i L_i that (73) gives round a vertex multiply to 1",
    seven_cells,
    calls="shape_jumps",
    note="It rests on (72). Any shapes can be balanced at a vertex, by a choice of pressures and centers.",
)
def _(p: Figure) -> Claims:
    vertex = p.m.partition.interior_vertices[0]
    pressures, centers = symbols("P", [0] * 7), symbols("Y", p.R.astype(int))
    m = p.m.replace(law=p.m.law.with_parameters({TENSION: 1, "P": pressures}))
    jumps = p.by_kite(shape_jumps(m))
    leaving, arriving = [], []
    for i in p.around(vertex):
        leaving.append(jumps[i, vertex])
        arriving.append(-jumps[i, p.corners(i)[p.corners(i).index(vertex) - 1]])
    balance = [m.gradient[vertex], m.tristar_torque(centers)[vertex]]
    yield Printed(sympy.Mul(*leaving), sympy.Mul(*arriving), balance)


def _solution(c: Array, s: Array, tc: Any, ts: Any) -> Array:
    """α1 + βc + γs by (73)."""
    Z, c1, s1, cc, ss, sc = len(c), sum(c), sum(s), c @ c, s @ s, s @ c
    delta = Z**2 * (sc**2 - cc * ss) + Z * (cc * s1**2 + ss * c1**2 - 2 * sc * s1 * c1)
    beta = (tc * Z * (Z * sc - s1 * c1) + ts * Z * (Z * ss - s1**2)) / delta
    gamma = (-tc * Z * (Z * cc - c1**2) - ts * Z * (Z * sc - c1 * s1)) / delta
    return (-beta * c1 - gamma * s1) / Z + beta * c + gamma * s


@entry(
    73,
    "The solution of (72)",
    "v = ±T_i L_i (α 1 + β c + γ s), with α, β and γ as printed, solves (72)",
    seven_cells,
    calls="shape_jumps",
    note="It is proved for generic vectors c and s of five entries. These are not the jumps of ψ: see (72).",
)
def _(p: Figure) -> Claims:
    c, s = symbols("c", [1, 0, 2, -1, 1]), symbols("s", [0, 1, 1, 2, -1])
    tc, ts = symbols("tc", 1), symbols("ts", 2)
    v = _solution(c, s, tc, ts)
    yield Printed([v @ s, v @ c, v[0]], [tc, -ts, -sum(v[1:])])
    t, c, s = _shape_vectors(p)
    yield Printed(_in_order(p, shape_jumps(p.m)), TENSION * _solution(c, s, t @ c, t @ s))


@entry(
    74,
    "ψ in a cell from its jumps",
    "ψ_im = ψ̄ + Σ_n (n - Z [n ≥ m]) v_in / Z",
    airy_patch,
    calls="within_cells",
)
def _(p: Figure) -> Claims:
    psi, jumps = _in_order(p, p.airy.psi), p.airy.cell_jumps()
    matrix = np.array([[n - 5 * (n >= m) for n in range(1, 5)] for m in range(1, 6)])
    varying = matrix @ _in_order(p, jumps)[:4] / 5
    yield Printed(psi, sum(psi) / 5 + varying)
    yield Printed(_in_order(p, within_cells(p.m, jumps)), varying)


@entry(
    "74-shear",
    "The size of the shear",
    "det D_i = -¼[(v·c)² + (v·s)²] = det Q_i, and the shear is ½ T_i L_i √((t·c)² + (t·s)²)",
    pentagon,
    calls="Monolayer.shear",
    repair="det(T_i L_i (Q_i - ½ I)) for det Q_i; and that shear is the one of A_i σ_i",
    misprint=True,
)
def _(p: Figure) -> Claims:
    alpha, v, D = _angles(p)
    on_angles: Any = sum(x * direction(2 * a) for x, a in zip(v, alpha, strict=True))
    yield Printed(det(D), -(on_angles @ on_angles) / 4, sum(v))
    t, c, s = _shape_vectors(p)
    square, Q = TENSION**2 * ((t @ c) ** 2 + (t @ s) ** 2) / 4, p.m.structure_tensor[0]
    yield Printed(-square, det(Q))
    rim = p.m.perimeters[0]
    yield Mended(-square, det(TENSION * (Q * rim - HALF * rim * EYE)))
    yield Mended(square, (p.area[0] * p.m.shear[0]) ** 2)
