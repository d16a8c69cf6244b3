"""The one way from runs to surrogates: leave out failures, merge repeats, solve, and judge."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .._polynomials.grid import Grid
from .._support.findings import Finding, Kind, Severity, announcements
from .._support.messages import listing, warn
from .._support.types import Ints
from .._surrogate.fitted import Fitted, MadeRuns
from .._surrogate.prediction import predictor
from .bounds import onto_their_bounds, with_bounds, with_clipped_statistics, without_censored
from .checks.coverage import is_steered
from .checks.curves import judged_as_curves
from .checks.derivatives import with_useful_derivatives
from .checks.failures import left_out
from .checks.judging import Judge
from .checks.outliers import contradictions
from .checks.pile_up import with_pile_up
from .checks.spread import unlike_their_runs
from .checks.unchecked import checking_runs
from .checks.unreached_tail import unreached_tails
from .checks.usable import LARGEST, require_possible, require_usable
from .lack_of_fit import Roughness
from .noise_estimate import estimate_noise
from .repeats import Repeats
from .runs import Runs, Solver

_MOST_TESTED_FOR_STEERING = 8  # outputs. Among hundreds, one would look steered by chance.
_MOST_REFUSALS_SHOWN = 10  # in an error, so that it fits on a screen

REPEATS_DISAGREE = Kind(
    "Repeated runs disagree: {runs}. The mean at each point is fitted, and their scatter counts "
    "as noise. If the model has none, check those runs.",
    Severity.NOTE,
)


def fit_outputs(
    runs: Runs,
    groups: Ints,
    names: Sequence[str],
    solver: Solver,
    recover: bool,
    grid: Grid | None = None,
    refit: Solver | None = None,
) -> dict[str, Fitted]:
    """The judged fit of each output, by its name. The fits' warnings are also issued.

    `runs` are as the user gave them, with any repeats and failures, and `groups` are their
    `repeat_groups`. `names` has a name for each of their outputs.

    An output that cannot be fitted raises LinAlgError. With `recover` it is instead left out, with
    a warning, unless all are.

    `grid` is that of the basis, for fits with a degree. `refit` stands in for a `solver` that could
    refuse the runs once a suspected outlier is left out.
    """
    require_possible(runs)
    points = runs.points.copy()  # which may be the user's own array
    made = [MadeRuns(points, values) for values in runs.values.T]
    runs = onto_their_bounds(runs, names)
    terms = len(grid.basis) if grid else len(runs.laws) + 1
    solver, refit = with_bounds(solver, terms), with_bounds(refit or solver, terms)
    fits_by_column: dict[int, Fitted] = {}
    refusals = []
    for columns in _outputs_with_the_same_runs(runs):
        their_names = [names[column] for column in columns]
        try:
            given, given_groups, distinct, notes = _usable(runs, groups, columns)
            if recover:
                require_usable(distinct)
            distinct, fits = with_useful_derivatives(distinct, their_names, solver)
            fits = with_clipped_statistics(fits, distinct)
            judged = _judged(fits, given, given_groups, distinct, refit, grid)
            for column, fit in zip(columns, judged, strict=True):
                ordered = sorted([*notes, *fit.findings], key=lambda each: each.kind.severity)
                fits_by_column[column] = replace(fit, findings=tuple(ordered), made=made[column])
        except np.linalg.LinAlgError as error:
            if not recover:
                raise
            refusals.append(f"{listing(their_names) or 'The output'} cannot be fitted: {error}")
    if not fits_by_column:
        raise np.linalg.LinAlgError("\n".join(refusals[:_MOST_REFUSALS_SHOWN]))
    surrogates = {names[column]: fits_by_column[column] for column in sorted(fits_by_column)}
    surrogates = judged_as_curves(surrogates, grid)
    findings = {name: each.findings for name, each in surrogates.items()}
    for text in [*refusals, *announcements(findings)]:
        warn(text)
    return surrogates


def _outputs_with_the_same_runs(runs: Runs) -> list[list[int]]:
    """The outputs' numbers, in sets that failed in the same runs, and so can be fitted together."""
    by_pattern: dict[bytes, list[int]] = {}
    for column, values in enumerate(runs.values.T):
        is_too_large = (np.abs(values) > LARGEST).any()  # its refusal must not stop the others
        pattern = np.append(np.isfinite(values), is_too_large).tobytes()
        by_pattern.setdefault(pattern, []).append(column)
    return list(by_pattern.values())


def _usable(runs: Runs, groups: Ints, columns: list[int]) -> tuple[Runs, Ints, Runs, list[Finding]]:
    """For outputs that failed in the same runs, the runs that did not fail.

    Returns those runs as they were given, the number of each one's group of repeats, one averaged
    run for each group, and a warning if any runs were left out.
    """
    usable = np.isfinite(runs.values[:, columns[0]])
    given = runs.part(np.flatnonzero(usable), np.array(columns))
    groups = np.unique(groups[usable], return_inverse=True)[1]
    distinct = replace(given.merged(groups), failed=runs.points[~usable])
    notes = [] if usable.all() else [left_out(runs.named(np.flatnonzero(~usable)), distinct)]
    return given, groups, distinct, notes


def _judged(
    fits: list[Fitted], given: Runs, groups: Ints, runs: Runs, refit: Solver, grid: Grid | None
) -> Iterator[Fitted]:
    """Each fit with its noise and its warnings.

    The `fits` were made to `runs`, which are the means of the `given` runs in each of the `groups`.
    """
    steered = any(map(is_steered, fits[:_MOST_TESTED_FOR_STEERING], given.values.T))
    judge, add = Judge(runs, grid, steered), checking_runs(len(runs))
    all_repeats = [Repeats(results, groups) for results in given.values.T]
    roughness = Roughness(runs) if grid else None
    expansions = predictor([fit.predictor or fit for fit in fits])(runs.points).T
    fits = [
        replace(
            fit,
            noise=estimate_noise(without_censored(fit), predictions, runs, repeats, roughness),
            record=replace(fit.record, results=repeats.results, is_sample=judge.is_sample),
        )
        for fit, predictions, repeats in zip(fits, expansions, all_repeats, strict=True)
    ]
    contradicted = contradictions(runs, fits, refit)
    spreads = dict(unlike_their_runs(fits, runs.labels, add))
    tails = dict(unreached_tails(fits, add))
    for column, (fit, repeats) in enumerate(zip(fits, all_repeats, strict=True)):
        outliers, disagreeing = None, repeats.disagreeing
        # Outliers that are in doubt give way to the warning on the spread, which blames the fit.
        if (found := contradicted.get(column)) and (found.is_clear or column not in spreads):
            found = replace(found, refit=with_clipped_statistics([found.refit], runs)[0])
            rows = repeats.furthest(found.rows, found.expected)
            labels = [given.labels[row] for row in rows]
            outliers = found.finding(labels, repeats.results[rows], add)
            # An outlier disagrees with its repeats too, which needs no second warning.
            disagreeing = disagreeing[~np.isin(groups[disagreeing], found.rows)]
        notes = [REPEATS_DISAGREE(runs=given.named(disagreeing))] if len(disagreeing) else []
        fit = replace(fit, findings=(*fit.findings, *notes))
        yield with_pile_up(judge.judged(fit, outliers, spreads.get(column), tails.get(column)))
