"""Our own versions of the six figures of Jensen, Johns & Woolner (2020), drawn from computed data."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib import pyplot

from dec import Cochain, Complex, Hodge, plot
from dec.vertex import disordered

BLUE, ORANGE, GREEN = "#0072B2", "#D55E00", "#009E73"


def row(*titles, height=4.2):
    figure, axes = pyplot.subplots(
        1, len(titles), figsize=(4 * len(titles), height), layout="constrained", squeeze=False
    )
    for ax, title in zip(axes[0], titles, strict=True):
        ax.set(title=title, aspect="equal")
        ax.set_axis_off()
    return figure, axes[0]


def write(ax, place, text, color="black"):
    ax.text(
        *place,
        f"${text}$",
        color=color,
        ha="center",
        va="center",
        zorder=9,
        bbox={"fc": "white", "ec": "none", "alpha": 0.8, "pad": 1},
    )


def arrow(ax, start, end, text, color="black", at=0.5):
    ax.annotate(
        "",
        end,
        start,
        arrowprops={"arrowstyle": "-|>", "color": color, "shrinkA": 0, "shrinkB": 0},
        zorder=8,
    )
    ax.update_datalim([start, end])
    ax.autoscale_view()
    write(ax, start + at * (end - start), text, color)


def quadrilateral(ax, corners, diagonals):
    for n in range(4):
        arrow(ax, corners[n], corners[(n + 1) % 4], f"c_{n + 1}")
    arrow(ax, corners[2], corners[0], diagonals[0], ORANGE, 0.25)
    arrow(ax, corners[3], corners[1], diagonals[1], BLUE, 0.3)


def epithelium():
    figure, (cells, lengths, angles) = row("cells and links", "lengths", "angle from edge to link")
    m = disordered(300).relax()
    plot.centers(m, "centroid", cells)
    shared = m.complex.interior_cells(1)
    lengths.hist(
        [m.edge_lengths.values, m.links().norm()[shared]],
        30,
        histtype="step",
        color=["black", BLUE],
        label=["edges", "links"],
    )
    lengths.legend()
    angles.hist(np.degrees(m.link_angles()[shared]), 30, color=BLUE)
    for ax in (lengths, angles):
        ax.set_aspect("auto")
        ax.set_axis_on()
    return figure


def networks():
    figure, (cells, forces, kite) = row(
        "kites, a tristar and the centroid network", "the force network", "one kite"
    )
    m = disordered(7, seed=1, smoothing=2, p_ext=0.3).relax()
    plot.kites(m, plot.centroid_network(m, cells), tristars=m.partition.interior_vertices[:1])
    plot.force_network(m, forces)
    quadrilateral(kite, np.roll(m.kite_corners()[0], -1, axis=0), ["s_{ik}", "q_{ik}"])
    return figure


def tristar():
    figure, (ax,) = row("ψ jumps by h·t within a cell, and by h·T across")
    m = disordered(3, smoothing=30)
    (k,) = m.partition.interior_vertices
    plot.kites(m, ax, tristars=[k])
    for primes, corners in zip(("", "'", "''"), m.kite_corners()[m.kites[:, 1] == k], strict=True):
        write(ax, (corners[0] + corners[2]) / 2, rf"\psi_{{i{primes}k}}", BLUE)
        write(ax, 1.25 * corners[0] - 0.25 * corners[2], f"R_{{i{primes}}}", ORANGE)
        write(ax, corners[1], f"c_{{j{primes}}}")
    return figure


def orthocenters():
    figure, axes = row("orthocentric vertices", "with their orthogonal dual")
    for ax, cells, seed in zip(axes, (3, 7), (0, 1), strict=True):
        m = disordered(cells, seed, smoothing=2).relax(constraint="orthogonal")
        plot.orthocentric(m, ax, "orthogonal")
    return figure


def orientations():
    figure, axes = row(*[""] * 4, height=2.8)
    base = Complex.from_polygons([[0, 1, 2], [1, 0, 3]], [(0.0, -1.0), (0, 1), (-2, 0), (2, 0)])
    for ax, (cells, edges) in zip(
        axes, [([], []), ([], [0]), ([0, 1], []), ([0, 1], [0])], strict=True
    ):
        K = base.flip(2, cells).flip(1, edges)
        plot.complex(K, ax, numbers=False)
        t = K.d(Cochain(K, 0, K.points))[0]
        link = K.d(Cochain(K, 0, Hodge(K, "barycentric").centers(2), dual=True))[0]
        arrow(ax, -0.4 * t, 0.4 * t, "t_j", BLUE, 0.2)
        arrow(ax, -0.3 * link, 0.3 * link, "T_j", ORANGE, 0.15)
        ax.set_title(
            f"A (below, above) = {K.incidence(0).toarray()[0, :2]}\nB (left, right) = "
            f"{K.incidence(1).toarray()[:, 0]}"
        )
    return figure


def dual_construction():
    figure, (curl, lap, angles) = row(
        "a curl round a quadrilateral", "links round one cell", "the angles at a vertex"
    )
    m = disordered(7, seed=1, smoothing=2).relax(constraint="orthogonal")
    R, (i,) = m.centers("orthogonal"), m.partition.interior_cells
    quadrilateral(curl, m.kite_corners(R)[0], "ab")
    plot.centers(m, R, lap)
    for n, center in enumerate(
        R[np.argsort(np.where(np.arange(7) == i, -9, np.arctan2(*(R - R[i]).T[::-1])))]
    ):
        write(lap, center, f"R_{n}", BLUE)
    k = m.partition.interior_vertices[0]
    r = m.points[k]
    for _, a, _, b in m.kite_corners(R)[m.kites[:, 1] == k]:
        angles.plot(*np.transpose([a, b]), color=ORANGE)
        angles.plot(*np.transpose([r, a]), color="black")
        for here, there in ((a, b), (b, a)):
            turn = np.angle(((there - here) @ [1, 1j]) / ((r - here) @ [1, 1j]), deg=True)
            write(angles, 0.62 * here + 0.14 * there + 0.24 * r, rf"{abs(turn):.0f}^\circ", GREEN)
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out"), help="the folder for the figures")
    folder = parser.parse_args().out
    folder.mkdir(parents=True, exist_ok=True)
    figures = (epithelium, networks, tristar, orthocenters, orientations, dual_construction)
    for number, draw in enumerate(figures, start=1):
        draw().savefig(folder / f"figure-{number}-{draw.__name__}.png", dpi=110)
