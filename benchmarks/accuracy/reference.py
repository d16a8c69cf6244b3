"""Each model's true mean and Sobol indices, by sampling the model itself."""

import numpy as np
from cases import CACHE
from scipy.stats import qmc

_REPEATS = 8


def statistics(model):
    """The mean, the first-order indices and the total ones in a row. Also their standard errors."""
    path = CACHE / f"{model.name}.txt"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        estimates = np.array([_estimate(model, seed) for seed in range(_REPEATS)])
        np.savetxt(path, [estimates.mean(axis=0), estimates.std(axis=0, ddof=1) / _REPEATS**0.5])
    return np.loadtxt(path)


def _estimate(model, seed):
    """By Saltelli's estimator for the first order, and Jansen's for the total."""
    laws = list(model.inputs.values())
    unit = qmc.Sobol(2 * len(laws), rng=seed).random_base2(16 if len(laws) < 20 else 12)
    both = np.array([law.ppf(u.clip(1e-12)) for law, u in zip(laws * 2, unit.T, strict=True)])
    one, other = np.split(both, 2)
    at_one, at_other = model.function(*one), model.function(*other)
    mean, variance = np.mean([at_one, at_other]), np.var([at_one, at_other])
    mixed = ([*one[:i], other[i], *one[i + 1 :]] for i in range(len(laws)))
    changes = np.array([model.function(*columns) - at_one for columns in mixed])
    first, total = np.mean((at_other - mean) * changes, axis=1), np.mean(changes**2, axis=1) / 2
    return [mean, *first / variance, *total / variance]
