"""The piston's fits with any set of the toolkit's departures."""

from functools import cache

import numpy as np
import pandas as pd

from replication.experiments.problem import Problem, Rescaling
from replication.internals import Floats, Ints, pruned_size
from replication.support.printed import MEASURES
from replication.toolkit import departures
from replication.toolkit.departures import (
    INT16_PIVOTS,
    PRUNING_ORDER,
    ROW_SCALING,
    Conventions,
)


def rescaling(conventions: Conventions) -> Rescaling | None:
    """What these conventions do to the equations before they are solved, if anything."""
    return departures.scale_rows if ROW_SCALING in conventions else None


def rows_run(problem: Problem, pivots: Ints, conventions: Conventions) -> Ints:
    """The rows at which the model is run: the pivots themselves, unless they overflow."""
    if INT16_PIVOTS in conventions:
        return departures.wrap_to_int16(pivots, problem.rows.size)
    return pivots


@cache
def term_order(problem: Problem, conventions: Conventions) -> Ints:
    """The order from whose end terms are pruned: the toolkit's, or else our own."""
    if PRUNING_ORDER in conventions:
        return departures.toolkit_order(problem.indices)
    return np.arange(len(problem.indices))


def cell_values(
    problem: Problem,
    pivots: Ints,
    cells: pd.DataFrame,
    conventions: Conventions,
    order: Ints | None = None,
) -> Floats:
    """What these pivots give in each of the paper's effective `cells`, under the conventions.

    An `order` of the terms takes the place of the conventions' own.
    """
    ratios = sorted(set(cells["ratio"]))
    measured = problem.measure(
        rows_run(problem, pivots, conventions),
        term_order(problem, conventions) if order is None else order,
        [pruned_size(len(pivots), ratio) for ratio in ratios],
        rescaling(conventions),
    )
    places = zip(cells["ratio"], cells["quantity"], strict=True)
    return np.array([measured[ratios.index(r)][MEASURES.index(name)] for r, name in places])
