"""A model's true mean and standard deviation, from a sample that reaches far into the tails."""

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from models import Floats, Model
from scipy import special
from scipy.stats import qmc

_SAMPLES, _POINTS = 4, 2**14
_SCORES = np.linspace(-8, 8, 32_001)  # at which the quantiles are tabulated, as some are slow


class Moments(NamedTuple):
    mean: float
    std: float
    std_error: float  # the standard error of `std`


def true_moments(model: Model, laws: Iterable[Any]) -> Moments:
    """By importance sampling, in a few independent samples whose scatter gives the error."""
    tables, found = [_quantiles(law) for law in laws], []
    for places, weights in _samples(len(tables)):
        values = model(np.transpose(list(map(np.take, tables, places))))
        mean = weights @ values
        found.append([mean, weights @ (values - mean) ** 2])
    means, variances = np.transpose(found)
    error = np.sqrt(variances).std(ddof=1) / _SAMPLES**0.5
    return Moments(means.mean(), variances.mean() ** 0.5, error)


@cache
def _quantiles(law: Any) -> Floats:
    return np.where(_SCORES < 0, law.ppf(special.ndtr(_SCORES)), law.isf(special.ndtr(-_SCORES)))


@cache
def _samples(count: int) -> list[tuple[Any, Floats]]:
    """Places in `_SCORES`, half from a wider distribution, and weights that make up for that."""
    variance, samples = 1 + 6 / count**0.5, []
    for seed in range(_SAMPLES):
        scores = special.ndtri(qmc.Sobol(count, seed=seed).random(_POINTS) + 2.0**-31)
        scores[_POINTS // 2 :] *= variance**0.5
        wide_over_true = np.sum(scores**2 * (1 - 1 / variance) - np.log(variance), axis=1) / 2
        weights = special.expit(-wide_over_true)
        places = np.searchsorted((_SCORES[1:] + _SCORES[:-1]) / 2, scores.T)
        samples.append((places, weights / weights.sum()))
    return samples
