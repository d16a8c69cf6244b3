"""Finds the authors' pivots again, by trying every image of our own design on the printed values.

It starts from our own tie-break, and reads `data/authors_pivots.csv` only to say whether a match is
the design that is stored there. A design that is no image of ours would not be found.
"""

import time

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from replication.experiments.images import Images
from replication.experiments.models import PISTON
from replication.experiments.problem import Problem
from replication.internals import Ints, pivot_rows
from replication.support import jobs
from replication.support.printed import effective_cells, gives_digits
from replication.toolkit.departures import ALL
from replication.toolkit.fits import cell_values, rows_run
from replication.toolkit.recovered import authors_pivots


def search(degree: int, part: int, parts: int, reference_nodes: int) -> dict[str, pd.DataFrame]:
    """Try images of our design on the paper's six effective values.

    The permutations of the inputs are dealt into `parts`, of which this call takes one. The
    unpruned error needs only one solve, so the other five values are computed where that matches.
    """
    start = time.process_time()
    problem, cells = Problem.of(PISTON, degree, reference_nodes), effective_cells(degree)
    printed_error = cells.query("ratio == 1 and quantity == 'error'")["paper"].item()
    images, stored = Images(problem, pivot_rows(problem.rows)), set(authors_pivots(degree))
    errors, candidates = [], []
    for permutation in images.permutations[part::parts]:
        for pivots in images.permuted(permutation):
            errors.append(_unpruned_error(problem, rows_run(problem, pivots, ALL)))
            if gives_digits(errors[-1], printed_error):
                values = cell_values(problem, pivots, cells, ALL)
                matched = sum(map(gives_digits, values, cells["paper"]))
                candidates.append((matched, set(pivots) == stored, " ".join(map(str, pivots))))
    covered = {
        "images": len(errors),
        "error_low": min(errors),
        "error_high": max(errors),
        "cpu_seconds": time.process_time() - start,
    }
    found = pd.DataFrame(candidates, columns=["values_matched", "is_kept_design", "pivots"])
    return {
        "covered": pd.DataFrame([{"degree": degree} | covered]),
        "candidates": found.assign(degree=degree),
    }


def _unpruned_error(problem: Problem, rows: Ints) -> float:
    """The square system's error, which no scaling or order can change. Infinite if singular."""
    if len(np.unique(rows)) < len(rows):  # a pivot has overflowed onto another
        return np.inf
    # LAPACK stores by columns, so it factorises the transpose without a copy.
    factors, swaps, singular = lapack.dgetrf(problem.rows.take(rows).T, overwrite_a=True)
    solution, _ = lapack.dgetrs(factors, swaps, problem.right_side[rows], trans=1)
    return np.inf if singular else float(np.linalg.norm(solution - problem.reference))


if __name__ == "__main__":
    jobs.run(search, snakemake)
