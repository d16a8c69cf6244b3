"""Beyond the paper: the paper's method against `plan` and `learn`, on the paper's own models."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

import esquad
from replication.experiments.models import MODELS, Model
from replication.internals import Floats
from replication.support import jobs
from replication.support.seeds import stream


def learning(
    cases: Sequence[Mapping[str, Any]], ratios: Sequence[float], fresh_points: int, seed: int
) -> dict[str, pd.DataFrame]:
    """Compare the paper's method with plan and learn, on the piston and the failure case."""
    rows = [
        _compared(MODELS[c["model"]], c["degree"], c["batch"], ratios, fresh_points, seed)
        for c in cases
    ]
    return {"learning": pd.DataFrame(rows)}


def _compared(
    model: Model, degree: int, batch: int, ratios: Sequence[float], count: int, seed: int
) -> dict[str, Any]:
    """Each method's error on one model, from as many runs as the basis has terms."""
    fresh = model.sobol_points(count, stream(seed, "fresh", model.name))
    truth = model(fresh)

    def error(surrogate: esquad.Surrogate) -> float:
        """The RMS error on the fresh points, over the output's standard deviation."""
        return float(np.sqrt(np.mean((surrogate(fresh) - truth) ** 2)) / truth.std())

    def learned(points: Floats) -> float:
        """The error of `learn` from runs at these points."""
        return error(esquad.learn(model.inputs, points, model(points)))

    design = esquad.subsample(esquad.Basis.total_order(model.inputs, degree))
    runs, values = len(design), model(design.points)
    return {
        "model": model.name,
        "degree": degree,
        "runs": runs,
        "batch": batch,
        "paper_method": min(error(esquad.fit(design, values, prune=ratio)) for ratio in ratios),
        "learned_same_runs": learned(design.points),
        "learned_planned": learned(esquad.plan(model.inputs, runs)),
        "learned_batches": learned(_in_batches(model, runs, batch)),
    }


def _in_batches(model: Model, runs: int, batch: int) -> Floats:
    """The points of a first design and then of batches, each planned from the results so far."""
    points = esquad.plan(model.inputs, min(runs, 10 * len(model.ranges)))  # the command's default
    while left := runs - len(points):
        more = esquad.plan(model.inputs, min(batch, left), after=(points, model(points)))
        points = np.vstack([points, more])
    return points


if __name__ == "__main__":
    jobs.run(learning, snakemake)
