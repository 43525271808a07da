"""Small irregular meshes, and helpers, shared by the tests."""

from pathlib import Path

import numpy as np
import pytest
import sympy
from scipy.spatial import Delaunay

from dec import Complex
from dec.algebra.arithmetic import vanishes

ROOT = Path(__file__).resolve().parent.parent


def outside(name):
    """A file of the outside test data, or a skip."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the outside data file {name} is absent from ../shared/data")
    return path


def delaunay(count, dim, seed=0):
    """A Delaunay mesh of uniform points, each simplex in a random vertex order."""
    rng = np.random.default_rng(seed)
    points = rng.random((count, dim))
    return Complex.from_simplices(rng.permuted(Delaunay(points).simplices, axis=1), points)


def rational(complex, denominator=64):
    """The complex with its points rounded to fractions."""
    whole = np.rint(complex.points * denominator).astype(int)
    return complex.with_points([[sympy.Rational(x, denominator) for x in p] for p in whole])


def annulus():
    """Four irregular quadrilaterals round a hole."""
    points = [(0, 0), (7, 1), (8, 6), (-1, 7), (2, 2), (5, 3), (5, 5), (2, 4)]
    return Complex.from_polygons([[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]], points)


def is_zero(values):
    """Whether exact values are all provably zero."""
    values = np.asarray(values, dtype=object)
    assert not any(sympy.sympify(x).has(sympy.Float) for x in values.flat)
    return bool(vanishes(np.vectorize(sympy.sympify, otypes=[object])(values)).all())
