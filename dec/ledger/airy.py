"""Equations (37)–(51) and (72)–(74): the Airy stress function."""

from typing import Any

import numpy as np
import sympy

from dec.algebra.arithmetic import Array
from dec.ledger.entry import Also, Mended, Printed, cancel, entry
from dec.ledger.figures import (
    TENSION,
    airy_patch,
    orthogonal_patch,
    pentagon,
    plane,
    seven_cells,
    symbols,
)
from dec.ledger.geometry import Claims
from dec.ledger.notation import EPS, EYE, HALF, Figure, det, direction, length, outer
from dec.topology.cochain import Cochain
from dec.vertex import Airy, effective_pressure, shape_jumps, within_cells


def _along(p: Figure, j: int) -> Any:
    return sum(p.A[j, k] * p.theta(j, k) for k in p.ends(j))


def _across(p: Figure, j: int) -> Any:
    return sum(p.B[i, j] * p.phi(i, j) for i in p.flanks(j))


def _inner_edges(p: Figure) -> list[int]:
    """One edge of the middle cell, and one that leaves it."""
    return p.star(0)[::2]


@entry(
    37,
    "The Airy function",
    "Σ_k A_jk ψ_ik = h_j·t_j; Σ_i B_ij ψ_ik = h_j·T_j",
    airy_patch,
    calls="Monolayer.airy",
    defines=True,
    note="These jumps are closed round a cell or a vertex just when its torque vanishes.",
)
def _(p: Figure) -> Claims:
    for j in _inner_edges(p):
        along = [sum(p.A[j, k] * p.psi[i, k] for k in p.ends(j)) for i in p.flanks(j)]
        across = [sum(p.B[i, j] * p.psi[i, k] for i in p.flanks(j)) for k in p.ends(j)]
        yield Printed(along + across, [p.h[j] @ p.t[j]] * 2 + [p.h[j] @ p.T[j]] * 2)
    m = p.m.with_force_potential(h := symbols("h", np.ones(p.h.shape, dtype=int)))
    curl = m.kite_network.d(Airy(m, p.R, p.airy.psi, h).jumps)
    yield Also(curl[6], -m.tristar_torque(p.R)[0])
    yield Also(curl[0], -m.sum_over_cells(m.spokes(p.R).cross(m.acting_forces))[0])


@entry(
    38,
    "Jumps round a tristar",
    "ψ_i'k - ψ_ik = (q_ik - q_i'k)·h_j', and likewise in turn",
    airy_patch,
    calls="Airy.force_potential",
)
def _(p: Figure) -> Claims:
    for j in p.star(0):
        a, b = p.flanks(j)
        yield Printed(p.psi[b, 0] - p.psi[a, 0], (p.q[a, 0] - p.q[b, 0]) @ p.h[j])


@entry(
    39,
    "The same jump at both ends",
    "ψ_i''k' - ψ_ik' = (q_ik' - q_i''k')·h_j = (q_ik - q_i''k')·h_j = ψ_i''k - ψ_ik",
    airy_patch,
    calls="Airy.force_potential",
    repair="q_i''k for q_i''k' in the third member",
    misprint=True,
)
def _(p: Figure) -> Claims:
    jump, h = p.psi[1, 1] - p.psi[0, 1], p.h[0]
    yield Printed([jump, jump], [(p.q[0, 1] - p.q[1, 1]) @ h, p.psi[1, 0] - p.psi[0, 0]])
    yield Printed(jump, (p.q[0, 0] - p.q[1, 1]) @ h)
    yield Mended(jump, (p.q[0, 0] - p.q[1, 0]) @ h)


@entry(
    40,
    "Means of ψ on an edge",
    "Σ_i B_ij φ_ij = Σ_i B_ij ψ_ik; Σ_k A_jk θ_jk = Σ_k A_jk ψ_ik",
    airy_patch,
    calls="Airy.edge_jumps",
)
def _(p: Figure) -> Claims:
    along, across = p.airy.edge_jumps
    yield Printed([_across(p, 0)] * 2, [p.B[0, 0] * (p.psi[0, k] - p.psi[1, k]) for k in (0, 1)])
    yield Printed([_along(p, 0)] * 2, [p.A[0, 0] * (p.psi[i, 0] - p.psi[i, 1]) for i in (0, 1)])
    yield Printed([along[0], p.sense * across[0]], [_along(p, 0), _across(p, 0)])


@entry(
    41,
    "Orthogonality is necessary",
    "t_j·T_j = 0 is necessary for σ_i and σ_k to be symmetric",
    airy_patch,
    calls="Airy.cell_stress, Airy.tristar_stress",
    note="Any ψ on any dual gives symmetric stress on cells and tristars. Orthogonality is "
    "needed only for the forms (43)–(47).",
)
def _(p: Figure) -> Claims:
    yield Printed(*cancel(p.t[0] * p.T[0]))
    yield Also(p.airy.cell_stress()[0], p.airy.cell_stress()[0].T)
    yield Also(p.airy.tristar_stress()[0], p.airy.tristar_stress()[0].T)


@entry(
    42,
    "h as a curl of ψ",
    "h_j = Σ_ik ε_i B_ij A_jk ψ_ik q_ik / (t_j T_j), given (41)",
    orthogonal_patch,
    calls="Airy.force_potential",
    note="It holds on any dual with (ε_i t_j)·T_j in place of t_j T_j.",
)
def _(p: Figure) -> Claims:
    def curl(p: Figure, j: int) -> Array:
        return p.ei @ sum(p.B[i, j] * p.A[j, k] * p.psi[i, k] * p.q[i, k] for i, k in p.diamond(j))

    skew = airy_patch(p.sense)
    for j in _inner_edges(p):
        yield Printed(p.h[j], curl(p, j) / (length(p.t[j]) * length(p.T[j])))
        yield Also(skew.h[j], curl(skew, j) / ((p.ei @ skew.t[j]) @ skew.T[j]))


def _projected(p: Figure, j: int) -> Array:
    return _along(p, j) * p.t[j] / (p.t[j] @ p.t[j]) + _across(p, j) * p.T[j] / (p.T[j] @ p.T[j])


@entry(
    43,
    "h along edge and link",
    "h_j = Σ ½ B̄_ij A_jk ψ_ik t_j/t_j² + Σ ½ Ā_jk B_ij ψ_ik T_j/T_j², given (41)",
    orthogonal_patch,
    calls="Airy.force_potential",
)
def _(p: Figure) -> Claims:
    edges = _inner_edges(p)
    yield Printed(p.h[edges], [_projected(p, j) for j in edges])
    yield Printed(p.airy.force_potential(orthogonal=True)[edges], [_projected(p, j) for j in edges])


def _ratio(p: Figure, j: int) -> Any:
    return length(p.T[j]) / length(p.t[j])


@entry(
    44,
    "The normal part of h",
    "(ε_i t_j)·h_j = Σ_ik ½ Ā_jk B_ij ψ_ik t_j/T_j, given (41)",
    orthogonal_patch,
    calls="Airy.force_potential",
)
def _(p: Figure) -> Claims:
    for j in _inner_edges(p):
        yield Printed((p.ei @ p.t[j]) @ p.h[j], _across(p, j) / _ratio(p, j))
        yield Printed((p.ei @ p.t[j]) @ p.T[j], length(p.t[j]) * length(p.T[j]))


@entry(
    45,
    "Cell pressure as a Laplacian",
    "P_eff,i = Σ_i'j B_ij (t_j/T_j) B_i'j φ_i'j / (2 A_i), given (41)",
    orthogonal_patch,
    calls="Airy.cell_pressure",
)
def _(p: Figure) -> Claims:
    printed = sum(p.B[0, j] * _across(p, j) / _ratio(p, j) for j in p.sides(0)) / (2 * p.area[0])
    yield Printed([p.m.effective_pressure[0], p.airy.cell_pressure()[0]], [printed] * 2)


@entry(
    46,
    "Tristar pressure as a Laplacian",
    "P_eff,k = Σ_jk' A_jk (T_j/t_j) A_jk' θ_jk' / (2 E_k), given (41)",
    orthogonal_patch,
    calls="Airy.tristar_pressure",
)
def _(p: Figure) -> Claims:
    printed = sum(p.A[j, 0] * _ratio(p, j) * _along(p, j) for j in p.star(0)) / (2 * p.E[0])
    pressure = effective_pressure(p.m.tristar_stress(p.R))[0]
    yield Printed([pressure, p.airy.tristar_pressure()[0]], [printed] * 2)


@entry(
    "46-sign",
    "The identity quoted for (46)",
    "(ε_k t_j)·T_j = t_j T_j",
    orthogonal_patch,
    repair="(ε_k T_j)·t_j = t_j T_j",
    misprint=True,
    note="(46) itself is right.",
)
def _(p: Figure) -> Claims:
    yield Printed((p.ek @ p.t[0]) @ p.T[0], length(p.t[0]) * length(p.T[0]))
    yield Mended((p.ek @ p.T[0]) @ p.t[0], length(p.t[0]) * length(p.T[0]))


@entry(
    47,
    "Tristar stress from ψ",
    "E_k σ_k = Σ_j A_jk T_j ⊗ [the h_j of (43)] ε_k, given (41)",
    orthogonal_patch,
    calls="Airy.tristar_stress",
)
def _(p: Figure) -> Claims:
    printed = sum(p.A[j, 0] * outer(p.T[j], _projected(p, j)) for j in p.star(0)) @ p.ek
    yield Printed(p.airy.tristar_stress()[0] * p.E[0], printed)
    yield Printed([p.t[0] @ p.ek, p.T[0] @ p.ek], [p.T[0] / _ratio(p, 0), -p.t[0] * _ratio(p, 0)])


def _dyad(p: Figure, j: int, a: Array, b: Array) -> Array:
    return outer(a[j], b[j]) / (length(p.t[j]) * length(p.T[j]))


@entry(
    48,
    "Tristar stress, split",
    "E_k σ_k = E_k P_eff,k I - Σ_ij B_ij (T_j ⊗ t_j)/(T_j t_j) A_jk ψ_ik",
    orthogonal_patch,
    calls="Airy.tristar_stress",
    repair="keep the first sum, Σ_j A_jk (T_j ⊗ T_j)(h_j·t_j)/(t_j T_j), in place of E_k P_eff,k I",
    note="That sum has the trace 2 E_k P_eff,k but is not isotropic. The middle member of (48) is right.",
)
def _(p: Figure) -> Claims:
    moment = p.airy.tristar_stress()[0] * p.E[0]
    first = sum(p.A[j, 0] * _dyad(p, j, p.T, p.T) * _along(p, j) for j in p.star(0))
    second = sum(p.A[j, 0] * _dyad(p, j, p.T, p.t) * _across(p, j) for j in p.star(0))
    yield Printed(moment, p.E[0] * p.airy.tristar_pressure()[0] * EYE - second)
    yield Mended(moment, first - second)


@entry(
    49,
    "Cell stress, split",
    "A_i σ_i = A_i P_eff,i I - Σ_jk B_ij (t_j ⊗ T_j)/(t_j T_j) A_jk ψ_ik",
    orthogonal_patch,
    calls="Airy.cell_stress",
    repair="Σ_j B_ij (t_j ⊗ t_j)(h_j·T_j)/(t_j T_j) in place of A_i P_eff,i I",
    note="That sum has the trace 2 A_i P_eff,i but is not isotropic, so jumps of ψ across "
    "edges carry shear too.",
)
def _(p: Figure) -> Claims:
    moment = p.airy.cell_stress()[0] * p.area[0]
    first = sum(p.B[0, j] * _dyad(p, j, p.t, p.t) * _across(p, j) for j in p.sides(0))
    second = sum(p.B[0, j] * _dyad(p, j, p.t, p.T) * _along(p, j) for j in p.sides(0))
    yield Printed(moment, p.area[0] * p.airy.cell_pressure()[0] * EYE - second)
    yield Mended(moment, first - second)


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


@entry(
    "46-counts",
    "The stencils of the Laplacians",
    "(45) takes 3 Z_i kites with 2 Z_i independent values, and (46) takes 9 with 6",
    airy_patch,
)
def _(p: Figure) -> Claims:
    found = []
    for edges in (p.sides(0), p.star(0)):
        values = sympy.Matrix(
            [p.psi[kite] for kite in {kite for j in edges for kite in p.diamond(j)}]
        )
        found += [len(values), values.jacobian(list(values.free_symbols)).rank()]
    yield Printed(found, [15, 10, 9, 6])


@entry(
    "66-pressure",
    "Pressure as the second Laplacian",
    "P_eff,i is B T⁻¹ Bᵀ H of the Airy function",
    orthogonal_patch,
    calls="Airy.cell_pressure",
    repair="½ H B T⁻¹ Bᵀ, as in (45)",
    misprint=True,
    note="Checked for a ψ that is constant in each cell.",
)
def _(p: Figure) -> Claims:
    values = symbols("b", [0, 1, 2, 0, 1, 1])
    pressure = Airy(p.m, p.R, values[p.m.kites[:, 0]]).cell_pressure()[0]
    for kind, field, factor in (
        (Printed, values / p.area, 1),
        (Mended, values, 1 / (2 * p.area[0])),
    ):
        yield kind(
            pressure,
            factor * sum(p.B[0, j] * (p.B[:, j] @ field) / _ratio(p, j) for j in p.sides(0)),
        )
