"""Sparse linear systems, in floats or exactly."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse import linalg

from dec.algebra.arithmetic import Array, is_exact, unify, zeros
from dec.algebra.sparse import SparseMap
from dec.errors import ConvergenceError, InputError

Solver = Callable[[Array], Array]


def _factors(matrix: sparse.sparray) -> Any:
    return linalg.splu(
        sparse.csc_array(matrix),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    )


def factorize_definite(matrix: sparse.sparray) -> Solver:
    """A solver for a symmetric positive definite matrix."""
    return _factors(matrix).solve


def factorize_if_definite(matrix: sparse.sparray) -> Solver | None:
    """A solver for a symmetric matrix, or None if it is not positive definite."""
    try:
        factors = _factors(matrix)
    except RuntimeError:  # singular
        return None
    definite = (factors.U.diagonal() > 0).all() and (factors.perm_r == factors.perm_c).all()
    return factors.solve if definite else None


def by_columns(solve: Solver, rhs: Array, size: int) -> Array:
    """Use a solver for real vectors on a right-hand side of any shape, real or complex."""
    if np.iscomplexobj(rhs):
        return by_columns(solve, rhs.real, size) + 1j * by_columns(solve, rhs.imag, size)
    columns = rhs.reshape(len(rhs), math.prod(rhs.shape[1:])).T
    solutions = [solve(np.ascontiguousarray(column)) for column in columns]
    return np.stack(solutions, axis=-1).reshape(size, *rhs.shape[1:])


def solve_definite(matrix: SparseMap, rhs: Array) -> Array:
    """Solve a symmetric positive definite system in the arithmetic of its entries."""
    data, rhs = unify(matrix.data, rhs)
    if is_exact(rhs) or not len(rhs):
        return solve_exact(matrix, rhs)
    return by_columns(factorize_definite(matrix.with_data(data).csr), rhs, len(rhs))


def least_squares(matrix: SparseMap, rhs: Array) -> Array:
    """The x of least norm among those that minimize |Mx - b|."""
    data, rhs = unify(matrix.data, rhs)
    if is_exact(rhs):
        normal = matrix.T @ matrix
        return normal.apply(solve_exact(normal @ normal, matrix.T.apply(rhs)))
    csr = matrix.with_data(data).csr

    def solve(column: Array) -> Array:
        steps = 1000 + 20 * max(csr.shape)
        x, stop, *_ = linalg.lsqr(csr, column, atol=1e-15, btol=1e-15, conlim=0, iter_lim=steps)
        if stop == 7:
            raise ConvergenceError(f"least squares did not converge in {steps} steps")
        return x

    return by_columns(solve, rhs, matrix.shape[1])


def solve_exact(matrix: SparseMap, rhs: Array) -> Array:
    """One solution of Mx = b by elimination. Where none exists, x fits a maximal set of rows."""
    solution = zeros((matrix.shape[1], *rhs.shape[1:]), rhs)
    if not matrix.csr.nnz:
        return solution
    whole = domain_matrix(matrix)
    columns, rows = list(whole.rref()[1]), list(whole.transpose().rref()[1])
    if not rows:
        return solution
    # Eliminate on the rational coefficients of b alone, so that its symbols cost nothing.
    coefficients, terms = _split_terms(rhs[rows].ravel())
    width = rhs[0:1].size
    entry, term = coefficients.rows, coefficients.columns
    shape = (len(rows), width * len(terms))
    right = SparseMap.from_entries(
        entry // width, entry % width * len(terms) + term, coefficients.data, shape
    )
    reduced = whole.extract(rows, columns).hstack(domain_matrix(right)).rref()[0]
    weights = np.array(reduced[:, len(rows) :].to_Matrix()).reshape(len(rows), width, len(terms))
    solution[columns] = (weights @ terms).reshape(len(rows), *rhs.shape[1:])
    return solution


def domain_matrix(matrix: SparseMap) -> Any:
    """The matrix over the smallest SymPy field that holds its entries."""
    from sympy.polys.matrices import DomainMatrix

    entries: dict[int, dict[int, Any]] = {}
    (data,) = unify(matrix.data)
    for row, column, value in zip(matrix.rows.tolist(), matrix.columns.tolist(), data, strict=True):
        if value != 0:
            entries.setdefault(row, {})[column] = value
    return DomainMatrix.from_dict_sympy(*matrix.shape, entries, field=True)


def _split_terms(values: Array) -> tuple[SparseMap, Array]:
    """A rational matrix C and distinct terms t with values = C t."""
    import sympy

    place: dict[Any, int] = {sympy.S.One: 0}
    rows, columns, data = [], [], []
    for row, value in enumerate(values):
        for summand in sympy.Add.make_args(value):
            coefficient, term = summand.as_coeff_Mul(rational=True)
            rows.append(row)
            columns.append(place.setdefault(term, len(place)))
            data.append(coefficient)
    shape = (len(values), len(place))
    matrix = SparseMap.from_entries(
        np.array(rows), np.array(columns), np.array(data, dtype=object), shape
    )
    return matrix, np.array(list(place), dtype=object)


def project(constraints: SparseMap, start: Array, offset: Array, resolution: float) -> Array:
    """The vector nearest to `start` that solves Cx + offset = 0.

    In floats, a direction along which C acts more weakly than `resolution` counts as free.
    """
    data, x, offset = unify(constraints.data, start, offset)
    if is_exact(x):
        return x - least_squares(constraints, constraints.apply(x) + offset)
    matrix = constraints.with_data(data).csr / resolution
    rows, columns = matrix.shape
    # This system is as well conditioned as C, where the normal equations would be as C².
    saddle = [[sparse.eye_array(columns), matrix.T], [matrix, -sparse.eye_array(rows)]]
    solve = linalg.splu(sparse.block_array(saddle, format="csc")).solve
    for _ in range(4):
        x = x - solve(np.r_[np.zeros(columns), matrix @ x + offset / resolution])[:columns]
    return x


def lowest_modes(
    stiffness: sparse.sparray, mass: sparse.sparray, count: int
) -> tuple[Array, Array]:
    """The least eigenvalues of Kv = λMv, rising, with M-orthonormal eigenvectors as columns.

    M must be positive definite, and K symmetric.
    """
    size = stiffness.shape[0]
    if not 1 <= count <= size:
        raise InputError(f"there are {size} modes, so {count} cannot be found")
    if size <= 300 or 5 * count > size:
        return eigh(stiffness.toarray(), mass.toarray(), subset_by_index=(0, count - 1))
    # Shift-invert finds the eigenvalues nearest the shift, so it must lie below them all.
    shift = -np.median(np.abs(stiffness.diagonal() / mass.diagonal())) / size or -1.0
    while (solve := factorize_if_definite(stiffness - shift * mass)) is None:
        shift *= 8
    inverse = linalg.LinearOperator((size, size), solve, dtype=float)
    # Lanczos can miss a copy of a repeated eigenvalue at the end of the range, so ask for more.
    wanted, start = count + 4, np.random.default_rng(0).normal(size=size)
    values, vectors = linalg.eigsh(stiffness, wanted, mass, sigma=shift, OPinv=inverse, v0=start)
    order = np.argsort(values)[:count]
    return values[order], vectors[:, order]
