"""The piston's simulated fits, and the band of values that they give each printed cell.

`verdicts.py` says what a band is, and `simulation.py` what groups and draws are.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from replication.comparison.joint import HYPOTHESES
from replication.comparison.overflow import tie_break_table
from replication.comparison.simulation import Simulation
from replication.comparison.table_sets import sets_of_twenty
from replication.comparison.verdicts import Band, examine
from replication.experiments.models import PISTON
from replication.experiments.problem import Problem
from replication.internals import Floats
from replication.support import jobs
from replication.support.printed import MEASURES, printed_values
from replication.toolkit.departures import ALL, OWN_ORDER, Conventions, label

Counts = Mapping[str, Sequence[int]]  # "as_written" and "conventions" -> (groups, draws)


def bands(
    cases: Sequence[tuple[int, str, str]],
    ratios: Sequence[float],
    reference_nodes: int,
    samples: Mapping[str, Any],
    tie_breaks: int,
    top_degree: int,
    seeds: Mapping[str, int],
) -> dict[str, pd.DataFrame]:
    """Repeat the piston experiment many times, for the range of values of each printed cell.

    A case is a degree, the role of a seed ("main" or "second"), and a method. `samples` gives the
    numbers of groups and draws for each, of which the second seed repeats only a share.

    Besides the bands, it returns the `fits` behind them. For the effective method at `top_degree`
    under the main seed, it also returns a table of the first few `tie_breaks`.
    """
    printed, rows, fits, ties = printed_values(), [], [], []
    problem_of = cache(lambda degree: Problem.of(PISTON, degree, reference_nodes))
    for degree, role, method in cases:
        wanted = samples[f"k{degree}"]
        share = wanted["second_seed_share"] if role == "second" else 1
        pivotings = math.ceil(share * wanted["pivotings"])
        simulation = Simulation(problem_of(degree), method, seeds[role], ratios, pivotings)
        counts = {key: (math.ceil(share * g), d) for key, (g, d) in wanted[method].items()}
        rows += [
            {"id": cell.id, "seed": role, **asdict(band)}
            for cell in printed.query("degree == @degree and method == @method").itertuples()
            for band in bands_of_cell(simulation, cell, counts, with_controls=role == "main")
        ]
        fits += [table.assign(degree=degree, seed=role) for table in fit_tables(simulation, counts)]
        if (degree, role, method) == (top_degree, "main", "effective"):
            ties.append(tie_break_table(simulation, degree, tie_breaks))
    return {
        "bands": pd.DataFrame(rows),
        "fits": pd.concat(fits),
        "tie_breaks": ties[0] if ties else pd.DataFrame(columns=["degree"]),
    }


def bands_of_cell(
    simulation: Simulation, cell: Any, counts: Counts, with_controls: bool = False
) -> list[Band]:
    """The bands that decide the verdict on a printed cell.

    The controls are two more, which decide nothing: the band with all the toolkit's departures, and
    that with our own order of terms.
    """
    values_under = partial(_cell_values, simulation, cell, counts)
    available = simulation.relevant(ALL, cell.ratio)
    found = examine(cell.paper, values_under, available)
    controls = [available, (OWN_ORDER,)] if cell.ratio > 1 else [available]
    for conventions in controls if with_controls else []:
        if label(conventions) not in [band.conventions for band in found]:
            found.append(Band.of(cell.paper, values_under(conventions), conventions))
    return found


def _cell_values(
    simulation: Simulation, cell: Any, counts: Counts, conventions: Conventions
) -> Floats:
    """The cell's value in each simulated experiment: one fit's, or a statistic of 20 fits."""
    if conventions == simulation.relevant(ALL, cell.ratio):
        conventions = ALL  # the same experiment, and the one that the joint test uses
    measure, _, statistic = cell.quantity.partition("_")
    values = _outcomes(simulation, conventions, counts, cell.ratio)[:, :, MEASURES.index(measure)]
    if not statistic:
        return values.ravel()
    return getattr(np, statistic)(values.ravel()[sets_of_twenty(*values.shape)], axis=1)


def _outcomes(
    simulation: Simulation, conventions: Conventions, counts: Counts, ratio: float
) -> Floats:
    """`Simulation.outcomes`, for as many groups and draws as are configured."""
    groups, draws = counts["conventions" if conventions else "as_written"]
    return simulation.outcomes(conventions, groups, draws, ratio)


def fit_tables(simulation: Simulation, counts: Counts) -> Iterator[pd.DataFrame]:
    """The fits behind the bands, as written and for the toolkit, with a table for each ratio.

    Only the first draw of an effective group is kept, so that each fit has a tie-break of its own.
    """
    for hypothesis, conventions in HYPOTHESES.items():
        for ratio in simulation.ratios:
            outcomes = _outcomes(simulation, conventions, counts, ratio)
            outcomes = outcomes[:, :1] if simulation.method == "effective" else outcomes
            table = pd.DataFrame(outcomes.reshape(-1, len(MEASURES)), columns=MEASURES)
            group = np.arange(len(table)) // outcomes.shape[1]
            yield table.assign(
                hypothesis=hypothesis, method=simulation.method, ratio=ratio, group=group
            )


if __name__ == "__main__":
    jobs.run(bands, snakemake)
