import numpy as np
import pytest
import shapely
from meshes import annulus

from dec import Complex, InputError
from dec.topology.embedding import blades
from dec.vertex import Monolayer, disordered, hexagonal

m = disordered(30, seed=3, smoothing=1)
R = m.centroids + np.random.default_rng(0).normal(0, 0.05, (30, 2))


def test_the_partition_of_seven_cells_is_that_of_the_paper():
    assert [len(x) for x in vars(hexagonal(1).partition).values()] == [18, 6, 18, 6, 6, 6, 1]


def test_hexagons_are_regular():
    honeycomb = hexagonal(2)
    np.testing.assert_allclose(honeycomb.areas, np.ones(19))
    np.testing.assert_allclose(honeycomb.link_angles(), np.pi / 2)
    inside = honeycomb.partition.interior_vertices
    np.testing.assert_allclose(honeycomb.fabric_tensor()[inside], 0, atol=1e-14)


def test_shapes_against_shapely():
    cells = [shapely.Polygon(m.points[cell]) for cell in m.complex.cells(2)]
    np.testing.assert_allclose(m.areas, shapely.area(cells))
    np.testing.assert_allclose(m.perimeters, shapely.length(cells))
    np.testing.assert_allclose(m.kite_areas(R), shapely.area(shapely.polygons(m.kite_corners(R))))
    assert m.tristar_areas(R).sum() == pytest.approx(shapely.union_all(cells).area)
    outside = m.edge_centroids[m.kite_edges[:, 1]] + 1e-6 * m.normals.values
    assert not shapely.contains(np.array(cells)[m.kites[:, 0]], shapely.points(outside)).any()


def test_links_join_centers_or_end_on_the_rim():
    B, rim = m.complex.incidence(1), m.partition.peripheral_edges
    expected = B.T @ R
    expected[rim] -= B.sum(axis=0)[rim, None] * m.edge_centroids[rim]
    np.testing.assert_allclose(m.links(R), expected, atol=1e-14)


@pytest.mark.parametrize("tissue", [m, Monolayer(annulus())], ids=["disk", "annulus"])
def test_derived_networks_are_oriented_complexes_of_the_same_shape(tissue):
    def euler(K):
        return K.counts[0] - K.counts[1] + K.counts[2]

    for network in (tissue.centroid_network, tissue.kite_network):
        assert not (network.incidence(1) @ network.incidence(0)).count_nonzero()
        assert network.is_oriented
        assert euler(network) == euler(tissue.complex)
    assert (blades(tissue.centroid_network, 2) > 0).all()


SQUARE = [(0, 0), (2, 0), (2, 2), (0, 2)]


@pytest.mark.parametrize(
    ("cells", "points", "message"),
    [
        ([[0, 1, 3, 2]], SQUARE, "cell 0 crosses"),
        ([[0, 1, 2], [0, 1, 3]], SQUARE, "cells 0 and 1 overlap"),
        ([[0, 1, 2, 3], [4, 5, 6]], [*SQUARE, (1, 1), (3, 1), (3, 3)], "cells 0 and 1 overlap"),
        ([[0, 1, 2, 3], [4, 5, 6]], [*SQUARE, (1, 1), (1.5, 1), (1, 1.5)], "0 and 1 overlap"),
        ([[0, 1, 2, 3]], [(0, 0), (1, 0), (1, 0), (0, 1)], "no length"),
        ([[0, 1, 2]], np.eye(3), "in the plane"),
        ([[0, 1, 2]], None, "points"),
    ],
)
def test_what_is_no_tiling_is_refused(cells, points, message):
    with pytest.raises(InputError, match=message):
        Monolayer(Complex.from_polygons(cells, points))
