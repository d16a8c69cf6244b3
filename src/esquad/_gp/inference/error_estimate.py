"""The error of an emulator, averaged over the inputs' distributions.

The main part is the posterior variance, whose scale cross-validation has set. The posterior knows
nothing of what its kernel cannot represent, so two kinds of prediction also count as error unless
the fit is all but exact: those that overshoot the results by far, and those in the far tails.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._distributions.joint import Joint
from ..._support.types import Floats
from .. import tuned
from .emulator import Emulator
from .quadrature import Rule, quadrature

_POINTS = 1024  # of the rule, for an estimate that needs one or two digits
# The rule draws an input from its tails with the chance 1 / d, but at most this.
_MOST_FROM_TAILS = 0.4
_FEWEST_NODES_IN_BULK = 3  # of an input's Gauss rule, for the rule to be drawn from those
_NEARLY_EXACT = 1e-3  # a relative error below which a fit is believed beyond the runs too
_LARGEST_LOG_RESIDUAL = 3  # a prediction far too high counts as at most e^3 times the result
_LARGEST_ESTIMATE = 2.0  # past which its size means nothing


class ErrorEstimate:
    """The errors of an emulator's C outputs, by quadrature over the inputs.

    Quantity           Kind                           Where       Noise   Used for
    mean_squares       mean square                    bulk        yes     weighting the kernels
    relative_errors    RMS, over a run's std          bulk        yes     `loo_error`
    uncertain_shares   mean square, over a variance   all         no      credible intervals
    posterior_error    RMS, over the fit's std        bulk        no      how exact a fit is
    latent_error       RMS, before any exponential    bulk        yes     ending an expansion
    at_runs            mean square                    the runs    yes     a floor on the others

    Each has the shape (C,). The *bulk* is what lies short of every input's far tails. Arguments
    named `extra` hold further squared errors of the latent function at the rule's points: (M, C).
    """

    def __init__(self, emulator: Emulator, copula: Joint | None) -> None:
        self.emulator, self._copula, self.rule = emulator, copula, _rule(emulator, copula)
        self.bulk_weights = self.rule.weights * self.rule.in_bulk
        self.latent, stds = emulator.posterior.moments(self.rule.points)
        self._posterior_variances = stds**2
        self._noise_variances = emulator.posterior.noise_stds**2
        self._slopes = emulator.output_slopes(self.latent)

    @cached_property
    def variances(self) -> Floats:
        """The variance of the predictions in the bulk."""
        return self.bulk_weights @ self._squared_deviations + 1e-300

    @cached_property
    def posterior_error(self) -> Floats:
        """The RMS posterior standard deviation in the bulk, over that of the predictions."""
        return np.sqrt(self._in_bulk(self._posterior_variances) / self.variances)

    @property
    def latent_error(self) -> Floats:
        """The RMS error of the latent function in the bulk, with the noise."""
        return np.sqrt(self.bulk_weights @ self._posterior_variances + self._noise_variances)

    @cached_property
    def at_runs(self) -> Floats:
        """The mean square of the outputs' leave-one-out residuals, corrected for optimism."""
        emulator, residuals = self.emulator, self.emulator.residuals
        if emulator.logarithm:
            # For a residual r of the logarithm, (result - prediction) / result is 1 - exp(-r).
            relative = -np.expm1(-residuals.clip(-_LARGEST_LOG_RESIDUAL))
            residuals = emulator.output_slopes(emulator.latent_values) * relative
        return np.mean((emulator.optimism * residuals) ** 2, axis=0)

    @cached_property
    def between_levels(self) -> dict[int, Floats]:
        """The part of the mean square error that lies between the levels, by the input's number."""
        parts = self.emulator.posterior.between_levels
        return {each.column: self._in_bulk(each.stds(self.rule.points) ** 2) for each in parts}

    @property
    def without_levels(self) -> "ErrorEstimate":
        """The estimate without the error between the levels, of which the runs show nothing."""
        return self._recomputed_without_levels if self.emulator.posterior.between_levels else self

    def mean_squares(self, extra: Floats | float = 0) -> Floats:
        """The mean square error in predicting a new run in the bulk, and so with the noise."""
        squares = self._posterior_variances + self._overshoots + extra + self._noise_variances
        # Few runs can hardly tell the posterior where its error lies.
        runs = len(self.emulator.residuals)
        floor = min(1, tuned.RESIDUAL_FLOOR_RUNS / runs) ** 2 * self.at_runs
        return np.maximum(self._in_bulk(squares), floor)

    def relative_errors(self, variances: Floats, extra: Floats) -> Floats:
        """The RMS error over the standard deviation of a run, which users see as `loo_error`.

        `variances` are those that the surrogates report. A run's variance is that plus the
        residuals' mean square as it was found, before the correction for optimism.
        """
        squares = self.mean_squares(extra)
        # Errors in the far tails are not counted, so nor is the variance there.
        explained = np.minimum(variances, self.variances)
        of_a_run = explained + squares / self.emulator.optimism**2 + 1e-300
        return np.minimum(np.sqrt(squares / of_a_run), _LARGEST_ESTIMATE)

    def uncertain_shares(self, variances: Floats, extra: Floats | float) -> Floats:
        """The share of the variance that may be error: with the far tails, without noise."""
        squares = self._posterior_variances + self._overshoots + extra
        error = self.rule.weights @ (self._slopes**2 * squares) + self._in_far_tails
        return error / (variances + error + 1e-300)

    def _in_bulk(self, latent_squares: Floats) -> Floats:
        """The mean square error of the outputs, from squared errors of the latent function."""
        return self.bulk_weights @ (self._slopes**2 * latent_squares)

    @cached_property
    def _recomputed_without_levels(self) -> "ErrorEstimate":
        posterior = replace(self.emulator.posterior, between_levels=())
        return ErrorEstimate(replace(self.emulator, posterior=posterior), self._copula)

    @cached_property
    def _squared_deviations(self) -> Floats:
        """Of the predictions at the rule's points from their mean in the bulk: (M, C)."""
        # After a logarithm, the slope of exp is the output itself.
        outputs = self._slopes if self.emulator.logarithm else self.latent
        return (outputs - self.bulk_weights @ outputs / self.bulk_weights.sum()) ** 2

    @cached_property
    def _in_far_tails(self) -> Floats:
        """The predictions' variance in the far tails, all of which may be error in a rough fit."""
        variance = (self.rule.weights - self.bulk_weights) @ self._squared_deviations
        return distrust_of_far_tails(self.posterior_error) * variance

    @cached_property
    def _overshoots(self) -> Floats:
        """The square of what is predicted far beyond the range of the results: (M, C)."""
        values = self.emulator.latent_values
        allowance = tuned.BELIEVED_OVERSHOOT * np.ptp(values, axis=0)
        believed = self.latent.clip(values.min(axis=0) - allowance, values.max(axis=0) + allowance)
        # None counts for a nearly exact fit, and all of it from twice that error on.
        share_counted = np.clip(self.posterior_error / _NEARLY_EXACT - 1, 0, 1)
        return share_counted * (self.latent - believed) ** 2


def distrust_of_far_tails(posterior_error: Floats) -> Floats:
    """The part of the variance in the far tails that counts as error: all, unless nearly exact."""
    return np.minimum(posterior_error / _NEARLY_EXACT, 1) ** 2


def _rule(emulator: Emulator, copula: Joint | None) -> Rule:
    """A rule that reaches as far into the tails as a polynomial kernel's degrees do, if any."""
    choice = max(emulator.choices, key=lambda each: each.is_polynomial)
    share = min(_MOST_FROM_TAILS, 1 / len(choice.bases))
    stds = [np.sqrt(variances) for variances in choice.kernel.additive[: len(choice.bases)]]
    degree_shares = [np.append(1 - share, share * each / each.sum()) for each in stds]
    # The Gauss nodes of a very wide lognormal input nearly all lie in its far tail.
    continuous = [basis for basis in choice.bases if basis.law.atoms is None]
    if not copula and any(basis.in_bulk.sum() < _FEWEST_NODES_IN_BULK for basis in continuous):
        copula = Joint(tuple(basis.law for basis in choice.bases), np.eye(len(choice.bases)))
    return quadrature(choice.bases, _POINTS, degree_shares, joint=copula)
