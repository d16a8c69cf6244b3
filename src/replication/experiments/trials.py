"""The paper's comparison of effective and random subsampling."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

import esquad
from replication.experiments.models import Model
from replication.internals import Floats, fit_without_checks, pruned_size
from replication.support.seeds import stream

CELL = ["degree", "ratio", "method"]


@dataclass(frozen=True)
class Trial:
    """One design, fitted at one pruning ratio. The effective design is repetition 0."""

    degree: int
    ratio: float
    method: str
    repetition: int
    terms: int
    surrogate: esquad.Surrogate | None  # None if the draw is singular


def run_trials(
    model: Model,
    degree: int,
    nodes: int | None,
    ratios: Sequence[float],
    repetitions: int,
    seed: int,
) -> Iterator[Trial]:
    """The effective design and each random one, each fitted at every ratio."""
    basis = esquad.Basis.total_order(model.inputs, degree)
    designs = [("effective", 0, esquad.subsample(basis, nodes=nodes))]
    for repetition in range(1, repetitions + 1):
        rng = stream(seed, model.name, degree, repetition)
        design = esquad.subsample(basis, nodes=nodes, method="random", rng=rng)
        designs.append(("random", repetition, design))
    for method, repetition, design in designs:
        for ratio in ratios:
            surrogate = _fit(design, model(design.points), ratio)
            yield Trial(
                degree, ratio, method, repetition, pruned_size(len(basis), ratio), surrogate
            )


def _fit(design: esquad.Design, values: Floats, ratio: float) -> esquad.Surrogate | None:
    """The library's fit, pruned by the ratio, or None if the system is singular."""
    try:
        return fit_without_checks(design, values, ratio)
    except np.linalg.LinAlgError:
        return None


def trial_table(trials: Sequence[Trial], reference: esquad.Surrogate) -> pd.DataFrame:
    """A row for each trial, with its error from the reference and its condition number.

    A total-order basis starts with every lower one, so the reference's terms line up.
    """
    rows = []
    for trial in trials:
        error = kappa = np.inf
        if trial.surrogate is not None:
            difference = trial.surrogate.coefficients - reference.coefficients[: trial.terms]
            error, kappa = float(np.linalg.norm(difference)), trial.surrogate.condition_number
        cell = trial.degree, trial.ratio, trial.method, trial.repetition
        rows.append((*cell, trial.terms, trial.surrogate is None, error, kappa))
    table = pd.DataFrame(rows, columns=[*CELL, "repetition", "terms", "singular", "error", "kappa"])
    return table.sort_values([*CELL, "repetition"])


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """The least, median, mean and greatest of both measures, by degree, ratio and method.

    A singular draw counts as infinite, so it makes its cell's maximum and mean infinite.
    """
    statistics = {
        f"{column}_{name}": (column, lambda values, name=name: getattr(np, name)(values.to_numpy()))
        for column in ("error", "kappa")
        for name in ("min", "median", "mean", "max")
    }
    counts = {"repetitions": ("singular", "size"), "singular": ("singular", "sum")}
    return runs.groupby(CELL, as_index=False).agg(**counts, **statistics)


def coefficient_table(surrogate: esquad.Surrogate) -> pd.DataFrame:
    """A row for each term: its degree in each input, and its coefficient."""
    table = pd.DataFrame(surrogate.basis.indices, columns=list(surrogate.basis.names))
    return table.assign(coefficient=surrogate.coefficients)
