"""The results of runs as users give them: an array, named arrays, or a list with each run's result.

Inside the library they are `Values`, whose `columns` are what is fitted.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._support.arguments import finite_array
from .._support.curve_names import column_names
from .._support.messages import warn
from .._support.row_labels import row_labels, row_order
from .._support.run_results import (
    UNNAMED,
    advice_on,
    flattening_warnings,
    has_named_parts,
    split_result,
    stacked,
)
from .._support.types import Floats


@dataclass(frozen=True, eq=False)
class Values:
    """The results of N runs, checked, and in the order of their points."""

    # By output: (N,) for a number, and (N, T) for a curve. The only one may be `UNNAMED`.
    arrays: dict[str, Floats]

    @property
    def columns(self) -> dict[str, Floats]:
        """An (N,) array for each thing to fit, with a curve T spread over T[0], T[1], ..."""
        columns: dict[str, Floats] = {}
        for name, array in self.arrays.items():
            names = [name] if array.ndim == 1 else column_names(name, array.shape[1])
            if repeated := [each for each in names if each in columns]:
                raise ValueError(
                    f"{repeated[0]} names both an output and an entry of an array. Rename one."
                )
            columns.update(zip(names, array.reshape(len(array), len(names)).T, strict=True))
        return columns


def checked_values(values: Any, rows: Sequence[Any] | None, count: int, gaps: bool) -> Values:
    """Read the results of `count` runs, in any of the forms that `learn` and `fit` accept.

    `rows` are the row labels of the points, to which those of pandas objects are matched.
    With `gaps`, a result may be missing, and becomes NaN. Without, that is an error.
    """
    if hasattr(values, "columns"):
        named = [(str(name), values[name]) for name in values.columns]
    elif isinstance(values, Mapping):
        named = [(str(name), given) for name, given in values.items()]
    else:
        named = [(UNNAMED, values)]
    if not named:
        raise ValueError("values is empty. Give at least one output.")
    if len(dict(named)) < len(named):
        raise ValueError("Two columns of values have the same name. Rename one.")
    arrays = {}
    for name, given in named:
        outputs = _from_each_run(name, given) if _is_run_by_run(given) else {name: given}
        for output, array in outputs.items():
            checked = _checked_array(output, array, count, gaps)
            arrays[output] = checked[row_order(row_labels(given), rows)]
    return Values(arrays)


def _is_run_by_run(given: Any) -> bool:
    """Whether this is a list with a dict or an array for each run, rather than one array."""
    holds_objects = getattr(given, "dtype", None) == np.dtype(object) and np.ndim(given) == 1
    if not (holds_objects or isinstance(given, list | tuple)):
        return False
    return any(
        has_named_parts(run) or isinstance(run, list | tuple) or getattr(run, "ndim", 0)
        for run in given
    )


def _from_each_run(name: str, results: Any) -> dict[str, Floats]:
    """An array for each output, from a list of the runs' results. `name` is that of the list."""
    runs, last_texts = [], {}  # each run's numbers, and the last text that each output held
    for result in results:
        numbers, texts = split_result({name: result} if name else result)
        runs.append(numbers)
        last_texts.update(texts)
    outputs, problems = stacked(runs)
    for output, text in last_texts.items():
        problems.append(
            f"{output or 'values'} holds {text:.60}, which is not a real number to fit."
            + advice_on([text])
        )
    if not outputs:
        raise ValueError(" ".join(problems) or f"{name or 'values'} holds no finite number.")
    shapes = {output: run[output].shape for run in runs for output in outputs if output in run}
    for problem in [*problems, *flattening_warnings(shapes)]:
        warn(problem)
    return outputs


def _checked_array(name: str, given: Any, count: int, gaps: bool) -> Floats:
    """One output as an array of shape (count,), or (count, T) with T > 1 for a curve."""
    if gaps and np.ma.is_masked(given):
        given = np.where(np.ma.getmaskarray(given), np.nan, given)
    array = finite_array(name or "values", given, gaps)
    if array.shape[:1] != (count,) or 0 in array.shape[1:]:
        is_transposed = array.ndim == 2 and array.shape[1] == count
        raise ValueError(
            f"{name or 'values'} must have shape ({count},), one number per point, or ({count}, T) "
            f"for a curve, not {array.shape}." + (" Transpose it." if is_transposed else "")
        )
    for warning in flattening_warnings({name: array.shape[1:]}):
        warn(warning)
    return array.reshape(count) if array.size == count else array.reshape(count, -1)
