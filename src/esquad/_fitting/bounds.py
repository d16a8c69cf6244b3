"""Fitting an output that has a bound, such as max(0, g) for a smooth function g.

A result on the bound is *censored*: it says only that g lies beyond. Fitting it as a value would
put a kink in g. So the other runs are fitted first. Censored runs that this fit contradicts, by
putting them inside the bounds, then join them, until there are none. The predictions are clipped.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from .._distributions.joint import Joint
from .._distributions.sampling import normal_scores
from .._support.findings import Kind, Severity
from .._surrogate.error_bars import predictions
from .._surrogate.fitted import UNBOUNDED, Fitted
from .._surrogate.resampling import resampled
from .checks.unchecked import checking_runs
from .checks.usable import require_usable
from .runs import Runs, Solver

_ROUNDING = 1e-6  # of the results' range: one that passes a bound by less is taken to lie on it
# Each censored run that joins the fit pins g to the bound, which is seldom exact. So in the first
# refits only those join that are contradicted by this share of the worst, and may settle the rest.
_MOST_REFITS, _GRADUAL_REFITS, _WORST = 6, 4, 0.7
_MANY_JOINED = 0.25  # of the censored runs. The fit then hovers about the bound, on either side.
_MOST_CENSORED = 32  # outputs that get fits of their own. More are fitted together, for speed.
_SPARE_RUNS = 3  # beyond the terms, that a fit needs for an error estimate worth having
_PROBES = 2**13  # points. A bound that cuts off none of their predictions changes no statistic.

FEW_OFF_THE_BOUND = Kind(
    "Only {count} of the {runs:,} runs lie off the bound, too few to show where the output leaves "
    "it. Add {add} runs or more, where it is most likely to.",
    Severity.FIT,
)
KINK_FITTED = Kind(
    "Results on the bound were fitted as ordinary values, as {reason}. The fit may be poor near "
    "it, and the chance of lying on it far off."
)
_TOO_MANY = f"over {_MOST_CENSORED} outputs have some. Fit fewer at a time to mend that"
_UNDETERMINED = "the other runs do not determine a fit"
_UNSEEN_EDGE = "the other runs do not show where the output meets it"


def onto_their_bounds(runs: Runs, names: Sequence[str]) -> Runs:
    """The runs, with rounding past a bound removed. A result further beyond is a ValueError."""
    if runs.bounds is None:
        return runs
    values = np.where(np.isfinite(runs.values), runs.values, np.nan)
    clipped = np.clip(values, *runs.bounds.T)
    ranges = np.fmax.reduce(values, initial=-np.inf) - np.fmin.reduce(values, initial=np.inf)
    if len(beyond := np.argwhere(np.abs(values - clipped) > _ROUNDING * ranges)):
        row, column = beyond[0]
        raise ValueError(
            f"{names[column] or 'The output'} is {values[row, column]:.10g} in {runs.labels[row]}, "
            f"beyond its bound of {clipped[row, column]:.10g}. Correct the bound or the result, or "
            "blank the result if that run failed."
        )
    return replace(runs, values=clipped)


def with_bounds(solver: Solver, terms: int) -> Solver:
    """A solver that heeds the bounds, from one that does not and needs a run for each term.

    Its fits' statistics are still those of g, until `with_clipped_statistics` has them.
    """
    return partial(_bounded_fits, solver, terms + _SPARE_RUNS)


def with_clipped_statistics(fits: Sequence[Fitted], runs: Runs) -> list[Fitted]:
    """The fits to some runs, with sampled statistics for each that a bound cuts off."""
    result, joint = list(fits), runs.copula or Joint(runs.laws)
    bounded = [place for place, fit in enumerate(fits) if fit.bounds != UNBOUNDED and fit.std]
    if not bounded:
        return result
    probes = np.vstack([runs.points, joint.points(normal_scores(len(runs.laws), _PROBES))])
    predicted = predictions([fits[place] for place in bounded])(probes).T
    cut = [
        place
        for place, values in zip(bounded, predicted, strict=True)
        if np.isin(np.append(values, fits[place].record.values), fits[place].bounds).any()
    ]
    for place, fit in zip(cut, resampled([fits[place] for place in cut], joint), strict=True):
        result[place] = fit
    return result


def without_censored(fit: Fitted) -> Fitted:
    """The fit with no left-out prediction for its censored runs, which cannot show the noise."""
    is_censored = np.isin(fit.record.values, fit.bounds)
    held_out = np.where(is_censored, np.nan, fit.record.held_out)
    return replace(fit, record=replace(fit.record, held_out=held_out))


def _bounded_fits(solver: Solver, fewest: int, runs: Runs) -> list[Fitted]:
    """A clipped fit of each output. One with censored results is fitted to at least `fewest`."""
    if runs.bounds is None:
        return solver(runs)
    rows = np.arange(len(runs))
    censored = (runs.values[..., None] == runs.bounds).any(axis=2)
    has_a_kink = censored.any(axis=0) & (np.ptp(runs.values, axis=0) > 0)
    is_alone = has_a_kink & (has_a_kink.sum() <= _MOST_CENSORED)
    keeps_its_sign = (runs.bounds == 0).any(axis=1) & ~censored.any(axis=0)
    fits: dict[int, Fitted] = {}
    for together, logarithm in (keeps_its_sign, True), (~keeps_its_sign & ~is_alone, None):
        if len(columns := np.flatnonzero(together)):
            solved = solver(replace(runs.part(rows, columns), logarithm=logarithm))
            fits |= zip(columns.tolist(), solved, strict=True)
    for column in np.flatnonzero(has_a_kink).tolist():
        if is_alone[column]:
            one = runs.part(rows, np.array([column]))
            fits[column] = _censored_fit(solver, one, censored[:, column], fewest)
        else:
            fits[column] = _with_kink(fits[column], _TOO_MANY)
    return [_clipped(fits[column], *ends) for column, ends in enumerate(runs.bounds.tolist())]


def _censored_fit(solver: Solver, runs: Runs, censored: NDArray[np.bool_], fewest: int) -> Fitted:
    """The fit of g, the smooth function behind one output, with a record of all the runs."""
    # The logarithm could never reach the bound, and the statistics are sampled afterwards.
    runs = replace(runs, logarithm=False, copula=None)
    if runs.gradients is not None:  # those on the bound are not the derivatives of g
        runs = replace(runs, gradients=np.where(censored[:, None, None], np.nan, runs.gradients))
    values, used, notes = runs.values[:, 0], ~censored, []
    assert runs.bounds is not None
    inwards = np.where(values == runs.bounds[0, 0], 1, -1)  # from each censored result
    if used.sum() < fewest:  # the censored runs that seem nearest to the edge make up the number
        notes = [FEW_OFF_THE_BOUND(count=used.sum(), runs=len(runs), add=checking_runs(len(runs)))]
        depths = inwards * (solver(runs)[0].record.held_out - values)
        used[np.argsort(np.where(used, -np.inf, -depths))[:fewest]] = True
    for refits in range(_MOST_REFITS + 1):
        part = runs.part(np.flatnonzero(used), np.array([0]))
        try:
            require_usable(part)
            fit = solver(part)[0]
        except np.linalg.LinAlgError:
            return _with_kink(solver(runs)[0], _UNDETERMINED)
        held_out = fit(runs.points)
        depths = np.where(used, 0, inwards * (held_out - values))  # inside the bounds
        if refits == _MOST_REFITS or depths.max() <= 0:
            break
        used = used | (depths > (refits < _GRADUAL_REFITS) * _WORST * depths.max())
    if not notes and used[censored].sum() > max(_MANY_JOINED * censored.sum(), _SPARE_RUNS):
        notes = [KINK_FITTED(reason=_UNSEEN_EDGE)]
    held_out[used] = fit.record.held_out
    record = replace(
        fit.record,
        runs=len(runs),
        points=runs.points,
        values=values,
        held_out=held_out,
        held_out_spread=None,
    )
    return replace(fit, record=record, findings=(*fit.findings, *notes))


def _with_kink(fit: Fitted, reason: str) -> Fitted:
    """The fit with a warning that its censored results were taken as values, for this reason."""
    return replace(fit, findings=(*fit.findings, KINK_FITTED(reason=reason)))


def _clipped(fit: Fitted, lower: float, upper: float) -> Fitted:
    """The fit with these bounds on its predictions, and on the interval of its mean."""
    record = replace(fit.record, held_out=np.clip(fit.record.held_out, lower, upper))
    intervals = fit.intervals and fit.intervals.clipped(lower, upper)
    return replace(fit, bounds=(lower, upper), record=record, intervals=intervals)
