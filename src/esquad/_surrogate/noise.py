"""How one run differs from the surrogate: by noise, and by being a whole number."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from .._support.types import Floats

SCORES = np.linspace(-6, 6, 49)  # the normal scores of `Noise.shape`, out to a probability of 1e-9
_FARTHEST = 1e100  # a distance whose square is still finite
_ROUNDING_VARIANCE = 1 / 12  # that rounding to whole numbers adds (Sheppard's correction)


@dataclass(frozen=True)
class Growth:
    """How the noise grows with the prediction m. Its variance, over its mean variance, is

        1 - share + share (|m - origin| / unit)^power.

    A power of 1 is that of counts, and 2 that of noise in proportion to the output.
    """

    origin: float
    unit: float
    power: float
    share: float

    def __call__(self, predictions: Floats) -> Floats:
        """That ratio of variances, at each prediction."""
        with np.errstate(over="ignore"):  # at the edge of a band, far out in a long tail
            distances = np.minimum(np.abs(predictions - self.origin) / self.unit, _FARTHEST)
        return 1 - self.share + self.share * distances**self.power


@dataclass(frozen=True)
class Lattice:
    """The values that a whole-number output takes: `first`, plus any multiple of `step`."""

    first: float
    step: float
    signed: bool  # whether it can be negative
    two_valued: bool  # whether it is only ever `first` or the next, as for pass and fail


@dataclass(frozen=True)
class Noise:
    """The distribution of one run about the prediction. The default is no noise at all.

    Sizes are kept as standard deviations, which hold at scales where variances underflow.
    """

    std: float = 0.0  # of one run, as an RMS over the inputs' distributions
    merged_std: float = 0.0  # of a run as it was fitted, after repeats were averaged
    growth: Growth | None = None  # None if the noise has one size everywhere
    shape: tuple[float, ...] | None = None  # standardised quantiles at `SCORES`, or None if normal
    lattice: Lattice | None = None  # None unless the results are whole numbers

    def std_at(self, predictions: Floats) -> Floats:
        """The standard deviation of one run, at each prediction."""
        variance_ratios = self.growth(predictions) if self.growth else np.ones_like(predictions)
        return self.std * np.sqrt(variance_ratios)

    def averaged_over(self, predictions: Floats) -> "Noise":
        """The same noise at every prediction, with `std` as its RMS over these ones."""
        if not (growth := self.growth):
            return self
        ratio = float(np.mean(growth(predictions)))  # of the new mean variance to the old
        share = 1 - (1 - growth.share) / ratio
        if not share > 0:  # every prediction lies at the origin
            return self
        unit = growth.unit * (ratio * share / growth.share) ** (1 / growth.power)
        std, merged_std = self.std * ratio**0.5, self.merged_std * ratio**0.5
        growth = replace(growth, unit=unit, share=share)
        return replace(self, std=std, merged_std=merged_std, growth=growth)

    def runs(self, predictions: Floats, scores: Floats) -> Floats:
        """A simulated result at each prediction, given a standard normal score for its noise."""
        if not (self.std or self.lattice):
            return predictions
        lattice, stds = self.lattice, self.std_at(predictions)
        draws = scores if self.shape is None else np.interp(scores, SCORES, self.shape)
        if lattice is None:
            return predictions + stds * draws
        steps = (predictions - lattice.first) / lattice.step
        if lattice.two_valued:  # `steps` is then the chance of the higher value
            return lattice.first + lattice.step * (special.ndtr(-scores) < steps)
        # `stds` includes the effect of rounding, which must not be added twice.
        variances = np.maximum((stds / lattice.step) ** 2 - _ROUNDING_VARIANCE, 0)
        values = lattice.first + lattice.step * np.rint(steps + draws * np.sqrt(variances))
        least_not_negative = lattice.first % lattice.step
        return values if lattice.signed else np.maximum(values, least_not_negative)
