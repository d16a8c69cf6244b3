"""The range of values that each of the piston's cells can take, with and without conventions."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from replication import jobs
from replication.conventions import ALL, Conventions, label
from replication.internals import Floats
from replication.models import PISTON
from replication.printed import REPETITIONS, printed_values
from replication.seeds import stream
from replication.simulation import Problem, Simulation
from replication.verdicts import Band, examine

Sizes = Mapping[str, Sequence[int]]  # "as_written" and "conventions" -> (groups, draws)

_EXPERIMENTS = 40_000  # sets of 20, formed from the draws


def bands(
    degree: int, method: str, reference_nodes: int, sizes: Sizes, seed: int, role: str
) -> dict[str, pd.DataFrame]:
    printed = printed_values()
    cells = printed[(printed["degree"] == degree) & (printed["method"] == method)]
    simulation = Simulation(Problem.of(PISTON, degree, reference_nodes), method, seed)
    rows = []
    for cell in cells.itertuples():
        found = bands_of_cell(simulation, cell, sizes, with_all=role == "main")
        rows += [{"id": cell.id, "seed": role, **asdict(band)} for band in found]
    return {"bands": pd.DataFrame(rows)}


def bands_of_cell(
    simulation: Simulation, cell: Any, sizes: Sizes, with_all: bool = False
) -> list[Band]:
    values_under = partial(_cell_values, simulation, cell, sizes)
    available = simulation.problem.relevant(ALL, simulation.method, cell.ratio)
    found = examine(cell.paper, values_under, available)
    if with_all and found[-1].conventions != label(available):
        found.append(Band.of(cell.paper, values_under(available), available))
    return found


def _cell_values(
    simulation: Simulation, cell: Any, sizes: Sizes, conventions: Conventions
) -> Floats:
    groups, draws = sizes["conventions" if conventions else "as_written"]
    measure, _, statistic = cell.quantity.partition("_")
    outcomes = simulation.outcomes(cell.ratio, conventions, groups, draws)
    values = outcomes[:, :, ("error", "kappa").index(measure)]
    return statistic_of_repetitions(values, statistic) if statistic else values.ravel()


def statistic_of_repetitions(values: Floats, statistic: str) -> Floats:
    """The min, max or mean of 20 draws from one group, for many such sets.

    Sets are drawn without replacement, so each is distributed exactly as a fresh experiment.
    """
    rng = stream(0, "sets")  # picks positions only; the master seed made the values
    sets = [
        rng.permuted(np.tile(group, (_EXPERIMENTS // len(values), 1)), axis=1)[:, :REPETITIONS]
        for group in values
    ]
    return getattr(np, statistic)(np.concatenate(sets), axis=1)


if __name__ == "__main__":
    jobs.run(bands)
