"""Points as users give them: an array, or a table with a named column for each input.

Inside the library, points are an (N, d) array of floats, in which a label is its number.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.arguments import finite_array
from .._support.messages import listing, quoted, suggestion, warn
from .._support.row_labels import row_labels
from .._support.types import Floats
from .law import Law


def checked_points(laws: Sequence[Law], points: ArrayLike) -> Floats:
    """The points that a user gives, as an (N, d) array of floats with each label as its number.

    A data frame or a dict is read by the inputs' names. A flat list is one point or, if there is
    only one input, its N values. Raises ValueError for a wrong shape, a value that is not finite,
    or an unknown label.
    """
    if points is None:
        raise ValueError(
            "points is None. A surrogate from project, or from a file that an earlier release "
            "saved, does not have its runs. Give the points and values yourself."
        )
    names, index = [law.name for law in laws], row_labels(points)
    is_row_of_frame = index and np.ndim(points) == 1 and all(isinstance(x, str) for x in index)
    if is_row_of_frame and len(names) > 1:
        points = dict(points)  # type: ignore[arg-type, assignment]
    points = in_order(names, points)
    labelled = any(law.labels for law in laws)
    array = np.array(points, dtype=object) if labelled else finite_array("points", points)
    if array.ndim < 2 and len(names) in (1, array.size):
        array = array.reshape(-1, len(names))
    if array.ndim != 2 or array.shape[1] != len(names):
        raise ValueError(
            f"points must have shape (N, {len(names)}), with a column for each of "
            f"{', '.join(names)}, not {array.shape}."
        )
    for column, law in enumerate(laws):
        if law.labels:
            array[:, column] = label_codes(law.name, law.labels, array[:, column])
    return finite_array("points", array) if labelled else array


def shown(laws: Sequence[Law], points: Floats) -> NDArray[Any]:
    """The reverse of `checked_points`: an array of objects with the labels, if there are any."""
    array = points.astype(object) if any(law.labels for law in laws) else points
    for column, law in enumerate(laws):
        if law.labels:
            array[:, column] = [law.labels[round(code)] for code in points[:, column]]
    return array


def in_order(names: Sequence[str], table: Any) -> Any:
    """The columns of a data frame or a dict that have these names, in the names' order.

    In a dict, a single value stands for every row. Anything without named columns is unchanged.
    """
    if not (isinstance(table, Mapping) or hasattr(table, "columns")):
        return table
    columns = [str(name) for name in getattr(table, "columns", table) if isinstance(name, str)]
    matched = matching_columns(names, columns, required=isinstance(table, Mapping))
    if not isinstance(table, Mapping):
        return table[matched] if matched else table
    given = [np.array(table[column], dtype=object, ndmin=1) for column in matched]
    if len({column.shape for column in given} - {(1,)}) > 1:
        raise ValueError("The inputs' values differ in length. Give each N values, or one.")
    return np.stack(np.broadcast_arrays(*given), axis=-1)


def matching_columns(
    names: Sequence[str], columns: Sequence[str], required: bool = False
) -> list[str]:
    """The column of each input: the one with its name, or else the only one with a name like it.

    If no input has a column, and they are not `required`, the list is empty, and a warning says
    that the columns are taken in order. If only some inputs have one, that is an error.
    """
    found = [
        [name] if name in columns else [c for c in columns if c not in names and _alike(c, name)]
        for name in names
    ]
    if not (any(found) or required):
        if columns:
            warn(f"No column is named after an input, so they are taken as {listing(names)}.")
        return []
    if unclear := [name for name, one in zip(names, found, strict=True) if len(one) != 1]:
        raise ValueError(f"points has no column for {', '.join(unclear)}. Add or rename it.")
    return [column for (column,) in found]


def _alike(column: str, name: str) -> bool:
    """Whether two names are the same but for case, word breaks and a final unit in brackets."""
    one, other = (re.sub(r"\s*[\[(].*[\])]$|[\s_-]", "", x).casefold() for x in (column, name))
    return one == other


def label_codes(name: str, labels: tuple[str, ...], cells: Iterable[Any]) -> list[int]:
    """The number of each label in a column of the input `name`. An unknown one is refused."""
    number = {label: code for code, label in enumerate(labels)}
    try:
        return [number[str(cell)] for cell in cells]
    except KeyError as error:
        raise ValueError(
            f"{name} = {quoted(error.args[0])} is not one of its labels."
            f"{suggestion(error.args[0], labels)} Use one of {listing(labels)}."
        ) from None
