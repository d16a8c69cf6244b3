"""Whole experiments, put together from simulated fits.

An experiment is one set of Tables 3 to 5. At each degree it has one order of terms, one pivoting
and 20 random draws, and all three tables prune those same systems. Degrees are independent.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from replication.support.arrays import Floats, Ints
from replication.support.printed import MEASURES, REPETITIONS
from replication.support.seeds import stream

EXPERIMENTS = 40_000


@cache
def sets_of_twenty(groups: int, draws: int) -> Ints:
    """(EXPERIMENTS, 20): sets of draws, as positions in the list of all groups' draws.

    Set s comes from group s % groups, without replacement, so it is distributed as a fresh
    experiment.
    """
    per_shuffle = draws // REPETITIONS
    places = np.arange(groups * draws).reshape(groups, draws)
    shuffles = -(-EXPERIMENTS // (groups * per_shuffle))
    # Each shuffle of a group's draws is cut into as many sets of 20 as it holds.
    rng = stream(0, "sets")  # picks places only; the master seed made the values
    shuffled = rng.permuted(np.tile(places, (shuffles, 1, 1)), axis=2)
    sets = shuffled[..., : per_shuffle * REPETITIONS].reshape(shuffles, groups, -1, REPETITIONS)
    # By columns, as NumPy reduces 20 long columns several times faster than many short rows.
    return np.asfortranarray(sets.swapaxes(1, 2).reshape(-1, REPETITIONS)[:EXPERIMENTS])


def experiments(fits: pd.DataFrame, cells: pd.DataFrame, shared: bool = True) -> Floats:
    """(experiments, cells): the logarithm of each of the printed `cells`, in each experiment.

    `fits` are those of one hypothesis and one seed. Unless `shared`, each of the three tables has
    its own 20 draws. The paper prints no singular system, so experiments with one are left out.
    """
    columns: dict[Any, Floats] = {}
    for degree, table in fits.groupby("degree"):
        columns |= {(degree, *key): values for key, values in _one_degree(table, shared)}
    keys = cells[["degree", "ratio", "method", "quantity"]].itertuples(index=False, name=None)
    logs = np.log([columns[key] for key in keys]).T
    return logs[np.isfinite(logs).all(axis=1)]


def _one_degree(fits: pd.DataFrame, shared: bool) -> Iterator[tuple[tuple[Any, ...], Floats]]:
    """Each cell of one degree as (ratio, method, quantity), with its value in each experiment.

    Experiment e takes the random set `picks[e]`, and the effective fit `partners[e]`.
    """
    rng = stream(0, "experiments", fits["degree"].iloc[0])  # picks places only
    random, effective = (fits[fits["method"] == method] for method in ("random", "effective"))
    groups = random["group"].nunique()
    sets = sets_of_twenty(groups, len(random) // random["ratio"].nunique() // groups)
    picks = rng.permutation(EXPERIMENTS)
    # A random group has the order of the effective group of the same number. If there is one
    # group, the order is fixed and any pivoting goes with it.
    partners = (picks % groups if groups > 1 else picks) % effective["group"].nunique()
    for ratio, table in random.groupby("ratio"):
        if not shared:  # another set from the same group, and so with the same order
            picks = rng.integers(EXPERIMENTS // groups, size=EXPERIMENTS) * groups + picks % groups
        for measure in MEASURES:
            values = table[measure].to_numpy()[sets]
            for name in ("min", "max", "mean"):
                by_set = getattr(np, name)(values, axis=1)
                yield (ratio, "random", f"{measure}_{name}"), by_set[picks]
            values = effective.loc[effective["ratio"] == ratio, measure].to_numpy()
            yield (ratio, "effective", measure), values[partners]
