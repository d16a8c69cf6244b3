"""The printed values of Tables 2 to 5, against the method as written."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from replication.support.printed import REPETITIONS, printed_values, with_id_parts
from replication.support.result_tables import ResultTables
from replication.toolkit.departures import ALL, SPOILED, Conventions, label

_SYMBOLS = {"error": "ε", "kappa": "κ"}
_VARIANTS = {"as_written": (), "toolkit": ALL, "control": SPOILED}


@dataclass(frozen=True)
class PrintedValues:
    """Rows of comparison.csv, by kind.

    A measured row also has its `name` ("random mean ε"), its `place` ("k = 2, n/l = 1"), its
    printed `value` as a number, and the `digits` to which we show our own.
    """

    counts: pd.DataFrame  # of points and terms, in Table 2
    measured: pd.DataFrame  # the errors and condition numbers of Tables 3 to 5
    consistent: pd.DataFrame  # measured, and inside the band of the method as written
    outside: pd.DataFrame  # measured, and outside that band
    outside_at_every_tie_break: pd.DataFrame  # their band has no width, and misses the digits
    outside_narrowly: pd.DataFrame  # inside the band of our own order, which the text allows
    effective_at_degree_4: pd.DataFrame
    in_range_at_degree_4: dict[str, int]  # how many of those the tie-breaks span, by variant
    consistent_in_our_order: int  # if the order of terms is ours, and is not shuffled
    repetitions: int = REPETITIONS

    @classmethod
    def of(cls, tables: ResultTables) -> "PrintedValues":
        """The printed values, as these tables judge them."""
        cells = with_id_parts(tables.comparison)
        measured = _with_names(cells.dropna(subset="method"))
        outside = measured[measured["verdict"].isin(["explained", "unexplained"])]
        highest = measured.query("method == 'effective' and degree == 4")
        # Each row of hindsight.csv is named by the choice that it goes without.
        consistent_counts = tables.hindsight.set_index("without")["consistent"]
        return cls(
            counts=cells[cells["method"].isna()],
            measured=measured,
            consistent=measured.query("verdict == 'consistent'"),
            outside=outside,
            outside_at_every_tie_break=outside.query("band_high < 1.00001 * band_low"),
            outside_narrowly=outside.query("own_order_match != 'none'"),
            effective_at_degree_4=highest,
            in_range_at_degree_4={
                name: _count_in_range(highest, tables.piston_ties, conventions)
                for name, conventions in _VARIANTS.items()
            },
            consistent_in_our_order=int(consistent_counts["shuffled order"]),
        )


@dataclass(frozen=True)
class JointTests:
    """The tests of the printed tables as a whole."""

    by_name: dict[tuple[str, str], dict[str, Any]]  # a test's row, by statistic and hypothesis
    cell_parts: pd.DataFrame  # each cell's part in the squared distance from the method as written

    @classmethod
    def of(cls, tables: ResultTables) -> "JointTests":
        """The tests in these tables."""
        return cls(
            tables.joint_tests.set_index(["statistic", "hypothesis"]).to_dict("index"),
            named(tables.joint_cells.query("hypothesis == 'as-written'")),
        )


def named(table: pd.DataFrame) -> pd.DataFrame:
    """A table with a cell's id in each row, joined with what describes that cell.

    The cell may be of any degree in the paper, whether or not this run compares that degree.
    """
    columns = ["id", "source", "degree", "ratio", "quantity", "name", "place", "digits"]
    return table.merge(_with_names(printed_values().dropna(subset="method"))[columns], how="left")


def _count_in_range(cells: pd.DataFrame, ties: pd.DataFrame, conventions: Conventions) -> int:
    """How many printed values lie between the extremes of the tie-breaks, under the conventions."""
    ties = ties[ties["conventions"] == label(conventions)]
    samples = [ties.loc[ties["ratio"] == cell.ratio, cell.quantity] for cell in cells.itertuples()]
    finite = [sample[np.isfinite(sample)] for sample in samples]  # a singular fit bounds nothing
    return sum(s.min() <= value <= s.max() for s, value in zip(finite, cells["value"], strict=True))


def _with_names(cells: pd.DataFrame) -> pd.DataFrame:
    """The measured cells, with the four further columns that `PrintedValues` describes."""
    names = [
        " ".join([cell.method, *(_SYMBOLS.get(w, w) for w in cell.quantity.split("_")[::-1])])
        for cell in cells.itertuples()
    ]
    return cells.assign(
        name=names,
        place=[f"k = {cell.degree}, n/l = {cell.ratio:g}" for cell in cells.itertuples()],
        value=cells["paper"].astype(float),
        digits=np.where(cells["quantity"].str.startswith("kappa"), 4, 3),
    )
