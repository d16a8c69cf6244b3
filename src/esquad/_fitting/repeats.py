"""Runs that were entered more than once, perhaps rounded differently."""

import numpy as np
from scipy.spatial import KDTree

from .._support.types import Floats, Ints

_SAME = 1e-4  # of an input's interquartile range


def repeat_groups(points: Floats, spreads: Floats) -> Ints:
    """A number for each row, shared by rows at the same point, whatever their order.

    Left apart, each would 'predict' its twin, and the error estimate would be far too low.
    """
    distinct, inverse = np.unique(points / spreads, axis=0, return_inverse=True)
    tree, leader = KDTree(distinct), np.arange(len(distinct))
    gaps = tree.query(distinct, k=2, p=np.inf, distance_upper_bound=_SAME)[0][:, 1]
    for row in np.flatnonzero(np.isfinite(gaps)):
        if leader[row] == row:
            near = np.array(tree.query_ball_point(distinct[row], _SAME, p=np.inf))
            leader[near[(near > row) & (leader[near] == near)]] = row
    return leader[inverse.ravel()]
