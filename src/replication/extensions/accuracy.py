"""Beyond the paper: error against the number of model runs, for esquad and its rivals."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import qmc

import esquad
from replication.experiments.models import MODELS, Model
from replication.internals import Floats, fit_without_checks
from replication.support import jobs
from replication.support.seeds import stream

RIVALS = ("random", "latin-hypercube", "sobol")
_PRUNES = (1, 1.25, "auto")


class _Judge:
    """RMS error on fresh points, over the output's standard deviation."""

    def __init__(self, model: Model, basis: esquad.Basis, count: int, seed: int) -> None:
        """It judges fits with any of the basis' terms, on `count` points."""
        points = model.sobol_points(count, stream(seed, "fresh", model.name))
        self._terms, self._truth = basis(points), model(points)
        self._column = {tuple(index): column for column, index in enumerate(basis.indices.tolist())}

    def __call__(self, surrogate: esquad.Surrogate | None) -> float:
        """A fit's error. That of a singular design, which has no fit, is infinite."""
        if surrogate is None:
            return np.inf
        coefficients = np.zeros(len(self._column))
        columns = [self._column[tuple(index)] for index in surrogate.basis.indices.tolist()]
        coefficients[columns] = surrogate.coefficients
        misses = self._terms @ coefficients - self._truth
        return float(np.sqrt(np.mean(misses**2)) / self._truth.std())


def accuracy(
    cases: Sequence[Mapping[str, Any]],
    budgets: Sequence[float],
    repetitions: int,
    fresh_points: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    """Measure error against the number of runs, for esquad and its rivals.

    A case has a model and its degrees. A budget is a number of runs for each term of the basis.
    """
    runs, losses = [], []
    for model, degree in [(each["model"], k) for each in cases for k in each["degrees"]]:
        function = MODELS[model]
        basis = esquad.Basis.total_order(function.inputs, degree)
        judge = _Judge(function, basis, fresh_points, seed)
        case = {"model": model, "degree": degree}
        for budget in budgets:
            count = round(budget * len(basis))
            for points, repetition, design in _designs(function, basis, count, repetitions, seed):
                cell = case | {"budget": budget, "runs": count, "points": points}
                runs += [
                    cell | {"repetition": repetition} | _outcome(function, design, prune, judge)
                    for prune in _PRUNES
                ]
        losses += [case | row for row in _sampling_loss(function, basis, judge, repetitions, seed)]
    return {"runs": pd.DataFrame(runs), "sampling": pd.DataFrame(losses)}


def _designs(
    model: Model, basis: esquad.Basis, count: int, repetitions: int, seed: int
) -> Iterator[tuple[str, int, esquad.Design]]:
    """The name, repetition and design of the pivots, and then of each rival's samples."""
    yield "pivots", 0, esquad.subsample(basis, runs=count)
    for rival in RIVALS:
        for repetition in range(1, repetitions + 1):
            rng = stream(seed, rival, model.name, count, repetition)
            points = _rival_points(rival, model, count, rng)
            # These follow the inputs' distribution, so ordinary least squares is right for them.
            yield rival, repetition, esquad.Design.from_points(basis, points, weights=[1] * count)


def _rival_points(rival: str, model: Model, count: int, rng: np.random.Generator) -> Floats:
    """A random, Latin hypercube or Sobol sample of the model's inputs."""
    inputs = len(model.ranges)
    if rival == "sobol":
        return model.sobol_points(count, rng)
    if rival == "latin-hypercube":
        sample = qmc.LatinHypercube(inputs, rng=rng).random(count)
    else:
        sample = rng.random((count, inputs))
    return model.from_unit_cube(sample)


def _outcome(
    model: Model, design: esquad.Design, prune: float | str, judge: _Judge
) -> dict[str, Any]:
    """One fit's size, condition number, true error and estimated error."""
    try:
        surrogate = fit_without_checks(design, model(design.points), prune, merge_repeats=True)  # type: ignore[arg-type]
    except np.linalg.LinAlgError:  # a singular design
        surrogate = None
    return {
        "prune": str(prune),
        "terms": len(surrogate.basis) if surrogate else None,
        "kappa": surrogate.condition_number if surrogate else np.inf,
        "error": judge(surrogate),
        "loo_error": surrogate.loo_error if surrogate else None,
    }


def _sampling_loss(
    model: Model, basis: esquad.Basis, judge: _Judge, repetitions: int, seed: int
) -> Iterator[dict[str, Any]]:
    """Pivoting on a sample of the grid, against exact pivoting on all of it."""
    for repetition in range(repetitions + 1):
        rng = stream(seed, "sampled", model.name, len(basis), repetition)
        design = esquad.subsample(basis, method="sampled" if repetition else "qr", rng=rng)
        values = model(design.points)
        yield {
            "method": design.method,
            "repetition": repetition,
            "kappa": design.condition_number,
            "error_interpolant": judge(fit_without_checks(design, values, merge_repeats=True)),
            "error_auto": judge(fit_without_checks(design, values, "auto", merge_repeats=True)),
        }


if __name__ == "__main__":
    jobs.run(accuracy, snakemake)
