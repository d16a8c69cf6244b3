"""exp(x + y), from the paper's section 4: the sweep behind Figures 3 and 4."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

import esquad
from replication.experiments.models import EXPONENTIAL
from replication.experiments.problem import Problem
from replication.experiments.trials import coefficient_table, run_trials, summarise, trial_table
from replication.internals import pivot_rows
from replication.support import jobs
from replication.support.seeds import stream


def sweep(
    max_degree: int, nodes: int, ratios: Sequence[float], repetitions: int, seed: int
) -> dict[str, pd.DataFrame]:
    """Fit exp(x + y) from effective and random points, at each degree and pruning ratio.

    Every degree has the same grid, of `nodes` in each input. `repetitions` is the number of random
    designs, and of random tie-breaks.
    """
    basis = esquad.Basis.total_order(EXPONENTIAL.inputs, max_degree)
    reference = esquad.project(basis, EXPONENTIAL, nodes=nodes)
    trials = [
        trial
        for degree in range(1, max_degree + 1)
        for trial in run_trials(EXPONENTIAL, degree, nodes, ratios, repetitions, seed)
    ]
    runs = trial_table(trials, reference)
    ties = _over_tie_breaks(max_degree, nodes, repetitions, seed)
    return {
        "runs": runs,
        "summary": summarise(runs),
        "reference": coefficient_table(reference),
        "tie_breaks": pd.DataFrame(ties, columns=["degree", "tie_break", "error", "kappa"]),
    }


def _over_tie_breaks(
    max_degree: int, nodes: int, count: int, seed: int
) -> Iterator[tuple[int, int, float, float]]:
    """The degree, number, error and condition number of each random tie-break's unpruned fit."""
    for degree in range(1, max_degree + 1):
        problem = Problem.of(EXPONENTIAL, degree, nodes, nodes)
        for number in range(1, count + 1):
            rows = pivot_rows(problem.rows, ties=stream(seed, "exponential ties", degree, number))
            yield degree, number, *problem.measure(rows, np.arange(len(rows)), [len(rows)])[0]


if __name__ == "__main__":
    jobs.run(sweep, snakemake)
