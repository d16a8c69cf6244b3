"""The effect of keeping the pivots in 16 bits, and of spoiling as many of them in another way."""

import numpy as np
import pandas as pd

from replication.comparison.simulation import Simulation
from replication.toolkit.departures import ALL, FIRST_WRAPPED_ROW, INT16_PIVOTS, SPOILED, label

_COLUMNS = ["degree", "ratio", "conventions", "tie_break", "singular", "error", "kappa"]


def tie_break_table(simulation: Simulation, degree: int, tie_breaks: int) -> pd.DataFrame:
    """The effective values for each tie-break, and how many of its pivots 16 bits cannot hold."""
    past = [np.sum(simulation.pivots(number) >= FIRST_WRAPPED_ROW) for number in range(tie_breaks)]
    rows = [
        (degree, ratio, label(conventions), number + 1, np.isinf(kappa), error, kappa, past[number])
        for ratio in simulation.ratios
        for conventions in ((), (INT16_PIVOTS,), ALL, SPOILED)
        for number, (error, kappa) in enumerate(
            simulation.outcomes(conventions, tie_breaks, 1, ratio)[:, 0]
        )
    ]
    return pd.DataFrame(rows, columns=[*_COLUMNS, "pivots_past_16_bits"])
