"""Quasi-random points: to integrate over the inputs, and to choose runs from."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from ..._polynomials.laws import Law
from ..._support.types import Floats
from .axes import Axis
from .prior import T

_FARTHEST = 3.7  # normal scores. A simulator is seldom meant for rarer inputs than that.


def unit_points(inputs: int, count: int, seed: int) -> Floats:
    from scipy.stats import qmc  # slow to import

    return qmc.Sobol(inputs, rng=seed).random_base2(max(count - 1, 1).bit_length())[:count]


def quadrature(
    axes: Sequence[Axis], shares: Sequence[Floats], count: int, seed: int = 0
) -> tuple[list[Floats], Floats]:
    """Each input's whole family at `count` points of the Gauss grid, and the points' weights.

    An input's nodes are drawn as its squared polynomials, mixed in the given shares, put weight
    on them. That reaches the tails, where high degrees have most of their variance.
    """
    tables, weights = [], np.ones(count)
    for axis, own, u in zip(axes, shares, unit_points(len(axes), count, seed).T, strict=True):
        _, masses, table = axis.rule
        chances = masses if axis.law.labels else table[:, : len(own)] ** 2 @ own / own.sum()
        nodes = np.searchsorted(np.cumsum(chances)[:-1], u)
        tables.append(table[nodes] / table[nodes, :1])
        weights *= masses[nodes] / chances[nodes]
    return tables, weights / weights.sum()


def candidates(laws: Sequence[Law], count: int, seed: int) -> Floats:
    """Possible runs, from the inputs' distributions widened towards their ends."""
    scores = special.ndtri(unit_points(len(laws), count, seed).clip(1e-12, 1 - 1e-12))
    columns = []
    for law, z in zip(laws, scores.T, strict=True):
        if law.labels:
            columns.append(np.floor(special.ndtr(z) * law.most))
            continue
        bounded = np.where(z < 0, np.isfinite(law.lower), np.isfinite(law.upper))
        wide = z * np.where(bounded, T.get("wb", 1.7), T.get("wu", 1.4))
        columns.append(law.ppf(special.ndtr(_FARTHEST * np.tanh(wide / _FARTHEST))))
    return np.column_stack(columns)
