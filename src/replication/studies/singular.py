"""How often a random system for exp(x + y) is singular."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import esquad
from replication import jobs
from replication.internals import Grid, condition_number, pruned_size
from replication.models import EXPONENTIAL
from replication.seeds import stream

NEARLY_SINGULAR = 1e8  # half of the digits are lost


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


if __name__ == "__main__":
    jobs.run(singular_draws)
