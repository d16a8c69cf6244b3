"""An output that is an array, such as a temperature over time, as users see it."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._distributions.points import checked_points
from .._support.curve_names import column_names
from .._support.messages import counted, warn
from .._support.types import Floats
from .error_bars import predictions
from .extrapolation import extrapolations, fitted_ranges
from .fitted import Fitted
from .report import curves, notebook
from .report.within import Specification, specification
from .report.wording import short_error
from .result import Result
from .surrogate import Surrogate, unwrapped, with_fit


@dataclass(frozen=True, eq=False, repr=False)
class Curve(Result):
    """The surrogate of an array of T numbers. Get one from `analyse`, `learn`, `fit` or `load`.

    Call it with points of shape (M, d) for predictions of shape (M, T). `len(curve)` is T, and
    `curve[j]` is the `Surrogate` of column j, which also has quantiles and intervals.

    An index of the whole curve is the mean of the columns' indices S_j, weighted by their variances
    V_j: sum(V_j S_j) / sum(V_j). So each column counts alike, however the columns are spaced.
    A column with too few results to fit has NaN for its statistics and its predictions.

    Attributes
    ----------
    name : str or None
        The output's name, if it was given one.
    points : ndarray of shape (N, d), or None
        Where the model was run, with the failed runs. It is None if a file lacks them.
    values : ndarray of shape (N, T), or None
        The results at `points`, with NaN where a run failed.

    Examples
    --------
    >>> import esquad, numpy as np
    >>> times = np.array([0.0, 1.0, 2.0])
    >>> points = esquad.plan(inputs := {"a": (0, 1), "b": (0, 1)}, 12)
    >>> curve = esquad.learn(inputs, points, [a + b * times for a, b in points])
    >>> curve.mean.round(2)
    array([0.5, 1. , 1.5])
    >>> round(curve.sobol_total["b"], 3), round(curve[2].sobol_total["b"], 3)
    (0.625, 0.8)
    >>> curve([[0.2, 0.5]]).round(2)
    array([[0.2, 0.7, 1.2]])
    """

    _columns: Mapping[int, Surrogate]  # by position, without those that could not be fitted
    _length: int
    name: str | None = None
    points: NDArray[Any] | None = None
    values: Floats | None = None

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, column: int) -> Surrogate:
        """The surrogate of one column. A negative number counts from the end."""
        if not -len(self) <= operator.index(column) < len(self):
            raise IndexError(f"The curve has columns 0 to {len(self) - 1}, not {column}.")
        if column % len(self) not in self._columns:
            raise ValueError(f"Column {column} could not be fitted. Make runs that give it.")
        return self._columns[column % len(self)]

    def __iter__(self) -> Iterator[Surrogate]:
        return (self[column] for column in range(len(self)))

    def __repr__(self) -> str:
        inputs = counted(len(self._first.laws), "input")
        doubts = f", {counted(len(self.warnings), 'warning')}" if self.warnings else ""
        error = short_error(self.loo_error, self.checked) or "unknown"
        return f"<Curve of {len(self):,} columns and {inputs}: error {error}{doubts}>"

    def _repr_html_(self) -> str:
        """The HTML that a notebook shows for the curve: its summary."""
        return notebook.preformatted(self.summary())

    def __call__(self, points: ArrayLike) -> Floats:
        """Predictions at points in the inputs' own units: (M, d) -> (M, T).

        A `FitWarning` says if a point lies outside an input's range, or a prediction was clipped.
        """
        coded, fits = checked_points(self._first.laws, points), list(self._fits.values())
        predicted = predictions(fits)(coded)
        # One column speaks for all: the one with the most clipped predictions.
        clipped = [fit.is_clipped(x).sum() for fit, x in zip(fits, predicted.T, strict=True)]
        worst = int(np.argmax(clipped))
        for finding in extrapolations(fits[worst], self._ranges, coded, predicted[:, worst]):
            warn(str(finding))
        return self._at_every_column(predicted)

    @property
    def mean(self) -> Floats:
        """Each column's mean under the inputs' distributions, as an array of shape (T,)."""
        return self._at_every_column(self._whole.means)

    @property
    def std(self) -> Floats:
        """Each column's standard deviation, without the noise, as an array of shape (T,)."""
        return self._at_every_column(self._whole.stds)

    @property
    def variance(self) -> Floats:
        """The square of `std`."""
        return self.std**2

    @property
    def sobol_first(self) -> dict[str, float]:
        """Each input's share of the whole curve's variance, acting alone."""
        return dict(self._whole.indices["sobol_first"])

    @property
    def sobol_total(self) -> dict[str, float]:
        """Each input's share of the whole curve's variance, with all of its interactions."""
        return dict(self._whole.indices["sobol_total"])

    @property
    def shapley(self) -> dict[str, float]:
        """Each input's Shapley effect on the whole curve. They sum to 1, even if correlated."""
        return dict(self._whole.indices["shapley"])

    @property
    def loo_error(self) -> float | None:
        """The estimated RMS error over the curve's standard deviation. None if no run is spare."""
        return self._whole.error

    @property
    def checked(self) -> bool:
        """Whether the runs could have shown a larger error than the estimate, in every column."""
        return self._whole.checked

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons to doubt the fit, each after the columns that it concerns."""
        return tuple(notebook.warnings_of(self._fits))

    def within(self, lower: float | None = None, upper: float | None = None) -> Specification:
        """The chance that every column of one run keeps within limits, and which inputs decide.

        Parameters
        ----------
        lower : float, optional
        upper : float, optional
            In the output's own units. Give at least one. A result that equals a limit meets it.

        Returns
        -------
        object
            As for `Outputs.within`.

        Examples
        --------
        >>> import esquad
        >>> curve = esquad.analyse(lambda a, b: [a, b], {"a": (0, 1), "b": (0, 1)}, 12)
        >>> round(curve.within(upper=0.5).probability, 2)
        0.25
        """
        require_whole(self)
        return specification("within", self._fits, {self.name or "output": (lower, upper)})

    def to_frame(self) -> Any:
        """The whole curve's indices as a table, with a row for each input.

        Returns
        -------
        pandas.DataFrame
            Its columns are `sobol_first`, `sobol_total` and `shapley`.

        Examples
        --------
        >>> import esquad
        >>> points = esquad.plan(inputs := {"a": (0, 1), "b": (0, 1)}, 12)
        >>> curve = esquad.learn(inputs, points, [[a, a + b] for a, b in points])
        >>> curve.to_frame()["sobol_total"].round(2).to_dict()
        {'a': 0.67, 'b': 0.33}
        """
        return notebook.index_frame(self._whole.indices)

    def _fits_by_column(self) -> Mapping[str, Fitted]:
        return self._fits

    def _with_fits(self, fits: Mapping[str, Fitted]) -> Self:
        pairs = zip(self._columns.items(), fits.values(), strict=True)
        return replace(self, _columns={at: with_fit(column, fit) for (at, column), fit in pairs})

    def _at_every_column(self, fitted: Floats) -> Floats:
        """Widen an array's last axis from the fitted columns to all T, with NaN for the others."""
        widened = np.full((*fitted.shape[:-1], len(self)), np.nan)
        widened[..., list(self._columns)] = fitted
        return widened

    @cached_property
    def _fits(self) -> dict[str, Fitted]:
        """The internal fit of each column that has one, by the column's name."""
        return curve_columns(self, self.name or "")

    @property
    def _first(self) -> Fitted:
        """The fit of the first column, for what all the columns share."""
        return next(iter(self._fits.values()))

    @cached_property
    def _whole(self) -> curves.WholeCurve:
        """The statistics of the whole curve, from the code that gives them to the command."""
        return curves.WholeCurve(self._fits)

    @cached_property
    def _ranges(self) -> list[tuple[float, float]]:
        """Each input's range, as fitted by a column that varies and has the most runs."""
        fullest = max(self._fits.values(), key=lambda fit: (fit.std > 0, fit.record.runs))
        return fitted_ranges(fullest)


def curve_columns(curve: Curve, name: str) -> dict[str, Fitted]:
    """The internal fit of each column that has one, under the names `name`[0], `name`[1], ..."""
    names, columns = column_names(name, len(curve)), curve._columns  # noqa: SLF001
    return {names[position]: unwrapped(column) for position, column in columns.items()}


def require_whole(curve: Curve) -> None:
    """Raises ValueError if a column could not be fitted, since it might break any limit."""
    list(curve)
