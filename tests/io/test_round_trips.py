import json
from fractions import Fraction

import meshio
import numpy as np
import pytest
import sympy
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from meshes import ROOT, delaunay, outside, rational
from scipy.spatial import KDTree

import dec
from dec import Cochain, Complex, Hodge, InputError, gallery
from dec.cli import main
from dec.io import load
from dec.vertex import AreaPerimeter, CustomLaw, Monolayer, disordered, symbolic_cell

seeded = settings(
    derandomize=True, max_examples=5, deadline=None, suppress_health_check=list(HealthCheck)
)
MAKERS = {
    "polygons": lambda seed: disordered(9, seed).complex,
    "triangles": lambda seed: delaunay(9, 2, seed),
    "surface": lambda seed: gallery.moebius_band(5 + seed % 3),
    "tetrahedra": lambda seed: delaunay(8, 3, seed),
    "graph": lambda seed: delaunay(6, 3, seed).skeleton(1),
    "cubes": lambda seed: Complex.grid([2, 1, 2], size=1.0 + seed),
}
HOLDS = {
    "a.json": list(MAKERS),
    "a.vtu": list(MAKERS)[:5],
    "a.vtk": list(MAKERS)[:5],
    "a.msh": list(MAKERS)[1:5],
    "a.facets": list(MAKERS)[1:5],
    "a.obj": ["polygons", "triangles", "surface", "graph"],
    **dict.fromkeys(["a.off", "a.ply", "a_cells.csv", "a_Matrix_B.txt"], list(MAKERS)[:3]),
}


def assert_same(a, b, points=True):
    assert a.counts == b.counts
    assert not any((a.incidence(k) != b.incidence(k)).nnz for k in range(a.dim))
    if points:
        assert a.points.dtype == b.points.dtype and a.points.tolist() == b.points.tolist()


@pytest.mark.parametrize(
    ("name", "shape"), [(name, shape) for name in HOLDS for shape in HOLDS[name]]
)
@seeded
@given(seed=st.integers(0, 999))
def test_what_is_written_reads_back(tmp_path, name, shape, seed):
    K = MAKERS[shape](seed)
    dec.write(tmp_path / name, K)
    unsigned = name.endswith(
        ("csv", "txt")
    )  # these have no place to say that the orientation is meant
    assert_same(dec.read(tmp_path / name, keep_orientation=unsigned), K, points=name != "a.facets")


@seeded
@given(seed=st.integers(0, 999))
def test_stl_keeps_the_triangles(tmp_path, seed):
    K = delaunay(9, 2, seed)
    dec.write(tmp_path / "a.stl", K)
    back = dec.read(tmp_path / "a.stl")
    assert back.counts == K.counts and (back.points[back.cells(2)] == K.points[K.cells(2)]).all()


def test_polyhedra_in_vtu(tmp_path):
    K = Complex.grid([2, 1, 2], size=1.0)
    dec.write(tmp_path / "a.vtu", K)
    back = dec.read(tmp_path / "a.vtu")
    assert back.counts == K.counts and back.is_oriented and back.oriented() is back


x, y = sympy.Symbol("x", positive=True), sympy.Symbol("y'; import os")
VALUES = [
    [0.1, -1e-300, 1 / 3],
    [1j, 0.1, 2],
    [Fraction(1, 3), 10**40, -2],
    [
        sympy.sqrt(x + 2) / 3 + sympy.pi,
        sympy.Function("U")(x, y).diff(x).subs(x, x**2),
        0.1 * y * sympy.I,
    ],
]


@pytest.mark.parametrize("values", VALUES, ids=str)
@pytest.mark.parametrize("dual", [False, True])
def test_json_is_exact(tmp_path, values, dual):
    u = Cochain(gallery.simplex(2).flip(1, 0), 1, values, dual)
    dec.write(tmp_path / "u.json", u)
    back = load(tmp_path / "u.json").cochains["u"]
    assert (back.is_dual, back.degree, back.values.dtype) == (dual, 1, u.values.dtype)
    assert list(back) == list(u)


def monolayers():
    A, L, k = sympy.symbols("A L k")
    law = CustomLaw(A * sympy.log(A) + k * L**2, parameters={k: [1, 2, Fraction(1, 2)]})
    flipped = rational(disordered(3).complex).flip(1, [0, 2]).flip(2, 1)
    yield disordered(5, law=AreaPerimeter(a0=np.linspace(1, 2, 5)), p_ext=0.1, labels=list("abcde"))
    yield Monolayer(flipped, law, p_ext=Fraction(1, 7))
    yield symbolic_cell(3, orientation=-1, p_ext=x)
    yield disordered(7).relax(constraint="orthocentric")


@pytest.mark.parametrize("m", list(monolayers()), ids=repr)
def test_monolayers(tmp_path, m):
    dec.write(tmp_path / "m.json", m)
    back = load(tmp_path / "m.json").monolayer()
    assert_same(back.complex, m.complex)
    assert back.labels.tolist() == m.labels.tolist()
    assert back.energy == m.energy and (back.acting_forces.values == m.acting_forces.values).all()


def test_a_periodic_grid_keeps_its_metric_and_products(tmp_path):
    dec.write(tmp_path / "a.json", Complex.grid([3, 3, 3], periodic=True))
    K = dec.read(tmp_path / "a.json")
    assert Hodge(K).dual_volumes(0).sum() == dec.cup(Cochain(K, 0, 1), Cochain(K, 3, 1)).sum() == 27


def test_files_of_format_1_still_open():
    folder = ROOT / "tests" / "io" / "format-1"
    m = load(folder / "monolayer.json").monolayer()
    assert m.labels.tolist() == ["a", "b"] and m.energy == 6 + 4 * (
        2 + 2 * sympy.sqrt(2)
    ) + 3 * sympy.Rational(8, 7)
    source = load(folder / "cochain.json")
    assert source.complex.betti() == (1, 1, 0) and source.cochains["u"][0] == sympy.sqrt(x) / 3


def test_fields_for_paraview(tmp_path):
    m = disordered(6)
    fields = {"stress": m.cell_stress, "force <&>": m.gradient, "length": m.edge_lengths}
    dec.write(tmp_path / "a.vtu", m, fields)
    theirs, ours = meshio.read(tmp_path / "a.vtu"), load(tmp_path / "a.vtu")
    np.testing.assert_array_equal(theirs.point_data["force <&>"][:, :2], m.gradient)
    np.testing.assert_array_equal(theirs.cell_data["length"][-1], m.edge_lengths)
    np.testing.assert_array_equal(
        ours.cochains["stress"][:, [0, 1, 3, 4]], m.cell_stress.values.reshape(-1, 4)
    )
    assert_same(ours.complex, m.complex)


MESHIO = [
    ("ply", "ply", {"binary": True}),
    ("stl", "stl", {"binary": True}),
    *(("msh", kind, {"binary": binary}) for kind in ("gmsh22", "gmsh") for binary in (True, False)),
    *(("vtk", kind, {"binary": binary}) for kind in ("vtk42", "vtk") for binary in (True, False)),
    *(("vtu", "vtu", {"compression": c}) for c in (None, "zlib", "lzma")),
    ("vtu", "vtu", {"binary": False}),
]


@pytest.mark.parametrize(("suffix", "kind", "options"), MESHIO)
def test_files_that_meshio_writes(tmp_path, suffix, kind, options):
    K = gallery.torus(4, 3) if suffix in ("ply", "stl") else delaunay(9, 3).oriented()
    cells = [("triangle" if K.dim == 2 else "tetra", K.cells(K.dim).astype(np.int32))]
    meshio.write_points_cells(
        tmp_path / f"a.{suffix}", K.points, cells, file_format=kind, **options
    )
    back = dec.read(tmp_path / f"a.{suffix}")
    assert back.counts == K.counts
    np.testing.assert_allclose(back.points[back.cells(K.dim)], K.points[K.cells(K.dim)], atol=1e-6)


@pytest.mark.filterwarnings("ignore:overflow")  # in the way that meshio tells text from binary STL
@pytest.mark.parametrize("suffix", ["obj", "off", "ply", "stl", "msh", "vtk", "vtu"])
def test_meshio_reads_ours(tmp_path, suffix):
    K = gallery.torus(4, 3)
    dec.write(tmp_path / f"a.{suffix}", K)
    mesh = meshio.read(tmp_path / f"a.{suffix}", file_format="gmsh" if suffix == "msh" else None)
    np.testing.assert_allclose(mesh.points[mesh.cells[0].data], K.points[K.cells(2)], atol=1e-6)


@pytest.mark.parametrize("kind", ["vtu", "gmsh22"])
def test_mixed_solids_have_positive_volume(tmp_path, kind):
    points = [
        (0, 0, 0),
        (1, 0, 0),
        (1, 1, 0),
        (0, 1, 0),
        (0, 0, 1),
        (1, 0, 1),
        (1, 1, 1),
        (0, 1, 1),
        (0, 0, 4),
        (2, 0, 0),
        (2, 0, 1),
    ]
    cells = [
        ("hexahedron", [range(8)]),
        ("pyramid", [[4, 5, 6, 7, 8]]),
        ("wedge", [[1, 9, 2, 5, 10, 6]]),
    ]
    path = tmp_path / ("a.vtu" if kind == "vtu" else "a.msh")
    meshio.write_points_cells(
        path, np.array(points, float), [(n, np.array(c)) for n, c in cells], file_format=kind
    )
    K = dec.read(path)
    assert K.oriented() is K
    np.testing.assert_allclose(Hodge(K, "barycentric").volumes(3), [1, 1, 0.5])


def test_a_refused_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a.stl").write_text("old")
    with pytest.raises(InputError, match="only triangles"):
        dec.write(tmp_path / "a.stl", disordered(3))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "counts", "betti", "orientable"),
    [
        ("moebius.obj", [280, 504, 224], [1, 1, 0], False),
        ("dodecahedron_poly.obj", [20, 30, 12], [1, 0, 1], True),
        ("hourglass_ico.obj", [23, 60, 40], [1, 0, 2], True),
        ("bob_small.ply", [250, 750, 500], [1, 2, 1], True),
        ("spot_control_mesh.obj", [188, 366, 180], [1, 0, 1], True),
        ("tetris.obj", [52, 67, 16], [1, 0, 0], True),
    ],
)
def test_outside_meshes_through_convert_and_info(tmp_path, capsys, name, counts, betti, orientable):
    assert main(["convert", str(outside(f"meshes/{name}")), str(tmp_path / "a.vtu")]) == 0
    capsys.readouterr()
    assert main(["info", str(tmp_path / "a.vtu"), "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["counts"], facts["betti"], facts["orientable"]) == (counts, betti, orientable)
    assert facts["torsion"] == [[], [], []]


@pytest.mark.parametrize(
    ("name", "cells"), [("ishihara_VDat_sample.txt", 150), ("forsys_in_silico_step_24.dmp", 37)]
)
def test_outside_tissues(name, cells):
    m = load(outside(f"tissues/{name}")).monolayer()
    assert len(m.labels) == cells and m.rescaled().relax().imbalance <= 1e-10


def test_the_skeleton_has_the_neighbors_of_its_table():
    image, table = (
        load(outside(f"tissues/ishihara_{x}")).monolayer()
        for x in ("sample_skeleton.tif", "VDat_sample.txt")
    )
    twin = KDTree(image.centroids).query(table.centroids + np.array([0.5, 211.5]))[1]
    theirs, ours = table.complex.dual().to_networkx(), image.complex.dual().to_networkx()
    same = [{twin[j] for j in theirs[i]} == set(ours[twin[i]]) & set(twin) for i in theirs]
    assert len(set(twin)) == 150 and np.mean(same) >= 0.95
