"""Three things that the authors' toolkit does and the paper does not mention.

Each was read from github.com/equadratures/equadratures at commit ccd9bb5, in the folder
`effective_quadratures`. That the paper's tables came from this version is our inference.
"""

import itertools

import numpy as np

from .internals import Floats, Ints

ROW_SCALING = "row-scaling"
PRUNING_ORDER = "pruning-order"
INT16_PIVOTS = "int16-pivots"

Conventions = tuple[str, ...]
ALL: Conventions = (ROW_SCALING, PRUNING_ORDER, INT16_PIVOTS)
SUBSETS: list[Conventions] = [
    subset for size in range(len(ALL) + 1) for subset in itertools.combinations(ALL, size)
]


def label(conventions: Conventions) -> str:
    return "+".join(conventions) or "as-written"


def scale_rows(matrix: Floats, right_side: Floats) -> tuple[Floats, Floats]:
    """Divide each equation by its row's *squared* norm (`effectivequads.py`, `rowNormalize`)."""
    squared_norms = np.einsum("ij,ij->i", matrix, matrix)
    return matrix / squared_norms[:, None], right_side / squared_norms


def largest_degree_ranks(indices: Ints) -> Ints:
    """Rank terms by their largest single degree, then the next largest (`indexset.py`, `sort`)."""
    descending = np.sort(indices, axis=1)[:, ::-1]
    return np.unique(descending, axis=0, return_inverse=True)[1].ravel()


def wrap_to_int16(rows: Ints, grid_size: int) -> Ints:
    """The rows that 16-bit pivots point at (`qr.py`, line 367).

    A row number past 32,767 wraps, and NumPy counts a negative one from the end of the grid.
    """
    return rows.astype(np.int16).astype(np.intp) % grid_size
