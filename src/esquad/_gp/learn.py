"""Fitting surrogates to any runs, with no degree to choose."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._distributions.correlation import Correlation, joint_of
from .._distributions.joint import Joint
from .._distributions.laws import Law, laws_of
from .._distributions.points import checked_points, in_order
from .._distributions.values import Values, checked_values
from .._fitting.pipeline import fit_outputs
from .._fitting.runs import Runs, repeat_groups
from .._polynomials.basis import Basis
from .._support.arguments import finite_array
from .._support.curve_names import column_names
from .._support.ends import Bounds, bounds_of
from .._support.messages import listing
from .._support.row_labels import row_labels, row_order
from .._support.run_results import UNNAMED
from .._support.types import Distribution, Floats, Ints, Progress
from .._surrogate.fitted import Fitted
from .._surrogate.outputs import public_result
from .._surrogate.record import Record
from .._surrogate.sampled import KINDS, Sampled
from .capacity import check_size
from .inference.averaging import learned_emulator
from .inference.grouping import output_groups, split_group
from .surrogates import fits_of

_STAGES = 3  # of one group's fit, for reports of progress


def learn(
    inputs: Mapping[str, Distribution],
    points: ArrayLike,
    values: ArrayLike | Mapping[str, ArrayLike] | Sequence[Mapping[str, ArrayLike]],
    *,
    gradients: ArrayLike | Mapping[str, ArrayLike] | None = None,
    correlation: Correlation = None,
    bounds: Bounds | None = None,
    progress: Progress | None = None,
) -> Any:
    """Fit a Gaussian process to any runs, and give it as a polynomial surrogate.

    The runs also decide the noise, and whether to take the logarithm of the output or of an
    input. Runs at the same point are averaged. Each doubt is issued as a `FitWarning`.

    Parameters
    ----------
    inputs : dict
        Each input's name, and its distribution.
    points : array of shape (N, d)
        From `plan` or from anywhere else. A data frame is read by its columns' names.
    values : array of shape (N,) or (N, T), a dict of such arrays, or a list of N dicts
        A row of T numbers is a curve. A dict or a data frame holds several outputs by name, and so
        does a list with a dict for each run. A NaN, None or masked value marks a failed run, which
        is left out with a warning.
    gradients : array of shape (N, d), or a dict of such arrays by the outputs' names, optional
        The derivatives by each input, in its own units, with NaN where there is none. Those by
        a discrete input are not used. Those of a curve have shape (N, T, d).
    correlation : dict or "runs", optional
        Those of the inputs' normal scores, by pairs of names, as in {("span", "load"): 0.6}. Pairs
        that are left out are uncorrelated. "runs" estimates them from the points.
    bounds : (lower, upper), or a dict of such pairs by the outputs' names, optional
        Values that the output cannot pass, with None for an open end. No prediction, quantile or
        interval passes them. A result on a bound says only that the smooth function lies beyond.
        A bound of 0 that no result lies on favours the logarithm.
    progress : callable, optional
        Called with the number of stages done, and their total.

    Returns
    -------
    Surrogate, Curve or Outputs
        A `Surrogate` for one number, a `Curve` for an array, and for named outputs a dict of those.
        Each surrogate has 95% `intervals`, and the `changes` of variable that were chosen.

    Raises
    ------
    ValueError
        If the runs are too few, or past a limit: 200 inputs, or 12,000 values and derivatives.
        Also if a result lies beyond a bound.

    Examples
    --------
    >>> import esquad
    >>> from scipy import stats
    >>> inputs = {"force": stats.uniform(1, 4), "area": stats.lognorm(0.5)}
    >>> points = esquad.plan(inputs, 20)
    >>> stress = esquad.learn(inputs, points, points[:, 0] / points[:, 1])
    >>> round(stress.mean, 3), round(stress.sobol_first["area"], 3)
    (3.399, 0.599)
    >>> stress.changes
    ('log(output)', 'log(force)', 'log(area)')
    """
    laws = laws_of(inputs)
    coded, rows = checked_points(laws, points), row_labels(points)
    results = checked_values(values, rows, len(coded), gaps=True)
    slopes = _checked_gradients(laws, gradients, results, rows)
    labels = [f"run {number}" for number in range(1, len(coded) + 1)]
    joint = joint_of(laws, correlation, coded)
    fits = learn_named(joint, coded, results.columns, slopes, labels, progress, bounds)
    return public_result(fits, coded, results)


def learn_named(
    joint: Joint,
    points: Floats,
    outputs: Mapping[str, Floats],
    gradients: Mapping[str, Floats] | None,
    labels: Sequence[str],
    progress: Progress | None = None,
    bounds: Bounds | None = None,
) -> dict[str, Fitted]:
    """`learn` for arguments that are already checked. In the points, a label is its number.

    `gradients` has an (N, d) array for each output that has any, with NaN for the gaps. `labels`
    are what messages call the runs.
    """
    laws, values = joint.laws, np.column_stack(list(outputs.values()))
    slopes, most_derivatives = None, 0
    if gradients:
        slopes = np.stack([gradients.get(name, np.nan * points) for name in outputs], axis=1)
        slopes[:, :, [law.atoms is not None for law in laws]] = np.nan
        most_derivatives = int(np.isfinite(slopes).sum(axis=(0, 2)).max())
    check_size(len(laws), len(points), most_derivatives)
    copula = None if joint.correlation is None else joint
    runs = Runs(laws, points, values, np.ones(len(points)), tuple(labels), slopes, copula=copula)
    runs = replace(runs, bounds=bounds_of(bounds, list(outputs)))
    groups = repeat_groups(laws, points)
    return fit_outputs(runs, groups, list(outputs), _Solver(progress), recover=True)


class _Solver:
    """Fits every output of some distinct runs, group by group, and reports its progress."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress, self._stages_done, self._stages = progress, 0, 0

    def __call__(self, runs: Runs) -> list[Fitted]:
        groups, fits = output_groups(runs), dict[int, Fitted]()
        self._stages += _STAGES * len(groups)
        for columns in groups:  # which grow when one is split
            served, others = self._fit_group(runs, columns)
            fits |= served
            groups += others
            self._stages += _STAGES * len(others)
            self._tick()
        return [fits.get(c) or _constant_fit(runs, c) for c in range(runs.values.shape[1])]

    def _fit_group(self, runs: Runs, columns: Ints) -> tuple[dict[int, Fitted], list[Ints]]:
        """The fits of the outputs that shared hyperparameters serve well, and groups of the rest.

        The emulator is large, and is freed on return, before the next group's is made.
        """
        rows = np.arange(len(runs))
        emulator = learned_emulator(runs.part(rows, columns), self._tick)
        served, others = split_group(emulator)
        fits = []
        if len(served):
            fits = fits_of(runs.part(rows, columns[served]), emulator.of_outputs(served))
        return dict(zip(columns[served], fits, strict=True)), [columns[each] for each in others]

    def _tick(self) -> None:
        self._stages_done += 1
        if self._progress:
            self._progress(self._stages_done, self._stages)


def _constant_fit(runs: Runs, column: int) -> Fitted:
    """The fit to an output that has the same result in every run."""
    names, values = tuple(law.name for law in runs.laws), runs.values[:, column]
    families = tuple(law.polynomials(1) for law in runs.laws)
    basis = Basis(names, np.zeros((1, len(names)), dtype=np.intp), runs.laws, families)
    record = Record(len(runs), runs.points, values, values)
    undefined = dict.fromkeys(KINDS, dict.fromkeys(names, np.nan))
    sampled = Sampled(runs.copula, float(values[0]), 0.0, undefined) if runs.copula else None
    return Fitted(basis, values[:1].copy(), 1.0, 0.0, record=record, sampled=sampled)


def _checked_gradients(
    laws: Sequence[Law], gradients: Any, values: Values, rows: list[Any] | None
) -> dict[str, Floats]:
    """The user's gradients as an (N, d) array for each column of `values` that has any.

    `rows` are the row labels of the points, to which those of a data frame are matched.
    """
    if gradients is None:
        return {}
    if list(values.arrays) == [UNNAMED]:
        gradients = {UNNAMED: gradients}
    elif not (isinstance(gradients, Mapping) and gradients.keys() <= values.arrays.keys()):
        raise ValueError(
            f"gradients must be a dict with some of the keys {listing(values.arrays)}."
        )
    checked = {}
    for name, given in gradients.items():
        what = f"gradients[{name!r}]" if name else "gradients"
        array = finite_array(what, in_order([law.name for law in laws], given), gaps=True)
        shape = (*values.arrays[name].shape, len(laws))
        if array.shape != shape:
            raise ValueError(
                f"{what} must have shape {shape}, with a derivative by each input for each value, "
                f"not {array.shape}. Fill in NaN where a derivative is not known."
            )
        array = array[row_order(row_labels(given), rows)]
        if array.ndim == 2:
            checked[name] = array
        else:
            checked.update(zip(column_names(name, shape[1]), array.swapaxes(0, 1), strict=True))
    return checked
