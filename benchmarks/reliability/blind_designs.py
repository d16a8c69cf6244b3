"""Designs that cannot show some effect, as points in the unit cube of three or more inputs."""

import numpy as np
from models import Floats
from numpy.random import Generator
from scipy.stats import qmc


def specimens(count: int, rng: Generator) -> Floats:
    """Four to twelve specimens, which fix two or three inputs, each run under many conditions."""
    fixed, made = int(rng.integers(2, min(4, count))), int(rng.integers(4, 13))
    unit = rng.random((made * int(rng.integers(5, 13)), count))
    unit[:, :fixed] = np.resize(
        qmc.LatinHypercube(fixed, seed=rng).random(made), (len(unit), fixed)
    )
    return unit[:, rng.permutation(count)]


def one_at_a_time(count: int, rng: Generator) -> Floats:
    """Each input in turn takes 2 to 10 other values, from the centre or from another base."""
    base = np.full(count, 0.5) if rng.random() < 0.5 else rng.uniform(0.2, 0.8, count)
    steps = np.linspace(0.01, 0.99, 2 * int(rng.integers(1, 6)))
    moved = [np.where(row, step, base) for row in np.eye(count) for step in steps]
    return np.array([base, *moved])


def shares(count: int, rng: Generator) -> Floats:
    """Three or four inputs sum to 1, and are written with two, three or ten decimals."""
    parts, unit = int(rng.integers(3, min(5, count + 1))), rng.random((15 * count, count))
    unit[:, :parts] = rng.dirichlet(np.ones(parts), len(unit)).round(rng.choice([2, 3, 10]))
    return unit[:, rng.permutation(count)]


BLIND_DESIGNS = {"specimens": specimens, "one at a time": one_at_a_time, "shares": shares}
