import numpy as np
import pytest
from latex2mathml.converter import convert
from matplotlib.figure import Figure
from meshes import annulus, delaunay

from dec import Cochain, Complex, Hodge, InputError, gallery, plot
from dec.plot.scene import projection
from dec.vertex import disordered, evolve, symbolic_cell

COMPLEXES = [
    annulus(),
    delaunay(30, 2),
    gallery.sphere(0),
    delaunay(5, 3),
    Complex.grid(3),
    gallery.klein_bottle(4, 4),
    annulus().with_points(None),
    symbolic_cell(4).complex,
]


def axes(K=None):
    return Figure(figsize=(3, 3), dpi=40).add_subplot(projection=K and projection(K))


@pytest.mark.parametrize("K", COMPLEXES, ids=repr)
def test_every_degree_and_side_is_drawn_on_the_given_axes(K):
    for degree, dual in np.ndindex(K.dim + 1, 2):
        symbols = Cochain.symbols(K, degree, "u", dual=bool(dual))
        numbers = Cochain(K, degree, np.linspace(-1, 2, len(symbols)), dual=bool(dual))
        for u in (numbers, symbols)[: 1 + (sum(K.counts) <= 60)]:
            ax = axes(K)
            assert plot.cochain(u, ax) is ax and ax.collections
            assert len(ax.texts) == (len(u) if u is symbols else 0)
            ax.figure.draw_without_rendering()
    assert K._repr_png_().startswith(b"\x89PNG")


def test_arrows_point_the_way_that_a_gradient_rises():
    K = delaunay(30, 2).oriented()
    dx = K.d(Cochain(K, 0, K.points[:, 0]))
    assert (plot.cochain(dx, axes()).collections[-1].U >= 0).all()
    across = plot.cochain(Cochain(K, 1, 1.0, dual=True), axes()).collections[-1]
    t = K.d(Cochain(K, 0, K.points)).values
    assert (t[:, 0] * across.V - t[:, 1] * across.U > 0).all()  # dual edges go from right to left


def test_a_signed_scale_is_centered_on_zero():
    ax = plot.cochain(Cochain(annulus(), 2, [-1.0, 0, 3, 2]), axes())
    assert ax.child_axes[0].get_ylim() == (-3, 3)
    assert ax.collections[0].get_facecolor()[1, :3].min() > 0.95


def test_what_cannot_be_drawn_says_why():
    with pytest.raises(InputError, match="projection='3d'"):
        plot.complex(gallery.sphere(0), axes())
    with pytest.raises(InputError, match="pick a component"):
        plot.cochain(disordered(3).cell_stress, axes())


def test_an_animation_is_saved(tmp_path):
    from PIL import Image

    plot.animation(evolve(disordered(7), [0, 1, 5]), axes()).save(
        tmp_path / "a.gif", writer="pillow"
    )
    with Image.open(tmp_path / "a.gif") as film:
        assert film.n_frames == 3


def test_displays_typeset_and_stay_short():
    small, large = annulus(), delaunay(5000, 2)
    things = [
        Cochain.symbols(small, 1, "u"),
        Cochain(large, 0, large.points),
        symbolic_cell(6).cell_stress,
        small.d,
        Hodge(small, "barycentric").star[2],
        gallery.klein_bottle().homology(),
    ]
    for thing in things:
        assert len(thing._repr_latex_()) < 1500 and len(repr(thing)) < 800
        assert "\\" not in convert(thing._repr_latex_().strip("$"))
    assert large._repr_png_() is None and large.d._repr_latex_() is None
