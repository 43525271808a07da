import networkx
import numpy as np
import pytest
from meshes import annulus, delaunay

from dec import Complex, InputError

MOEBIUS = [[0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 0], [4, 0, 1]]


def test_a_triangle_by_hand():
    K = Complex.from_simplices([[2, 0, 1]])
    assert K.cells(1).tolist() == [[0, 1], [0, 2], [1, 2]]
    assert K.cells(2).tolist() == [[2, 0, 1]]
    assert K.incidence(0).toarray().tolist() == [[-1, 1, 0], [-1, 0, 1], [0, -1, 1]]
    assert K.incidence(1).toarray().tolist() == [[1, -1, 1]]
    assert K.incidence(1, signed=False).toarray().tolist() == [[1, 1, 1]]


@pytest.mark.parametrize("dim", [2, 3, 4])
def test_the_boundary_of_a_boundary_is_empty_on_both_sides(dim):
    K = delaunay(14, dim)
    assert sum((-1) ** k * n for k, n in enumerate(K.counts)) == 1
    assert K.dual().counts == K.counts[::-1]
    assert K.dual().dual() is K
    for side in (K, K.dual()):
        for k in range(dim - 1):
            assert not (side.incidence(k + 1) @ side.incidence(k)).count_nonzero()


def test_simplices_of_mixed_dimension():
    K = Complex.from_simplices([[4, 3], [0, 1, 2], [2, 3], [5]])
    assert K.counts == (6, 5, 1)


@pytest.mark.parametrize("K", [annulus(), delaunay(9, 2), delaunay(8, 3)], ids=repr)
def test_cells_are_recovered_from_incidence_as_oriented(K):
    rebuilt = Complex.from_incidence([K.incidence(k) for k in range(K.dim)])
    build = Complex.from_polygons if K.dim == 2 else Complex.from_simplices
    again = build(rebuilt.cells(K.dim))
    assert (again.incidence(K.dim - 1) != K.incidence(K.dim - 1)).nnz == 0


def test_dual_cells_on_the_boundary_are_truncated():
    K = Complex.from_polygons([[0, 1, 2], [0, 2, 3], [0, 3, 4]])
    assert sorted(map(len, K.dual().cells(1))) == [1] * 5 + [2] * 2
    assert K.dual().cells(2)[0].tolist() == [0, 1, 2]  # anticlockwise round vertex 0


def test_boundary_and_interior():
    K = annulus()
    assert len(K.boundary_cells(0)) == 8
    assert K.cells(1)[K.interior_cells(1)].tolist() == [[0, 4], [1, 5], [2, 6], [3, 7]]


@pytest.mark.parametrize("dim", [2, 3])
def test_orienting_makes_every_determinant_positive(dim):
    K = delaunay(25, dim)
    assert K.is_orientable and not K.is_oriented
    corners = K.points[K.oriented().cells(dim)]
    assert K.oriented().is_oriented
    assert (np.linalg.det(corners[:, 1:] - corners[:, :1]) > 0).all()


@pytest.mark.parametrize(
    ("cells", "reason"), [(MOEBIUS, "reversed"), ([[0, 1, 2], [0, 1, 3], [0, 1, 4]], "no manifold")]
)
def test_what_cannot_be_oriented_says_why(cells, reason):
    K = Complex.from_simplices(cells)
    assert not K.is_orientable
    with pytest.raises(InputError, match=reason):
        K.oriented()


def test_networkx():
    K = annulus()
    assert networkx.is_isomorphic(K.to_networkx(), networkx.cubical_graph())
    assert networkx.is_isomorphic(K.dual().to_networkx(), networkx.cycle_graph(4))
    assert K.to_networkx("hasse").number_of_edges() == 24 + 16


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Complex.from_polygons([]), "at least one"),
        (lambda: Complex.from_polygons([[0, 1]]), "cell 0 has 2 vertices"),
        (lambda: Complex.from_polygons([[0, 1, 2], [1, 2, 3, 2]]), "cell 1 names a vertex twice"),
        (lambda: Complex.from_polygons([[0, 1, -2]]), "vertex -2"),
        (lambda: Complex.from_polygons([[0, 1, 2.5]]), "2.5"),
        (lambda: Complex.from_polygons([[0, 1, 3]], np.eye(3)), "vertex 3, which is out of range"),
        (lambda: Complex.from_polygons([[0, 1, 2]], [[0, 0], [1, np.nan], [0, 1]]), "vertex 1"),
        (lambda: Complex.from_polygons([[0, 1, 2]], [[0, 0], [1], [0, 1]]), "rectangular"),
        (lambda: Complex.from_simplices([[0, 1, 2], [2, 1, 0]]), "simplices 0 and 1"),
        (lambda: Complex.from_simplices([[0, 1, 1]]), "twice"),
        (lambda: Complex.from_simplices([range(60)]), "limit"),
        (lambda: Complex.from_incidence([[[-1, 1]], [[1]]]), "not a chain complex"),
        (lambda: Complex.from_incidence([[[-1, 1]], [[1, 1]]]), "2 columns"),
        (lambda: Complex.from_incidence([[[-1, 0.5]]]), "whole numbers"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_complex_is_immutable_and_owns_its_points():
    points = np.eye(3)
    K = Complex.from_simplices([[0, 1, 2]], points)
    points[0, 0] = 5
    assert K.points[0, 0] == 1
    with pytest.raises(AttributeError):
        K.dim = 3
    for array in (K.points, K.cells(1)):
        with pytest.raises(ValueError, match="read-only"):
            array[0, 0] = 1
