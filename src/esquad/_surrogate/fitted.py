"""One fitted output, and the statistics that its coefficients give (the paper's appendix).

The output is expanded as y(x) = sum_j c_j psi_j(x), in terms psi_j that are orthonormal under the
inputs' distributions, with psi_0 = 1. So the mean is c_0, and the variance is the sum of the other
c_j^2. Each Sobol index is the share of that sum in the terms that involve certain inputs.

That holds for the independent inputs that the terms were made for. With correlated or changed
ones, or with a bound that cuts the predictions off, the statistics come from sampling.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._distributions.joint import Joint
from .._distributions.laws import Law
from .._distributions.sampling import normal_scores
from .._polynomials.basis import Basis, basis_laws
from .._support.findings import Finding
from .._support.types import Floats
from . import conditional_variances
from .intervals import Intervals
from .noise import Noise
from .posterior import OutputPosterior
from .prediction import Exponential, evaluate, main_effect
from .record import Record
from .sampled import Sampled

# An error estimate, over the standard deviation, that is no more than the rounding of the results.
EXACT_FIT_ERROR = 1e-6
HARMLESS_ERROR = 0.05  # one that is too small to change any conclusion
_COMPARED_POINTS, _SAME_POINTS = 64, 1e-3  # and the share of their range by which they may differ
UNBOUNDED = -math.inf, math.inf


class MadeRuns(NamedTuple):
    """One output's runs as the user gave them: in that order, with the repeats and failures."""

    points: Floats  # (N, d), with each label as its number
    values: Floats  # (N,), with NaN for a failed run


@dataclass(frozen=True, eq=False)
class Fitted:
    """All that the library knows of one output's fit. Users get a `Surrogate`, which wraps it.

    Attributes
    ----------
    basis, coefficients
        The terms psi_j and the c_j of the output's expansion.
    condition_number
        That of the matrix which was solved.
    loo_error
        The estimated RMS error in a new run over the standard deviation. None if no run was spare.
    findings
        The warnings, with the most serious first.
    intervals
        The 95% intervals on the mean and the indices. Only a learned fit has them.
    changes
        The changes of variable that were chosen, in words such as "log(output)".
    predictor
        Set if the output's logarithm was fitted. It then turns that into predictions, and the
        `coefficients` serve only for the statistics.
    record
        The runs behind the fit, and what they can show.
    declared
        Every input as the study file gives it, the constant ones too.
    groups
        The inputs in each named group.
    sampled
        Set if the `coefficients` do not give the statistics, which then come from here.
    noise
        How one run differs from the prediction.
    posterior
        The fit's uncertainty at any point, if the runs can show it. That of a Gaussian process
        also makes the predictions.
    bounds
        The lowest and the highest value that the output can take. Predictions are clipped to them.
    made
        The runs as they were given, unless the fit is a projection or comes from an early file.
    """

    basis: Basis
    coefficients: Floats
    condition_number: float
    loo_error: float | None
    findings: tuple[Finding, ...] = ()
    intervals: Intervals | None = None
    changes: tuple[str, ...] = ()
    predictor: Exponential | None = None
    record: Record = field(default=Record(0))
    declared: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    sampled: Sampled | None = None
    noise: Noise = field(default=Noise())
    posterior: OutputPosterior | None = None
    bounds: tuple[float, float] = UNBOUNDED
    made: MadeRuns | None = None

    def __post_init__(self) -> None:
        self.coefficients.setflags(write=False)

    def __call__(self, points: Floats) -> Floats:
        """Predictions (N,) at points (N, d) that are already checked, with labels as numbers."""
        if self.posterior and not self.posterior.shared.is_expansion:
            return self.to_output(self.posterior.mean(points))
        expansion = self.predictor or self
        return self.to_output(evaluate(expansion.basis, expansion.coefficients, points))

    def to_output(self, fitted: Floats) -> Floats:
        """The output, from predictions on the scale that was fitted, which may be logarithmic."""
        return self.bounded(self.predictor.to_output(fitted) if self.predictor else fitted)

    def bounded(self, values: Floats) -> Floats:
        """Values of the output, with any that lie beyond a bound moved onto it."""
        return values if self.bounds == UNBOUNDED else np.clip(values, *self.bounds)

    def is_clipped(self, predictions: Floats) -> NDArray[np.bool_]:
        """Whether each prediction was cut off at a limit, as only an exponential one can be."""
        if self.predictor is None:
            return np.zeros(len(predictions), dtype=bool)
        return np.isin(predictions, self.predictor.to_output(np.array(self.predictor.limits)))

    @property
    def laws(self) -> tuple[Law, ...]:
        """The distribution of each input that varied in the runs, as declared for the fit."""
        return basis_laws(self.basis)

    @property
    def joint(self) -> Joint:
        """The joint distribution that the statistics are for, with any correlations."""
        return self.sampled.joint if self.sampled else Joint(self.laws)

    @property
    def is_correlated(self) -> bool:
        """Whether the statistics are for correlated inputs."""
        return self.joint.correlation is not None

    @property
    def changed(self) -> tuple[str, ...]:
        """The inputs whose distributions in `joint` are no longer those in `laws`."""
        return self.sampled.changed if self.sampled else ()

    @property
    def has_band(self) -> bool:
        """Whether its error is known at each point, for the intervals on a chance or a quantile.

        That of a fit with a degree is not, if it could look exact among its runs and not be.
        """
        is_checked = self.record.checked or self.record.checked_where_run
        return bool(self.posterior and (is_checked or self.intervals))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The findings as sentences."""
        return tuple(map(str, self.findings))

    @property
    def mean(self) -> float:
        """The mean under the inputs' distributions."""
        return self.sampled.mean if self.sampled else float(self.coefficients[0])

    @property
    def variance(self) -> float:
        """The variance under the inputs' distributions, without the noise."""
        return self.std**2 if self.sampled else float(np.sum(self.coefficients[1:] ** 2))

    @property
    def std(self) -> float:
        """The root of `variance`, found so that it holds at scales where that underflows."""
        return self.sampled.std if self.sampled else math.hypot(*self.coefficients[1:])

    @property
    def run_std(self) -> float:
        """The standard deviation of one run, with its noise."""
        return math.hypot(self.std, self.noise.std)

    def deviations_from_the_mean(self, value: float) -> float:
        """How many times `run_std` a value lies from the mean. Infinite for a constant output."""
        return abs(value - self.mean) / self.run_std if self.run_std else math.inf

    @property
    def unexplained(self) -> float:
        """The noise's share of the variance of one run."""
        return (self.noise.std / self.run_std) ** 2 if self.noise.std else 0.0

    @property
    def seen_error(self) -> float | None:
        """The part of `loo_error` that the runs show, without what lies between their levels."""
        seen_share = max(0.0, 1 - sum(self.record.between_levels.values()))
        return None if self.loo_error is None else self.loo_error * math.sqrt(seen_share)

    @property
    def is_exact(self) -> bool:
        """Whether the runs can check the fit's error, and show none but rounding."""
        error = self.loo_error
        return self.record.checked and error is not None and error < EXACT_FIT_ERROR

    @property
    def error_without_noise(self) -> float | None:
        """The fit's RMS error in the output's units, less the noise that `loo_error` includes.

        Its square is at least noise^2 (d + 1) / N, the error of fitting a plane to N noisy runs.
        """
        noise = self.noise.merged_std
        results_std = math.hypot(self.std, noise)  # which `loo_error` is relative to
        if self.loo_error is None or not results_std:
            return self.loo_error
        noise_share = (noise / results_std) ** 2
        least = noise_share * (len(self.laws) + 1) / max(1, self.record.runs)
        return results_std * math.sqrt(max(self.loo_error**2 - noise_share, least))

    @cached_property
    def shares(self) -> Floats:
        """Each term's share of the variance for independent inputs, or NaN if there is none."""
        sizes = np.append(0, np.abs(self.coefficients[1:]))
        squares = (sizes / (sizes.max() or np.nan)) ** 2  # scaled, so that none over- or underflows
        return squares / squares.sum()

    @property
    def sobol_first(self) -> dict[str, float]:
        """Each input's first-order index: the share of the terms in that input alone."""
        in_one_input = self._involves.sum(axis=1) == 1
        return self._indices("sobol_first", self._involves & in_one_input[:, None])

    @property
    def sobol_total(self) -> dict[str, float]:
        """Each input's total index: the share of all the terms that involve it."""
        return self._indices("sobol_total", self._involves)

    @property
    def shapley(self) -> dict[str, float]:
        """Each input's Shapley effect: each term's share is split evenly among its inputs."""
        inputs_per_term = self._involves.sum(axis=1).clip(1)
        return self._indices("shapley", self._involves / inputs_per_term[:, None])

    @property
    def _involves(self) -> NDArray[np.bool_]:
        """Whether each term depends on each input, of shape (terms, d)."""
        return self.basis.indices > 0

    def _indices(self, kind: str, parts: NDArray[Any]) -> dict[str, float]:
        """The indices of one kind by input. `parts` (terms, d) is each term's weight in each."""
        if self.sampled:
            return dict(self.sampled.indices[kind])
        return dict(zip(self.basis.names, (self.shares @ parts).tolist(), strict=True))

    def sobol(self, names: Collection[str]) -> float:
        """The share of the variance in the terms that involve exactly these inputs."""
        if self.is_correlated and len(names) > 1:
            raise ValueError(
                "With correlated inputs the variance does not split into interactions, so there is "
                "no index of exactly these inputs. Use sobol_group for what they do together."
            )
        if self.sampled and (len(names) == 1 or not self.std):
            return self.sobol_first[next(iter(names))]
        wanted = np.array([name in names for name in self.basis.names])
        if self.sampled:
            return conditional_variances.interaction(self.joint, self._as_column, wanted).item()
        return float(self.shares @ (self._involves == wanted).all(axis=1))

    def sobol_group(self, names: Collection[str]) -> tuple[float, float]:
        """The first-order and the total index of these inputs, taken together as one."""
        inside = np.array([name in names for name in self.basis.names])
        if self.sampled and not self.std:
            return math.nan, math.nan
        if self.sampled:
            shares = conditional_variances.group_indices(self.joint, self._as_column, inside)
            return shares[0].item(), shares[1].item()
        in_no_other = ~self._involves[:, ~inside].any(axis=1)
        in_any = self._involves[:, inside].any(axis=1)
        return float(self.shares @ in_no_other), float(self.shares @ in_any)

    def main_effect(self, column: int, x: Floats) -> Floats:
        """The mean of the output, given that the input in `column` has each of the values `x`."""
        if self.sampled:
            return conditional_variances.main_effect(self.joint, self._as_column, column, x)[:, 0]
        return main_effect(self.basis, self.coefficients, column, x)

    def _as_column(self, points: Floats) -> Floats:
        """Predictions of shape (N, 1), as the samplers of several outputs expect."""
        return self(points)[:, None]


def shared_joint(fits: Collection[Fitted]) -> Joint:
    """The inputs' distribution for fits that are asked about together. ValueError if it differs."""
    first = next(iter(fits))
    scores = normal_scores(len(first.laws), _COMPARED_POINTS)
    points = first.joint.points(scores)
    tolerances = _SAME_POINTS * np.ptp(points, axis=0)
    for fit in {fit.joint.laws: fit for fit in fits}.values():
        is_alike = fit.basis.names == first.basis.names
        if not (is_alike and (np.abs(fit.joint.points(scores) - points) <= tolerances).all()):
            raise ValueError(
                "The surrogates have different inputs or distributions. Take each on its own."
            )
    return first.joint
