"""Where the authors' toolkit departs from the paper's text, and two controls.

Three departures change the effective values: it scales rows, it prunes in another order, and its
pivots overflow. The tables of results call any set of them `conventions`.

Each was read from github.com/equadratures/equadratures at commit ccd9bb5, in the folder
`effective_quadratures`. The paper says that it used this toolkit. We infer which version.
"""

import itertools

import numpy as np

from replication.support.arrays import Floats, Ints
from replication.support.printed import data_table

ROW_SCALING = "row-scaling"
PRUNING_ORDER = "pruning-order"
INT16_PIVOTS = "int16-pivots"

# The controls explain no cell. They show how much a verdict owes to one of our choices.
OWN_ORDER = "own-order"  # esquad's fixed order of terms, in place of a shuffled one
SPOILED_PIVOTS = "spoiled-pivots"  # random rows, in place of the pivots that would wrap

Conventions = tuple[str, ...]
ALL: Conventions = (ROW_SCALING, PRUNING_ORDER, INT16_PIVOTS)
SPOILED: Conventions = (ROW_SCALING, PRUNING_ORDER, SPOILED_PIVOTS)
SUBSETS: list[Conventions] = [
    subset for size in range(len(ALL) + 1) for subset in itertools.combinations(ALL, size)
]
FIRST_WRAPPED_ROW = 2**15


def label(conventions: Conventions) -> str:
    """The name that the tables give a set of conventions."""
    return "+".join(conventions) or "as-written"


def scale_rows(matrix: Floats, right_side: Floats) -> tuple[Floats, Floats]:
    """Divide each equation by its row's *squared* norm (`effectivequads.py`, `rowNormalize`)."""
    squared_norms = np.einsum("ij,ij->i", matrix, matrix)
    return matrix / squared_norms[:, None], right_side / squared_norms


def toolkit_order(indices: Ints) -> Ints:
    """The piston's terms in the order that the toolkit lists them (`indexset.py`, `sort`)."""
    listed = data_table("toolkit_term_order").set_index(["degree", "position"])
    place = {tuple(term): number for number, term in enumerate(indices)}
    return np.array([place[tuple(term)] for term in listed.loc[indices.max()].to_numpy()])


def wrap_to_int16(rows: Ints, grid_size: int) -> Ints:
    """The rows that 16-bit pivots point at (`qr.py`, line 367).

    A row number past 32,767 wraps, and NumPy counts a negative one from the end of the grid.
    """
    return rows.astype(np.int16).astype(np.intp) % grid_size


def spoil(rows: Ints, grid_size: int, rng: np.random.Generator) -> Ints:
    """As many pivots as would wrap, but chosen at random, are replaced by random rows."""
    count = np.count_nonzero(rows >= FIRST_WRAPPED_ROW)
    others = np.delete(np.arange(grid_size), rows)  # a repeated row would make the system singular
    return np.r_[rng.permutation(rows)[count:], rng.choice(others, count, replace=False)]


def skipped_swaps(residuals: Floats, rows: Ints) -> list[bool]:
    """The steps at which these pivots are what a slip in the toolkit gives (`qr.py`, line 387).

    At step s, counted from 0, it leaves out the swap if the best row stands at place 2s, where it
    means place s. It then takes whichever row stands at s. No band models this.
    """
    places, skipped = np.arange(len(residuals)), []
    for step, row in enumerate(rows):
        left = residuals[:, step]
        is_best = np.isclose(left, left.max(), rtol=1e-9, atol=0)
        fooled = 2 * step < len(places) and is_best[places[2 * step]]
        skipped.append(bool(fooled and row == places[step] and not is_best[row]))
        places[places == row], places[step] = places[step], row
    return skipped
