"""Finished runs: what was run, what came out, and the merging of repeats."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from scipy.spatial import KDTree

from .._distributions.joint import Joint
from .._distributions.laws import Law
from .._polynomials.grid import Grid
from .._support.types import Floats, Ints
from .._surrogate.fitted import Fitted

# Points are the same if each input differs by less than this share of its interquartile range.
_SAME = 1e-4
_OF_A_GAP = 1 / 4  # or this share of the gap between nodes or discrete values, which are distinct
# They must also be this close in probability, lest a log-uniform input's low decades merge.
_SAME_PROBABILITY = 0.01


@dataclass(frozen=True, eq=False)
class Runs:
    """N runs of a model with d inputs and K outputs.

    In `points`, a label is its number. By the time that a solver gets them, failed runs have been
    left out and repeats merged, so the points are distinct and sorted, and the values finite.
    """

    laws: tuple[Law, ...]
    points: Floats  # (N, d)
    values: Floats  # (N, K), with NaN where a run failed
    weights: Floats  # (N,). Those of repeats add up.
    labels: tuple[str, ...]  # how a message names each run
    gradients: Floats | None = None  # (N, K, d), with NaN where there is none
    failed: Floats | None = None  # the points of the runs that were left out, having failed
    copula: Joint | None = None  # the inputs' joint distribution, if they are correlated
    bounds: Floats | None = None  # (K, 2): the least and most of each output, if any has a bound
    logarithm: bool | None = None  # whether to favour that of the outputs, or to rule it out

    def __len__(self) -> int:
        return len(self.points)

    def named(self, rows: Ints) -> list[str]:
        """The labels of some runs for a message, in order, with "run 9" before "run 10"."""
        return sorted((self.labels[row] for row in rows), key=lambda text: (len(text), text))

    def part(self, rows: Ints, outputs: Ints) -> "Runs":
        """The runs with these row numbers, and only the outputs with these column numbers."""
        return replace(
            self,
            points=self.points[rows],
            values=self.values[np.ix_(rows, outputs)],
            weights=self.weights[rows],
            labels=tuple(self.labels[row] for row in rows),
            gradients=None if self.gradients is None else self.gradients[np.ix_(rows, outputs)],
            bounds=None if self.bounds is None else self.bounds[outputs],
        )

    def merged(self, groups: Ints) -> "Runs":
        """One run for each group of repeats, at the weighted mean of its points and its values.

        `groups` has each run's group, numbered 0, 1, ... with none missing. A merged run has the
        sum of its members' weights, and the label of the first.
        """
        first = np.unique(groups, return_index=True)[1]
        totals = np.bincount(groups, self.weights).astype(float)

        def means(columns: Floats) -> Floats:
            """Each group's weighted mean of the rows of an (N, columns) array."""
            # Measured from one member, so that the mean of equal values is that value, to the bit.
            result, shares = columns[first], (self.weights / totals[groups])[:, None]
            np.add.at(result, groups, shares * (columns - result[groups]))
            return result

        return replace(
            self,
            points=means(self.points),
            values=means(self.values),
            weights=totals,
            labels=tuple(self.labels[row] for row in first),
            gradients=None if self.gradients is None else _known_means(self.gradients, groups),
        )


# Fits every output of some distinct, finite runs. It raises LinAlgError if they are too few.
Solver: TypeAlias = Callable[[Runs], list[Fitted]]


def _known_means(rows: Floats, groups: Ints) -> Floats:
    """Each group's mean of the rows of an array, ignoring NaN. It is NaN if all are."""
    sums, counts = np.zeros((2, groups.max(initial=-1) + 1, *rows.shape[1:]))
    np.add.at(sums, groups, np.where(np.isfinite(rows), rows, 0))
    np.add.at(counts, groups, np.isfinite(rows))
    return sums / np.where(counts, counts, np.nan)


def repeat_groups(laws: tuple[Law, ...], points: Floats, grid: Grid | None = None) -> Ints:
    """A number for each of N points, which repeats share even if they were rounded differently.

    If repeats were left apart, each would predict its twin, and the leave-one-out error would be
    far too low. The numbers ascend with the points, so a fit does not depend on the order of the
    rows. They need not be consecutive. Different nodes of `grid` are never taken for repeats,
    however close they are.
    """
    tolerances = np.array([_tolerance(law) for law in laws])
    if grid is not None:
        tolerances = np.minimum(
            tolerances, [np.diff(x).min(initial=np.inf) * _OF_A_GAP for x in grid.nodes]
        )
    distinct, inverse = np.unique(points / tolerances, axis=0, return_inverse=True)
    # In these units the tolerance is 1. Each point joins the first ungrouped point that is so near.
    tree, leader = KDTree(distinct), np.arange(len(distinct))
    gaps = tree.query(distinct, k=2, p=np.inf, distance_upper_bound=1)[0][:, 1]
    crowded, below = np.flatnonzero(np.isfinite(gaps)), np.zeros_like(distinct)
    for column, law in enumerate(laws):
        if law.atoms is None and len(crowded):
            below[crowded, column] = law.cdf(distinct[crowded, column] * tolerances[column])
    for row in crowded:
        if leader[row] == row:
            near = np.array(tree.query_ball_point(distinct[row], 1, p=np.inf))
            near = near[np.abs(below[near] - below[row]).max(axis=1) < _SAME_PROBABILITY]
            leader[near[(near > row) & (leader[near] == near)]] = row
    return leader[inverse.ravel()]


def _tolerance(law: Law) -> float:
    """The distance within which two values of an input count as the same."""
    if law.atoms is not None:
        return float(np.diff(law.atoms).min() * _OF_A_GAP)
    return _SAME * law.spread
