import numpy as np
import pytest
import sympy
from meshes import annulus, delaunay

from dec import Cochain, Hodge, InputError


def test_the_algebra_matches_matrices():
    K = annulus()
    d, x = K.d, sympy.Symbol("x")
    A, B = (sympy.Matrix(K.incidence(k).toarray()) for k in (0, 1))
    operator = x * d @ d.T - (d.T(d)) ** 2 / 3 + K.identity
    assert operator[1].to_sympy() == x * A * A.T - (B.T * B) ** 2 / 3 + sympy.eye(12)
    assert (d[1] @ d[0]).to_sympy().is_zero_matrix
    assert d[0].T.to_sympy() == d.T[1].to_sympy() == A.T
    assert d.dual[0].to_sympy() == B.T
    assert d.dual[1].to_sympy() == -A.T


def test_d_of_a_top_cochain_is_empty():
    K = annulus()
    assert K.d(Cochain(K, 2, 1.0)).shape == (0,)


def test_exports_are_copies():
    K = annulus()
    K.d[0].to_scipy().data[:] = 0
    assert np.abs(K.d[0].to_scipy()).sum() == 24


def test_misuse_is_named():
    K = delaunay(6, 2)
    with pytest.raises(InputError, match=r"primal 1-cochain.*primal -1-cochain"):
        K.d + Hodge(K).codifferential
    with pytest.raises(InputError, match="share no space"):
        K.d[0] @ K.d[0]
    with pytest.raises(InputError, match=r"0-cochain.*but not a primal 1-cochain"):
        K.d[0](Cochain(K, 1, 1.0))
    with pytest.raises(InputError, match="pick one"):
        K.d.to_scipy()
    with pytest.raises(InputError, match="symbols x"):
        (sympy.Symbol("x") * K.d)[0].to_scipy()
