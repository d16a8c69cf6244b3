"""Which columns of a table are its outputs: those that the study lists, or else its results."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ..._support.curve_names import curve_of
from ..._support.messages import listing, quoted, suggestion
from ..._support.types import Floats
from ..._tables.cells import starts_like_a_number
from ..._tables.names import is_remark, matching_columns
from ..._tables.notations import why_not_read
from .gradient_columns import gradient_of
from .run_column import Column
from .run_numbers import follows_the_rows, is_a_counter, is_an_identifier, may_be_a_rising_result
from .status_columns import may_be_a_status, only_tells_of_failure

_TIME_OR_VERSION = re.compile(r"\d:|\d\.\d+[.-]\w|\d ?[dhm] ?\d|\d ?min")  # 1:00, 2.1.1, 1m 3s


def may_be_results(names: Sequence[str], listed: Sequence[str] | None) -> list[bool]:
    """Whether each named column may be an output or a gradient, so that its numbers matter.

    `listed` are the study's `outputs`, if it has any.
    """
    if not listed:
        return [bool(name) and not is_remark(name) for name in names]
    chosen = {column for columns in _candidates(names, listed).values() for column in columns}
    return [column in chosen or gradient_of(name) is not None for column, name in enumerate(names)]


def listed_columns(
    names: Sequence[str], listed: Sequence[str], source: str, required: bool
) -> dict[str, str]:
    """For each output that the study lists, the name of its column among `names`.

    A listed curve `T` gives an output for each of its columns, `T[0]`, `T[1]` and so on. An output
    with several possible columns is refused. So is one with none, if they are `required`.
    """
    candidates = _candidates(names, listed)
    columns: dict[str, str] = {}
    for output in listed:
        matches = [names[column] for column in candidates.get(output, [])]
        if matches and all(curve_of(name) and name != output for name in matches):
            columns |= {name: name for name in matches}
        elif len(matches) > 1:
            raise ValueError(
                f"{source}: {listing(map(repr, matches))} could each be the output {output!r}. "
                "Give its whole name under `outputs`, or rename the columns."
            )
        elif matches:
            columns[output] = matches[0]
        elif required:
            raise ValueError(
                f"{source} has no column for the output {output!r}.{suggestion(output, names)} "
                "Add one, or change `outputs` in the study file."
            )
    return columns


def _candidates(names: Sequence[str], listed: Sequence[str]) -> dict[str, list[int]]:
    """The columns that could be each listed output.

    One with exactly its name is preferred, then those of a curve of that name, then a looser
    spelling.
    """
    curve_names = [curve_of(name) or name for name in names]
    candidates = matching_columns(names, listed) | matching_columns(curve_names, listed)
    for output in listed:
        if exact := [column for column, name in enumerate(names) if name == output]:
            candidates[output] = exact
    return candidates


def guessed_outputs(
    columns: Mapping[str, Column], points: Floats, labels: Sequence[str]
) -> tuple[list[str], dict[str, str]]:
    """Choose the outputs for a study that lists none.

    `columns` are those that are no inputs or gradients, `points` are the runs' inputs, and `labels`
    are what a message calls the rows.

    Returns
    -------
    outputs : list of str
        The names of the columns that hold results.
    reasons : dict
        Why each other column was passed over, unless that is obvious, as it is for `run`.
    """
    outputs = []
    reasons = {}
    for name, column in columns.items():
        if _is_obviously_no_output(name, column):
            continue
        if reason := _why_no_output(name, column, labels):
            reasons[name] = reason
        else:
            outputs.append(name)

    def pass_over(names: list[str], reason: str) -> None:
        """These signs are weaker, so they never remove the last outputs."""
        if len(names) < len(outputs):
            for name in names:
                outputs.remove(name)
                reasons[name] = reason

    single = [name for name in outputs if not curve_of(name)]
    flags = [name for name in single if may_be_a_status(name, columns[name])]
    results = [columns[name].values for name in outputs if name not in flags]
    statuses = [name for name in flags if only_tells_of_failure(columns[name], results)]
    pass_over(statuses, "it seems to say how each run ended")
    counts = [
        name
        for name in single
        if name not in reasons and follows_the_rows(columns[name].values, points)
    ]
    pass_over(counts, "it seems to number the rows; if they are steps, name it `step`")
    return outputs, reasons


def _is_obviously_no_output(name: str, column: Column) -> bool:
    """Whether a column is nameless text, a remark, a declared status, or a count of the rows."""
    is_mostly_numeric = np.isfinite(column.values).mean() > 1 / 2
    return (
        not (column.is_named or column.has_numbers)
        or (is_remark(name) and not is_mostly_numeric)
        or (column.is_a_declared_status and not curve_of(name))
        or (is_a_counter(name, column.values) and not may_be_a_rising_result(name, column.values))
    )


def _why_no_output(name: str, column: Column, labels: Sequence[str]) -> str | None:
    """The reason why a column is no output, for a warning, or None if it is one.

    A cell such as `12 kN` is refused in a column of distinct fractions, which are surely results.
    In other columns it shows that they hold something else, as a duration or a version does in any.
    """
    if not column.is_named:
        return "it has no name"
    if is_an_identifier(name, column.values) or is_a_counter(name, column.values):
        return "it seems to identify the runs"
    if is_remark(name) and not np.isfinite(column.values).all():
        return "it seems to hold remarks"
    if not column.has_numbers:
        cell = next(filter(str.strip, column.cells), "")
        return f"text, such as {quoted(cell)}{why_not_read(cell)}" if cell else "empty"
    row = _first_malformed_number(column)
    if row is None:
        return None
    cell = column.cells[row]
    distinct_fractions = np.count_nonzero(np.unique(column.values) % 1 > 0)
    if distinct_fractions > len(labels) / 2 and not _TIME_OR_VERSION.search(cell):
        refuse_malformed_numbers(name, column, labels)
    return f"{quoted(cell)} in {labels[row]} is not a plain number{why_not_read(cell)}"


def refuse_malformed_numbers(name: str, column: Column, labels: Sequence[str]) -> None:
    """Refuse a result such as `12.5 kN`. Unlike a word or a blank, it is not a failed run."""
    row = _first_malformed_number(column)
    if row is not None:
        cell = column.cells[row]
        raise ValueError(
            f"In {labels[row]}, {name} = {quoted(cell)} is not a plain number{why_not_read(cell)}. "
            "Correct it, leave it blank if the run failed, or list the other outputs under "
            "`outputs` in the study file."
        )


def _first_malformed_number(column: Column) -> int | None:
    """The first row whose cell starts like a number but is none, if there is such a row."""
    rows = np.flatnonzero(np.isnan(column.values)).tolist()
    return next((row for row in rows if starts_like_a_number(column.cells[row])), None)
