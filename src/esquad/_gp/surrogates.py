"""From an emulator to a finished fit for each of its outputs, in the units that the user gave."""

from dataclasses import dataclass, replace

import numpy as np

from .._fitting.runs import Runs
from .._support.findings import Finding, Kind
from .._support.types import Floats
from .._surrogate.fitted import Fitted
from .._surrogate.posterior import OutputPosterior
from .._surrogate.prediction import Exponential
from .._surrogate.record import Record
from .inference.emulator import Emulator
from .inference.ensemble import Ensemble
from .inference.error_estimate import ErrorEstimate
from .inference.observations import Sites, output_units
from .kernels.bases import InputBasis
from .statistics.copula import with_sampled_statistics
from .statistics.expansion import Expansion, public_bases
from .statistics.exponential import exponential, logarithm_limits
from .statistics.intervals import intervals_from_expansion
from .statistics.projection import expanded, expansion_bases

# An uncertain share of the variance gets a warning if it is at least this large, and this many
# times what the error estimate accounts for.
_WARNED_SHARE, _WARNED_EXCESS = 0.1, 4
_ROUND_OFF = 1e-9  # the share of the variance that is uncertain even in an exact fit
# After a logarithm, the largest prediction is the largest value in the statistics, times
# _TRUSTED_ERROR / (error estimate). That factor is held to between 1 and _MOST_TRUST.
_TRUSTED_ERROR, _MOST_TRUST = 0.1, 1e6

RARE_VALUES = Kind(
    "About {share:.0%} of the variance is in doubt, as it comes from rare values of the inputs, so "
    "the statistics are less sure than the predictions. Give the inputs bounds."
)
TRUNCATED = Kind(
    "About {share:.0%} of the variance is in doubt, as it lies in more terms than the expansion "
    "can hold, so the statistics are less sure than the predictions. Go by their intervals, or "
    "sample the predictions."
)


@dataclass(frozen=True, eq=False)
class _Expansions:
    """An emulator's outputs as polynomials, over their `output_units`."""

    bases: tuple[InputBasis, ...]
    latent: Expansion  # of what was fitted
    outputs: Expansion  # of the outputs themselves, which differ after a logarithm
    limits: Floats  # (2, C): the bounds to which the latent function is clipped
    truncation: Floats  # (M, C): the squared errors of `latent`, at the points of the error's rule
    missed_shares: Floats  # (C,): of the variance, in going from `latent` to `outputs`


def fits_of(runs: Runs, emulator: Emulator) -> list[Fitted]:
    """A fit for each output of the runs, with its estimate and intervals, before the checks."""
    units, signs = output_units(runs), np.sign(runs.values[0])
    errors = ErrorEstimate(emulator, runs.copula)
    expansions = _expansions(emulator, errors.without_levels, signs)

    estimates, uncertain, truncated = _doubts(errors, expansions, runs.copula is not None)

    basis, latent_basis = public_bases(expansions.bases, expansions.outputs, expansions.latent)
    condition_number = emulator.posterior.members[0].process.condition_number
    posterior = _posterior_in_users_units(emulator, units)
    records = _records(runs, errors, expansions.limits)
    input_changes = _input_changes(emulator, expansions.latent)
    fits = []
    for column, (unit, sign) in enumerate(zip(units, signs.tolist(), strict=True)):
        fit = Fitted(
            basis,
            unit * expansions.outputs.coefficients[:, column],
            condition_number,
            float(estimates[column]),
            _findings(uncertain[column], truncated[column], estimates[column]),
            changes=input_changes,
            record=records[column],
            posterior=OutputPosterior(posterior, column),
        )
        if emulator.logarithm:
            coefficients = expansions.latent.coefficients[:, column].copy()
            coefficients[0] += np.log(unit)
            limits = _prediction_limits(
                expansions.limits[:, column] + np.log(unit), estimates[column]
            )
            fit = replace(
                fit,
                changes=("log(-output)" if sign < 0 else "log(output)", *input_changes),
                predictor=Exponential(latent_basis, coefficients, sign, limits),
            )
        fits.append(fit)

    if runs.copula:
        return list(with_sampled_statistics(fits, runs.copula, emulator, uncertain, units))
    intervals = intervals_from_expansion(
        fits, emulator, expansions.bases, expansions.outputs, uncertain, units
    )
    return [replace(fit, intervals=each) for fit, each in zip(fits, intervals, strict=True)]


def _doubts(
    errors: ErrorEstimate, expansions: _Expansions, is_correlated: bool
) -> tuple[Floats, Floats, Floats]:
    """For each output, the error estimate, the uncertain share U, and its truncated part.

    Four things part the reported statistics from the model's own. Each is a mean square.

        P   the posterior's doubt about the model, which `ErrorEstimate` holds
        C   what is clipped off a predicted logarithm, counted up to 1
        T   the terms of the posterior mean that its expansion leaves out
        M   after a logarithm, what the exponential's expansion misses, clips or has in far tails

    Predictions come from the posterior itself, so their error estimate has only P + C, and the
    noise. The statistics come from the expansion, so for an output with the variance V,

        U = (P + C + T) / (V + P + C + T) + M / V.

    The truncated part is what T adds to U. Correlated inputs have their statistics sampled
    from the predictions, and so have neither T nor M.
    """
    clipping = np.clip(errors.latent - expansions.limits[1], 0, 1) ** 2
    variances = errors.variances if is_correlated else expansions.outputs.variances
    estimates = errors.relative_errors(variances, clipping)
    of_predictions = errors.uncertain_shares(variances, clipping) + _ROUND_OFF
    if is_correlated:
        return estimates, of_predictions, np.zeros_like(estimates)
    of_expansion = errors.uncertain_shares(variances, clipping + expansions.truncation) + _ROUND_OFF
    return estimates, of_expansion + expansions.missed_shares, of_expansion - of_predictions


def _expansions(emulator: Emulator, errors: ErrorEstimate, signs: Floats) -> _Expansions:
    bases = expansion_bases(emulator)
    latent, truncation = expanded(emulator, bases, errors)
    if not emulator.logarithm:
        no_limits = np.outer([-np.inf, np.inf], np.ones(len(signs)))
        return _Expansions(bases, latent, latent, no_limits, truncation, np.zeros(len(signs)))
    latent.coefficients[0] += _lognormal_correction(emulator)
    limits = logarithm_limits(latent, emulator.latent_values)
    sizes, missed = exponential(bases, latent, limits, errors.posterior_error)
    outputs = Expansion(sizes.indices, signs * sizes.coefficients).in_basis_order(bases)
    return _Expansions(bases, latent, outputs, limits, truncation, missed)


def _lognormal_correction(emulator: Emulator) -> Floats:
    """With noise s in its logarithm, an output's mean is exp(s^2 / 2) times its median.

    This is the logarithm of that factor. It takes s as at most 1, beyond which it is too unsure.
    """
    return np.minimum(emulator.posterior.noise_stds**2, 1) / 2


def _prediction_limits(limits: Floats, estimate: float) -> tuple[float, float]:
    """The bounds on a predicted logarithm. The better the fit, the further it is believed."""
    trust = 1 / np.clip(estimate / _TRUSTED_ERROR, 1 / _MOST_TRUST, 1)
    return float(limits[0]), float(limits[1] + np.log(trust))


def _findings(uncertain: float, truncated: float, estimate: float) -> tuple[Finding, ...]:
    """A warning if far more of the variance is uncertain than the error estimate suggests."""
    if uncertain < max(_WARNED_SHARE, _WARNED_EXCESS * estimate**2):
        return ()
    cause = TRUNCATED if truncated > uncertain / 2 else RARE_VALUES
    return (cause(share=min(uncertain, 1)),)


def _records(runs: Runs, errors: ErrorEstimate, limits: Floats) -> list[Record]:
    """For each output, its runs as the others predict them, and the error between the levels."""
    emulator, units = errors.emulator, output_units(runs)
    held_out = emulator.latent_values - emulator.residuals
    if emulator.logarithm:
        held_out = np.sign(runs.values[0]) * np.exp(np.clip(held_out, *limits))
    whole = errors.mean_squares()
    return [
        Record(
            len(runs),
            runs.points,
            runs.values[:, column],
            unit * held_out[:, column],
            between_levels={
                runs.laws[number].name: float(squares[column] / whole[column])
                for number, squares in errors.between_levels.items()
            },
        )
        for column, unit in enumerate(units)
    ]


def _input_changes(emulator: Emulator, latent: Expansion) -> tuple[str, ...]:
    """The leading kernel's changes of variable, in the inputs that the fit depends on."""
    used = zip(emulator.choices[0].bases, latent.indices.max(axis=0), strict=True)
    return tuple(basis.change for basis, degree in used if basis.change and degree)


def _posterior_in_users_units(emulator: Emulator, units: Floats) -> Ensemble:
    """The posterior for the outputs as they were given, without its large matrices."""
    if emulator.logarithm:
        shifts = _lognormal_correction(emulator) + np.log(units)
        posterior = emulator.posterior.rescaled(np.ones_like(units), shifts)
    else:
        posterior = emulator.posterior.rescaled(units, np.zeros_like(units))
    members = tuple(replace(m, process=m.process.unfactorised()) for m in posterior.members)
    seen = emulator.observations
    sites = Sites(seen.points, seen.run, seen.along, seen.steps)
    return replace(posterior, sites=sites, members=members)
