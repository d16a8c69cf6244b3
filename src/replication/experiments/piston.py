"""The piston, from the paper's section 5: Tables 1 to 5, and the Sobol indices of Figure 5."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import esquad
from replication.experiments.models import PISTON
from replication.experiments.problem import Problem
from replication.experiments.trials import (
    Trial,
    coefficient_table,
    run_trials,
    summarise,
    trial_table,
)
from replication.internals import pivot_rows
from replication.support import jobs
from replication.support.seeds import stream

_DESCRIPTIONS = {
    "M": "piston weight (kg)",
    "S": "piston surface area (m²)",
    "V0": "initial gas volume (m³)",
    "k": "spring coefficient (N/m)",
    "P0": "atmospheric pressure (N/m²)",
    "Ta": "ambient temperature (K)",
    "T0": "filling gas temperature (K)",
}


def study(
    degrees: Sequence[int],
    ratios: Sequence[float],
    reference_nodes: int,
    repetitions: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    """Fit the piston from effective and random points, as the paper's text describes.

    Errors are measured from the full grid of `reference_nodes` in each input. `repetitions` is the
    number of random designs, and of random tie-breaks.
    """
    reference = esquad.project(esquad.Basis.tensor(PISTON.inputs, reference_nodes - 1), PISTON)
    shared_terms = esquad.Basis.total_order(PISTON.inputs, max(degrees))
    truncated = esquad.project(shared_terms, PISTON, nodes=reference_nodes)
    trials = [
        trial
        for degree in degrees
        for trial in run_trials(PISTON, degree, None, ratios, repetitions, seed)
    ]
    runs = trial_table(trials, truncated)
    sizes = runs[["degree", "ratio", "terms"]].drop_duplicates()
    inputs = [(name, *PISTON.ranges[name], text) for name, text in _DESCRIPTIONS.items()]
    return {
        "inputs": pd.DataFrame(inputs, columns=["input", "lower", "upper", "description"]),
        "sizes": sizes.assign(grid_points=(sizes["degree"] + 1) ** len(PISTON.ranges)),
        "runs": runs,
        "summary": summarise(runs),
        "reference": coefficient_table(truncated),
        "moments": pd.DataFrame({"mean": [reference.mean], "variance": [reference.variance]}),
        "sobol": _sobol_table([t for t in trials if t.degree == max(degrees)], reference),
        "sobol_ties": _sobol_over_tie_breaks(
            Problem.of(PISTON, max(degrees), reference_nodes), repetitions, seed
        ),
    }


def _sobol_over_tie_breaks(problem: Problem, count: int, seed: int) -> pd.DataFrame:
    """The first-order indices of the unpruned effective fit, for `count` random tie-breaks."""
    rows = []
    for number in range(1, count + 1):
        design = pivot_rows(problem.rows, ties=stream(seed, "sobol ties", number))
        indices = problem.variance_and_indices(problem.interpolate(design))[1]
        rows += [(number, *pair) for pair in zip(PISTON.ranges, indices, strict=True)]
    return pd.DataFrame(rows, columns=["tie_break", "input", "first"])


def _sobol_table(trials: Sequence[Trial], reference: esquad.Surrogate) -> pd.DataFrame:
    """Each input's first-order and total index, for the full grid and then for each trial."""
    degree = int(reference.basis.indices.max())
    rows = []
    for trial in [Trial(degree, np.nan, "tensor", 0, len(reference.basis), reference), *trials]:
        fit = trial.surrogate
        first, total = (fit.sobol_first, fit.sobol_total) if fit else ({}, {})
        cell = trial.degree, trial.ratio, trial.method, trial.repetition, fit is None
        rows += [(*cell, name, first.get(name), total.get(name)) for name in PISTON.ranges]
    columns = ["degree", "ratio", "method", "repetition", "singular", "input", "first", "total"]
    return pd.DataFrame(rows, columns=columns)


if __name__ == "__main__":
    jobs.run(study, snakemake)
