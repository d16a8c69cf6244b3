"""Any number of squares (A u)^2, summed over the grid for the price of one.

Their sum at a row a is a^T G a with G = sum u u^T: the grid weight times a single polynomial.
A product of two terms expands into a few others, so a fixed sparse map takes G to that
polynomial's coefficients, and one transform takes those to the grid. The map is small when
there are many inputs and a low degree, which is where grids are large.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ._checks import fits_in_memory
from ._grid import Grid
from ._index_sets import prefix_ids, representatives
from ._types import Floats, Ints

_MAX_POINTS = 12_000_000  # two more arrays of the grid's size are held
_MAX_ENTRIES = 3_000_000
_MAX_NODES = 32
_MAX_FACTOR = 100.0  # larger factors cancel, and round-off would start to break pivot ties


class _NotWorthwhileError(Exception):
    pass


@dataclass(frozen=True, eq=False)
class ProductSums:
    _pairs: Ints  # flat places of the upper triangle of G
    _expansion: sparse.csc_array  # those entries -> coefficients
    _transforms: list[Floats]  # coefficients -> weighted values, per group of inputs
    _spare: Floats

    @classmethod
    def if_worthwhile(cls, grid: Grid) -> "ProductSums | None":
        terms, limit = len(grid.basis), min(8 * grid.size, _MAX_ENTRIES)
        if grid.size > _MAX_POINTS or max(grid.shape) > _MAX_NODES or terms**2 > 2 * limit:
            return None
        if not fits_in_memory(4 * grid.size + 8 * limit):
            return None
        first, second = np.triu_indices(terms)
        rules = list(zip(grid.tables, grid.node_weights, strict=True))
        factors = [_univariate_products(table, weights) for table, weights in rules]
        try:
            products = _products(factors, grid.basis.indices, first, second, limit)
        except _NotWorthwhileError:
            return None
        if np.abs(products.data).max() > _MAX_FACTOR:
            return None
        products.data *= np.repeat(np.where(first == second, 1.0, 2.0), np.diff(products.indptr))
        transforms = _grouped([table.T * np.sqrt(weights) for table, weights in rules])
        return cls(first * terms + second, products.T, transforms, np.empty(grid.size))

    def quadratic_form(self, matrix: Floats) -> Floats:
        """a^T G a for every row a, for a symmetric G."""
        result = self._expansion @ matrix.take(self._pairs)
        source, target = result, self._spare
        for transform in self._transforms:  # each turns the leading axis into the last
            size = len(transform)
            np.matmul(source.reshape(size, -1).T, transform, out=target.reshape(-1, size))
            source, target = target, source
        if source is not result:
            result[:] = source
        return np.asarray(result)


def _univariate_products(table: Floats, weights: Floats) -> Floats:
    """E[a, b, c], such that psi_a psi_b = sum_c E[a, b, c] psi_c at the nodes."""
    factors = np.einsum("xa,xb,xc->abc", table, table, table / np.sqrt(weights)[:, None])
    factors[np.abs(factors) < 1e-14] = 0  # zero by degree or by symmetry, but for round-off
    return np.asarray(factors)


def _products(
    factors: Sequence[Floats], indices: Ints, first: Ints, second: Ints, limit: int
) -> sparse.csr_array:
    """Row r expands the product of terms first[r] and second[r] in the grid's tensor basis."""
    if len(factors) == 1:
        return sparse.csr_array(factors[0][indices[first, 0], indices[second, 0]])
    halves = []
    for half in (slice(len(factors) // 2), slice(len(factors) // 2, None)):
        ids = prefix_ids(indices[:, half])[-1]
        distinct = indices[representatives(ids), half]
        pairs = np.divmod(np.arange(len(distinct) ** 2), len(distinct))
        table = _products(factors[half], distinct, *pairs, limit)
        halves.append((table, ids[first] * len(distinct) + ids[second]))
    return _rowwise_kronecker(*halves[0], *halves[1], limit)


def _rowwise_kronecker(
    left: sparse.csr_array, left_rows: Ints, right: sparse.csr_array, right_rows: Ints, limit: int
) -> sparse.csr_array:
    widths = np.diff(right.indptr)[right_rows]
    counts = np.diff(left.indptr)[left_rows] * widths
    starts = np.append(0, np.cumsum(counts))
    if starts[-1] > limit:
        raise _NotWorthwhileError
    within = np.arange(starts[-1]) - np.repeat(starts[:-1], counts)
    in_left, in_right = np.divmod(within, np.repeat(widths, counts))
    in_left += np.repeat(left.indptr[left_rows], counts)
    in_right += np.repeat(right.indptr[right_rows], counts)
    values = left.data[in_left] * right.data[in_right]
    columns = left.indices[in_left] * right.shape[1] + right.indices[in_right]
    shape = len(counts), left.shape[1] * right.shape[1]
    return sparse.csr_array((values, columns, starts), shape=shape)


def _grouped(transforms: Sequence[Floats]) -> list[Floats]:
    """Merge neighbours, as BLAS is slow on the smallest matrices."""
    groups = [transforms[0]]
    for transform in transforms[1:]:
        if len(groups[-1]) * len(transform) <= _MAX_NODES:
            groups[-1] = np.kron(groups[-1], transform)
        else:
            groups.append(transform)
    return groups
