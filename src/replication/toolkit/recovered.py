"""The paper's effective values, computed from the authors' own pivots.

`data/authors_pivots.csv` has one tie-break for each degree. Those of degrees 2 and 4 were found by
searching for the printed values, and that of degree 3 from a number in the authors' notebook. So
they are evidence about how the paper's tables were made, and never our result for the method.
`search.py` finds them again, and `comparison/chance.py` weighs the evidence.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication.experiments.models import PISTON
from replication.experiments.pivots import PIVOT_TOLERANCE, shortfalls
from replication.experiments.problem import Problem
from replication.support import jobs
from replication.support.arrays import Ints
from replication.support.printed import data_table, effective_cells, gives_digits
from replication.support.seeds import stream
from replication.toolkit.departures import (
    ALL,
    FIRST_WRAPPED_ROW,
    INT16_PIVOTS,
    PRUNING_ORDER,
    ROW_SCALING,
)
from replication.toolkit.fits import cell_values

# The departures under which each column of the result is computed.
_COLUMNS = {
    "recovered": ALL,
    "without_scaling": (PRUNING_ORDER, INT16_PIVOTS),
    "without_order": (ROW_SCALING, INT16_PIVOTS),
    "without_overflow": (ROW_SCALING, PRUNING_ORDER),
    "corrected": (),
}


def recover(
    degrees: Sequence[int], reference_nodes: int, orders: int, seed: int
) -> dict[str, pd.DataFrame]:
    """Check the authors' pivots, and compute the paper's effective values from them."""
    tables = []
    for degree in degrees:
        problem, pivots = Problem.of(PISTON, degree, reference_nodes), authors_pivots(degree)
        require_true_pivots(problem, pivots)
        tables.append(_values(problem, pivots, orders, stream(seed, "corrected", degree)))
    return {"recovered": pd.concat(tables)}


def authors_pivots(degree: int) -> Ints:
    """The rows that the authors' toolkit chose at a degree, in order and before any overflow."""
    table = data_table("authors_pivots")
    return np.asarray(table[table["degree"] == degree].sort_values("step")["row"])


def require_true_pivots(problem: Problem, pivots: Ints) -> None:
    """Raise a ValueError unless the rows are what pivoted QR can choose, step by step."""
    degree, (terms, inputs) = int(problem.indices.max()), problem.indices.shape
    where = f"authors_pivots.csv, at degree {degree}"
    remedy = "Restore the file, or find the pivots again with `snakemake search`."
    if len(pivots) != terms or not np.isin(pivots, np.arange(problem.rows.size)).all():
        raise ValueError(f"{where}, must list {terms} rows below {problem.rows.size}. {remedy}")
    # A true pivot lies as far as any row from the span of those before it, so its shortfall is 0.
    wrong = np.flatnonzero(~(shortfalls(inputs, degree, pivots) <= PIVOT_TOLERANCE))
    if len(wrong):
        step = wrong[0]
        raise ValueError(f"{where}: row {pivots[step]} is no pivot at step {step}. {remedy}")


def _values(problem: Problem, pivots: Ints, orders: int, rng: np.random.Generator) -> pd.DataFrame:
    """A row for each printed cell of one degree, with its value under each set of departures.

    The paper leaves open which terms of equal degree are pruned. `corrected` takes our own order,
    and `corrected_low` and `corrected_high` are its range over that and `orders` random ones.
    """
    cells = effective_cells(int(problem.indices.max()))
    values = {name: cell_values(problem, pivots, cells, each) for name, each in _COLUMNS.items()}
    over_orders = [values["corrected"]] + [
        cell_values(problem, pivots, cells, (), problem.shuffled_order(rng)) for _ in range(orders)
    ]
    return cells[["id", "paper"]].assign(
        **values,
        corrected_low=np.min(over_orders, axis=0),
        corrected_high=np.max(over_orders, axis=0),
        matches=list(map(gives_digits, values["recovered"], cells["paper"])),
        pivots_past_16_bits=np.count_nonzero(pivots >= FIRST_WRAPPED_ROW),
    )


if __name__ == "__main__":
    jobs.run(recover, snakemake)
