"""Tests of the piston's tables as a whole, against whole simulated experiments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from replication import jobs
from replication.arrays import Floats
from replication.conventions import ALL
from replication.experiments import experiments
from replication.printed import printed_values

HYPOTHESES = {"as-written": (), "toolkit": ALL}
_CERTAIN = 1e-6  # a cell whose logarithm varies less does not depend on chance

# From z-scores of the simulated cells and each cell's degree, to a statistic of any z-scores.
Statistic = Callable[[Floats, pd.Series], Callable[[Floats], Floats]]


def summed_z(_: Floats, degrees: pd.Series) -> Callable[[Floats], Floats]:
    """The mean z of each degree, summed, without its sign. We chose it after seeing the tables."""
    weights = 1 / degrees.map(degrees.value_counts()).to_numpy()
    return lambda z: np.abs(z @ weights)


def mahalanobis(simulated: Floats, _: pd.Series) -> Callable[[Floats], Floats]:
    """The standard distance from the mean, which favours no direction."""
    precision = np.linalg.pinv(np.cov(simulated.T), hermitian=True)
    return lambda z: np.sqrt(np.sum(z @ precision * z, axis=1))


@dataclass(frozen=True)
class Variant:
    name: str
    statistic: Statistic
    cells: str = "method == 'random' and ratio > 1"
    shared: bool = True  # False: each table has 20 draws of its own


VARIANTS = [
    Variant("summed-z", summed_z),
    Variant("mahalanobis", mahalanobis),
    Variant("mahalanobis-all-cells", mahalanobis, cells="ratio >= 1"),
    Variant("summed-z-fresh-draws", summed_z, shared=False),
    Variant("mahalanobis-fresh-draws", mahalanobis, shared=False),
]


class JointTest:
    """A Monte Carlo test on the logarithms of the cells, from experiments by cells."""

    def __init__(self, simulated: Floats, degrees: pd.Series, statistic: Statistic) -> None:
        self.varies = simulated.std(axis=0) > _CERTAIN
        self._mean, self._deviation = simulated.mean(axis=0), simulated.std(axis=0)
        self._statistic = statistic(self.z(simulated), degrees[self.varies])
        self._null = np.sort(self.statistics(simulated))

    def z(self, tables: Floats) -> Floats:
        return (tables - self._mean)[:, self.varies] / self._deviation[self.varies]

    def statistics(self, tables: Floats) -> Floats:
        return self._statistic(self.z(tables))

    def p_values(self, tables: Floats) -> Floats:
        as_far = len(self._null) - np.searchsorted(self._null, self.statistics(tables))
        return (1 + as_far) / (1 + len(self._null))


def joint_tests(fits: Sequence[pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The main seed's experiments make each test, and the second seed's show how it behaves."""
    table = pd.concat(fits)
    cells = printed_values().dropna(subset="method")
    cells = cells[cells["degree"].isin(table["degree"])].reset_index(drop=True)
    simulated = {
        (*key, shared): experiments(part, cells, shared)
        for key, part in table.groupby(["hypothesis", "seed"])
        for shared in (True, False)
    }
    variants = pd.DataFrame(
        _apply(variant, hypothesis, cells.query(variant.cells), simulated)
        for variant in VARIANTS
        for hypothesis in HYPOTHESES
    )
    first, second = (variants[variants["statistic"] == v.name] for v in VARIANTS[:2])
    beside = second.set_index("hypothesis")[["value", "p_value"]].add_prefix("mahalanobis_")
    return {"joint": first.join(beside, on="hypothesis"), "variants": variants}


def _apply(
    variant: Variant, hypothesis: str, cells: pd.DataFrame, simulated: dict[Any, Floats]
) -> dict[str, Any]:
    rival = next(name for name in HYPOTHESES if name != hypothesis)
    null, own, other = (
        simulated[name, seed, variant.shared][:, cells.index]
        for name, seed in [(hypothesis, "main"), (hypothesis, "second"), (rival, "second")]
    )
    printed = np.log(cells["paper"].to_numpy(dtype=float))[None]
    test, repeated = (JointTest(logs, cells["degree"], variant.statistic) for logs in (null, own))
    own_p_values = test.p_values(own)
    return {
        "hypothesis": hypothesis,
        "statistic": variant.name,
        "cells": int(test.varies.sum()),
        "experiments": len(null),
        "mean_z": test.z(printed).mean(),
        "value": test.statistics(printed)[0],
        "p_value": test.p_values(printed)[0],
        "p_value_second_seed": repeated.p_values(printed)[0],
        "own_rejected_at_5_percent": np.mean(own_p_values <= 0.05),
        "own_rejected_at_1_percent": np.mean(own_p_values <= 0.01),
        "rival_rejected_at_5_percent": np.mean(test.p_values(other) <= 0.05),
    }


if __name__ == "__main__":
    jobs.run(joint_tests)
