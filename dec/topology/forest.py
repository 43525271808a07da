"""Spanning forests."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from dec.algebra import arithmetic
from dec.algebra.arithmetic import Array, like
from dec.algebra.sparse import SparseMap
from dec.algebra.tensors import scale


class Forest:
    """A spanning forest of a graph on `count` vertices.

    One more node, the ground, is the missing end of every truncated edge, and has potential zero.
    The ground, and the first vertex of each piece that does not reach it, are the roots.

    Attributes:
        children: The nodes that are no root.
        parent, edge: The next node toward its root, and the edge that leads there.
    """

    def __init__(self, count: int, tail: Array, head: Array) -> None:
        self.ground, self.tail, self.head, size = count, tail, head, count + 1
        graph = sparse.csr_array((np.ones(len(tail)), (tail, head)), shape=(size, size))
        pieces, self.piece = csgraph.connected_components(graph, directed=False)
        self.roots = np.empty(pieces, dtype=np.int64)
        self.roots[self.piece[::-1]] = np.arange(count, -1, -1)
        self.roots[self.piece[-1]] = count
        # Hanging every root from the ground lets one search reach all the pieces.
        columns, offsets = np.r_[graph.indices, self.roots], graph.indptr.copy()
        offsets[-1] += pieces
        graph = sparse.csr_array((np.ones(len(columns)), columns, offsets), shape=(size, size))
        self.parent = csgraph.breadth_first_order(graph, count, directed=False)[1]
        self.parent[self.roots] = self.roots
        self.children = np.flatnonzero(self.parent != np.arange(size))
        self.edge = np.zeros(size, dtype=np.int64)
        for child, other in ((head, tail), (tail, head)):
            used = np.flatnonzero(self.parent[child] == other)
            self.edge[child[used]] = used

    @classmethod
    def of(cls, incidence: SparseMap) -> "Forest | None":
        """The forest of a coboundary of vertices, if each edge has at most one tail and one head."""
        rows, leaving = incidence.rows, incidence.csr.data < 0
        tail, head = np.full((2, incidence.shape[0]), incidence.shape[1])
        tail[rows[leaving]], head[rows[~leaving]] = (
            incidence.columns[leaving],
            incidence.columns[~leaving],
        )
        ends = np.count_nonzero(tail < incidence.shape[1]) + np.count_nonzero(
            head < incidence.shape[1]
        )
        return (
            cls(incidence.shape[1], tail, head)
            if np.abs(incidence.csr.data).sum() == ends
            else None
        )

    def accumulate(self, steps: Array) -> Array:
        """For each node, the sum of values on nodes along the path from its root, which has zero."""
        jump = self.parent
        while (jump != (further := jump[jump])).any():
            steps, jump = steps + steps[jump], further
        return steps

    def integrate(self, values: Array) -> Array:
        """For each vertex, the sum of a 1-cochain along the path from its root."""
        steps = arithmetic.zeros((self.ground + 1, *values.shape[1:]), values)
        edge = self.edge[self.children]
        signs = like(np.where(self.head[edge] == self.children, 1, -1), values)
        steps[self.children] = scale(signs, values[edge])
        return self.accumulate(steps)[:-1]

    def cycle(self, edge: int) -> list[int]:
        """The edges of the loop that one edge outside the forest closes."""
        paths: list[list[int]] = []
        for node in (self.head[edge], self.tail[edge]):
            paths.append([])
            while self.parent[node] != node:
                paths[-1].append(int(self.edge[node]))
                node = self.parent[node]
        shared = set(paths[0]) & set(paths[1])
        return [e for e in [edge, *paths[0], *reversed(paths[1])] if e not in shared]
