"""The effect of keeping the pivots in 16 bits."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication import jobs
from replication.conventions import ALL, INT16_PIVOTS, label
from replication.models import PISTON
from replication.simulation import Problem, Simulation


def wrap(
    degree: int, ratios: Sequence[float], reference_nodes: int, tie_breaks: int, seed: int
) -> dict[str, pd.DataFrame]:
    """The effective values over tie-breaks: as written, with 16-bit pivots, and with all three."""
    simulation = Simulation(Problem.of(PISTON, degree, reference_nodes), "effective", seed)
    rows = [
        (degree, ratio, label(conventions), number, np.isinf(kappa), error, kappa)
        for ratio in ratios
        for conventions in ((), (INT16_PIVOTS,), ALL)
        for number, (error, kappa) in enumerate(
            simulation.outcomes(ratio, conventions, tie_breaks, 1)[:, 0], start=1
        )
    ]
    columns = ["degree", "ratio", "conventions", "tie_break", "singular", "error", "kappa"]
    return {"tie_breaks": pd.DataFrame(rows, columns=columns)}


if __name__ == "__main__":
    jobs.run(wrap)
