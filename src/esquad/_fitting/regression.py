"""The paper's fit, for outputs that share their runs: choose the terms, and solve."""

from collections.abc import Iterator
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from .._distributions.levels import levels
from .._polynomials.basis import Basis, subset, term_values, total_degrees
from .._selection.conditioning import condition_number
from .._support.findings import Finding, Kind
from .._support.types import Floats, Ints
from .._surrogate.fitted import Fitted
from .._surrogate.posterior import OutputPosterior
from .._surrogate.record import Record
from .checks.blindness import aliasing
from .checks.degree import WORTH_LOWERING, lower_degrees, too_high
from .checks.undetermined import FIXED_SUM, undetermined
from .least_squares import Factorisation, loo_correction, split_level
from .leverage import LeastSquaresPosterior, Leverages
from .pruning import pruned_size, terms_from_data
from .runs import Runs
from .sound_terms import ILL_CONDITIONED, UNUSABLE, sound_terms

Prune: TypeAlias = float | Literal["auto"]  # the paper's ratio, or a choice from the data

_ENOUGH_OFF_THE_GRID = 3  # runs, for an RMS error over them that is more than an accident

INPUT_PRUNED = Kind("Pruning left no term in {names}, so its indices are 0. Prune less.")
SENSITIVE = Kind(
    "The fit is ill-conditioned (condition number {condition:.3g}), so small errors in the "
    "results can change it a lot. Add well-spread runs, or lower the degree."
)


class Regression:
    """Weighted least squares of each output of some runs on the terms of a basis.

    The coefficients c minimise sum_i w_i (y_i - sum_j c_j psi_j(x_i))^2. `by_ratio` and `by_data`
    differ in which terms they keep, and each gives a fit for every output.

    Parameters
    ----------
    basis : Basis
        The candidate terms psi_j, by rising degree.
    runs : Runs
        Distinct runs, none of which failed.
    weights : ndarray of shape (N,)
        The w_i.
    off_the_grid : ndarray of ints, optional
        The rows of the runs that were added between the nodes of a grid. It may be empty. With
        None the fits get no record and no error bars, which the replication's many fits do without.
    """

    def __init__(
        self, basis: Basis, runs: Runs, weights: Floats, off_the_grid: Ints | None = None
    ) -> None:
        self._basis, self._runs, self._off_the_grid = basis, runs, off_the_grid
        self._weights = weights / weights.max()
        self._root_weights = np.sqrt(self._weights)[:, None]
        self._matrix = self._root_weights * term_values(basis, runs.points)
        self._offsets, self._scales, self._scaled_values = split_level(runs.values)

    def by_ratio(self, ratio: float, recover: bool) -> list[Fitted]:
        """Fits on the first 1 / `ratio` of the terms, which share one factorisation.

        With `recover`, terms that the runs cannot determine are dropped too, with a warning.
        """
        terms, notes = np.arange(pruned_size(len(self._basis), ratio)), []
        condition = condition_number(self._matrix[:, terms])
        if recover and condition > UNUSABLE:
            degrees = total_degrees(self._basis)[terms]
            if condition_number(self._matrix[:, terms[degrees <= 1]]) > UNUSABLE:
                raise self._refusal(
                    f"its {len(self._runs):,} usable runs are too few, or too ill-conditioned, for "
                    f"even a linear fit, which needs {np.sum(degrees <= 1)} well-spread runs. Make "
                    "more runs."
                )
            terms, note = sound_terms(self._matrix[:, terms], degrees)
            condition, notes = condition_number(self._matrix[:, terms]), [note]
        lost_inputs = self._basis.indices.any(axis=0) & ~self._basis.indices[terms].any(axis=0)
        if lost_inputs.any():
            notes.append(INPUT_PRUNED(names=np.array(self._basis.names)[lost_inputs].tolist()))
        every_output = np.arange(len(self._offsets))
        return list(self._solve(terms, condition, every_output, notes))

    def by_data(self, on_grid: bool) -> list[Fitted]:
        """Fits on the terms that forward selection chooses for each output.

        `on_grid` says that the runs are a design on the basis's grid. Only for other runs may
        cross-validation cut the chosen terms short.
        """
        candidates = self._distinguishable_terms()
        matrix = self._matrix[:, candidates]
        fits: list[Fitted] = []
        for output, values in enumerate(self._scaled_values.T):
            kept, fold_error = terms_from_data(matrix, values, self._weights, not on_grid)
            condition = condition_number(matrix[:, kept])
            fits += self._solve(candidates[kept], condition, np.array([output]), [], fold_error)
        return fits

    def _distinguishable_terms(self) -> Ints:
        """The terms with a degree under m in each input that takes m values in the runs.

        On m values, a higher degree only mimics the lower ones. Labels have no degree to limit.
        """
        runs = self._runs
        counts = [len(levels(law, x)[0]) for law, x in zip(runs.laws, runs.points.T, strict=True)]
        labelled = [bool(law.labels) for law in runs.laws]
        return np.flatnonzero(((self._basis.indices < counts) | labelled).all(axis=1))

    def _solve(
        self,
        terms: Ints,
        condition: float,
        outputs: Ints,
        notes: list[Finding],
        fold_error: float | None = None,
    ) -> Iterator[Fitted]:
        """A fit of each of some `outputs` on the `terms`, whose columns have that `condition`.

        `notes` are the findings so far. `fold_error` is given if the data chose the terms, and is
        the cross-validated error of that choice.
        """
        runs, weights, root_weights = self._runs, self._weights, self._root_weights
        if np.isinf(condition):
            raise self._refusal(
                f"The design is singular: its {len(runs):,} distinct runs cannot determine "
                f'{len(terms):,} terms. Add runs, lower the degree, or use prune="auto".'
            )
        if condition > ILL_CONDITIONED:
            notes.append(SENSITIVE(condition=condition))
        basis, system = subset(self._basis, terms), Factorisation(self._matrix[:, terms])
        scales, scaled = self._scales[outputs], self._scaled_values[:, outputs]
        coefficients = scales * system.solve(root_weights * scaled)
        coefficients[0] += self._offsets[outputs]
        residuals = system.loo_residuals(root_weights * scaled) / root_weights  # of `scaled`
        errors = [
            self._error_estimate(system, residuals[:, column], scaled[:, column], fold_error)
            for column in range(len(outputs))
        ]
        if self._off_the_grid is None:
            for column, error in enumerate(errors):
                yield Fitted(basis, coefficients[:, column], condition, error)
            return

        errors_in_units = [
            (error or 0) * scale * _weighted_std(values, weights)
            for error, scale, values in zip(errors, scales, scaled.T, strict=True)
        ]
        posterior = LeastSquaresPosterior(
            Leverages.of(basis, runs.points, weights),
            coefficients,
            np.array(errors_in_units),
            freedom=len(runs) - len(terms),
        )
        aliased = aliasing(runs, weights, basis, system)
        # A leave-one-out residual has a variance in proportion to 1 / (w_i (1 - h_i)).
        spread = 1 / (root_weights[:, 0] * np.sqrt(system.one_minus_leverage))
        for column, (output, error) in enumerate(zip(outputs, errors, strict=True)):
            values = runs.values[:, output]
            held_out = values - scales[column] * residuals[:, column]
            has_error_bars = error is not None and scales[column]
            yield Fitted(
                basis,
                coefficients[:, column],
                condition,
                error,
                (*notes, *self._advice_to_lower(error, scaled[:, column])),
                record=Record(
                    len(runs), runs.points, values, held_out, aliased, held_out_spread=spread
                ),
                posterior=OutputPosterior(posterior, column) if has_error_bars else None,
            )

    def _refusal(self, message: str) -> np.linalg.LinAlgError:
        """The error for runs that cannot determine the terms, with the cause if the design has one.

        It is a ValueError, which callers can tell from the others.
        """
        if self._off_the_grid is not None and (cause := undetermined(self._runs)):
            is_whole = cause.kind == FIXED_SUM
            message = (
                f"{cause} As it is, the design is singular."
                if is_whole
                else f"{message} Here {cause}."
            )
        return np.linalg.LinAlgError(message)

    def _advice_to_lower(self, error: float | None, values: Floats) -> list[Finding]:
        """A warning if a lower degree would predict these values far better than by `error`."""
        if error is None or error < WORTH_LOWERING:
            return []
        root_weights, errors = self._root_weights, {}
        for degree, system in self._lower_degrees:
            residuals = system.loo_residuals(root_weights * values[:, None]) / root_weights
            if np.isfinite(residuals).all():
                errors[degree] = self._error_estimate(system, residuals[:, 0], values, None) or 0
        return too_high(error, errors)

    @cached_property
    def _lower_degrees(self) -> list[tuple[int, Factorisation]]:
        """The factors for each lower degree, which all the outputs share."""
        return list(lower_degrees(self._matrix, total_degrees(self._basis)))

    def _error_estimate(
        self, system: Factorisation, residuals: Floats, values: Floats, fold_error: float | None
    ) -> float | None:
        """One output's RMS leave-one-out error over its standard deviation, or None if it has none.

        If the data chose the terms, it is corrected for that, and is at least the `fold_error`.
        It is also at least the error at the runs off the grid, since only those can show the
        degrees that the grid cannot.
        """
        weights, off_the_grid = self._weights, self._off_the_grid
        error = relative_error(residuals, values, weights)
        if error and fold_error is not None:
            runs, terms = system.q.shape
            trace = float(np.sum(system.solve(system.q) ** 2))  # of (A^T A)^-1
            error *= loo_correction(terms, runs, weights.mean() * trace) ** 0.5
            error = max(error, fold_error)
        if error and off_the_grid is not None and len(off_the_grid) >= _ENOUGH_OFF_THE_GRID:
            only_those = np.full(len(residuals), np.nan)
            only_those[off_the_grid] = residuals[off_the_grid]
            error = max(error, relative_error(only_those, values, weights) or 0)
        return error


def relative_error(residuals: Floats, values: Floats, weights: Floats) -> float | None:
    """The weighted RMS of the residuals over the weighted standard deviation of the values.

    Residuals that are NaN are left out, and the result is None if all are.
    """
    known = np.isfinite(residuals)
    if not known.any():
        return None
    std = _weighted_std(values, weights)
    mean_square = np.average(residuals[known] ** 2, weights=weights[known])
    return float(np.sqrt(mean_square) / std) if std else 0.0


def _weighted_std(values: Floats, weights: Floats) -> float:
    """The root of the weighted mean square deviation from the weighted mean."""
    deviations = values - np.average(values, weights=weights)
    return np.average(deviations**2, weights=weights) ** 0.5
