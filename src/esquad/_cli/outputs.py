"""Fitting each output to the runs that gave it, and saying what was lost on the way."""

from dataclasses import dataclass, replace

import numpy as np

from .._files.study import Study
from .._files.tables.runs import Runs
from .._fitting.fit import Prune, fit, group_means
from .._fitting.pruning import pruned_size
from .._fitting.repeats import repeat_groups
from .._fitting.sound_terms import ILL_CONDITIONED, sound_terms
from .._fitting.surrogate import Surrogate
from .._selection.design import Design
from .._support.messages import counted, listing, warn
from .._support.types import Floats, Ints

_POOR = 0.5  # a leave-one-out error at which the indices say little
_LARGEST = 1e150  # the variance of anything larger overflows


@dataclass(frozen=True)
class Output:
    name: str
    design: Design
    values: Floats
    surrogate: Surrogate


class _NothingUseful(ValueError):
    pass


def fit_outputs(study: Study, runs: Runs, prune: Prune) -> tuple[list[Output], int]:
    """The outputs that can be fitted, and the number of distinct runs behind them."""
    spreads = np.array([law.ppf(0.75) - law.ppf(0.25) for law in study.varying.values()])
    groups = repeat_groups(runs.points, spreads)
    outputs, refusals, used = [], [], set()
    for name, values in runs.outputs.items():
        good = np.isfinite(values)
        if not good.all():
            failed = listing(runs.labels[row] for row in np.flatnonzero(~good))
            warn(f"{name}: no result for {failed}. Left out of this output's fit.")
        try:
            outputs.append(_fit_output(study, runs, name, groups, prune))
            used.update(groups[good].tolist())
        except _NothingUseful as refusal:
            refusals.append(f"{name} cannot be fitted: {refusal}")
    if not outputs:
        raise ValueError(f"{runs.source}: " + "\n".join(refusals[:10]))
    for text in refusals:
        warn(text)
    return outputs, len(used)


def _fit_output(study: Study, runs: Runs, name: str, groups: Ints, prune: Prune) -> Output:
    rows = np.flatnonzero(np.isfinite(runs.outputs[name]))
    results, groups = runs.outputs[name][rows], groups[rows]
    if abs(results[largest := np.argmax(np.abs(results))]) > _LARGEST:
        raise _NothingUseful(
            f"{runs.labels[rows[largest]]} gives {results[largest]:g}, too large to square. "
            "Leave it blank if the run diverged, or change the units."
        )
    values = group_means(groups, results)
    misses = np.abs(results - values[np.unique(groups, return_inverse=True)[1]])
    if len(unequal := rows[misses > 1e-3 * np.ptp(results)]):
        labels = listing(runs.labels[row] for row in unequal)
        warn(f"{name}: repeated runs disagree: {labels}. The mean at each point is used.")

    points = np.column_stack([group_means(groups, column) for column in runs.points[rows].T])
    design = Design.from_points(study.basis, points, nodes=study.grid.shape)
    _require_variation(design)
    if prune == "auto":
        surrogate = fit(design, values, prune="auto")
    else:
        terms = _terms(name, design, pruned_size(len(study.basis), prune))
        surrogate = fit(replace(design, basis=study.basis._subset(terms)), values)
    _warn_of_weak_fit(name, surrogate, values, prune)
    return Output(name, design, values, surrogate)


def _require_variation(design: Design) -> None:
    if len(design) < min(3, len(design.basis.names) + 1):
        raise _NothingUseful(f"it has only {counted(len(design), 'usable run')}. Make more runs.")
    spans = zip(design.basis.names, np.ptp(design.points, axis=0), strict=True)
    if fixed := [name for name, span in spans if span == 0]:
        raise _NothingUseful(
            f"{listing(fixed)} never varies in its {len(design):,} usable runs. "
            "Make more runs, or declare it constant in the study file."
        )


def _terms(name: str, design: Design, wanted: int) -> Ints:
    basis = design.basis._subset(np.arange(wanted))
    degrees = basis.indices.sum(axis=1)
    terms = sound_terms(np.sqrt(design.weights)[:, None] * basis(design.points), degrees)
    if terms is None:
        raise _NothingUseful(
            f"its {len(design):,} usable runs are too few, or too ill-conditioned, for even a "
            f"linear fit, which needs {len(basis.names) + 1} well-spread runs. Make more runs."
        )
    if len(terms) < wanted:
        lowest = np.delete(degrees, terms).min()
        reason = "are too few for" if len(design) < wanted else "give an ill-conditioned fit of"
        warn(
            f"{name}: {len(design):,} runs {reason} {wanted:,} terms. Dropped "
            f"{counted(wanted - len(terms), 'term')} of degree {lowest}"
            f"{' or more' if lowest < degrees[-1] else ''}, and fitted {len(terms):,}. "
            "Make more runs, or let the data choose the terms with --prune auto."
        )
    return terms


def _warn_of_weak_fit(name: str, surrogate: Surrogate, values: Floats, prune: Prune) -> None:
    basis = surrogate.basis
    if surrogate.condition_number > ILL_CONDITIONED:
        warn(
            f"{name}: the fit is ill-conditioned (condition number "
            f"{surrogate.condition_number:.3g}), so small errors in the results can change it a "
            "lot. Add runs from `esquad design`, or lower the degree."
        )
    if (surrogate.loo_error or 0) > _POOR:
        warn(
            f"{name}: the estimated error is {surrogate.loo_error:.0%} of the standard deviation, "
            "so the indices are rough at best. Add runs, or try another degree."
        )
    absent = [
        n for n, degrees in zip(basis.names, basis.indices.T, strict=True) if not degrees.any()
    ]
    if absent and prune != "auto" and np.ptp(values):
        warn(f"{name}: --prune left no term in {listing(absent)}, so its indices are 0. Lower it.")
