"""The range of values that each of the piston's cells can take, with and without conventions."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..conventions import ALL, INT16_PIVOTS, Conventions, label
from ..internals import Floats
from ..models import PISTON
from ..printed import REPETITIONS, printed_values
from ..seeds import stream
from ..simulation import Problem, Simulation
from ..verdicts import Band, examine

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
