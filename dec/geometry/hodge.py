"""The metric of a complex, as a Hodge star."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from dec.algebra import arithmetic
from dec.algebra.arithmetic import Array, unify
from dec.algebra.frozen import Frozen, read_only
from dec.algebra.sparse import SparseMap
from dec.errors import InputError
from dec.geometry.volumes import BarycentricDual, OrthogonalDual, Volumes
from dec.topology.cochain import Cochain
from dec.topology.complex import Complex
from dec.topology.operator import Named, Operator, Part, graded
from dec.topology.space import Space


class Hodge(Frozen):
    """A Hodge star on a complex, and the operators that follow from it.

    Args:
        complex: Any complex with points; with `weights`, any complex.
        dual: "circumcentric", "barycentric", or an array with a center for each top cell. Dual
            volumes are signed, so ⋆0 sums to the total volume wherever the centers fall.
        weights: Instead of a dual, the diagonal of ⋆ for each degree: an array or one number.
    """

    complex: Complex
    _dual: OrthogonalDual | None
    _stars: dict[int, SparseMap]

    def __init__(
        self, complex: Complex, dual: Any = None, weights: Sequence[Any] | None = None
    ) -> None:
        if complex.is_dual:
            raise InputError("give Hodge the primal complex: its operators take both sides")
        self._set(complex=complex, _dual=None, _stars={})
        if weights is None:
            self._set(_dual=_make_dual(complex, "circumcentric" if dual is None else dual))
            return
        if dual is not None:
            raise InputError("give Hodge a dual or weights, not both")
        if len(weights) != complex.dim + 1:
            raise InputError(
                f"weights are needed for degrees 0 to {complex.dim}: got {len(weights)}"
            )
        for degree, given in enumerate(weights):
            values = Cochain(complex, degree, given).values
            if values.ndim != 1:
                raise InputError(f"the weights of degree {degree} must be one number per cell")
            self._stars[degree] = SparseMap.diagonal(values)

    def _geometry(self, what: str) -> OrthogonalDual:
        if self._dual is None:
            raise InputError(f"a Hodge made from weights has no {what}")
        return self._dual

    @property
    def has_floats(self) -> bool:
        """Whether a float went into the metric."""
        given = [star.data for star in self._stars.values()]
        if self._dual is not None:
            given = [x for x in (self._dual.volumes.points, self._dual.top) if x is not None]
        return any(map(arithmetic.has_floats, given))

    def volumes(self, degree: int) -> Cochain:
        """The unsigned volume of each cell; 1 for a vertex."""
        space = Space(self.complex, self.complex.check_degree(degree))
        return Cochain.on(space, self._geometry("volumes").volumes[degree])

    def dual_volumes(self, degree: int) -> Cochain:
        """The signed volume of the dual of each cell of this degree."""
        return self.star(self.volumes(degree))

    def centers(self, degree: int) -> Array:
        """The point at which each cell meets its dual, shape (cells, ambient)."""
        return read_only(self._geometry("centers").centers(self.complex.check_degree(degree)))

    def _mass(self, degree: int) -> SparseMap:
        if degree not in self._stars:
            self._stars[degree] = SparseMap.diagonal(self._geometry("star").weights(degree))
        return self._stars[degree]

    def _inverse_mass(self, degree: int) -> SparseMap:
        weights = self._mass(degree).data
        zero = np.flatnonzero(arithmetic.vanishes(weights))
        if len(zero):
            others = f" and on {len(zero) - 1} more" if len(zero) > 1 else ""
            raise InputError(
                f"⋆{degree} cannot be inverted: it is zero on {self.complex.describe(degree, zero[0])}"
                f'{others}, whose dual has no volume; dual="barycentric" is zero only on cells '
                "that lie in no top cell"
            )
        return SparseMap.diagonal(1 / weights)

    def _gram(self, space: Space) -> SparseMap:
        """The matrix of the inner product on a space."""
        if space.complex.is_dual:
            return self._inverse_mass(space.opposite().degree)
        return self._mass(space.degree)

    def _twist(self, space: Space) -> int:
        return int((-1) ** (space.degree * (self.complex.dim - space.degree)))

    @cached_property
    def star(self) -> Operator:
        """⋆, from primal k-cochains to dual (n-k)-cochains and back, with ⋆⋆ = (-1)^(k(n-k))."""

        def build(space: Space) -> SparseMap:
            return self._gram(space).scaled(self._twist(space) if space.complex.is_dual else 1)

        return graded(self.complex, "⋆", build, None, self)

    @cached_property
    def star_inverse(self) -> Operator:
        """⋆⁻¹. `star_inverse.dual[n - k]` undoes `star[k]`."""

        def build(space: Space) -> SparseMap:
            return self.star.matrix(space).scaled(self._twist(space))

        return graded(self.complex, "⋆⁻¹", build, None, self)

    @cached_property
    def codifferential(self) -> Operator:
        """δ, the adjoint of d: ⟨du, v⟩ = ⟨u, δv⟩. On k-cochains it is (-1)^k ⋆⁻¹d⋆."""

        def build(space: Space) -> SparseMap:
            below = space.shifted(-1)
            transposed = self.complex.d.matrix(below).T
            return self._gram(below.opposite()) @ transposed @ self._gram(space)

        return graded(self.complex, "δ", build, -1, self)

    @cached_property
    def laplacian(self) -> Operator:
        """Δ = dδ + δd, positive semidefinite if ⋆ is positive. On 0-cochains it is -div grad."""
        d, delta = self.complex.d, self.codifferential
        return Named(d @ delta + delta @ d, "Δ")

    @cached_property
    def grad(self) -> Operator:
        """d on 0-cochains."""
        return _on_degree(self.complex.d, 0, "grad")

    @cached_property
    def curl(self) -> Operator:
        """⋆d on 1-cochains: circulation per unit area in 2-D, a dual 1-cochain in 3-D."""
        return _on_degree(self.star @ self.complex.d, 1, "curl")

    @cached_property
    def div(self) -> Operator:
        """-δ on 1-cochains: outflow per unit volume."""
        return _on_degree(-self.codifferential, 1, "div")

    def inner(self, u: Cochain, v: Cochain) -> Any:
        """⟨u, v⟩ = Σ ū·⋆v, summed over components too. Symbols count as real."""
        u.operands(v, "take the inner product of")
        if u.shape != v.shape:
            raise InputError(f"cannot take the inner product of shapes {u.shape} and {v.shape}")
        starred = self.star(v) * (self._twist(v.space) if v.is_dual else 1)
        left, right = unify(u.values, starred.values)
        return (arithmetic.conjugate(left) * right).sum()

    def __repr__(self) -> str:
        return f"Hodge({self.complex!r})"


def _on_degree(operator: Operator, degree: int, name: str) -> Operator:
    return Part(operator, name, lambda space: space.degree == degree)


def _make_dual(complex: Complex, dual: Any) -> OrthogonalDual:
    if isinstance(dual, str):
        if dual not in ("circumcentric", "barycentric"):
            raise InputError(
                f'dual must be "circumcentric", "barycentric" or centers, not {dual!r}'
            )
        volumes = Volumes(complex)
        return OrthogonalDual(volumes) if dual == "circumcentric" else BarycentricDual(volumes)
    points, centers = unify(Volumes(complex).points, arithmetic.raw(dual, "centers"))
    if centers.shape != (complex.counts[-1], points.shape[1]):
        raise InputError(
            f"centers must have shape {(complex.counts[-1], points.shape[1])}, not {centers.shape}"
        )
    arithmetic.check_finite(centers, "the center of cell")
    return OrthogonalDual(Volumes(complex.with_points(points)), centers.copy())
