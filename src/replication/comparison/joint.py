"""Tests of the piston's tables as a whole, against whole simulated experiments.

Each cell's logarithm becomes a z-score, and a statistic turns an experiment's z-scores into one
number. The p-value is the share of simulated experiments whose number is as large as the paper's.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from replication.comparison.table_sets import experiments
from replication.support import jobs
from replication.support.arrays import Floats
from replication.support.printed import printed_values
from replication.toolkit.departures import ALL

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
    precision = _precision(simulated)
    return lambda z: np.sqrt(np.einsum("ce,ec->e", precision.T @ z.T, z))


def _precision(simulated: Floats) -> Floats:
    """The inverse of the cells' covariance matrix."""
    return np.linalg.pinv(np.cov(simulated.T), hermitian=True)


@dataclass(frozen=True)
class Variant:
    """One joint test: a statistic, and a pandas query for the cells that it takes."""

    name: str
    statistic: Statistic
    cells: str = "method == 'random' and ratio > 1"
    shared: bool = True  # False: each table has 20 draws of its own


_WRAPPED = "degree == 4 and method == 'effective'"
ALL_CELLS = "mahalanobis-all-cells"
VARIANTS = [
    Variant("summed-z", summed_z),
    Variant("mahalanobis", mahalanobis),
    Variant(ALL_CELLS, mahalanobis, cells="ratio >= 1"),
    Variant("summed-z-fresh-draws", summed_z, shared=False),
    Variant("mahalanobis-fresh-draws", mahalanobis, shared=False),
    # These three ask which cells carry the test on all cells. We chose them after seeing it.
    Variant("mahalanobis-without-k4-effective", mahalanobis, cells=f"not ({_WRAPPED})"),
    Variant(
        "mahalanobis-without-k4-effective-or-k2-pruned-kappa",
        mahalanobis,
        cells=f"not ({_WRAPPED}) and not (degree == 2 and quantity == 'kappa' and ratio > 1)",
    ),
    Variant("mahalanobis-random-cells", mahalanobis, cells="method == 'random'"),
]


class JointTest:
    """A Monte Carlo test. Every array of experiments is (experiments, cells), in logarithms."""

    def __init__(self, simulated: Floats, degrees: pd.Series, statistic: Statistic) -> None:
        """`simulated` are experiments under the hypothesis, and `degrees` those of the cells."""
        self._mean, self._deviation = simulated.mean(axis=0), simulated.std(axis=0)
        self.varies = self._deviation > _CERTAIN
        z = self.z(simulated)
        self._statistic = statistic(z, degrees[self.varies])
        self._null = np.sort(self._statistic(z))

    def z(self, tables: Floats) -> Floats:
        """The z-scores of the cells that vary."""
        z = tables[:, self.varies]  # a copy
        z -= self._mean[self.varies]
        z /= self._deviation[self.varies]
        return z

    def statistics(self, tables: Floats) -> Floats:
        """Each experiment's statistic, which is large for an unlikely one."""
        return self._statistic(self.z(tables))

    def p_values(self, tables: Floats, against: Floats | None = None) -> Floats:
        """By rank among the test's own experiments, or else among those given.

        The statistic is fitted to its own, so they lie a little too close and a p is too small.
        Independent experiments have no such bias.
        """
        null = self._null if against is None else np.sort(self.statistics(against))
        as_far = len(null) - np.searchsorted(null, self.statistics(tables))
        return (1 + as_far) / (1 + len(null))


def joint_tests(fits: Sequence[pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Test the printed tables as a whole, on the fits that made the bands.

    The main seed's experiments make each test, and the second seed's show how it behaves.
    """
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
    by_name = dict(list(variants.set_index("hypothesis").groupby("statistic")))
    joint = variants[variants["statistic"] == "summed-z"].drop(columns="calibrated_p_value")
    joint = joint.join(
        by_name["mahalanobis"][["value", "p_value"]].add_prefix("mahalanobis_"), on="hypothesis"
    )
    columns = ["cells", "value", "p_value", "calibrated_p_value"]
    joint = joint.join(by_name[ALL_CELLS][columns].add_prefix("all_cells_"), on="hypothesis")
    parts = [_parts(name, cells, simulated[name, "main", True]) for name in HYPOTHESES]
    return {"joint": joint, "variants": variants, "cells": pd.concat(parts)}


def _parts(hypothesis: str, cells: pd.DataFrame, simulated: Floats) -> pd.DataFrame:
    """Each cell's part in the squared Mahalanobis distance of the printed tables.

    With the precision matrix P, that is z' P z, a sum over cells. Correlation can make a part
    negative.
    """
    test = JointTest(simulated, cells["degree"], mahalanobis)
    z = test.z(np.log(cells["paper"].to_numpy(dtype=float))[None])[0]
    parts = z * (_precision(test.z(simulated)) @ z)
    return pd.DataFrame(
        {"hypothesis": hypothesis, "id": cells["id"][test.varies], "z": z, "part": parts}
    )


def _apply(
    variant: Variant, hypothesis: str, cells: pd.DataFrame, simulated: dict[Any, Floats]
) -> dict[str, Any]:
    """A row of joint_variants.csv: one test of one hypothesis, with its calibration and power.

    `simulated` has the experiments by hypothesis, seed, and whether the tables share their draws.
    """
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
        "calibrated_p_value": test.p_values(printed, against=own)[0],
    }


if __name__ == "__main__":
    jobs.run(joint_tests, snakemake)
