"""Rows of A, and products A u, from three small tables.

The inputs are split into three groups (outer, middle, inner), so that

    A[(o, j, i), term] = O[o, term] M[j, term] I[i, term].

A u is a polynomial evaluated on a tensor grid. Summed one group at a time, it takes a few
multiplications per point instead of n.
"""

import itertools
import math

import numpy as np

from ._checks import require_memory
from ._grid import Grid, kronecker_rows
from ._index_sets import prefix_ids, representatives
from ._types import Floats, Ints

_DIRECTIONS_AT_ONCE = 4
_BLOCK = 2**15  # floats per intermediate array, so that the work stays in cache


class SplitGrid:
    def __init__(self, grid: Grid) -> None:
        indices = grid.basis.indices
        prefixes, suffixes = prefix_ids(indices), prefix_ids(indices[:, ::-1])[::-1]
        first, second = _cheapest_split(grid.shape, prefixes, suffixes)
        groups = slice(0, first), slice(first, second), slice(second, None)
        self._shape = tuple(math.prod(grid.shape[group]) for group in groups)
        require_memory(
            3 * sum(self._shape) * len(indices), "Exact pivoting", "Use fewer nodes or terms."
        )
        self._tables = [kronecker_rows(grid.tables[g], indices[:, g]) for g in groups]

        # Terms that agree in a group share a column of its table. A *stem* is the part of a
        # term in the outer and middle groups; stems with the same outer part are adjacent.
        self._stem_of, self._inner_of = prefixes[second], suffixes[second]
        stems = representatives(self._stem_of)
        outer, middle, inner = self._tables
        self._outer = np.ascontiguousarray(outer[:, representatives(prefixes[first])])
        self._middle = np.ascontiguousarray(middle[:, stems])
        self._inner = np.ascontiguousarray(inner[:, representatives(self._inner_of)].T)
        starts = np.searchsorted(prefixes[first][stems], np.arange(self._outer.shape[1] + 1))
        self._stems_by_outer = [slice(*ends) for ends in itertools.pairwise(starts.tolist())]

    def take(self, rows: Ints) -> Floats:
        outer, middle, inner = np.unravel_index(rows, self._shape)
        vectors = self._tables[0][outer]
        vectors *= self._tables[1][middle]
        vectors *= self._tables[2][inner]
        return vectors

    def squared_norms(self) -> Floats:
        outer, middle, inner = (table**2 for table in self._tables)
        norms = np.empty(self._shape)
        for slab, factor in zip(norms, outer, strict=True):
            np.matmul(middle * factor, inner.T, out=slab)
        return norms.ravel()

    def subtract_squares(self, scores: Floats, directions: Floats) -> None:
        for start in range(0, len(directions), _DIRECTIONS_AT_ONCE):
            batch = directions[start : start + _DIRECTIONS_AT_ONCE]
            self._subtract_batch(scores.reshape(self._shape), batch)

    def _subtract_batch(self, scores: Floats, directions: Floats) -> None:
        outer_size, middle_size, inner_size = self._shape
        count, stems = len(directions), self._middle.shape[1]
        coefficients = np.zeros((stems, count, len(self._inner)))
        coefficients[self._stem_of, :, self._inner_of] = directions.T
        by_stem = (coefficients.reshape(stems * count, -1) @ self._inner).reshape(stems, -1)

        width = count * inner_size
        step = max(1, _BLOCK // (outer_size * width))
        stride = step * math.ceil(32 / step)
        for start in range(0, middle_size, stride):
            middle = self._middle[start : start + stride]
            by_outer = np.empty((len(self._stems_by_outer), len(middle), width))
            for part, group in zip(by_outer, self._stems_by_outer, strict=True):
                np.dot(middle[:, group], by_stem[group], out=part)
            for offset in range(0, len(middle), step):
                block = by_outer[:, offset : offset + step].reshape(len(by_outer), -1)
                values = (self._outer @ block).reshape(outer_size, -1, count, inner_size)
                here = slice(start + offset, start + offset + values.shape[1])
                scores[:, here] -= np.einsum("ojti,ojti->oji", values, values)


def _cheapest_split(
    shape: tuple[int, ...], prefixes: list[Ints], suffixes: list[Ints]
) -> tuple[int, int]:
    heads = [int(ids.max()) + 1 for ids in prefixes]
    tails = [int(ids.max()) + 1 for ids in suffixes]

    def cost(split: tuple[int, int]) -> float:
        """Multiplications per direction. An entry written to memory counts as a few more."""
        first, second = split
        outer, inner = math.prod(shape[:first]), math.prod(shape[second:])
        middle = math.prod(shape[first:second])
        inner_sum = heads[second] * inner * (tails[second] + 8)
        middle_sum = middle * inner * (heads[second] + 16 * heads[first])
        outer_sum = outer * middle * inner * heads[first]
        short_loops = 200 * outer * middle
        tables = 30 * (outer + middle + inner)
        return inner_sum + middle_sum + outer_sum + short_loops + tables

    return min(itertools.combinations_with_replacement(range(len(shape) + 1), 2), key=cost)
