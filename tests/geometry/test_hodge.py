import numpy as np
import pytest
import sympy
from meshes import annulus, delaunay, is_zero, rational
from scipy.spatial import ConvexHull, Voronoi

from dec import Cochain, Complex, Hodge, InputError
from dec.algebra.arithmetic import symbol_array

rng = np.random.default_rng(2)
OBTUSE = [(2, 1), (0, 0), (4, 0)]


def diagonal(H, degree):
    return H.star[degree].to_scipy().diagonal()


def test_the_obtuse_triangle_by_hand():
    H = Hodge(Complex.from_simplices([[0, 1, 2]], OBTUSE))
    assert list(H.dual_volumes(0)) == [sympy.Rational(5, 2), *[sympy.Rational(-1, 4)] * 2]
    assert H.star[1].to_sympy() == sympy.diag(1, 1, sympy.Rational(-3, 8))
    assert H.centers(2).tolist() == [[2, sympy.Rational(-3, 2)]]


@pytest.mark.parametrize("size", [1e-4, 1e-12, 1e9])
@pytest.mark.parametrize("dual", ["circumcentric", "barycentric"])
def test_scale_does_not_matter(size, dual):
    H = Hodge(Complex.from_simplices([[0, 1, 2]], np.array(OBTUSE) * size), dual)
    assert diagonal(H, 0).sum() == pytest.approx(2 * size**2, rel=1e-13, abs=0)


@pytest.mark.parametrize(("count", "dim"), [(2000, 2), (500, 3), (20, 4)])
@pytest.mark.parametrize("dual", ["circumcentric", "barycentric", "given"])
def test_star_0_sums_to_the_volume(count, dim, dual):
    K = delaunay(count, dim)
    H = Hodge(K, rng.random((K.counts[-1], dim)) if dual == "given" else dual)
    assert diagonal(H, 0).sum() == pytest.approx(ConvexHull(K.points).volume, rel=1e-10)


@pytest.mark.parametrize("dim", [2, 3])
def test_inner_dual_cells_are_voronoi_cells(dim):
    K = delaunay(60, dim)
    voronoi, star = Voronoi(K.points), diagonal(Hodge(K), 0)
    for vertex in K.interior_cells(0):
        corners = voronoi.vertices[voronoi.regions[voronoi.point_region[vertex]]]
        assert star[vertex] == pytest.approx(ConvexHull(corners).volume, rel=1e-9)


def test_the_cotangent_formula_on_a_bent_surface():
    flat = delaunay(30, 2)
    K = flat.with_points(np.column_stack([flat.points, rng.random(30)]))
    expected = np.zeros((30, 30))
    for triangle in K.cells(2):
        for a, b, c in (np.roll(triangle, n) for n in range(3)):
            u, v = K.points[a] - K.points[c], K.points[b] - K.points[c]
            expected[min(a, b), max(a, b)] += u @ v / np.linalg.norm(np.cross(u, v)) / 2
    np.testing.assert_allclose(diagonal(Hodge(K), 1), expected[*K.cells(1).T], rtol=1e-9)


@pytest.mark.parametrize("dim", [2, 3])
def test_circumcenters_given_as_centers(dim):
    K = delaunay(15, dim)
    H = Hodge(K)
    given = Hodge(K, H.centers(dim))
    for degree in range(0 if dim == 2 else 2, dim + 1):
        np.testing.assert_allclose(diagonal(given, degree), diagonal(H, degree), rtol=1e-8)


def test_barycentric_dual_edges_are_bent_paths():
    K = annulus()
    H = Hodge(K, "barycentric")
    centers, middles = (H.centers(k).astype(float) for k in (2, 1))
    lengths = np.linalg.norm(centers[:, None] - middles[None], axis=2)
    expected = (K.incidence(1, signed=False).toarray() * lengths).sum(axis=0)
    np.testing.assert_allclose(H.dual_volumes(1).values.astype(float), expected)


def test_rectangles_have_circumcenters_and_other_polygons_say_so():
    K = Complex.from_polygons([[0, 1, 2, 3]], [(0, 0, 1), (4, 0, 1), (4, 2, 1), (0, 2, 1)])
    assert list(Hodge(K).dual_volumes(1)) == [1, 2, 2, 1]
    with pytest.raises(InputError, match=r"face 0 .* no circumcenter"):
        Hodge(annulus()).dual_volumes(0)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("dual", [False, True])
def test_the_laws_of_the_star_hold_exactly(dim, dual):
    K = rational(delaunay(dim + 3, dim))
    H, d = Hodge(K), K.d
    for k in range(dim + 1):
        v = Cochain.symbols(K, k, "v", dual=dual)
        assert is_zero(H.star(H.star(v)) - (-1) ** (k * (dim - k)) * v)
        assert is_zero(H.star_inverse(H.star(v)) - v)
        if k:
            u = Cochain.symbols(K, k - 1, "u", dual=dual)
            assert is_zero(H.inner(d(u), v) - H.inner(u, H.codifferential(v)))
            assert is_zero(H.codifferential(v) - (-1) ** k * H.star_inverse(d(H.star(v))))


def test_symbolic_points_give_the_numbers():
    K = delaunay(5, 2)
    symbols = symbol_array("p", K.points.shape)
    for dual in ("circumcentric", "barycentric"):
        found = Hodge(K.with_points(symbols), dual).laplacian(Cochain(K, 0, range(5)))
        found = found.subs(dict(zip(symbols.flat, K.points.flat, strict=True)))
        expected = Hodge(K, dual).laplacian(Cochain(K, 0, range(5)))
        np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_vector_calculus_on_simple_fields():
    K = delaunay(40, 2).oriented()
    H, (x, y), inside = Hodge(K), K.points.T, K.interior_cells(0)
    paraboloid = Cochain(K, 0, x**2 + y**2)
    np.testing.assert_allclose(H.div(H.grad(paraboloid))[inside], 4, rtol=1e-9)
    np.testing.assert_allclose(H.laplacian(paraboloid)[inside], -4, rtol=1e-9)
    y_dx = K.d(Cochain(K, 0, x)) * y[K.cells(1)].mean(axis=1)
    np.testing.assert_allclose(H.curl(y_dx), -1, rtol=1e-9)


def test_laplacians_are_positive_semidefinite_and_see_the_hole():
    H = Hodge(annulus(), "barycentric")
    for degree, zeros in enumerate([1, 1, 0]):
        spectrum = np.linalg.eigvals(H.laplacian[degree].to_scipy().toarray()).real
        assert spectrum.min() > -1e-12
        assert (spectrum < 1e-12).sum() == zeros


def test_unit_weights_give_the_graph_laplacian():
    K = Complex.from_simplices([[0, 1], [1, 2]])
    assert Hodge(K, weights=[1, 1]).laplacian[0].to_sympy().tolist() == [
        [1, -1, 0],
        [-1, 2, -1],
        [0, -1, 1],
    ]


@pytest.mark.parametrize("turn", [np.eye(2, dtype=int), np.array([[0.6, 0.8], [-0.8, 0.6]]) / 7])
def test_inverting_a_zero_names_the_cell(turn):
    points = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) @ turn
    K = Complex.from_simplices([[0, 1, 2], [0, 2, 3]], points)
    assert Hodge(K).laplacian[0].shape == (4, 4)
    with pytest.raises(InputError, match=r"edge 1 \(vertices 0, 2\)"):
        Hodge(K).laplacian[1].to_scipy()


def test_a_flat_cell_is_named():
    K = Complex.from_simplices([[0, 1, 2]], [(0, 0), (0.1, 0.2), (0.3, 0.6)])
    with pytest.raises(InputError, match=r"face 0 .* no volume"):
        Hodge(K).dual_volumes(0)
