"""Whether much of an inexact fit's variance rests on outputs that no run came near."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from ..._distributions.joint import Joint
from ..._distributions.sampling import normal_scores
from ..._support.findings import Finding, Kind
from ..._support.types import Floats
from ..._surrogate.error_bars import predictions
from ..._surrogate.fitted import Fitted
from ..._surrogate.std_interval import DISTRUSTED_ERROR, tail_doubt

_WARNED_DOUBT = 0.25
_POINTS = 2**11  # which reach fifty times further into a tail than forty runs do

UNREACHED_TAIL = Kind(
    "The output has a long tail that the runs hardly reach, so its standard deviation may be far "
    "larger: much of the variance rests on values that at most one run came near. "
    "Add {add} runs there, with design --after --near {near:.4g} or plan(after=..., "
    "near={near:.4g})."
)


def unreached_tails(fits: Sequence[Fitted], add: int) -> Iterator[tuple[int, Finding]]:
    """The place in `fits` of each that has such a tail, with a warning that asks for `add` runs.

    They are sent to the prediction beyond which one run in ten times as many would lie, or to the
    furthest result on that side if that is further.
    """
    least_error = DISTRUSTED_ERROR * _WARNED_DOUBT**0.5  # below which the doubt is too small
    places = [place for place, fit in enumerate(fits) if (fit.loo_error or 0) > least_error]
    if not places:
        return
    samples = predictions([fits[place] for place in places])(_sample(fits[0].joint)).T
    for place, sample in zip(places, samples, strict=True):
        fit = fits[place]
        if tail_doubt(fit, sample) > _WARNED_DOUBT:
            rare = 0.1 / fit.record.runs
            ends = np.append(np.quantile(sample, [rare, 1 - rare]), fit.record.values)
            near = float(ends[np.abs(ends - np.median(sample)).argmax()])
            yield place, UNREACHED_TAIL(near=near, add=add)


def _sample(joint: Joint) -> Floats:
    """Points of the inputs, at rounded normal scores, as quantiles can cost more than a fit."""
    scores = joint.correlated(normal_scores(len(joint.laws), _POINTS)).round(1)
    rounded, places = np.unique(scores, return_inverse=True)
    columns = zip(joint.laws, places.reshape(scores.shape).T, strict=True)
    return np.column_stack([law.ppf(special.ndtr(rounded))[rows] for law, rows in columns])
