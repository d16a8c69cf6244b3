"""Sensitivity indices by sampling a surrogate on its inputs' joint distribution.

For a set u of inputs, let D(u) = E[Var(Y | X_u)] be the variance that is left once they are known,
and V = D(none) the whole variance. Then, for an input i:

- its first-order index is 1 - D(i) / V;
- its total index is D(all but i) / V (Mara, Tarantola and Annoni, 2015);
- its Shapley effect is the mean of (D(u) - D(u and i)) / V, where u is the inputs before i in a
  random order (Owen, 2014; Song, Nelson and Staum, 2016).

Each D(u) is estimated as E[(Y - Y')^2] / 2, where Y' is the output after the inputs outside u have
been drawn afresh, given those in u. So the surrogate is never evaluated at a combination of inputs
that their correlation rules out.

In the shapes below, N counts points, d inputs and K outputs.
"""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .._distributions.conditional import Redraw
from .._distributions.joint import Joint
from .._distributions.sampling import normal_blocks, normal_scores
from .._support.types import Floats, Ints
from .moments import Moments, Predict, moments, standard_error

ACCURACY = 0.01  # the largest sampling error in an index that is aimed for
# The standard error at which sampling stops. It is estimated as if the points were random, which
# overstates that of quasi-random ones.
_STANDARD_ERROR = ACCURACY / 3.5
_INDEPENDENT_STANDARD_ERROR = ACCURACY / 2  # looser, as each what-if is sampled anew
_FEWEST_BLOCKS = 8  # to estimate that error from
_LEAST_WORK, _MOST_WORK = 2**19, 2**24  # inputs' values drawn: about 0.1 s, and 10 to 30 s

_VALUES_PER_BLOCK = 2**14  # points times inputs, within the next two limits
_SMALLEST_BLOCK, _LARGEST_BLOCK = 2**6, 2**11  # points
_MOST_FACTOR_ENTRIES = 2**20  # in one block's Cholesky factors, of which each order needs one
_ORDERS_IN_THE_SEED = 8  # a block's first orders seed its random draws, so that they repeat

_MOST_INTERACTING = 4  # inputs in one index, whose work and sampling error double with each
_MAIN_EFFECT_POINTS = 2**10  # for each value of the input
_RAREST_LEVEL = 1e-12  # keeps the normal score of an input's extreme value finite

# An estimate of D(u) is an array (2, N, K), for the standardised outputs. Its first row is Y - Y'
# at each point, and its second is each point's estimate of D(u) itself.
_VARIANCE = 1  # the number of that second row


class Block:
    """One block of the sample: points, fresh draws for their inputs, and orders of the inputs.

    `normal` (N, 3 d) holds independent normal scores for those three. `predict` gives the outputs
    at points, and `known` has their moments from an earlier, larger sample.

    Attributes
    ----------
    is_independent : bool
        Whether the inputs are.
    points : ndarray of shape (N, d)
    values : ndarray of shape (N, K)
        The standardised outputs at the points.
    whole : ndarray of shape (2, N, K)
        The estimate of V, as `variance_left` gives it when no input is known.
    """

    def __init__(self, joint: Joint, predict: Predict, known: Moments, normal: Floats) -> None:
        self._joint, self._predict, self._moments = joint, predict, known
        inputs = len(joint.laws)
        scores, fresh_scores, sort_keys = np.split(normal, 3, axis=1)
        self._scores, self._fresh_scores = joint.correlated(scores), joint.correlated(fresh_scores)
        most_orders = _power_of_two_below(_MOST_FACTOR_ENTRIES / inputs**2)
        self._orders = np.argsort(sort_keys[:most_orders], axis=1)  # points in a row share one
        self._rng = np.random.default_rng(self._orders[:_ORDERS_IN_THE_SEED].ravel())
        self._single_inputs = np.eye(inputs, dtype=bool)
        self.is_independent = joint.correlation is None
        self.points = joint.at_scores(self._scores)
        self.values = known.standard(predict(self.points))
        self.whole = self.variance_left(np.zeros(inputs, dtype=bool))

    def variance_left(self, given: NDArray[np.bool_]) -> Floats:
        """The estimate (2, N, K) of D(u), where the mask `given` (d,) marks the inputs in u."""
        given_first = np.argsort(~given, kind="stable")[None]
        return self._variance_left(self._redraw(given_first), int(given.sum()))

    def parts(self) -> Floats:
        """The first-order, total and Shapley indices of each input times V: (3, d, 2, N, K)."""
        first = [self.whole - self.variance_left(one) for one in self._single_inputs]
        return np.array([first, self.total(), self.shapley()])

    def total(self) -> Floats:
        """The estimate of D(all but i) for each input i: (d, 2, N, K)."""
        return np.array([self.variance_left(~one) for one in self._single_inputs])

    def shapley(self) -> Floats:
        """The fall in D as each input becomes known, in each point's order: (d, 2, N, K)."""
        redraw, inputs = self._redraw(self._orders), len(self._single_inputs)
        between = [self._variance_left(redraw, count) for count in range(1, inputs)]
        falls = -np.diff([self.whole, *between, 0 * self.whole], axis=0)  # by place in the order
        points_per_order = len(self.points) // len(self._orders)
        places = np.argsort(self._orders).repeat(points_per_order, axis=0)  # (N, d)
        return np.take_along_axis(falls, places.T[:, None, :, None], axis=0)

    def _redraw(self, orders: Ints) -> Redraw:
        """A way to redraw this block's points, keeping the first inputs of these `orders`."""
        return Redraw(self._joint, orders, self._scores, self._fresh_scores)

    def _variance_left(self, redraw: Redraw, count: int) -> Floats:
        """The estimate of D(u), where u is the first `count` inputs in the orders of `redraw`.

        For the linear function L of the scores that is nearest to Y, D(u) is known exactly. So L
        serves as a control variate: the estimate is ((Y - Y')^2 - (L - L')^2) / 2 + D_L(u).
        """
        slopes = self._moments.slopes
        points = self._joint.at_scores(redraw.given_values(count, self._rng))
        change = self.values - self._moments.standard(self._predict(points))
        linear_change = (self._scores - redraw.given_scores(count)) @ slopes
        linear_variance = redraw.variance_left(slopes, count)
        return np.array([change, (change**2 - linear_change**2) / 2 + linear_variance])


def blocks(joint: Joint, predict: Predict, known: Moments) -> Iterator[Block]:
    """The blocks of one sample without end, which are the same every time."""
    inputs = len(joint.laws)
    size = _power_of_two_below(np.clip(_VALUES_PER_BLOCK / inputs, _SMALLEST_BLOCK, _LARGEST_BLOCK))
    return (Block(joint, predict, known, normal) for normal in normal_blocks(3 * inputs, size))


def indices(joint: Joint, predict: Predict, known: Moments) -> tuple[Floats, Floats]:
    """The first-order, total and Shapley indices, and their standard errors: each (3, d, K).

    The first-order ones are taken from `known`, whose sample is larger.
    """
    total = _shares(blocks(joint, predict, known), Block.total)
    shapley = _shares(blocks(joint, predict, known), Block.shapley)
    shares, errors = np.stack([(known.first, known.first_errors), total, shapley], axis=1)
    shares[:, joint.fixed] = errors[:, joint.fixed] = 0
    shares[2] /= shares[2].sum(axis=0) + 1e-300  # clipping to [0, 1] may have spoiled their sum
    return shares, errors


def group_indices(joint: Joint, predict: Predict, inside: NDArray[np.bool_]) -> Floats:
    """The first-order and the total index, (2, K), of the inputs that the mask `inside` marks."""

    def numerators(block: Block) -> Floats:
        """The group's two indices times the variance, as one block of points estimates them."""
        return np.array([block.whole - block.variance_left(inside), block.variance_left(~inside)])

    return _shares(blocks(joint, predict, moments(joint, predict)), numerators)[0]


def interaction(joint: Joint, predict: Predict, inside: NDArray[np.bool_]) -> Floats:
    """The share (K,) of the variance in exactly the independent inputs that `inside` marks.

    By inclusion and exclusion, it is the sum over their subsets u of (V - D(u)) / V, with the sign
    changing for each input that u leaves out.
    """
    columns = np.flatnonzero(inside)
    if len(columns) > _MOST_INTERACTING:
        raise ValueError(
            f"These statistics are sampled, so an interaction can have at most {_MOST_INTERACTING} "
            "inputs. Use sobol_group for what more do together."
        )
    subsets = np.zeros((2 ** len(columns), len(inside)), dtype=bool)
    subsets[:, columns] = list(product((False, True), repeat=len(columns)))
    signs = (-1) ** (len(columns) - subsets.sum(axis=1))

    def numerators(block: Block) -> Floats:
        """The share times the variance, as one block of points estimates it."""
        return np.tensordot([signs], [block.whole - block.variance_left(u) for u in subsets], 1)

    return _shares(blocks(joint, predict, moments(joint, predict)), numerators)[0][0]


def _shares(
    source: Iterator[Block], numerators: Callable[[Block], Floats]
) -> tuple[Floats, Floats]:
    """M variances over V, and their standard errors, each (M, K), from as many blocks as needed.

    `numerators` gives a block's estimates of those variances, (M, 2, N, K). By the delta method,
    the standard error of a ratio R = A / V is that of the mean of (A - R V) / V.
    """
    parts, wholes, work = [], [], 0  # each block's means
    while True:
        block = next(source)
        parts.append(numerators(block)[:, _VARIANCE].mean(axis=1))
        wholes.append(block.whole[_VARIANCE].mean(axis=0))
        work += len(parts[-1]) * block.points.size
        if len(parts) < _FEWEST_BLOCKS or work < _LEAST_WORK:
            continue
        variance = np.mean(wholes, axis=0)
        shares = np.mean(parts, axis=0) / variance
        errors = standard_error(parts - shares * np.array(wholes)[:, None]) / variance
        enough = _INDEPENDENT_STANDARD_ERROR if block.is_independent else _STANDARD_ERROR
        if work >= _MOST_WORK or not (errors > enough).any():
            return shares.clip(0, 1), errors


def main_effect(joint: Joint, predict: Predict, column: int, x: Floats) -> Floats:
    """E[Y | X_i = x] for the input i in `column`, at each value in `x`: (len(x), K).

    Normal scores z with the correlations C become a sample given z_i = t, by adding
    (t - z_i) C_i. A discrete value has a range of scores, over which t is spread.
    """
    law, normal = joint.laws[column], normal_scores(len(joint.laws) + 1, _MAIN_EFFECT_POINTS)
    scores, uniform = joint.correlated(normal[:, 1:]), special.ndtr(normal[:, 0])
    means = []
    for value, low, high in zip(x, law.cdf(np.nextafter(x, -np.inf)), law.cdf(x), strict=True):
        levels = np.clip(low + uniform * (high - low), _RAREST_LEVEL, 1 - _RAREST_LEVEL)
        shifts = np.outer(special.ndtri(levels) - scores[:, column], joint.matrix[column])
        points = joint.at_scores(scores + shifts)
        points[:, column] = value
        means.append(predict(points).mean(axis=0))
    return np.array(means)


def _power_of_two_below(limit: float) -> int:
    """The largest power of 2 that is at most `limit`."""
    return int(2 ** int(np.log2(limit)))
