import json
import re

import numpy as np
import pytest
from samples import CELLS, CLEAN, POINTS, lines, save, texts

import dec
from dec import InputError
from dec.io import load

FORMATS = list(texts())
WAYS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: re.sub(r"(?<=\d) (?=[-\d])", "\t", text).encode(),
    "upper case": lambda text: text.upper().encode(),
    "blank lines": lambda text: re.sub(r"(?<!\\)\n", " \n\n", text).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
}


def assert_clean(K):
    assert [list(cell) for cell in K.cells(1)] == CLEAN.cells(1).tolist()
    assert (K.incidence(1) != CLEAN.incidence(1)).nnz == 0
    np.testing.assert_array_equal(K.points[:, :2], POINTS)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", FORMATS)
def test_the_same_complex(tmp_path, kind, way):
    assert_clean(dec.read(save(tmp_path, texts()[kind], WAYS[way])))


@pytest.mark.parametrize("kind", FORMATS[1:])
def test_decimal_commas(tmp_path, kind):
    def european(text):
        return re.sub(r"(?<!ascii \d)(?<!Version \d)\.", ",", text.replace(",", ";")).encode()

    source = load(save(tmp_path, texts()[kind], european))
    assert_clean(source.complex)
    assert "decimal commas" in " ".join(source.notes)


@pytest.mark.parametrize("kind", FORMATS)
def test_mixed_orientation_and_closing_vertices_are_repaired_and_reported(tmp_path, kind):
    path = save(tmp_path, texts([CELLS[0][::-1], [*CELLS[1], 1], CELLS[2][::-1]])[kind])
    source = load(path)
    assert_clean(source.complex)
    assert "Reversed 2 cells" in " ".join(source.notes)
    assert "closing" in " ".join(source.notes) or kind in ("evolver", "matrices")
    assert not dec.read(path, keep_orientation=True).is_oriented


@pytest.mark.parametrize("kind", ["obj", "off", "csv", "vdat", "evolver", "matrices"])
def test_a_title_on_top(tmp_path, kind):
    assert_clean(
        dec.read(save(tmp_path, texts()[kind], lambda text: f"My tissue, day 2\n{text}".encode()))
    )


FROM_ONE = [[k + 1 for k in cell] for cell in CELLS]


@pytest.mark.parametrize("kind", ["json", "off", "ply"])
def test_indices_from_one(tmp_path, kind):
    files = {"json": json.dumps({"vertices": POINTS, "cells": FROM_ONE})}.get(kind)
    ((name, text),) = texts()[kind].items()
    text = files or text.replace(lines(CELLS, "{size} {row}"), lines(FROM_ONE, "{size} {row}"))
    source = load(save(tmp_path, {name: text}))
    assert_clean(source.complex)
    assert "from 1" in source.notes[0]


@pytest.mark.parametrize(
    ("vertices", "cells"),
    [
        (
            lines(POINTS, separator=","),
            lines(FROM_ONE, "c{n},{row}", ",").join(["Label,V1,V2,V3,V4\n", ""]),
        ),
        (
            "Y\tX\tname\n" + lines([p[::-1] for p in POINTS], "{row}\tv{n}", "\t"),
            "cell\tvertex\n" + "".join(f"{i}\tv{k}\n" for i, c in enumerate(CELLS) for k in c),
        ),
        (
            lines(POINTS, "{n};{row}", ";", 1),
            "id,vertices\n" + lines(FROM_ONE, '{n},"[{row}]"', ", "),
        ),
        (
            ",x,y\n" + lines(POINTS, "{n},{row}", ","),
            "v1,v2,v3,v4\n" + lines(CELLS, separator=".0,"),
        ),
    ],
)
def test_layouts_of_tables(tmp_path, vertices, cells):
    assert_clean(dec.read(save(tmp_path, {"Cells.csv": cells, "Vertices.csv": vertices})))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"cells.csv": "1,2,3\n", "vertices.csv": lines(POINTS, separator=",")}, "--index-base"),
        (
            {"cells.csv": "0,1,2,3\n1,4,2\n", "vertices.csv": lines(POINTS, separator=",")},
            "add a header",
        ),
        (
            {"cells.csv": "v1,v2,v3\n0,1,2\n", "vertices.csv": "x,y\n0,0\n1,5,0\n0,1\n"},
            "line 3: expected 2",
        ),
        (
            {"cells.csv": "v1,v2,v3\n0,1,2\n", "vertices.csv": "x;y\n0.5;0\n1,234;0\n0;1\n"},
            "line 3.*thousands",
        ),
        ({"vertices.csv": "x,y\n0,0\n#N/A,1\n", "cells.csv": ""}, "line 3: '#N/A'"),
        ({"vertices.csv": "x,y\n"}, "cells.csv is missing"),
        ({"a.txt": "Hollow triangle mesh\na b\nb c\nc a\n"}, "--skip-lines"),
        ({"a.txt": "0.5 1.5\n2.5 3.5\n"}, "--format facets"),
        ({"a.txt": "[[1,2,3],[2,3"}, "within brackets"),
        ({"a.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 0 1 2\n"}, "line 4.*--index-base"),
        ({"a.xyz": "1"}, "--format"),
    ],
)
def test_what_is_ambiguous_names_its_cure(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        dec.read(save(tmp_path, files))


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n2 3 4\n4 5\n",
        "Two triangles and a tail\n10,20,30\n20,30,40\n40,50,\n20,10,30",
        "example=[[1,2,3],\n [2,3,4],[4,5]];",
        "{a b c}\n{b c é}\n{é e}",
        "[('x 1', 'y', 'z'), ('y', 'z', 'u'), ('u', 'v')]  # names",
    ],
)
def test_facet_lists(tmp_path, text):
    K = dec.read(save(tmp_path, {"a.txt": text}))
    assert K.counts == (5, 6, 2) and K.cells(2).tolist() == [[0, 1, 2], [1, 2, 3]]


def test_obj_with_textures_and_negative_indices(tmp_path):
    text = lines([(*p, 0) for p in POINTS], "v {row}") + "vt 0 0\nvn 0 0 1\n"
    text += "f 1/1/1 2/1/1 3/1/1 4/1/1\nf -6//1 -3//1 -5//1\nf 4/1 3/1 -2/1 -1/1\n"
    K = dec.read(save(tmp_path, {"a.obj": text}), pixel_size=1.0)
    assert [cell.tolist() for cell in K.cells(2)] == CELLS
