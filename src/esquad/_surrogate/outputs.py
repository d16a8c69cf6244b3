"""Several outputs as users see them, and the way between those and the library's flat columns.

Inside the library a curve T is the separate outputs T[0], T[1], ..., as it is in a table of runs.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .._distributions.points import shown
from .._distributions.values import Values
from .._support.curve_names import column_names, curve_of
from .._support.ends import Ends
from .._support.run_results import UNNAMED
from .._support.types import Floats
from .curve import Curve, curve_columns, require_whole
from .fitted import Fitted
from .report import notebook
from .report.within import Specification, specification
from .result import Result, by_name
from .surrogate import Surrogate, unwrapped, wrapped

_MOST_SHOWN_IN_FULL = 12  # outputs. For more, a notebook shows the summary, with a line for each.


class Outputs(Result, dict[str, Any]):
    """A dict of each output's `Surrogate` or `Curve` by name, which can also show them together.

    `analyse`, `learn` and `fit` give one for outputs that have names, and `load` always does.

    Examples
    --------
    >>> import esquad
    >>> def model(a, b):
    ...     return {"cost": a + 2 * b, "path": [a, a + b]}
    >>> points = esquad.plan(inputs := {"a": (0, 1), "b": (0, 1)}, 12)
    >>> fits = esquad.learn(inputs, points, [model(a, b) for a, b in points])
    >>> round(fits["cost"].mean, 2), fits["path"].mean.round(2)
    (1.5, array([0.5, 1. ]))
    """

    def __missing__(self, name: str) -> Curve:
        """The `Curve` T, if its columns are here one by one as T[0], T[1] and so on."""
        columns = [each for each in self if curve_of(each) == name]
        if len(columns) < 2 or set(columns) != set(column_names(name, len(columns))):
            raise KeyError(name)
        fits = {column: unwrapped(self[column]) for column in column_names(name, len(columns))}
        return gathered(fits, {name: len(columns)})[name]

    def _repr_html_(self) -> str:
        """The HTML that a notebook shows for each output, or the summary if they are many."""
        if len(self) > _MOST_SHOWN_IN_FULL:
            return notebook.preformatted(self.summary())
        return "".join(
            notebook.preformatted(notebook.as_text(curve_columns(fit, name)))
            if isinstance(fit, Curve)
            else notebook.as_html(unwrapped(fit), name)
            for name, fit in self.items()
        )

    def within(self, limits: Mapping[str, Ends] | None = None, /, **named: Ends) -> Specification:
        """The chance that one run keeps within limits on several outputs at once: the yield.

        Noise is included, and is taken to be independent between outputs. A `FitWarning` says if
        the answer is uncertain.

        Parameters
        ----------
        limits : dict, optional
            Some outputs' names, each with (lower, upper). None is an open end, and a result that
            equals a limit meets it. A curve's limits hold for each of its columns.
        **named : (lower, upper)
            The same, as keywords.

        Returns
        -------
        object
            It has the `probability`, its 95% `interval`, `warnings` and a `summary()`. The interval
            is None if a fit's error is not known. `sobol_first` and `sobol_total` are the indices
            of passing or failing, and are NaN if one of those has a chance under 1e-4.

        Examples
        --------
        >>> import esquad
        >>> inputs = {"a": (0, 1), "b": (0, 1)}
        >>> fits = esquad.analyse(lambda a, b: {"lift": a, "drag": a + b}, inputs, 12)
        >>> spec = fits.within(lift=(0.5, None), drag=(None, 1))
        >>> round(spec.probability, 3), round(spec.sobol_total["a"], 1)
        (0.125, 0.8)
        """
        limits = by_name("within", limits, named)
        for curve in (self.get(name) for name in limits):
            if isinstance(curve, Curve):
                require_whole(curve)
        return specification("within", columns_of(self), limits)

    def to_frame(self) -> Any:
        """The indices of all the outputs as one table.

        Returns
        -------
        pandas.DataFrame
            The outputs' own tables, one below the other. Its index has the levels "output" and
            "input".

        Examples
        --------
        >>> import esquad
        >>> inputs = {"a": (0, 1), "b": (0, 1)}
        >>> fits = esquad.analyse(lambda a, b: {"lift": a, "drag": a + 2 * b}, inputs, 12)
        >>> fits.to_frame().loc["drag", "sobol_total"].round(2).to_dict()
        {'a': 0.2, 'b': 0.8}
        """
        import pandas as pd  # slow to import

        return pd.concat({name: fit.to_frame() for name, fit in self.items()}, names=["output"])

    def _fits_by_column(self) -> Mapping[str, Fitted]:
        return columns_of(self)

    def _with_fits(self, fits: Mapping[str, Fitted]) -> Self:
        copy = type(self)()
        for name, output in self.items():
            its_fits = {column: fits[column] for column in columns_of({name: output})}
            copy[name] = output._with_fits(its_fits)  # noqa: SLF001
        return copy


def public_result(fits: Mapping[str, Fitted], points: Floats, values: Values) -> Any:
    """What a fit returns to the user: a Surrogate, a Curve, or Outputs if the values have names.

    `fits` are those of `values.columns`, and `points` has each label as its number.
    """
    laws = next(iter(fits.values())).laws
    arrays = {name: _read_only_copy(array) for name, array in values.arrays.items()}
    lengths = {name: array.shape[1] for name, array in arrays.items() if array.ndim == 2}
    outputs = gathered(fits, lengths, _read_only_copy(shown(laws, points)), arrays)
    return outputs[UNNAMED] if list(arrays) == [UNNAMED] else outputs


def gathered(
    fits: Mapping[str, Fitted],
    lengths: Mapping[str, int],
    points: NDArray[Any] | None = None,
    values: Mapping[str, Floats] | None = None,
) -> Outputs:
    """Wrap fits for the user, in their order, with each curve in the place of its columns.

    `lengths` has the number of columns of each curve. `points` and `values`, by output, are the
    runs behind the fits. Without them, the runs are those that the fits hold, if any.
    """
    curve_of_column = {
        column: name for name, length in lengths.items() for column in column_names(name, length)
    }
    outputs = Outputs()
    for name in dict.fromkeys(curve_of_column.get(column, column) for column in fits):
        array = values[name] if values else None
        if array is None:
            names = column_names(name, lengths[name]) if name in lengths else [name]
            points, array = _runs_of([fits.get(column) for column in names])
        if name not in lengths:
            outputs[name] = wrapped(fits[name], name or None, points, array)
            continue
        columns = {
            at: wrapped(fits[column], column, points, None if array is None else array[:, at])
            for at, column in enumerate(column_names(name, lengths[name]))
            if column in fits
        }
        outputs[name] = Curve(columns, lengths[name], name or None, points, array)
    return outputs


def _runs_of(columns: Sequence[Fitted | None]) -> tuple[NDArray[Any] | None, Floats | None]:
    """The points and the values that the fits of one output or of a curve's columns hold.

    A column that has no fit is None, and gets NaN for its values.
    """
    first = next(filter(None, columns))
    if not first.made:
        return None, None
    failed = np.full(len(first.made.values), np.nan)
    values = np.array([fit.made.values if fit and fit.made else failed for fit in columns]).T
    values = values[:, 0] if len(columns) == 1 else values
    return _read_only_copy(shown(first.laws, first.made.points)), _read_only_copy(values)


def columns_of(outputs: Mapping[str, Surrogate | Curve]) -> dict[str, Fitted]:
    """The reverse of `gathered`: the internal fit of each number, and of each column of a curve."""
    columns: dict[str, Fitted] = {}
    for name, fit in outputs.items():
        added = curve_columns(fit, name) if isinstance(fit, Curve) else {name: unwrapped(fit)}
        if repeated := added.keys() & columns.keys():
            raise ValueError(
                f"{min(repeated)} names both an output and a column of a curve. Rename one."
            )
        columns |= added
    return columns


def _read_only_copy(array: NDArray[Any]) -> NDArray[Any]:
    """A copy that cannot be changed, so that a fit and its runs always agree."""
    copy = np.array(array)
    copy.setflags(write=False)
    return copy
