"""A run's result as a function of normal scores, at the middle and the edges of a fit's 95% band.

Sampling works on `scores`, an array (N, d + 1) of independent standard normal values. The first d
columns give a point of the inputs, and the last gives that run's noise.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, repeat

import numpy as np
from scipy import special

from .._support.types import Floats
from .fitted import Fitted
from .prediction import predictor

_BLOCK = 2**13  # points that are evaluated at one time, to bound the memory
_UPPER_LEVEL, _NORMAL_QUANTILE = 0.975, 1.96  # of the upper edge of a central 95% band
_SIDES = (-1, 0, 1)  # the low edge, the best prediction and the high edge


def bands(fits: Sequence[Fitted], scores: Floats) -> Floats:
    """The low, best and high result of each fit, of shape (fits, 3, N). They share their inputs."""
    result = np.empty((len(fits), len(_SIDES), len(scores)))
    for start in range(0, len(scores), _BLOCK):
        block = slice(start, start + _BLOCK)
        points, noise_scores = fits[0].joint.points(scores[block, :-1]), scores[block, -1]
        for row, band in enumerate(bands_at(fits, points, repeat(noise_scores))):
            result[row, :, block] = band
    return result


def bands_at(fits: Sequence[Fitted], points: Floats, noise: Iterable[Floats]) -> Iterator[Floats]:
    """Each fit's band (3, N) at the points. `noise` gives each one's N normal scores."""
    groups = (list(alike) for _, alike in groupby(fits, _shared_posterior_id))
    noiseless = (band for group in groups for band in _noiseless_bands(group, points))
    for fit, band, scores in zip(fits, noiseless, noise, strict=False):
        yield fit.bounded(_with_noise(fit, band, scores))


def results(fit: Fitted, scores: Floats) -> Floats:
    """Only the best result of `bands`, of shape (N,), which costs less."""
    points = fit.joint.points(scores[:, :-1])
    best = _in_output_units(fit, fit.posterior.mean(points)) if fit.posterior else fit(points)
    return fit.bounded(fit.noise.runs(best, scores[:, -1]))


def _shared_posterior_id(fit: Fitted) -> int | None:
    """A key that is equal for fits which one posterior evaluates together."""
    return id(fit.posterior.shared) if fit.posterior else None


def _noiseless_bands(fits: Sequence[Fitted], points: Floats) -> list[Floats]:
    """A band (3, N) for each of some fits that share one posterior, or that all have none.

    On the fitted scale its edges are m(x) -+ t sqrt(s(x)^2 + r^2), with m and s the posterior's
    mean and standard deviation, and t Student's quantile. r is the part of the scatter about m
    that is not the runs' noise, and so is an error of the fit. Without a posterior, the band has
    no width.
    """
    posteriors = [fit.posterior for fit in fits if fit.posterior]
    if not posteriors:
        best = predictor([fit.predictor or fit for fit in fits])(points)
        return [np.tile(column, (len(_SIDES), 1)) for column in best.T]
    shared = posteriors[0].shared.of_outputs([posterior.column for posterior in posteriors])
    means, stds = shared.moments(points)
    multiples = special.stdtrit(posteriors[0].freedom, _UPPER_LEVEL) * np.array(_SIDES)[:, None]
    result = []
    for fit, posterior, mean, std in zip(fits, posteriors, means.T, stds.T, strict=True):
        noise = fit.noise.merged_std
        if fit.predictor:  # the noise in a logarithm is that of the output, over the output's RMS
            noise /= math.hypot(fit.mean, fit.std)
        roughness = max(posterior.noise_std - noise, 0)
        band = _in_output_units(fit, mean + multiples * np.hypot(std, roughness))
        result.append(np.sort(band, axis=0))  # a negative output's logarithm reverses the edges
    return result


def _in_output_units(fit: Fitted, fitted: Floats) -> Floats:
    """From the fitted scale to the output. Unlike a prediction, a tail must not be clipped."""
    return fit.predictor.unclipped(fitted) if fit.predictor else fitted


def _with_noise(fit: Fitted, band: Floats, scores: Floats) -> Floats:
    """A band (3, N) with a draw of the noise added at each point, from its normal score.

    The size of the noise is itself an estimate from n runs, with a relative standard error of
    1 / sqrt(2 n). So each edge takes the end of that 95% interval which moves it outwards. A
    pass-or-fail output has no such size, as its noise follows from the prediction.
    """
    lattice = fit.noise.lattice
    relative_error = _NORMAL_QUANTILE / math.sqrt(2 * max(fit.record.runs, 2))
    if lattice and lattice.two_valued:
        relative_error = 0
    low, best, high = (
        fit.noise.runs(predictions, scores + side * relative_error * np.abs(scores))
        for side, predictions in zip(_SIDES, band, strict=True)
    )
    return np.array([np.minimum(low, best), best, np.maximum(high, best)])
