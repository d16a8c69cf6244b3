"""The verdict on a fit: which warnings it gets, and whether its error estimate counts as checked.

The other modules here each look for one fault. A single fault often sets off several of them, as a
mistyped result also spoils the error estimate. So of the reasons why a fit may be far off, `Judge`
keeps only the likeliest cause.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._distributions.joint import Joint
from ..._polynomials.grid import Grid
from ..._selection.run_weights import on_grid
from ..._support.findings import Finding, Kind, Severity
from ..._support.types import Floats
from ..._surrogate.fitted import EXACT_FIT_ERROR, HARMLESS_ERROR, Fitted
from ..runs import Runs
from . import coverage
from .correlated_runs import correlated
from .degree import TOO_HIGH, too_low
from .dependence import dependence
from .failure_codes import suspected_code
from .long_tails import long_tails
from .unchecked import NEXT_DEGREE_HIDDEN, BlindSpots, checking_runs

_POOR_ERROR = 0.7  # an error estimate whose square is half of the variance
# With more of the variance unexplained than this, there is no rest for the indices to share out.
_NEARLY_ALL_UNEXPLAINED = 0.95
_CHANCE_OF_A_MISS = 0.05  # at which random runs are said to rule out a region that none is in

# A poor fit has one kind of warning with several endings, so that a curve gets it on a single line
# even if its columns have different ones.
POOR_FIT = Kind(
    "The estimated error is {error:.0%} of the standard deviation{ending}.", Severity.FIT
)
_ROUGH_INDICES = Kind(", so the indices are rough at best. Add runs{alternative}")
_UNEXPLAINED = Kind(
    ": the inputs leave {share:.0%} of the variance unexplained, and the indices share out the "
    "rest. Add runs{alternative}. To tell noise from detail that is too fine for these runs, "
    "repeat a few"
)
CONSTANT = Kind(
    "The result is {value:.10g} in every run, but {runs:,} runs cannot rule out a region of up to "
    "{percent:.2g}% of the inputs in which it differs. If it should vary, check the column, or add "
    "runs where it is most likely to."
)


class Judge:
    """Judges the fits to one set of distinct runs, and does once what depends on the runs alone.

    `grid` is that of the basis, for fits with a degree, and None for learned ones. `steered` says
    whether the runs were sent to a tail of an output, which only a learned plan can do.
    """

    def __init__(self, runs: Runs, grid: Grid | None, steered: bool) -> None:
        self._runs, self._grid = runs, grid
        is_on_grid = grid is not None and on_grid(grid, runs.points)
        # Neither kind of run is meant to look like a sample of the inputs. On a grid, the weights
        # make up for where the runs lie.
        self._is_placed_on_purpose = is_on_grid or (steered and not grid)
        self._blind_spots = BlindSpots(runs, grid, is_on_grid)

    @cached_property
    def is_sample(self) -> bool:
        """Whether the runs could have been drawn at random from the declared inputs."""
        has_few_levels = bool(self._blind_spots.inputs_with_few_levels)
        is_patterned = has_few_levels or self._blind_spots.undetermined
        if self._is_placed_on_purpose or is_patterned or self._mismatches:
            return False
        return coverage.is_sample(self._runs.laws, self._runs.points)

    def judged(
        self,
        fit: Fitted,
        outliers: Finding | None,
        spread: Finding | None,
        tail: Finding | None,
    ) -> Fitted:
        """The fit with its warnings, and with `record.checked` set.

        `outliers`, `spread` and `tail` are its warnings from the modules that find those, if any.
        """
        error = fit.loo_error
        is_constant = not (fit.run_std or error)
        unchecked = self._constant(fit) if is_constant else self._blind_spots.unchecked(fit)
        # An estimate near 0 shows that the model is a polynomial, which converges in any tail.
        is_polynomial = error is not None and error < EXACT_FIT_ERROR and not unchecked
        long_tail = None if is_polynomial or not fit.std else self._long_tail
        checked_where_run = not (unchecked or long_tail or spread)
        # No run can show the error in a part of the inputs that has none.
        checked = checked_where_run and not self._uncovered

        reason = unchecked.facts.get("reason") if unchecked else None
        if self._mismatches and reason and reason.kind == NEXT_DEGREE_HIDDEN:
            unchecked = None  # the part of the inputs that was not run is its cause
        has_a_cause = long_tail or any(each.kind == TOO_HIGH for each in fit.findings)
        poor_fit = None if has_a_cause else self._poor_fit(fit) or spread
        is_doubted = any(each.kind.severity < Severity.NOTE for each in fit.findings)
        if not (long_tail or poor_fit or unchecked or is_doubted or self._uncovered):
            poor_fit = tail
        findings = [
            *self._mismatches,
            self._failure_code(fit) or outliers or poor_fit,
            *fit.findings,
            long_tail,
            unchecked if self._blind_spots.undetermined or not long_tail else None,
        ]
        record = replace(fit.record, checked=checked, checked_where_run=checked_where_run)
        return replace(fit, findings=tuple(filter(None, findings)), record=record)

    def _failure_code(self, fit: Fitted) -> Finding | None:
        """A warning if some result, such as -999, looks like a code for a failed run."""
        if fit.seen_error is not None and fit.seen_error <= HARMLESS_ERROR:
            return None  # a value that the other runs predict is a result
        return suspected_code(self._runs, fit.record.values)

    def _poor_fit(self, fit: Fitted) -> Finding | None:
        """A warning if the error estimate is large. It says so if the degree or noise is why."""
        if (error := fit.loo_error or 0) <= _POOR_ERROR:
            return None
        if self._grid and (ending := too_low(fit, self._grid.basis)):
            return POOR_FIT(error=error, ending=ending)
        # Repeats that disagree have already told noise from detail.
        has_no_repeats = fit.noise.merged_std == fit.noise.std
        is_mostly_noise = _POOR_ERROR**2 < fit.unexplained < _NEARLY_ALL_UNEXPLAINED
        kind = _UNEXPLAINED if has_no_repeats and is_mostly_noise else _ROUGH_INDICES
        alternative = ", or try another degree" if self._grid else ""
        ending = kind(share=fit.unexplained, alternative=alternative)
        return POOR_FIT(error=error, ending=ending, add=checking_runs(len(self._runs)))

    def _constant(self, fit: Fitted) -> Finding | None:
        """The warning for an output that never varied, unless every possible point was run.

        N random runs all miss a region of probability p with the chance (1 - p)^N. The warning
        gives the p at which that is `_CHANCE_OF_A_MISS`.
        """
        if self._blind_spots.is_exhaustive:
            return None
        count = len(self._runs)
        probability = 1 - _CHANCE_OF_A_MISS ** (1 / count)
        return CONSTANT(value=fit.mean, runs=count, percent=100 * probability)

    @cached_property
    def _mismatches(self) -> list[Finding]:
        """Warnings for each way in which the runs do not match the inputs that were declared."""
        runs, laws, grid = self._runs, self._runs.laws, self._grid
        node_counts = grid.shape if grid else [0] * len(laws)
        degree = self._blind_spots.degree
        found = [*coverage.far_in_a_tail(runs, node_counts), *coverage.small_samples(laws, degree)]
        if self._is_placed_on_purpose:
            return found
        points, joint = self._tried_points, runs.copula or Joint(laws)
        found += self._uncovered
        if self._blind_spots.undetermined:  # which is the cause of any dependence
            return found
        found += list(correlated(joint, points)) or filter(None, [dependence(joint, points)])
        named_elsewhere = list(self._blind_spots.inputs_with_few_levels)
        return found + coverage.seemingly_discrete(laws, points, skipped=named_elsewhere)

    @cached_property
    def _uncovered(self) -> list[Finding]:
        """Warnings for the parts of the inputs' ranges, and the labels, that no run has."""
        if self._is_placed_on_purpose:
            return []
        return coverage.uncovered(self._runs.laws, self._tried_points)

    @property
    def _tried_points(self) -> Floats:
        """The points of all the runs. Those that failed count, since they have another warning."""
        runs = self._runs
        return runs.points if runs.failed is None else np.vstack([runs.points, runs.failed])

    @cached_property
    def _long_tail(self) -> Finding | None:
        """The warning on inputs with long tails, which only a fit with a degree can get."""
        return long_tails(self._runs.laws) if self._grid else None
