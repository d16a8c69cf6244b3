"""The chance that a run keeps within limits on several outputs, and which inputs decide that.

A run's *excess* is the most by which it passes any limit, in that output's standard deviations. It
fails if that is above 0. As for a tail, the chance comes from the best predictions, and its
interval from the edges of the fits' 95% bands. The rarer of passing and failing is the *event*.

The Sobol indices are those of the event's indicator I, whose variance is p (1 - p). Since I is 0
or 1, the variance that is left when the inputs u are known needs only points of the event:

    D(u) = p P(I' = 0 | I = 1),   where I' follows from redrawing the inputs outside u.

So a rare event costs no more than a common one. The indices are then as in
`conditional_variances.py`.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._distributions.conditional import Redraw
from .._distributions.sampling import normal_scores
from .._support.types import Floats
from . import tail_doubts
from .band import bands_at
from .error_bars import predictions
from .fitted import Fitted, shared_joint
from .importance import RAREST, Mixture, Weighted, proposal
from .tails import ROUND_OFF, Answer

RAREST_WITH_INDICES = 1e-4  # a rarer event lies too far out for a fit to tell its causes

_POINTS, _IMPORTANCE_POINTS = 2**16, 2**15  # in the plain sample, and in that for a rare event
_COMMON = 0.03  # a probability at which the plain sample has 2,000 points of the event
# The points that are redrawn, which give an index a standard error of about 0.005. Each input costs
# two redraws, so many inputs get half as many points.
_EVENT_POINTS, _MANY_INPUTS = 2**14, 10
_BLOCK = 2**12  # points that are evaluated at one time, to bound the memory


@dataclass(frozen=True)
class Yield:
    """The chance of meeting a specification, and the indices of passing or failing by input."""

    chance: Answer
    sobol_first: dict[str, float]  # NaN, as are the next, if the event is too rare
    sobol_total: dict[str, float]


def yield_of(fits: Mapping[str, Fitted], limits: Mapping[str, tuple[float, float]]) -> Yield:
    """The yield for a (lower, upper) on some of the fits, by name. A limit itself is within."""
    limited = [fits[name] for name in limits]
    sampler = _Sampler(limited, list(limits.values()))
    scores, weights, side = sampler.sample_of_the_event()
    low, best, high = (Weighted(side * x, weights) for x in sampler.excess_band(scores)[::side])
    rare = min(best.above(0), 1)
    least = max(low.above(0) - low.error(0), 0)
    most = min(max(high.above(0) + high.error(0), RAREST), 1)
    value, ends = (1 - rare, (1 - most, 1 - least)) if side > 0 else (rare, (least, most))
    varying = [fit for fit in limited if fit.posterior or fit.std]
    interval = ends if all(fit.has_band for fit in varying) else None
    doubt = tail_doubts.of_yield(interval, all(fit.record.checked for fit in limited))
    if interval and not high.above(0):
        doubt = tail_doubts.CERTAIN_YIELD(verb="breaks" if side > 0 else "meets")

    names = limited[0].basis.names
    shares = np.full((2, len(names)), np.nan)
    if rare >= RAREST_WITH_INDICES:
        shares = sampler.indices(scores, weights * (best.values > 0), side)
    constants = dict.fromkeys(limited[0].declared, 0.0 if rare >= RAREST_WITH_INDICES else math.nan)
    first, total = (constants | dict(zip(names, row, strict=True)) for row in shares.tolist())
    return Yield(Answer(value, interval, doubt), first, total)


class _Sampler:
    """The excess of runs over `limits`, which has a (lower, upper) for each of the `fits`.

    Points are given as independent normal scores (N, d). Each output's noise is independent of the
    others', and the same rows always get the same draws of it.
    """

    def __init__(self, fits: Sequence[Fitted], limits: Sequence[tuple[float, float]]) -> None:
        self._fits, self._limits, self._joint = fits, limits, shared_joint(fits)
        self._predict = predictions(fits)

    def sample_of_the_event(self) -> tuple[Floats, Floats, int]:
        """Scores and weights that are precise for the event, and 1 if that is failing, else -1."""
        inputs = len(self._joint.laws)
        scores = normal_scores(inputs, _POINTS)
        failing = np.mean(self._excess(self._joint.points(scores[: _POINTS // 8])) > 0)
        side = 1 if failing < 0.5 else -1
        if min(failing, 1 - failing) > _COMMON:
            return scores, np.full(_POINTS, 1 / _POINTS), side

        def height(scores: Floats) -> Floats:
            """What is above 0 in the event."""
            return side * self._excess(self._joint.points(scores))

        def edge(scores: Floats) -> Floats:
            """What is above 0 wherever the bands allow the event."""
            return side * self.excess_band(scores)[1 + side]

        for_best = proposal(height, lambda _: 0, Mixture.central(inputs))
        for_edge = proposal(edge, lambda _: 0, for_best)
        return *Mixture.defended([for_best, for_edge]).draw(_IMPORTANCE_POINTS), side

    def excess_band(self, scores: Floats) -> Floats:
        """The least, the likeliest and the greatest excess (3, N) that the fits' bands allow."""
        excess = np.full((3, len(scores)), -np.inf)
        for start in range(0, len(scores), _BLOCK):
            points = self._joint.points(scores[start : start + _BLOCK])
            bands = bands_at(self._fits, points, _noise(len(points), seed=start))
            block = excess[:, start : start + _BLOCK]
            for place, band in enumerate(bands):
                np.maximum(block, self._beyond(place, band[::-1], band), out=block)
        return excess

    def indices(self, scores: Floats, weights: Floats, side: int) -> Floats:
        """The first-order and total indices (2, d), from a sample whose `weights` mark the event.

        Noise counts as one more input, which is redrawn with the others for a first-order index,
        and kept for a total one.
        """
        inputs, probability = len(self._joint.laws), weights.sum()
        cumulative = np.cumsum(weights) / probability
        count = _EVENT_POINTS // 2 if inputs > _MANY_INPUTS else _EVENT_POINTS
        rows = np.searchsorted(cumulative, (np.arange(count) + 0.5) / count)
        kept = self._joint.correlated(scores[rows])
        fresh = self._joint.correlated(normal_scores(inputs, count, seed=1))
        same_noise, rng = self._noise_of_rows(rows, len(scores)), np.random.default_rng(0)

        def share_left(known: NDArray[np.bool_], noise: Floats | None) -> float:
            """D(u) / V, where the mask `known` marks the inputs in u."""
            redraw = Redraw(self._joint, np.argsort(~known, kind="stable")[None], kept, fresh)
            points = self._joint.at_scores(redraw.given_values(int(known.sum()), rng))
            return float(np.mean(side * self._excess(points, noise) <= 0) / (1 - probability))

        # This is 1 but for the sampling error, most of which it shares with a weak input's D(u).
        whole = share_left(np.zeros(inputs, dtype=bool), None)
        shares = np.zeros((2, inputs))
        for column in np.flatnonzero(~np.array(self._joint.fixed)):
            alone = np.arange(inputs) == column
            shares[:, column] = 1 - share_left(alone, None) / whole, share_left(~alone, same_noise)
        return shares.clip(0, 1)

    def _excess(self, points: Floats, noise: Floats | None = None) -> Floats:
        """The likeliest excess (N,) at points. `noise` (fits, N) may give its normal scores."""
        draws = _noise(len(points), seed=_POINTS) if noise is None else noise
        excess = np.full(len(points), -np.inf)
        each = zip(self._fits, self._predict(points).T, draws, strict=False)
        for place, (fit, predicted, scores) in enumerate(each):
            results = fit.bounded(fit.noise.runs(predicted, scores))
            excess = np.maximum(excess, self._beyond(place, results, results))
        return excess

    def _noise_of_rows(self, rows: NDArray[np.intp], count: int) -> Floats:
        """The scores of the noise (fits, rows) that `excess_band` gave some of `count` rows."""
        blocks = [_noise(_BLOCK, seed=start) for start in range(0, count, _BLOCK)]
        return np.array([np.concatenate([next(x) for x in blocks])[rows] for _ in self._fits])

    def _beyond(self, place: int, for_lower: Floats, for_upper: Floats) -> Floats:
        """The excess of one output, whose two limits may be held against different results."""
        lower, upper = self._limits[place]
        return np.maximum(lower - for_lower, for_upper - upper) / self._units[place] - ROUND_OFF

    @cached_property
    def _units(self) -> list[float]:
        """Each output's standard deviation, or its size if it does not vary."""
        return [fit.run_std or abs(fit.mean) or 1 for fit in self._fits]


def _noise(count: int, seed: int) -> Iterator[Floats]:
    """Normal scores (count,) for the noise of one output after another, without end."""
    rng = np.random.default_rng(seed)
    while True:
        yield rng.standard_normal(count)
