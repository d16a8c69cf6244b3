"""Predictions for several outputs at once, and prediction intervals, which should hold new runs."""

import numbers
from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from .._support.findings import Finding, Kind
from .._support.types import Floats
from .fitted import Fitted
from .noise import Noise
from .posterior import Posterior
from .prediction import Exponential, predictor

NO_ERROR_BARS = Kind("There is no prediction interval, as {reason}.")
UNCHECKED_ERROR_BARS = Kind(
    "The prediction intervals may be too narrow, as the runs could not check the fit's error. "
    "The fit's warnings say what to do."
)


def predictions(fits: Sequence[Fitted]) -> Callable[[Floats], Floats]:
    """A function from points (N, d) to the predictions of all the fits, (N, fits).

    Each column is what that fit gives when called, but the fits share the work where they can.
    """
    processes = [(columns, x) for columns, x in _shared_posteriors(fits) if not x.is_expansion]
    by_process = {column for columns, _ in processes for column in columns}
    by_expansion = [column for column in range(len(fits)) if column not in by_process]
    expansions = predictor([fits[column].predictor or fits[column] for column in by_expansion])

    def predict(points: Floats) -> Floats:
        """Every fit's predictions at M points: (M, fits)."""
        values = np.empty((len(points), len(fits)))
        for column, expanded in zip(by_expansion, expansions(points).T, strict=True):
            values[:, column] = fits[column].bounded(expanded)
        for columns, posterior in processes:
            for column, fitted in zip(columns, posterior.mean(points).T, strict=True):
                values[:, column] = fits[column].to_output(fitted)
        return values

    return predict


def error_bars(fits: Sequence[Fitted], level: float) -> Callable[[Floats], Floats]:
    """A function from points (N, d) to the low and high ends of the intervals, (2, N, fits).

    An interval should hold the share `level` of new runs, noise included. Its ends are NaN for a
    fit that has no posterior.
    """
    if isinstance(level, bool) or not (isinstance(level, numbers.Real) and 0 < level < 1):
        raise ValueError(
            f"An interval's level must be between 0 and 1, not {level!r}. For 95%, give 0.95."
        )
    shared = _shared_posteriors(fits)

    def ends(points: Floats) -> Floats:
        """The low and high ends at M points: (2, M, fits). NaN for a fit with no posterior."""
        result = np.full((2, len(points), len(fits)), np.nan)
        for columns, posterior in shared:
            means, stds = posterior.moments(points)
            multiples = special.stdtrit(posterior.freedom, (1 + level) / 2) * np.array([[-1], [1]])
            each = zip(columns, means.T, stds.T, posterior.noise_stds, strict=True)
            for column, mean, std, nugget in each:
                noise, exponential = fits[column].noise, fits[column].predictor
                result[..., column] = fits[column].bounded(
                    _logarithmic_ends(exponential, noise, multiples, mean, std, nugget)
                    if exponential
                    else _plain_ends(noise, multiples, mean, std, nugget)
                )
        return result

    return ends


def doubt_in_error_bars(fit: Fitted) -> Finding | None:
    """Why a fit has no prediction intervals, or why they may be too narrow. None if all is well."""
    if fit.posterior:
        return None if fit.record.checked else UNCHECKED_ERROR_BARS()
    if not fit.std:
        return NO_ERROR_BARS(reason="the output never varied. Add runs elsewhere")
    if fit.loo_error is None:
        return NO_ERROR_BARS(reason="no run was spare to show the fit's error. Fit more runs")
    return NO_ERROR_BARS(reason="the surrogate was saved without its runs. Fit and save it again")


def _plain_ends(
    noise: Noise, multiples: Floats, mean: Floats, std: Floats, nugget: float
) -> Floats:
    """The ends (2, N) for an output that was fitted as it is: mean -+ t sqrt(s^2 + r^2 + n^2).

    `multiples` is -t and t, and s is the posterior's `std`. The `nugget` is the standard deviation
    of the fitted runs about the mean. It is made of their noise and of the model's roughness r.
    Those runs may be means of repeats, so their noise is replaced by n, that of one run.
    """
    roughness = nugget * _share_left(noise.merged_std, nugget)
    return mean + multiples * np.hypot(np.hypot(std, roughness), noise.std_at(mean))


def _logarithmic_ends(
    exponential: Exponential,
    noise: Noise,
    multiples: Floats,
    mean: Floats,
    std: Floats,
    nugget: float,
) -> Floats:
    """The ends (2, N) for an output whose logarithm was fitted, with arguments as `_plain_ends`.

    The interval is symmetric on the scale of the logarithm, where the nugget already holds the
    fitted runs' noise. The noise that averaging repeats took away is added to it, as a share of
    the prediction.
    """
    prediction = exponential.to_output(mean)
    averaged_away = _share_left(noise.merged_std, noise.std) * noise.std_at(prediction) / prediction
    spread = np.hypot(np.hypot(std, nugget), averaged_away)
    # The prediction is the mean of a lognormal variable, whose median is exp(nugget^2 / 2) times
    # smaller. The fit caps that variance at 1.
    median = np.clip(mean, *exponential.limits) - min(nugget**2, 1) / 2
    return np.sort(exponential.unclipped(median + multiples * spread), axis=0)


def _share_left(part: float, whole: float) -> float:
    """sqrt(whole^2 - part^2) / whole for two standard deviations, or 0 if nothing is left."""
    return float(np.sqrt(1 - min(1, part / whole) ** 2)) if whole else 0.0


def _shared_posteriors(fits: Sequence[Fitted]) -> list[tuple[list[int], Posterior]]:
    """For each posterior, the places in `fits` of those that share it, and its part for them."""
    columns: dict[Posterior, dict[int, int]] = {}  # in the posterior, by the place in `fits`
    for place, fit in enumerate(fits):
        if fit.posterior:
            columns.setdefault(fit.posterior.shared, {})[place] = fit.posterior.column
    return [
        (list(by_place), posterior.of_outputs(list(by_place.values())))
        for posterior, by_place in columns.items()
    ]
