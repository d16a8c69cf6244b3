"""From a study and a table of its runs to surrogates."""

from dataclasses import replace

import numpy as np

from .._distributions.correlation import joint_of
from .._distributions.points import shown
from .._fitting.fit import fit_named
from .._fitting.regression import Prune
from .._fitting.runs import repeat_groups
from .._gp.learn import learn_named
from .._selection.design import Design
from .._selection.run_weights import unit_row_weights
from .._study.bounds import bounds_by_output
from .._study.study import StudyFile
from .._support.messages import warn
from .._support.ranges import outside
from .._support.types import Floats, Progress
from .._surrogate.fitted import Fitted
from .from_tables.run_table import RunTable


def fit_study(
    study: StudyFile, table: RunTable, prune: Prune, progress: Progress
) -> tuple[dict[str, Fitted], int]:
    """Fit each output in a table: by least squares if the study has a degree, else by `learn`.

    Returns the fits by name, without any output that cannot be fitted, and the number of distinct
    points at which at least one of them has a result.
    """
    bounds = bounds_by_output(study.bounds, list(table.outputs))
    if study.degree is None:
        if prune != 1:
            warn("--prune does nothing in a study without a degree, which weighs all the terms.")
        joint = joint_of(study.laws, study.correlation, table.points)
        fitted = learn_named(
            joint, table.points, table.outputs, table.gradients, table.labels, progress, bounds
        )
    else:
        if table.gradients:
            warn(f"The gradients are not used. To use them, remove the degree from {study.path}.")
        design = _design(study, table.points)
        fitted = fit_named(
            design, table.outputs, prune, recover=True, labels=table.labels, bounds=bounds
        )
    used = np.isfinite([table.outputs[name] for name in fitted]).any(axis=0)
    count = len(set(repeat_groups(study.laws, table.points[used], study.grid)))
    named = {
        name: replace(surrogate, declared=study.declared, groups=study.groups)
        for name, surrogate in fitted.items()
    }
    return named, count


def _design(study: StudyFile, points: Floats) -> Design:
    """The runs of a study with a degree, with their weights in the least-squares fit.

    The usual weights stand for the inputs' distributions, and so all but drop a run outside their
    ranges, which may be needed to determine the terms. With such runs, the weights instead fall
    smoothly with the size of the terms, so that the runs within the ranges count most.
    """
    pairs = zip(study.laws, points.T, strict=True)
    are_wider = any(outside(x, *law.support).any() for law, x in pairs)
    weights = np.sqrt(unit_row_weights(study.basis, points)) if are_wider else None
    given = shown(study.laws, points)
    return Design.from_points(study.basis, given, nodes=study.nodes, weights=weights)
