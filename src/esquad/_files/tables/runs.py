"""The table of finished runs: where the model was run, and what came out."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from ..._support.messages import listing, quoted, warn
from ..._support.ranges import describe, outside
from ..._support.types import Floats
from ..names import RUN, key, tidy
from ..reading import MB
from ..study import Study
from .cells import starts_like_a_number
from .splitting import Row
from .table import Hints, Table, open_table

MAX_BYTES = 100 * MB
MAX_ROWS = 200_000

_COUNTERS = {"runid", "runno", "runnumber", "run#", "id", "case", "index", "no", "no.", "#", "row"}
_COUNTERS |= {"sample", "unnamed:0", ""}
_REMARKS = {"remark", "remarks", "note", "notes", "comment", "comments", "status", "description"}


@dataclass(frozen=True)
class Results:
    labels: list[str]  # how a message names each row
    points: Floats  # (rows, varying inputs)
    outputs: dict[str, Floats]  # NaN where a run failed


def read_runs(path: Path, study: Study, hints: Hints) -> Results:
    with open_table(path, MAX_BYTES, study.basis.names, list(study.constants), hints) as table:
        rows = list(islice(table.rows, MAX_ROWS + 1))
    if not rows:
        raise ValueError(f"{path} has no runs below its header. Add one line per run.")
    if len(rows) > MAX_ROWS:
        raise ValueError(f"{path} has over {MAX_ROWS:,} runs, the limit. Fit a part of them.")
    others = [c for c in range(len(table.names)) if c not in table.inputs.values()]
    run_column = next((c for c in others if key(table.names[c]) == RUN), None)
    others = [c for c in others if key(table.names[c]) != RUN and not _is_remarks(table, rows, c)]
    values = table.read(rows, [*table.inputs.values(), *others])
    for name, column in table.inputs.items():
        _check_range(study, name, values[column], rows, table.source)
    points = np.column_stack([values[table.inputs[name]] for name in study.basis.names])
    labels = [_label(row, run_column) for row in rows]
    return Results(labels, points, _outputs(table, rows, {c: values[c] for c in others}))


def _label(row: Row, run_column: int | None) -> str:
    line, cells = row
    name = "" if run_column is None else tidy(cells[run_column])
    return f"run {name} (line {line})" if name else f"line {line}"


def _is_remarks(table: Table, rows: list[Row], column: int) -> bool:
    numeric = (starts_like_a_number(cells[column]) for _, cells in rows)
    return key(table.names[column]) in _REMARKS and not all(numeric)


def _check_range(study: Study, name: str, values: Floats, rows: list[Row], source: str) -> None:
    constant = study.constants.get(name)
    bounds = study.inputs[name].support() if constant is None else (constant, constant)
    if len(wrong := np.flatnonzero(outside(values, *bounds))):
        relation = "is outside" if constant is None else "differs from"
        raise ValueError(
            f"{source}, line {rows[wrong[0]][0]}: {name} = {values[wrong[0]]:.10g} {relation} its "
            f"{describe(*bounds)} in {study._path}.\n"
            "Check the units, or widen the range and make a new design."
        )


def _outputs(table: Table, rows: list[Row], columns: dict[int, Floats]) -> dict[str, Floats]:
    outputs: dict[str, Floats] = {}
    ignored = []
    for column, values in columns.items():
        name, known = table.names[column], np.isfinite(values)
        if key(name) in _COUNTERS and _counts_rows(values):
            continue
        if not (name and known.any()):
            if name or known.any():
                ignored.append(_why_ignored(name, column, [cells[column] for _, cells in rows]))
            continue
        if name in outputs:
            raise ValueError(f"{table.source} has two columns named {name!r}. Rename one.")
        _refuse_garbled(table, rows, column, values)
        outputs[name] = np.where(known, values, np.nan)
    if not outputs:
        raise ValueError(
            f"{table.source} has no results. Add a column of plain numbers for each output, with "
            f"its name in the header.{f' Not usable: {listing(ignored)}.' if ignored else ''}"
        )
    if ignored:
        warn(f"{table.source}: not fitted: {listing(ignored)}.")
    return outputs


def _counts_rows(values: Floats) -> bool:
    return bool(np.isfinite(values).all() and (values % 1 == 0).all())


def _why_ignored(name: str, column: int, cells: list[str]) -> str:
    if not name:
        return f"column {column + 1} (it has no name)"
    example = next(filter(str.strip, cells), None)
    return f"{name!r} ({'empty' if example is None else f'text, such as {quoted(example)}'})"


def _refuse_garbled(table: Table, rows: list[Row], column: int, values: Floats) -> None:
    """'12.5 kN' or a date among numbers is a result that was mistyped, not a failed run."""
    unread = [rows[row] for row in np.flatnonzero(np.isnan(values))]
    words = [row for row in unread if row[1][column].strip()]
    garbled = [row for row in words if starts_like_a_number(row[1][column])]
    if garbled and len(words) - len(garbled) < len(rows) - len(unread):
        line, cells = garbled[0]
        raise ValueError(
            f"{table.source}, line {line}: {table.names[column]} = {quoted(cells[column])} is not "
            "a plain number. Correct it, or leave it blank if the run failed."
        )
