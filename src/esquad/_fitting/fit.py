"""Fitting surrogates to the results of a design's runs."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._distributions.values import checked_values
from .._polynomials.basis import basis_laws
from .._polynomials.grid import Grid
from .._selection.design import Design, coded_points, source
from .._selection.run_weights import at_nodes, default_weights, on_grid
from .._support.ends import Bounds, bounds_of
from .._support.types import Floats
from .._surrogate.fitted import Fitted
from .._surrogate.outputs import public_result
from .._surrogate.surrogate import Surrogate, wrapped
from .pipeline import fit_outputs
from .regression import Prune, Regression
from .runs import Runs, repeat_groups


def fit(
    design: Design,
    values: ArrayLike | Mapping[str, ArrayLike] | Sequence[Mapping[str, ArrayLike]],
    *,
    prune: Prune = 1,
    recover: bool = False,
    bounds: Bounds | None = None,
) -> Any:
    """Fit a polynomial to the results of a design's runs, by weighted least squares.

    Runs at the same point are averaged. Each doubt about the fit is issued as a `FitWarning`.

    Parameters
    ----------
    design : Design
        The runs, from `subsample` or `Design.from_points`.
    values : array of shape (N,) or (N, T), a dict of such arrays, or a list of N dicts
        The results of the design's N runs. A row of T numbers is a curve. A dict or a data frame
        holds several outputs by name, and so does a list with a dict for each run. Outputs that
        are fitted together share the work.
    prune : float or "auto", default 1
        A number is the paper's n/l, which keeps the round(n / prune) terms of lowest total
        degree. With "auto" the runs decide which terms to keep.
    recover : bool, default False
        Make what can be made of incomplete runs, as the command does. A NaN then marks a failed
        run, and terms that the runs cannot determine are dropped, each with a warning.
    bounds : (lower, upper), or a dict of such pairs by the outputs' names, optional
        Values that the output cannot pass, as for `learn`.

    Returns
    -------
    Surrogate, Curve or Outputs
        A `Surrogate` for one number, a `Curve` for an array, and for named outputs a dict of those.

    Raises
    ------
    numpy.linalg.LinAlgError
        If the runs cannot determine the terms. It is a kind of ValueError.

    Examples
    --------
    >>> import esquad
    >>> from scipy import stats
    >>> basis = esquad.Basis.total_order({"a": stats.uniform(), "b": stats.uniform()}, 2)
    >>> design = esquad.subsample(basis, nodes=6, runs=30)
    >>> surrogate = esquad.fit(design, design.points @ [1, 2])
    >>> round(surrogate.sobol_first["b"], 6), surrogate.warnings
    (0.8, ())
    """
    if not isinstance(design, Design):
        raise ValueError("design must be a Design, from subsample or Design.from_points.")
    is_number = isinstance(prune, numbers.Real) and not isinstance(prune, bool)
    is_ratio = is_number and 1 <= prune < np.inf  # type: ignore[operator]
    if not (is_ratio or (isinstance(prune, str) and prune == "auto")):
        raise ValueError(f'prune must be a ratio of at least 1, or "auto", not {prune!r}.')
    rows = source(design).rows if design.method == "given" else range(len(design))
    results = checked_values(values, rows, len(design), gaps=recover)
    labels = [f"run {number}" for number in range(1, len(design) + 1)]
    fits = fit_named(design, results.columns, prune, recover, labels, bounds)
    return public_result(fits, coded_points(design), results)


def fit_named(
    design: Design,
    outputs: Mapping[str, Floats],
    prune: Prune,
    recover: bool,
    labels: Sequence[str],
    bounds: Bounds | None = None,
) -> dict[str, Fitted]:
    """Fit and check outputs that are given by name, each as an (N,) array. The command calls this.

    `labels` say how a message names each run, and the other options are as for `fit`. With
    `recover`, an output that cannot be fitted is missing from the result.
    """
    grid, laws, points = _grid_of(design), basis_laws(design.basis), coded_points(design)
    values = np.column_stack(list(outputs.values()))
    runs = Runs(laws, points, values, design.weights, tuple(labels))
    runs = replace(runs, bounds=bounds_of(bounds, list(outputs)))
    solver = partial(_solve, design, grid, prune, recover)
    # A check that leaves out a suspect run may leave too few, which must not stop the fit.
    lenient_solver = partial(_solve, design, grid, prune, True)
    groups = repeat_groups(laws, points, grid)
    return fit_outputs(runs, groups, list(outputs), solver, recover, grid, lenient_solver)


def fit_without_checks(
    design: Design, values: ArrayLike, prune: Prune = 1, *, merge_repeats: bool = False
) -> Surrogate:
    """The paper's solve alone, with no warnings, noise or error bars, for the replication's fits.

    The runs are taken as they come, as in the paper, and their inputs must have no labels. With
    `merge_repeats` they are first merged and sorted as `fit` does. The coefficients are then those
    of `fit` to the bit, as is the error estimate, unless runs were added between a grid's nodes.
    """
    laws, column = basis_laws(design.basis), np.asarray(values, dtype=float)[:, None]
    runs = Runs(laws, design.points, column, design.weights, ("",) * len(design))
    if merge_repeats:
        grid = _grid_of(design)
        groups = repeat_groups(laws, runs.points, grid)
        runs = runs.merged(np.unique(groups, return_inverse=True)[1])
        runs = replace(runs, weights=_weights(design, grid, runs))
    regression = Regression(design.basis, runs, runs.weights)
    if prune == "auto":
        return wrapped(regression.by_data(on_grid(_grid_of(design), runs.points))[0])
    return wrapped(regression.by_ratio(prune, recover=False)[0])


def _grid_of(design: Design) -> Grid:
    """The grid that a design's points were said to come from, or else that of its basis."""
    return source(design).grid or Grid.of(design.basis)


def _weights(design: Design, grid: Grid, runs: Runs) -> Floats:
    """The weights of the distinct, usable runs of a design.

    Default weights depend on which runs there are, so they are worked out again. Others are kept.
    """
    return default_weights(grid, runs.points) if source(design).grid else runs.weights


def _solve(design: Design, grid: Grid, prune: Prune, recover: bool, runs: Runs) -> list[Fitted]:
    """A least-squares fit of each output of some distinct, finite runs of a design."""
    is_grid_design = on_grid(grid, runs.points)
    off_the_grid = np.flatnonzero(is_grid_design & ~at_nodes(grid, runs.points))
    regression = Regression(design.basis, runs, _weights(design, grid, runs), off_the_grid)
    if prune == "auto":
        return regression.by_data(is_grid_design)
    return regression.by_ratio(prune, recover)
