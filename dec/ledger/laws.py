"""Equations (60)–(64) and (66), and the last appendix: what follows from an energy."""

from typing import Any

import numpy as np
import sympy

from dec.algebra.arithmetic import Array
from dec.ledger.entry import Also, Given, Mended, Printed, cancel, entry
from dec.ledger.figures import (
    PRESSURE,
    TENSION,
    TYPICAL,
    junction,
    orthogonal_patch,
    patch,
    pentagon,
    symbols,
    vectors,
    window,
)
from dec.ledger.geometry import Claims
from dec.ledger.notation import EPS, EYE, Figure, direction, length, outer
from dec.proof import differentiate
from dec.topology.cochain import Cochain
from dec.vertex import EdgeForces, Friction, Laplacian


def _force(p: Figure, k: int, sign: int) -> Any:
    """Eq. (60), with a choice of sign for its pressure term."""
    return sum(
        sign * PRESSURE * p.ei @ p.t[j] * p.B[0, j] / 2
        + TENSION * p.t[j] / length(p.t[j]) * p.A[j, k]
        for j in p.star(k)
    )


@entry(
    60,
    "The force on a vertex",
    "∂U_i/∂r_k = Σ_j [½ P_i ε_i B_ij t_j Ā_jk + T_i B̄_ij t̂_j A_jk]",
    pentagon,
    calls="Monolayer.forces",
    repair="-½ P_i in the first term",
    misprint=True,
    note="The sign comes from (7).",
)
def _(p: Figure) -> Claims:
    slope = differentiate(p.m.cell_energies)[0]
    yield Printed(slope, [_force(p, k, 1) for k in range(5)])
    yield Mended([slope, [p.f[0, k] for k in range(5)]], [[_force(p, k, -1) for k in range(5)]] * 2)
    w = window(p.sense)
    yield Mended(w.gradient(PRESSURE * w.area + TENSION * w.perimeter), w.f)


@entry(
    61,
    "Stress under a law",
    "A_i σ_i = Σ_j [P_i ε_i B_ij c_j ⊗ t_j + T_i B̄_ij t_j ⊗ t̂_j] = A_i P_i I + T_i L_i Q_i",
    pentagon,
    calls="Monolayer.cell_stress, Monolayer.structure_tensor",
    note="All three lines are right as printed: ε_i has moved to the left of the outer "
    "product, which undoes the sign of (60). So cell stress is symmetric.",
)
def _(p: Figure) -> Claims:
    kites = [(j, k) for j in range(5) for k in p.ends(j)]
    pull = [TENSION * t / length(t) for t in p.t]
    push = sum(PRESSURE * p.ei @ outer(p.r[k], p.t[j]) * p.B[0, j] / 2 for j, k in kites)
    first = push + sum(outer(p.r[k], pull[j]) * p.A[j, k] for j, k in kites)
    second = sum(
        PRESSURE * p.ei @ outer(p.c[j], p.t[j]) * p.B[0, j] + outer(p.t[j], pull[j])
        for j in range(5)
    )
    third = p.area[0] * PRESSURE * EYE + TENSION * p.m.perimeters[0] * p.m.structure_tensor[0]
    yield Printed([p.moment[0]] * 3, [first, second, third])
    w = window(p.sense)
    moment = w.sum(outer(w.r, w.f))
    yield Printed(moment, w.area * PRESSURE * EYE + TENSION * w.sum(outer(w.t, w.t) / length(w.t)))
    yield Also(moment, moment.T)


@entry(
    "61-strain",
    "Response to a uniform strain",
    "under a strain E, A_i changes by A_i tr E and L_i by L_i Q_i : E",
    pentagon,
    calls="Monolayer.structure_tensor",
)
def _(p: Figure) -> Claims:
    strain = vectors("E", 2)
    area, perimeter = (
        (differentiate(x)[0] * (p.r @ strain.T)).sum() for x in (p.m.areas, p.m.perimeters)
    )
    yield Printed(area, p.area[0] * strain.trace())
    yield Printed(perimeter, p.m.perimeters[0] * (p.m.structure_tensor[0] * strain).sum())


@entry(
    "61-commute",
    "Stress and shape share their axes",
    "Q_i commutes with Σ_k q_ik ⊗ q_ik",
    pentagon,
    calls="Monolayer.structure_tensor",
    note="The counterexample takes the centroid for the center. The claim is quoted from "
    "earlier work, and nothing here rests on it.",
)
def _(p: Figure) -> Claims:
    Q, shape = p.m.structure_tensor[0], p.m.sum_over_cells(p.m.spokes().outer(p.m.spokes()))[0]
    yield Printed(Q @ shape, shape @ Q)


@entry(
    62,
    "Effective pressure under a law",
    "P_eff,i = P_i + T_i L_i / (2 A_i)",
    pentagon,
    calls="Monolayer.effective_pressure",
)
def _(p: Figure) -> Claims:
    yield Printed(
        p.m.effective_pressure, p.m.pressures + p.m.tensions * p.m.perimeters / (2 * p.m.areas)
    )
    w = window(p.sense)
    yield Printed(w.sum(w.r @ w.f) / (2 * w.area), PRESSURE + TENSION * w.perimeter / (2 * w.area))


@entry(
    63,
    "The deviator of Q",
    "Q_i - ½ I = ½ Σ_j B̄_ij (t_j/L_i) [[cos 2α, sin 2α], [sin 2α, -cos 2α]]",
    pentagon,
    calls="Monolayer.structure_tensor",
)
def _(p: Figure) -> Claims:
    doubled = [direction(2 * sympy.atan2(y, x)) for x, y in p.t]
    terms = [
        length(t) * np.array([[c, s], [s, -c]]) for t, (c, s) in zip(p.t, doubled, strict=True)
    ]
    yield Printed(p.m.structure_tensor[0] - EYE / 2, sum(terms) / (2 * p.m.perimeters[0]))


@entry(
    "63-frames",
    "Frame indifference",
    "under r → Yr + Z with Y a rotation, Y ε Yᵀ = ε and σ → Y σ Yᵀ",
    pentagon,
    calls="Monolayer.cell_stress",
)
def _(p: Figure) -> Claims:
    c, s = direction(symbols("angleF", 1))
    Y = c * EYE - s * EPS
    moved = p.m.replace(points=p.r @ Y.T + symbols("Z", [(0, 0)]))
    yield Printed(Y @ EPS @ Y.T, EPS)
    yield Printed(moved.cell_stress[0], Y @ p.m.cell_stress[0] @ Y.T)


_DRAG, _GAMMA, _MU = (symbols(name, 1, positive=True) for name in ("eta", "gamma", "visc"))


@entry(
    "63-dissipation",
    "Internal viscosity",
    "adding γ dA/dt to P_i and μ dL/dt to T_i dissipates γ (dA/dt)² + μ (dL/dt)²",
    pentagon,
    calls="Friction.forces, Friction.dissipation",
)
def _(p: Figure) -> Claims:
    velocity, friction = Cochain(p.m.complex, 0, vectors("u", 5)), Friction(_DRAG, _GAMMA, _MU)
    area, perimeter = (
        (differentiate(x)[0] * velocity.values).sum() for x in (p.m.areas, p.m.perimeters)
    )
    printed = _GAMMA * area**2 + _MU * perimeter**2
    yield Printed(friction.forces(p.m, velocity).dot(p.m.at_kites(velocity)).sum(), printed)
    yield Printed(
        friction.dissipation(p.m, velocity) - _DRAG * velocity.dot(velocity).sum(), printed
    )


@entry(
    64,
    "Motion against drag",
    "η dr_k/dt = -Σ_i C_ik f_ik",
    patch,
    calls="Friction.velocity, evolve",
    defines=True,
)
def _(p: Figure) -> Claims:
    yield Printed(_DRAG * Friction(_DRAG).velocity(p.m)[0], -sum(p.f[i, 0] for i in p.around(0)))


@entry(
    "64-network",
    "The force network under drag",
    "with ⅓ η dr_k/dt added to each f_ik, the force network keeps its structure",
    patch,
    calls="Friction.velocity",
    repair="the centroid of every cell is at rest",
    note="Otherwise drag leaves a net force on the cell, its loop does not close, and no h "
    "exists. Internal viscosity does no such harm.",
)
def _(p: Figure) -> Claims:
    def net(velocity: Array) -> tuple[Array, Array]:
        return cancel(p.f[0, k] + _DRAG * velocity[k] / 3 for k in p.corners(0))

    yield Printed(*net(Friction(_DRAG).velocity(p.m).values))
    velocity = vectors("u", 5)
    yield Given(*net(velocity), velocity.sum(axis=0))


@entry(
    66,
    "The two Laplacians",
    "G Aᵀ T A and B T⁻¹ Bᵀ H",
    orthogonal_patch,
    calls="Laplacian, Hodge.laplacian",
    defines=True,
    note="The second is applied to values times areas, which its H undoes. Each is checked "
    "away from the periphery, with both weights.",
)
def _(p: Figure) -> Claims:
    ratio = [length(T) / length(t) for t, T in zip(p.t, p.T, strict=True)]
    on_vertices, on_cells = (Cochain.symbols(p.m.complex, degree, "z") for degree in (0, 2))
    slopes, jumps = p.A @ on_vertices.values, p.B.T @ on_cells.values
    for weight in ("edge", "link"):
        laplacian = Laplacian(p.m, "vertices", p.R, weight)
        yield Printed(
            laplacian(on_vertices)[0],
            sum(p.A[j, 0] * ratio[j] * slopes[j] for j in p.star(0)) / p.E[0],
        )
        yield Printed(
            laplacian.hodge.laplacian(on_cells * p.m.areas)[0],
            sum(p.B[0, j] * jumps[j] / ratio[j] for j in p.sides(0)),
        )


@entry(
    "79-edges",
    "Forces partitioned by edge",
    "Σ_j F_jk is the net force, and F_jk has parts T_i + T_i' along edge j and |P_i - P_i'| t_j/2 across it",
    patch,
    calls="EdgeForces",
)
def _(p: Figure) -> Claims:
    forces, P, T = EdgeForces(p.m).forces, p.m.pressures, p.m.tensions
    yield Printed(sum(forces[j, int(p.A[j, 0] == 1)] for j in p.star(0)), p.m.gradient[0])
    unit = p.t[0] / length(p.t[0])
    parts = [forces[0, 1] @ unit, (forces[0, 1] @ EPS @ unit) ** 2]
    yield Printed(parts, [T[0] + T[1], ((P[0] - P[1]) * length(p.t[0]) / 2) ** 2])


@entry(
    "79-lifted",
    "Lifted triangles close",
    "at equilibrium the lifted edge forces at a vertex form a closed triangle",
    patch,
    calls="EdgeForces",
    repair="the three cells have the same pressure",
    note="Turning the pressure parts out of the plane takes them out of the balance in it.",
)
def _(p: Figure) -> Claims:
    lifted, pressures = EdgeForces(p.m).lifted, p.m.pressures[p.around(0)]
    shape = {x: TYPICAL[x] for x in p.r.flat}
    sides = cancel(lifted.subs(shape)[j, int(p.A[j, 0] == 1)] for j in p.star(0))
    balance = p.m.gradient.subs(shape)[0]
    yield Printed(*sides, balance)
    yield Given(*sides, [balance, np.diff(pressures)])


@entry(
    "79-heights",
    "Pressures as heights",
    "the lifted surface has its vertices at heights P_i, up to scale",
    patch,
    calls="EdgeForces",
    repair="the edges have equal lengths",
    note="The same appendix gives the drop along a side as (P_i - P_i') t_j/2.",
)
def _(p: Figure) -> Claims:
    forces, (a, b) = EdgeForces(p.m), p.star(0)[:2]
    rises, drops = forces.lifted[:, 1, 2], forces.pressure_drops
    sides = rises[a] * drops[b], rises[b] * drops[a]
    yield Printed(*sides)
    yield Given(sides[0] ** 2, sides[1] ** 2, p.t[a] @ p.t[a] - p.t[b] @ p.t[b])


@entry(
    "64-torque",
    "Force balance leaves a torque",
    "where forces balance, a tristar may still carry a torque",
    junction,
    calls="Monolayer.tristar_torque",
    note="It changes with each center at the rate -ε f_ik. So the claim is right for fixed "
    "centers, and other centers remove the torque.",
)
def _(p: Figure) -> Claims:
    torque = p.m.tristar_torque(p.R)[0]
    yield Printed(
        [[torque.diff(x) for x in center] for center in p.R], [-EPS @ p.f[i, 0] for i in range(3)]
    )
