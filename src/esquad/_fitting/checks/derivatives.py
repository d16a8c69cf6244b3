"""Derivatives that are left out: those that the values contradict, and those that do not help.

A column, which may be in other units, counts as contradicted only if it fails three tests in turn.

1. Between neighbouring runs, the values and the derivatives break the trapezoid rule, and changing
   that column mends it.
2. The fit without the column has a clearly smaller error estimate.
3. That fit's slopes differ from the column.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from ..._support.findings import Finding, Kind, Plural, Severity, merged
from ..._support.types import Floats
from ..._surrogate.fitted import Fitted
from ..runs import Runs, Solver

_PLAIN_AGREEMENT = 1e-3  # an error estimate so small that values and derivatives must agree
_NOTHING_TO_GAIN = 1e-4  # an error estimate at which the values alone are not tried
_NEIGHBOURS = 3  # of each run. Further ones would test the trapezoid rule, and not the data.
_PATIENCE = 3  # inputs that are tried after the best set of suspects so far
_CLEARLY_BETTER = 0.6  # a ratio of error estimates that dropping true derivatives seldom gives
_DIFFERENT = 0.2  # the relative difference, in RMS, at which two sets of slopes disagree
_DIFFERENCE_STEP = 1e-5  # of an input's spread, for central differences
_TINY = 1e-300  # guards divisions and logarithms against 0

CONTRADICTED = Kind(
    "The values contradict the derivatives d({output})/d({name}){hint}, so these were left out of "
    "the fit. Check their units, their sign and their column.",
    Severity.RUNS,
    Plural(
        "The values contradict the derivatives {items}, so these were left out of the fit. Check "
        "their units, their sign and their columns.",
        "d({output})/d({name}){brief_hint}",
    ),
)
_FACTOR = Kind(", which would have to be {factor:.3g} times as large")
_BRIEF_FACTOR = Kind(" (which need a factor of {factor:.3g})")


def with_useful_derivatives(
    runs: Runs, names: Sequence[str], solver: Solver
) -> tuple[Runs, list[Fitted]]:
    """The runs with NaN for any contradicted derivatives, and a fit by `solver` of each output.

    Some kernels cannot take derivatives. So an output is also fitted to its values alone, and that
    fit is kept if its error estimate is lower.
    """
    runs, fits = without_contradicted(runs, solver(runs), names, solver)
    if runs.gradients is None:
        return runs, fits
    has_any = np.isfinite(runs.gradients).any(axis=(0, 2))
    errors = np.array([fit.loo_error or 0 for fit in fits])
    outputs = np.flatnonzero(has_any & (errors > _NOTHING_TO_GAIN))
    if len(outputs):
        values_alone = replace(runs, gradients=None).part(np.arange(len(runs)), outputs)
        for output, other in zip(outputs, solver(values_alone), strict=True):
            if (other.loo_error or 0) < errors[output]:
                kept = [
                    each for each in fits[output].findings if each.kind.severity == Severity.RUNS
                ]
                fits[output] = replace(other, findings=(*kept, *other.findings))
    return runs, fits


def without_contradicted(
    runs: Runs, fits: Sequence[Fitted], names: Sequence[str], solver: Solver
) -> tuple[Runs, list[Fitted]]:
    """The runs with NaN for the contradicted derivatives, and the fits to those runs.

    `fits` and `names` have an entry for each output of the runs, and `solver` makes the refits.
    A fit that lost derivatives has a warning that names them.
    """
    fits = list(fits)
    if runs.gradients is None:
        return runs, fits
    given, kept = runs.gradients, runs.gradients.copy()  # (runs, outputs, inputs)
    suspects = {  # the suspect inputs of each output
        output: inputs
        for output, fit in enumerate(fits)
        if (fit.seen_error or 0) > _PLAIN_AGREEMENT
        and (inputs := _suspects(runs.points, runs.values[:, output], given[:, output]))
    }
    while suspects:  # each round settles an output, or clears at least one of its suspects
        trial, outputs = given.copy(), list(suspects)
        for output, inputs in suspects.items():
            trial[:, output, inputs] = np.nan
        trial_runs = replace(runs, gradients=trial).part(np.arange(len(runs)), np.array(outputs))
        for output, refit in zip(outputs, solver(trial_runs), strict=True):
            inputs = suspects.pop(output)
            if (refit.seen_error or 0) > _CLEARLY_BETTER * (fits[output].seen_error or 0):
                continue
            confirmed = {
                k: finding
                for k in inputs
                if (finding := _disagreement(refit, k, given[:, output, k], names[output]))
            }
            if len(confirmed) == len(inputs):
                findings = (*merged(confirmed.values()), *refit.findings)
                fits[output] = replace(refit, findings=findings)
                kept[:, output] = trial[:, output]
            elif confirmed:
                suspects[output] = list(confirmed)
    return replace(runs, gradients=kept), fits


@dataclass(frozen=True, eq=False)
class _TrapezoidRule:
    """The trapezoid rule between pairs of neighbouring runs x and x', in standardised units.

    With g the gradient, the rule is exact for a quadratic:

        y(x') - y(x) = sum over the inputs k of (g_k(x) + g_k(x')) / 2 * (x'_k - x_k).
    """

    steps: Floats  # (pairs, d): x'_k - x_k
    rises: Floats  # (pairs, d): each input's term of the sum
    defects: Floats  # (pairs,): the left side less the right

    @classmethod
    def of(cls, points: Floats, values: Floats, gradients: Floats) -> "_TrapezoidRule":
        """For each run and its nearest neighbours. A missing derivative is its column's mean."""
        known, stds = np.isfinite(gradients), points.std(axis=0) + _TINY
        standard = (points - points.mean(axis=0)) / stds
        nearest = KDTree(standard).query(standard, k=min(len(points), _NEIGHBOURS + 1))[1]
        neighbours = nearest[:, 1:]  # the nearest of all is the run itself
        one, other = np.repeat(np.arange(len(points)), neighbours.shape[1]), neighbours.ravel()
        steps, value_range = standard[other] - standard[one], np.ptp(values) or 1
        means = np.where(known, gradients, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
        slopes = np.where(known, gradients, means) * stds / value_range
        rises = (slopes[one] + slopes[other]) / 2 * steps
        return cls(steps, rises, (values[other] - values[one]) / value_range - rises.sum(axis=1))

    def corrections(self, free: list[int]) -> Floats:
        """The changes to the rises of the `free` inputs that best remove the defects.

        Each such input's derivative g may become a g + b, and least squares finds the a and b.
        The result has a row for each pair of runs, and a column for each free input.
        """
        matrix = np.hstack([self.rises[:, free], self.steps[:, free]])
        matrix /= np.abs(matrix).max(axis=0, initial=_TINY)
        parts = matrix * np.linalg.lstsq(matrix, self.defects)[0]
        return parts[:, : len(free)] + parts[:, len(free) :]

    def squares_left(self, free: list[int]) -> float:
        """The sum of the squared defects, after the `corrections` to the `free` inputs."""
        return float(np.sum((self.defects - self.corrections(free).sum(axis=1)) ** 2)) + _TINY


def _suspects(points: Floats, values: Floats, gradients: Floats) -> list[int]:
    """The inputs whose derivatives must change much, for the trapezoid rule to hold between runs.

    `gradients` is (N, d), with NaN where unknown. Inputs that have no derivative at all are always
    free to change. The others are freed one at a time, the most helpful first, and the set is kept
    that has the least Bayesian information criterion, N log(squares left) + parameters log N.
    """
    has_derivatives, runs = np.isfinite(gradients).any(axis=0), len(points)
    if not has_derivatives.any():
        return []
    rule = _TrapezoidRule.of(points, values, gradients)
    absent = np.flatnonzero(~has_derivatives).tolist()
    candidates = np.flatnonzero(has_derivatives).tolist()
    freed: list[int] = []
    criteria = [runs * np.log(rule.squares_left(absent))]
    # Each free input costs two parameters, which must stay fewer than the runs.
    while candidates and 2 * (len(absent) + len(freed) + 1) < runs - 1:
        squares, best = min((rule.squares_left([*absent, *freed, k]), k) for k in candidates)
        candidates.remove(best)
        freed.append(best)
        criteria.append(runs * np.log(squares) + 2 * len(freed) * np.log(runs))
        if len(criteria) > np.argmin(criteria) + _PATIENCE:
            break
    freed = freed[: int(np.argmin(criteria))]
    changes = np.linalg.norm(rule.corrections([*freed, *absent]), axis=0)[: len(freed)]
    is_large = changes > _DIFFERENT * np.linalg.norm(rule.rises[:, freed], axis=0)
    # The rule's error can rival the rises of an input that hardly matters, so a change must also
    # stand out from the defects that are left.
    is_large &= changes**2 > rule.squares_left([*freed, *absent]) / 2
    return sorted(np.array(freed, dtype=int)[is_large].tolist())


def _disagreement(fit: Fitted, column: int, given: Floats, output: str) -> Finding | None:
    """A warning if the fit's slopes in one input differ from those `given` at its runs, or None.

    If one factor on the given derivatives would reconcile them, the warning names it.
    """
    law, known = fit.laws[column], np.isfinite(given)
    step = _DIFFERENCE_STEP * law.spread * (np.arange(len(fit.laws)) == column)
    points = fit.record.points[known]
    slopes = (fit(points + step) - fit(points - step)) / (2 * step[column])
    scale = max(np.abs(slopes).max(), np.abs(given[known]).max()) or 1  # so no square overflows
    slopes, given = slopes / scale, given[known] / scale
    tolerance = _DIFFERENT * np.linalg.norm(slopes)
    if np.linalg.norm(slopes - given) <= tolerance:
        return None
    factor = slopes @ given / (given @ given or np.inf)  # by least squares
    in_proportion = np.linalg.norm(slopes - factor * given) < tolerance
    return CONTRADICTED(
        output=output or "output",
        name=law.name,
        hint=_FACTOR(factor=factor) if in_proportion else "",
        brief_hint=_BRIEF_FACTOR(factor=factor) if in_proportion else "",
    )
