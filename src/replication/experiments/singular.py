"""Many random systems for exp(x + y): how often they are singular, and their typical errors."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication.experiments.models import EXPONENTIAL
from replication.experiments.problem import Problem
from replication.internals import pruned_size
from replication.support import jobs
from replication.support.arrays import Floats
from replication.support.printed import REPETITIONS
from replication.support.seeds import stream

NEARLY_SINGULAR = 1e8  # half of the digits are lost

# The paper's set-up, then the piston's grid, then the toolkit's way of drawing.
_READINGS = ("stated", "degree+1", "stated+replacement")


def singular_draws(
    max_degree: int, nodes: int, ratios: Sequence[float], draws: int, seed: int
) -> dict[str, pd.DataFrame]:
    """Draw many random systems for exp(x + y), and count the singular ones."""
    rows = []
    for grid in _READINGS:
        for degree in range(1, max_degree + 1):
            problem = Problem.of(EXPONENTIAL, degree, nodes, None if grid == "degree+1" else nodes)
            size, terms = problem.rows.size, problem.rows.terms
            order, kept = np.arange(terms), [pruned_size(terms, ratio) for ratio in ratios]
            rng = stream(seed, "singular", grid, degree)
            designs = [rng.choice(size, terms, replace="replacement" in grid) for _ in range(draws)]
            fits = np.array([problem.measure(design, order, kept) for design in designs])
            rows += [
                {"grid": grid, "degree": degree, "ratio": ratio, **_summary(*fits[:, place].T)}
                for place, ratio in enumerate(ratios)
            ]
    return {"singular": pd.DataFrame(rows)}


def _summary(errors: Floats, kappas: Floats) -> dict[str, float]:
    """The statistics of the draws at one grid, degree and ratio."""
    sets = np.array_split(errors, max(1, len(errors) // REPETITIONS))
    return {
        "draws": len(kappas),
        "singular_share": float(np.mean(np.isinf(kappas))),
        "nearly_singular_share": float(np.mean(kappas > NEARLY_SINGULAR)),
        "kappa_median": float(np.median(kappas)),
        "error_mean_of_twenty": float(np.median([part.mean() for part in sets])),
    }


if __name__ == "__main__":
    jobs.run(singular_draws, snakemake)
