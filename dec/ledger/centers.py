"""Equations (52)–(59), (65) and (71): orthocenters, and the fabric tensor."""

from typing import Any

import numpy as np
import sympy

from dec.algebra.arithmetic import Array
from dec.ledger.entry import Also, Given, Mended, Printed, cancel, entry
from dec.ledger.figures import (
    JUNCTION,
    KAPPA,
    junction,
    patch,
    pentagon,
    plane,
    seven_cells,
    similar_junction,
    symbols,
)
from dec.ledger.geometry import Claims, shoelace
from dec.ledger.notation import EPS, EYE, Figure, det, direction, length, outer
from dec.vertex import corner_products

BOTH = JUNCTION.orthogonal_links + JUNCTION.orthocentric


def _opposite(p: Figure, j: int) -> Any:
    """The link between the centroids of the other two edges at vertex 0."""
    return sum((p.C[i, 0] - p.Bbar[i, j]) * p.s[i, 0] for i in range(3))


def _placed(p: Figure, points: Any, centers: Any) -> dict[Any, Any]:
    return dict(zip([*p.r[:4].flat, *p.R.flat], np.ravel(points + centers).tolist(), strict=True))


def _torque(p: Figure) -> Any:
    return p.m.tristar_torque(p.R)[0]


@entry(
    52,
    "Similar triangles",
    "A_jk T_j ε_k / E_k = Ā_jk Σ_i (C_ik - B̄_ij) s_ik ε / (2 a_k); with (41), r_k is then an orthocenter",
    junction,
    calls="corner_products, StressMap.centroid_areas",
    note="Conversely, (41) and an orthocentric vertex give (52).",
)
def _(p: Figure) -> Claims:
    def sides(p: Figure) -> tuple[list[Array], list[Array]]:
        links = [p.A[j, 0] * p.T[j] @ p.ek / p.E[0] for j in range(3)]
        return links, [_opposite(p, j) @ EPS / (2 * p.map.centroid_areas[0]) for j in range(3)]

    similar = similar_junction(p.sense)
    products = similar.by_kite(corner_products(similar.m))
    orthogonal = [similar.t[j] @ similar.T[j] for j in range(3)]
    yield Printed(*sides(similar))
    yield Printed([products[0, 0]] * 2, [products[1, 0], products[2, 0]], orthogonal)
    yield Also(*sides(p), BOTH)


@entry(
    "52-necessity",
    "Torque balance needs orthocenters",
    "zero torque on cells and tristars puts each interior vertex at an orthocenter",
    junction,
    calls="corner_products, Monolayer.tristar_torque",
    note="This is the paper's main claim. The entry imposes no torque on one tristar, and its "
    "counterexample extends to a whole tissue: Voronoi cells under one uniform pressure "
    "have orthogonal links and no torque anywhere, whatever their shapes.",
)
def _(p: Figure) -> Claims:
    products = p.by_kite(corner_products(p.m))
    # Three cells under one pressure, round their Voronoi vertex.
    near = _placed(p, [(0, 0), (4, 2), (-4, 4), (0, -4)], [(1, 3), (-3, -1), (3, -1)])
    near |= dict(zip(p.h[:3].flat, [2, 1, -2, 2, 0, -2], strict=True))
    yield Printed(
        products[0, 0], products[1, 0], [_torque(p), p.E[0] > 0, *JUNCTION.orthogonal_links], near
    )


@entry(
    53,
    "Tristar stress is the map",
    "σ_k = -ε M_kᵀ ε, given (52); so f_ik = σ_k ε s_ik",
    similar_junction,
    calls="StressMap.matrices, StressMap.stress",
    repair="σ_k = ε M_kᵀ ε and f_ik = -σ_kᵀ ε s_ik",
    misprint=True,
    note="The sign comes from (34). The converse, which the paper also states, gives only F_k "
    "M_kᵀ = 0, and so needs forces with det M_k ≠ 0.",
)
def _(p: Figure) -> Claims:
    stress, M = p.map.stress[0], p.map.matrices[0]
    yield Printed(stress, -EPS @ M.T @ EPS)
    yield Printed(p.f[0, 0], stress @ EPS @ p.s[0, 0], _torque(p))
    yield Mended(stress, EPS @ M.T @ EPS)
    yield Mended(p.f[0, 0], -stress.T @ EPS @ p.s[0, 0])
    free = junction(p.sense)
    weight = free.map.matrices[0].T @ EPS
    yield Also(free.E[0] * EPS @ weight - free.tristar_moment[0], free.map.fabric[0] @ weight)


def _fabric_terms(p: Figure) -> list[Array]:
    arms = [(p.B[i, j] * p.A[j, 0], p.c[j] - p.R[i]) for j in range(3) for i in p.flanks(j)]
    return [p.sense * sign * outer(w, w) / 2 for sign, w in arms]


@entry(
    54,
    "The stress-geometry condition",
    "F_k ε σ_k = 0, given (52)",
    similar_junction,
    calls="StressMap.residuals",
    note="It holds only because (52) makes F_k itself zero, so it says nothing of the stress.",
)
def _(p: Figure) -> Claims:
    yield Printed(*cancel(term @ EPS @ p.map.stress[0] for term in _fabric_terms(p)))
    yield Also(*cancel(_fabric_terms(p)))
    free = junction(p.sense)
    yield Also(free.map.residuals[0], sum(_fabric_terms(free)) @ EPS @ free.map.stress[0])


@entry(
    "54-necessity",
    "Torque balance needs (54)",
    "a tristar with no torque has F_k ε σ_k = 0",
    junction,
    calls="StressMap.residuals",
    repair="(52) holds, and then F_k = 0",
)
def _(p: Figure) -> Claims:
    sides = cancel(term @ EPS @ p.tristar_moment[0] for term in _fabric_terms(p))
    yield Printed(*sides, _torque(p))
    yield Given(*sides, BOTH)


def _in_axes(name: str, angle: Any) -> tuple[Array, list[Array], Any]:
    values, axes = symbols(name, [1, 2]), [direction(angle), -EPS @ direction(angle)]
    return values, axes, sum(v * outer(e, e) for v, e in zip(values, axes, strict=True))


@entry(55, "(54) in principal axes", "F_k ε σ_k = Σ_ab F_a σ_b (f_aᵀ ε e_b) f_a ⊗ e_b", plane)
def _(p: Figure) -> Claims:
    (F, f, fabric), (S, e, stress) = (_in_axes(n, symbols(f"angle{n}", 1)) for n in "FS")
    terms = (F[a] * S[b] * (f[a] @ EPS @ e[b]) * outer(f[a], e[b]) for a, b in np.ndindex(2, 2))
    yield Printed(fabric @ EPS @ stress, sum(terms))


@entry(
    "55-axes",
    "Fabric and stress share their axes",
    "(55) vanishes when the axes of F_k and σ_k align, and neither determinant is zero",
    plane,
    note="The terms f_1ᵀ ε e_2 and f_2ᵀ ε e_1 are then ±1. In fact det(F ε σ) = det F det σ, "
    "so (54) needs a singular tensor.",
)
def _(p: Figure) -> Claims:
    (F, f, fabric), (_, _, stress) = (_in_axes(n, symbols("angleF", 1)) for n in "FS")
    yield Printed(*cancel(F[a] * outer(f[a], f[a]) @ EPS @ stress for a in range(2)))
    yield Also(det(fabric @ EPS @ stress), det(fabric) * det(stress))


@entry(
    56,
    "Orthogonality in terms of the centers",
    "Σ_ik B_ij R_i·A_jk r_k = 0 on border and interior edges",
    patch,
    calls="Monolayer.links, Monolayer.centers",
    defines=True,
)
def _(p: Figure) -> Claims:
    edges = p.m.layout.shared_edges
    printed = [sum(p.B[i, j] * p.A[j, k] * p.R[i] @ p.r[k] for i, k in p.diamond(j)) for j in edges]
    yield Printed(p.sense * p.m.links(p.R).dot(p.m.edges)[edges], printed)


@entry(
    "56-count",
    "A general monolayer has no orthogonal dual",
    "(56) is N_e - N_p equations for 2 N_c unknowns, and a large monolayer cannot in general meet them",
    seven_cells,
    note="Already for seven cells they leave only the two translations of coincident centers.",
)
def _(p: Figure) -> Claims:
    rows = [outer(p.B[:, j], p.t[j]).ravel() for j in p.m.layout.shared_edges]
    yield Printed(2 * len(p.B) - sympy.Matrix(rows).rank(), 2)


@entry(
    "56-small",
    "A small monolayer has one",
    "where 2 N_c > N_e - N_p, (56) has many solutions",
    seven_cells,
    repair="2 N_c - 2 > N_e - N_p, since two solutions only translate coincident centers",
    misprint=True,
    note="Seven cells have 14 > 12 and no dual. Three cells have one.",
)
def _(p: Figure) -> Claims:
    for kind, q in ((Printed, p), (Given, junction(p.sense))):
        rows = [outer(q.B[:, j], q.t[j]).ravel() for j in q.m.layout.shared_edges]
        yield kind(min(3, 2 * len(q.B) - sympy.Matrix(rows).rank()), 3)


@entry(
    57,
    "Centroids",
    "R̃_i = Σ_k C_ik r_k / Z_k",
    patch,
    calls="Monolayer.centers",
    repair="Z_i for Z_k",
    misprint=True,
    note="Z_k is not defined; it is read here as the number of cells at vertex k.",
)
def _(p: Figure) -> Claims:
    centroid = p.m.centers("centroid")[0]
    yield Printed(centroid, sum(p.r[k] / len(p.around(k)) for k in p.corners(0)))
    yield Mended(centroid, sum(p.r[k] for k in p.corners(0)) / len(p.corners(0)))


@entry(
    58,
    "Link lengths from altitudes",
    "B̄_ij Ā_jk (T_j - E_k/h_ik) = 0, given (52)",
    similar_junction,
    calls="Monolayer.tristar_areas",
    repair="C_ik - B̄_ij for B̄_ij, as in (52)",
    misprint=True,
    note="h_ik is taken as the altitude on s_ik. It belongs to the cell opposite edge j, not "
    "to the two beside it.",
)
def _(p: Figure) -> Claims:
    lengths = [p.E[0] * length(p.s[i, 0]) / (2 * p.map.centroid_areas[0]) for i in range(3)]
    yield Printed([length(p.T[0])] * 2, [lengths[i] for i in p.flanks(0)])
    yield Mended(length(p.T[0]), lengths[1])


@entry(
    59,
    "The area of a tristar",
    "E_k = 2 √(a_k U_k), given (52)",
    similar_junction,
    calls="Monolayer.tristar_areas",
)
def _(p: Figure) -> Claims:
    a, U = p.map.centroid_areas[0], shoelace(p.R)
    yield Printed(sympy.Abs(p.E[0]), 2 * sympy.sqrt(a * U))
    yield Printed([p.E[0], U], [2 * a * KAPPA, a * KAPPA**2])


@entry(
    "59-angles",
    "The triangles fit round a center",
    "the angles π - α_k at a center sum to 2π, as the α_k of a polygon sum to (Z - 2)π",
    pentagon,
    note="Checked as: the turns at the corners compose to the identity.",
)
def _(p: Figure) -> Claims:
    turn, edges = EYE, np.roll(p.r, -1, axis=0) - p.r
    for a, b in zip(edges, np.roll(edges, -1, axis=0), strict=True):
        turn = turn @ ((a @ b) * EYE - (a @ EPS @ b) * EPS) / (length(a) * length(b))
    yield Printed(turn, EYE)


@entry(
    65,
    "The orthocentric constraint",
    "minimize U subject to Σ_j Ā_jk (C_ik - B̄_ij) t_j·s_ik = 0",
    junction,
    calls="corner_products, Monolayer.relax",
    defines=True,
    note="Each constraint is a difference of two corner products, so the three at a vertex "
    "have rank two. They make it the orthocenter of its neighbors too.",
)
def _(p: Figure) -> Claims:
    products = p.by_kite(corner_products(p.m))
    printed = [p.t[j] @ _opposite(p, j) for j in range(3)]
    differences = [products[j, 0] - products[(j + 2) % 3, 0] for j in range(3)]
    yield Printed([p.A[j, 0] * differences[j] / 2 for j in range(3)], printed)
    yield Also(*cancel(p.A[j, 0] * printed[j] for j in range(3)))
    yield Also(*cancel((p.r[1] - p.r[0]) * (p.r[3] - p.r[2])), JUNCTION.orthocentric)


@entry(
    "65-torque",
    "The constraint balances torques",
    "(41) and (52) are the torque balance conditions, which (65) might be used to meet",
    junction,
    calls="Monolayer.tristar_torque",
    repair="M_k is symmetric, which is a further condition on the forces",
    note="The paper derives them as necessary and does not say outright that they suffice. They do not.",
)
def _(p: Figure) -> Claims:
    near = _placed(p, [(0, 0), (3, 0), (-1, 2), (-1, -2)], [(1, 2), (-3, 0), (1, -2)])
    moment, M = p.tristar_moment[0], p.map.matrices[0]
    yield Printed(moment[0, 1], moment[1, 0], [*BOTH, p.E[0] > 0], near)
    similar = similar_junction(p.sense).tristar_moment[0]
    yield Given(similar[0, 1], similar[1, 0], M[0, 1] - M[1, 0])


@entry(
    "65-obtuse",
    "Orthocentric corners are obtuse",
    "every corner at an orthocentric vertex of convex cells exceeds π/2",
    junction,
    calls="corner_products",
    note="With t_3 = -a t_1 - b t_2 and a, b > 0, each corner product is -a t_1²/(1 + b). So "
    "an interior cell needs five sides or more.",
)
def _(p: Figure) -> Claims:
    a, b = symbols("w", [1, 1], positive=True)
    t = p.r[1:4] - p.r[0]
    product = p.by_kite(corner_products(p.m))[0, 0]
    yield Printed(
        product, -a * (t[0] @ t[0]) / (1 + b), [t[2] + a * t[0] + b * t[1], *JUNCTION.orthocentric]
    )


@entry(
    71,
    "Area in the force network",
    "V_k = det(σ_k) W_k, given (52) and no torque",
    similar_junction,
    calls="StressMap.force_areas, StressMap.area_ratios",
    note="The sign of (53) enters twice, and cancels.",
)
def _(p: Figure) -> Claims:
    stress, W, V = p.map.stress[0], p.map.centroid_areas[0], p.map.force_areas[0]
    middles = [[(x[i] + x[(i + 1) % 3]) / 2 for i in range(3)] for x in (p.c, p.h)]
    shape = sum(outer(p.s[i, 0], middles[0][i]) for i in range(3))
    yield Printed(W * EPS, -shape)
    yield Printed(V * EYE, sum(outer(p.f[i, 0], middles[1][i]) for i in range(3)))
    yield Printed(V * EYE, stress @ EPS @ shape @ (-EPS @ stress @ EPS).T, _torque(p))
    yield Printed(V * EYE, -W * stress @ EPS @ stress @ EPS, _torque(p))
    yield Printed(p.map.area_ratios[0], det(stress))
