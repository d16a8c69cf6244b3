"""The mean, variance and first-order indices under any inputs, from one large sample.

An input's first-order index is Var(E[Y | X_i]) / Var(Y). The conditional mean is estimated by
sorting the sample into narrow bins of X_i, so one sample serves every input.

In the shapes below, N counts points, d inputs and K outputs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

import numpy as np
from scipy import sparse

from .._distributions.discrete import Masses
from .._distributions.joint import Joint
from .._distributions.law import Law
from .._distributions.sampling import normal_blocks
from .._support.types import Floats, Ints

Predict: TypeAlias = Callable[[Floats], Floats]  # from points (N, d) to outputs (N, K)

# With so many points, a first-order index has a standard error of at most about 0.003.
_BLOCKS, _POINTS_PER_BLOCK = 16, 2**14
_INDEPENDENT_POINTS_PER_BLOCK = 2**12  # as Sobol points are evenly spread in each such input
_BIN_EDGES = np.linspace(-4.5, 4.5, 127)  # as normal scores. A bin's number then fits in a byte.
BINNING_ERROR = 1e-3  # in an index: about what those bins lose of a quadratic effect


@dataclass(frozen=True, eq=False)
class Moments:
    """Sampled statistics of K outputs. The errors are the standard errors of the sampling."""

    mean: Floats  # (K,)
    mean_error: Floats  # (K,)
    std: Floats  # (K,)
    std_error: Floats  # (K,), over `std`
    first: Floats  # (d, K): the first-order indices
    first_errors: Floats  # (d, K)
    slopes: Floats  # (d, K): of the standardised output's regression on the normal scores

    def standard(self, values: Floats) -> Floats:
        """Outputs (N, K) as (value - mean) / std. It is NaN for an output that does not vary."""
        return (values - self.mean) / np.where(self.std > 0, self.std, np.nan)


def moments(joint: Joint, predict: Predict, round_off: Floats | float = 0.0) -> Moments:
    """The statistics of the outputs of `predict`, for inputs that follow `joint`.

    An output whose range is within its `round_off` (K,) does not vary.
    """
    inputs = len(joint.laws)
    size = _INDEPENDENT_POINTS_PER_BLOCK if joint.correlation is None else _POINTS_PER_BLOCK
    values, bins = [], []  # for each block. Its points are not kept, to save memory.
    for normal in islice(normal_blocks(inputs, size), _BLOCKS):
        points = joint.points(normal)
        values.append(predict(points))
        bins.append([_bin_numbers(law, x) for law, x in zip(joint.laws, points.T, strict=True)])

    # The outputs are first brought to a range of 1, so that no square overflows.
    origin, scale = values[0][0], np.ptp(values, axis=(0, 1))
    scale *= scale > round_off
    y = (np.array(values) - origin) / np.where(scale > 0, scale, np.inf)  # (blocks, N, K)
    mean, std = y.mean(axis=(0, 1)), y.std(axis=(0, 1))
    y = (y - mean) / np.where(std > 0, std, np.nan)

    by_input = [_first_order(np.array(of_one_input), y) for of_one_input in zip(*bins, strict=True)]
    first, first_errors = np.stack(by_input, axis=1)

    # The slopes solve C slopes = Cov(scores, y), where C holds the scores' correlations.
    same_normals = normal_blocks(inputs, size)
    products = sum(joint.correlated(z).T @ block for block, z in zip(y, same_normals, strict=False))
    slopes = np.linalg.solve(joint.matrix, products / (_BLOCKS * size))

    mean, std = origin + scale * mean, scale * std
    mean_error, std_error = std * standard_error(y.mean(axis=1)), standard_error(y.var(axis=1)) / 2
    return Moments(mean, mean_error, std, std_error, first, first_errors, slopes)


def _bin_numbers(law: Law, x: Floats) -> Ints:
    """The bin of each value of one input. If it has few enough values, each gets a bin."""
    edges = law.at_scores(_BIN_EDGES)
    if isinstance(law, Masses) and law.most <= len(edges):
        edges = law.values
    return np.searchsorted(edges, x).astype(np.uint8)


def _first_order(bins: Ints, y: Floats) -> Floats:
    """One input's first-order index for each output, and its standard error: (2, K).

    `bins` (blocks, N) has the input's bin at each point, and `y` (blocks, N, K) the standardised
    outputs. With m the mean of y in a point's bin, the index is the mean of y^2 - (y - m)^2.
    """
    flat = bins.ravel()
    membership = sparse.csr_array((np.ones(len(flat)), (flat, np.arange(len(flat)))))
    bin_means = membership @ y.reshape(len(flat), -1) / np.bincount(flat).clip(1)[:, None]
    explained = np.mean(y**2 - (y - bin_means[bins]) ** 2, axis=1)  # in each block
    share = explained.mean(axis=0)
    # The variance that it is a share of was sampled too, hence the second term.
    return np.array([share, standard_error(explained - share * np.mean(y**2, axis=1))])


def standard_error(of_each_block: Floats) -> Floats:
    """The standard error of the mean along the first axis, which has an estimate for each block.

    It errs on the safe side, as the blocks of one Sobol sequence fill each other's gaps.
    """
    return np.std(of_each_block, axis=0, ddof=1) / len(of_each_block) ** 0.5
