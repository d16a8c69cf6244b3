"""exp(x + y): the sweep behind Figures 3 and 4, and how often random draws are singular."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import esquad

from ..internals import Grid, condition_number, pruned_size
from ..models import EXPONENTIAL
from ..seeds import stream
from .trials import coefficient_table, run_trials, summarise, trial_table

NEARLY_SINGULAR = 1e8  # half of the digits are lost


def sweep(
    max_degree: int, nodes: int, ratios: Sequence[float], repetitions: int, seed: int
) -> dict[str, pd.DataFrame]:
    basis = esquad.Basis.total_order(EXPONENTIAL.inputs, max_degree)
    reference = esquad.project(basis, EXPONENTIAL, nodes=nodes)
    trials = [
        trial
        for degree in range(1, max_degree + 1)
        for trial in run_trials(EXPONENTIAL, degree, nodes, ratios, repetitions, seed)
    ]
    runs = trial_table(trials, reference)
    return {"runs": runs, "summary": summarise(runs), "reference": coefficient_table(reference)}


def singular_draws(
    max_degree: int, nodes: int, ratios: Sequence[float], draws: int, seed: int
) -> dict[str, pd.DataFrame]:
    """Both readings of the grid: the stated one, and degree + 1 nodes as for the piston."""
    rows = []
    for grid in ("stated", "degree+1"):
        for degree in range(1, max_degree + 1):
            basis = esquad.Basis.total_order(EXPONENTIAL.inputs, degree)
            matrix = Grid.of(basis, nodes if grid == "stated" else None).matrix()
            rng = stream(seed, "singular", grid, degree)
            squares = [rng.choice(matrix, len(basis), replace=False) for _ in range(draws)]
            for ratio in ratios:
                terms = pruned_size(len(basis), ratio)
                kappas = np.array([condition_number(square[:, :terms]) for square in squares])
                shares = np.mean(np.isinf(kappas)), np.mean(kappas > NEARLY_SINGULAR)
                rows.append((grid, degree, ratio, draws, *shares, np.median(kappas)))
    columns = ["singular_share", "nearly_singular_share", "kappa_median"]
    return {"singular": pd.DataFrame(rows, columns=["grid", "degree", "ratio", "draws", *columns])}
