"""Quantiles and probabilities of one run's result, with intervals, from sampling a surrogate.

At each point of the inputs a fit has a best prediction, and a 95% band round it. An answer comes
from the best predictions. The ends of its interval are the answers for the two edges of the band,
each moved outwards by its sampling error.

A plain quasi-random sample serves for most questions. A rare event gets a sample of its own, by
importance sampling.

Throughout, a `side` is 1 for the upper tail and -1 for the lower. Values are multiplied by it, so
that one piece of code for upper tails serves both.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._distributions.sampling import normal_scores
from .._support.findings import Finding
from .._support.types import Floats
from . import tail_doubts
from .band import bands, results
from .fitted import Fitted
from .importance import RAREST, Mixture, Weighted, proposal

_FEWEST_POINTS, _MOST_POINTS = 2**14, 2**17  # in the plain sample
_WORK_PER_SECOND = 2**27  # in the units of `_plain_sample_size`
_IMPORTANCE_POINTS = 2**15  # in the sample for a rare event, which give its chance to about 3%
_MOST_VALUES = 2**23  # points times outputs that are held in memory at one time
_PRECISE = 0.02  # the relative error in a probability at which the plain sample is enough
_COMMON = 0.1  # a probability above which importance sampling gains little
_MOST_SEARCHED = 20  # outputs that get importance sampling, which takes a second for each answer
_FEW_HITS = 10  # sampled points beyond a limit, with which sampling error swamps the fit's error
ROUND_OFF = 1e-9  # of the output's deviation: far above a fit's round-off, below any real step


class Band(NamedTuple):
    """One weighted sample of the inputs, with the results at three places in the fit's band."""

    low: Weighted
    best: Weighted
    high: Weighted


@dataclass(frozen=True)
class Answer:
    """A quantile or a probability, with its 95% interval, and the warning about it if any."""

    value: float
    interval: tuple[float, float] | None  # None if the fit's error is not known
    doubt: Finding | None

    @property
    def is_out_of_reach(self) -> bool:
        """Whether it is a probability of 0 or 1, for a limit that the fit does not come near."""
        return self.doubt is not None and self.doubt.kind in tail_doubts.NOT_REACHED

    @property
    def mark(self) -> str:
        """What follows the number in a summary, to point to the warning."""
        return " (uncertain)" if self.doubt and not self.is_out_of_reach else ""


@dataclass(frozen=True, eq=False)
class OutputSample:
    """One output's results at a plain sample of the inputs, and the answers that they give."""

    fit: Fitted
    band: Floats  # (3, N): the low edge, the best prediction and the high edge, noise included
    searches: bool = True  # whether a rare event gets importance sampling
    _answers: dict[tuple[float, ...], Answer] = field(default_factory=dict)  # by their arguments

    @cached_property
    def values(self) -> Floats:
        """The best predictions with their noise, in ascending order."""
        return np.sort(self.band[1])

    @cached_property
    def median(self) -> float:
        """The middle one of `values`."""
        return float(self.values[len(self.values) // 2])

    def quantile(self, level: float) -> Answer:
        """The value that a result stays at or below with the probability `level`."""
        if (level,) not in self._answers:
            self._answers[level,] = self._quantile(level)
        return self._answers[level,]

    def probability(self, limit: float, side: int) -> Answer:
        """The chance of a result strictly above the limit, or with a side of -1 strictly below."""
        if (limit, side) not in self._answers:
            self._answers[limit, side] = self._probability(limit, side)
        return self._answers[limit, side]

    def _quantile(self, level: float) -> Answer:
        """Works out a quantile, as the value that the smaller of its two tails lies beyond."""
        side, tail = (1, 1 - level) if level >= 0.5 else (-1, level)
        low, best, high = self._sample_for(side, lambda sample: sample.exceeded(tail))
        value = side * best.exceeded(tail)
        inner = side * low.exceeded(tail + low.error(low.exceeded(tail)))
        outer = side * high.exceeded(tail - high.error(high.exceeded(tail)))
        ends = (min(inner, outer), max(inner, outer)) if self.fit.has_band else None
        above = 1 - int(np.searchsorted(self.values, value, side="right")) / len(self.values)
        doubt = tail_doubts.of_quantile(self.fit, level, value, ends, self.median, above)
        return Answer(value, ends, doubt)

    def _probability(self, limit: float, side: int) -> Answer:
        """Works out a probability for the smaller tail, and takes its complement if need be."""
        lowest, highest = sorted(side * bound for bound in self.fit.bounds)
        if not lowest <= side * limit < highest:  # the bounds settle it
            certain = float(side * limit < lowest)
            return Answer(certain, (certain, certain), None)
        # With discrete inputs many values may equal the limit, but for round-off.
        strict_limit = limit + side * ROUND_OFF * self.fit.std
        rare_side = 1 if strict_limit > self.median else -1
        if strict_limit == self.median:  # an output that does not vary lies on neither side
            rare_side = side
        threshold = rare_side * strict_limit
        low, best, high = self._sample_for(rare_side, lambda sample: threshold)
        tail = min(best.above(threshold), 1)
        least = max(low.above(threshold) - low.error(threshold), 0)
        most = min(max(high.above(threshold) + high.error(threshold), RAREST), 1)
        if rare_side == side:
            value, ends = tail, (least, most)
        else:
            value, ends = 1 - tail, (1 - most, 1 - least)
        interval = ends if self.fit.has_band else None

        gap = threshold - high.exceeded(RAREST)
        above = tail if rare_side > 0 else 1 - tail
        thin = not self.searches and high.above(threshold) * len(high.values) < _FEW_HITS
        doubt = tail_doubts.out_of_reach(self.fit, limit, side, gap) or tail_doubts.of_probability(
            self.fit, limit, side, interval, above, thin
        )
        return Answer(value, interval, doubt)

    def _sample_for(self, side: int, goal: Callable[[Weighted], float]) -> Band:
        """A sample that is precise for the tail beyond a threshold, which `goal` finds from one.

        It is the plain sample if that is enough. Otherwise it is drawn from a mixture of two
        proposals, for where the best prediction passes the threshold and where the band does.
        """
        fit, count = self.fit, self.band.shape[1]
        plain = _upper_tailed(self.band, np.full(count, 1 / count), side)
        threshold = goal(plain.best)
        tail, error = plain.best.above(threshold), plain.best.error(threshold)
        if tail > _COMMON or error < _PRECISE * tail or not (self.searches and fit.run_std):
            return plain
        start = Mixture.central(len(fit.laws) + 1)  # a score for each input, and one for the noise
        for_best = proposal(lambda scores: side * results(fit, scores), goal, start)
        for_edge = proposal(lambda scores: side * bands([fit], scores)[0, 1 + side], goal, for_best)
        scores, weights = Mixture.defended([for_best, for_edge]).draw(_IMPORTANCE_POINTS)
        return _upper_tailed(bands([fit], scores)[0], weights, side)


def _upper_tailed(band: Floats, weights: Floats, side: int) -> Band:
    """The band (3, N) times `side`. For a side of -1, its low and high edges change places."""
    return Band(*(Weighted(side * values, weights) for values in band[::side]))


def samples(fits: Sequence[Fitted], count: int | None = None) -> Iterator[OutputSample]:
    """A plain sample for each of some fits with the same inputs, at the same `count` points."""
    searches = len(fits) <= _MOST_SEARCHED
    count = count or (_plain_sample_size(fits) if searches else _IMPORTANCE_POINTS)
    scores = normal_scores(len(fits[0].laws) + 1, count)
    batch_size = max(1, _MOST_VALUES // count)
    for start in range(0, len(fits), batch_size):
        batch = fits[start : start + batch_size]
        for fit, band in zip(batch, bands(batch, scores), strict=True):
            yield OutputSample(fit, band, searches)


def _plain_sample_size(fits: Sequence[Fitted]) -> int:
    """The power of 2 at which the largest of the fits takes about a second to sample.

    With n terms, or n runs of a Gaussian process, and d inputs, the measured work for one point
    is n (8 + d + n / 100).
    """
    terms = max(fit.record.runs if fit.intervals else len(fit.basis) for fit in fits)
    work = max(terms, 1) * (8 + len(fits[0].laws) + terms / 100)
    return int(2 ** int(np.log2(np.clip(_WORK_PER_SECOND / work, _FEWEST_POINTS, _MOST_POINTS))))
