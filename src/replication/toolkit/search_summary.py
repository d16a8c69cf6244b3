"""What the parts of the search for the authors' pivots covered, and what they found."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication.experiments.models import PISTON
from replication.experiments.problem import Problem
from replication.support import jobs
from replication.support.printed import digit_interval, effective_cells
from replication.toolkit.departures import ALL
from replication.toolkit.fits import cell_values

_VALUES = 6  # effective ones that the paper prints for each degree
_WIDENING = 10  # of the two pruned errors' intervals, for a near miss


def summarise(
    covered: Sequence[pd.DataFrame], candidates: Sequence[pd.DataFrame], reference_nodes: int
) -> dict[str, pd.DataFrame]:
    """Gather the images that give all six printed values.

    A candidate is an image that gives the printed unpruned error. In the summary, `next_best` is
    the most values that any candidate gives, short of all, and `expected_from_near_misses` is a
    second estimate of the matches that chance would give.
    """
    tried = pd.concat(candidates, ignore_index=True).astype({"values_matched": int})
    matches = tried[tried["values_matched"] == _VALUES]
    others = tried.drop(matches.index)
    counts = {
        "candidates": tried.groupby("degree").size(),
        "matches": matches.groupby("degree").size(),
        "matches_kept_design": matches.groupby("degree")["is_kept_design"].sum(),
        "next_best": others.groupby("degree")["values_matched"].max(),
    }
    totals = {"images": "sum", "error_low": "min", "error_high": "max", "cpu_seconds": "sum"}
    summary = pd.concat(covered).groupby("degree").agg(totals).round({"cpu_seconds": 0})
    summary = summary.join(pd.DataFrame(counts, index=summary.index).fillna(0).astype(int))
    summary["expected_from_near_misses"] = [
        _expected_from_near_misses(degree, others.loc[others["degree"] == degree], reference_nodes)
        for degree in summary.index
    ]
    return {"summary": summary.reset_index(), "matches": matches[["degree", "pivots"]]}


def _expected_from_near_misses(degree: int, others: pd.DataFrame, reference_nodes: int) -> float:
    """The candidates that would match if both pruned errors had a digit fewer, over 100.

    Widening two intervals tenfold should let in a hundred times as many chance matches.
    """
    problem, cells = Problem.of(PISTON, degree, reference_nodes), effective_cells(degree)
    low, high = np.transpose([digit_interval(printed) for printed in cells["paper"]])
    widening = np.where(cells.eval("quantity == 'error' and ratio > 1"), _WIDENING, 1)
    middle, reach = (low + high) / 2, widening * (high - low) / 2
    designs = (np.array(listed.split(), dtype=int) for listed in others["pivots"])
    misses = (np.abs(cell_values(problem, pivots, cells, ALL) - middle) for pivots in designs)
    return float(sum((miss < reach).all() for miss in misses) / widening.prod())


if __name__ == "__main__":
    jobs.run(summarise, snakemake)
