"""What we know of the authors' toolkit: their points, their notebook, and our runs of it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication.presentation.facts.values import PrintedValues, named
from replication.support.printed import data_table, gives_digits
from replication.support.result_tables import ResultTables
from replication.toolkit.departures import ALL, label

_WITHOUT = "without_scaling", "without_order", "without_overflow"


@dataclass(frozen=True)
class Recovery:
    """The effective values from the authors' pivots, and how much that shows."""

    cells: pd.DataFrame  # piston/recovered.csv, with each cell's name and place
    truncated: pd.DataFrame  # the cells that match only when truncated, and not when rounded
    lost: dict[str, int]  # by a column `without_...`: the values whose printed digits it lacks
    chance: pd.DataFrame  # piston/chance.csv, by degree
    search: pd.DataFrame  # the recorded summary of `snakemake search`, by degree

    @classmethod
    def of(cls, tables: ResultTables) -> "Recovery":
        """The recovery in these tables."""
        cells = named(tables.recovered)
        kept = {name: sum(map(gives_digits, cells[name], cells["paper"])) for name in _WITHOUT}
        decimals = cells["paper"].str.partition(".")[2].str.len()
        rounded = list(map(round, cells["recovered"], decimals))
        return cls(
            cells,
            cells[cells["matches"] & (cells["paper"].astype(float) != rounded)],
            {name: len(cells) - count for name, count in kept.items()},
            tables.chance.set_index("degree"),
            data_table("search_summary").set_index("degree"),
        )

    def cell(self, degree: int, ratio: float, quantity: str) -> pd.Series:
        """The row of one effective value. The quantity is "error" or "kappa"."""
        return self.cells.set_index(["degree", "ratio", "quantity"]).loc[degree, ratio, quantity]


@dataclass(frozen=True)
class NotebookFacts:
    """The piston's statistics at degree 3, as versions of the authors' notebook print them."""

    latest: pd.DataFrame  # the last version's rows of piston/notebook.csv, by quantity
    earlier: pd.DataFrame  # the other versions' rows
    cells: pd.DataFrame  # the paper's effective values from each version's tie-break
    latest_cells: pd.DataFrame  # those from the last version's, with the toolkit's departures

    @classmethod
    def of(cls, tables: ResultTables) -> "NotebookFacts":
        """The notebook's statistics, as these tables judge them."""
        rows, cells = tables.notebook, named(tables.notebook_cells)
        latest = rows[rows["date"] == rows["date"].max()]
        is_latest = cells["commit"].isin(latest["commit"]) & (cells["conventions"] == label(ALL))
        return cls(latest.set_index("quantity"), rows.drop(latest.index), cells, cells[is_latest])


@dataclass(frozen=True)
class ToolkitRecords:
    """What the toolkit gave when it was run, which the workflow does not repeat."""

    runs: pd.DataFrame  # its condition numbers, and whether each `matches` the printed one
    versions: dict[str, str]  # of the toolkit and of what it ran under, by name
    colour_bar: pd.Series  # of its drawing of the peaked function
    repeat_chance: float  # that its largest random design, drawn with replacement, repeats a row

    @classmethod
    def of(cls, values: PrintedValues) -> "ToolkitRecords":
        """The records, beside the printed values."""
        printed = values.measured.query("quantity == 'kappa'")[["degree", "ratio", "paper"]]
        runs = data_table("toolkit_runs").merge(printed, on=["degree", "ratio"])
        matches = map(gives_digits, runs["kappa_given"].astype(float), runs["paper"])
        largest = values.counts.groupby("quantity")["ours"].max()
        return cls(
            runs.assign(matches=list(matches)),
            dict(data_table("toolkit_versions").to_numpy().tolist()),
            data_table("toolkit_colour_bar").iloc[0],
            float(1 - np.prod(1 - np.arange(largest["terms"]) / largest["grid_points"])),
        )
