"""One file of runs: its inputs, checked against the study, and its other columns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..._distributions.laws import Law
from ..._study.study import RUN, StudyFile
from ..._support.messages import listing, quoted, warn
from ..._support.types import Floats, Ints
from ..._tables.block import RowBlock
from ..._tables.header import MissingColumns
from ..._tables.names import differs_by_case, normalized, tidy
from ..._tables.table import Table
from .input_values import Stray, allowed_values
from .output_columns import may_be_results
from .run_column import Column, column_of
from .run_numbers import UNNAMED, check_run_numbers, run_id

_EXCEL_SCIENTIFIC = re.compile(r"-?\d[.,]\d\dE[+-]\d+")  # such as 1.23E-09
_ROWS_THAT_SHOW_A_FORMAT = 1000


@dataclass(frozen=True)
class Batch:
    """The rows of one file, or of several that have been joined.

    Attributes
    ----------
    source : str
        The files' names, for messages.
    labels : list of str
        What a message calls each row, such as "run 7 (line 8)".
    run_ids : list of str
        Each row's cell under `run`, as `run_id` gives it. They are blank without that column.
    points : array of shape (rows, varying inputs)
        The inputs, in the study's order. A file of results alone has no columns here at first.
    columns : dict
        Every other column, by its name.
    headings : dict
        Each input's name as the file writes it, perhaps with a unit.
    missing_inputs : MissingColumns or None
        For a file of results alone, the error that says which inputs it lacks.
    strays : list of Stray
        For each input whose range some of a file's runs leave, the furthest of them.
    """

    source: str
    labels: list[str]
    run_ids: list[str]
    points: Floats
    columns: dict[str, Column]
    headings: dict[str, str]
    missing_inputs: MissingColumns | None
    strays: list[Stray]

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.run_ids)

    @property
    def result_names(self) -> list[str]:
        """The names of the columns that seem to hold results."""
        return [name for name, column in self.columns.items() if column.holds_results(name)]

    @property
    def filled(self) -> NDArray[np.bool_]:
        """Whether each row has anything beside its inputs and its run number."""
        filled = np.zeros(self.size, dtype=bool)
        for column in self.columns.values():
            filled |= column.filled
        return filled

    def at(self, rows: Ints) -> "Batch":
        """A batch of these rows alone, in this order."""
        return replace(
            self,
            labels=[self.labels[row] for row in rows],
            run_ids=[self.run_ids[row] for row in rows],
            points=self.points[rows],
            columns={name: column.at(rows) for name, column in self.columns.items()},
        )


def read_batch(table: Table, study: StudyFile, max_rows: int, name_the_file: bool) -> Batch:
    """Read an open table, and refuse inputs that the study does not allow.

    With `name_the_file`, each row's label includes the file's name, as it must among several files.
    """
    table.warn_of_encoding()
    all_columns = range(len(table.names))
    others = [column for column in all_columns if column not in table.inputs.values()]
    is_needed = may_be_results([table.names[column] for column in others], study.outputs)
    unused = {column for column, needed in zip(others, is_needed, strict=True) if not needed}
    block = table.read_all(max_rows, "runs", all_columns, unused)
    _release_false_constants(table, study, block)
    check_run_numbers(table, block)

    run_columns = [
        column
        for column in all_columns
        if column == table.inputs.get(RUN) or normalized(table.names[column]) == RUN
    ]
    runs = list(map(tidy, block.cells[run_columns[0]])) if run_columns else [""] * len(block.lines)
    if any((np.modf(block.values[column])[0] > 0).any() for column in run_columns):
        warn(
            f"{table.source}: the column {RUN} is read as the runs' labels, though it has "
            "fractions. If it is a result, rename it."
        )
    file = f"{table.source}, " if name_the_file else ""
    labels = [
        f"run {run} ({file}line {line})" if run else f"{file}line {line}"
        for run, line in zip(runs, block.lines, strict=True)
    ]
    no_points = np.empty((len(runs), 0))
    points, strays = (no_points, []) if table.missing_inputs else _points(table, study, block)
    columns = {
        place: column_of(block.cells[place], block.values[place], name, study.failed)
        for place, name in enumerate(table.names)
        if place not in run_columns and place not in table.inputs.values()
    }
    return Batch(
        source=table.source,
        labels=labels,
        run_ids=list(map(run_id, runs)),
        points=points,
        columns=_by_name(table, _without_side_notes(table, columns), unused),
        headings={name: table.names[column] for name, column in table.inputs.items()},
        missing_inputs=table.missing_inputs,
        strays=strays,
    )


def _release_false_constants(table: Table, study: StudyFile, block: RowBlock) -> None:
    """Remove from `table.inputs` a column such as `G` that varies, if it matched a constant `g`."""
    for name, column in list(table.inputs.items()):
        varies = name in study.constants and len(np.unique(block.values[column])) > 1
        if varies and differs_by_case(table.names[column], name):
            del table.inputs[name]


def _points(table: Table, study: StudyFile, block: RowBlock) -> tuple[Floats, list[Stray]]:
    """The varying inputs, one run to a row, and the furthest run outside each continuous range.

    Only all the files together can judge those. A value that another kind of input cannot take is
    refused here.
    """
    laws = {law.name: law for law in study.laws}
    given = table.input_values(block)
    warn_of_three_digits(table, block)
    strays = []
    for name, values in given.items():
        law = laws.get(name) or study.constants[name]
        allowed, fault = allowed_values(values, law, for_a_run=True)
        is_off = np.isnan(allowed)
        given[name] = np.where(is_off, values, allowed)
        if not is_off.any():
            continue
        ends = law.support if isinstance(law, Law) and law.atoms is None else None
        distances = np.abs(values - values.clip(*ends)) if ends else is_off
        row = int(np.argmax(distances))
        place = f"{table.source}, line {block.lines[row]}"
        message = f"{place}: {name} = {values[row]:.10g} {fault} in {study.path}"
        if not ends:
            raise ValueError(
                f"{message}.\nCheck the units and the header on line {table.header.line}. If they "
                "are right, remove such runs, or change the study file."
            )
        strays.append(Stray(name, distances[row], message))
    return np.column_stack([given[name] for name in laws]), strays


def warn_of_three_digits(table: Table, block: RowBlock) -> None:
    """Warn of an input whose digits Excel has cut, as it saves 1.23456e-09 as 1.23E-09."""
    for name, column in table.inputs.items():
        cells = {cell.strip() for cell in block.cells[column][:_ROWS_THAT_SHOW_A_FORMAT]}
        # Two levels, or numbers that all end in 0 as 1.20E-09 does, were probably chosen that way.
        may_be_exact = len(cells) <= 2 or all("0E" in cell for cell in cells)
        if all(map(_EXCEL_SCIENTIFIC.fullmatch, cells)) and not may_be_exact:
            warn(
                f"{table.source}: {name} has only three digits, as in {min(cells)}, which is how "
                "Excel saves such numbers as CSV. If the model was run with more, save the table "
                "as .xlsx, or give the design and the results as two files."
            )
            return


def _without_side_notes(table: Table, columns: dict[int, Column]) -> dict[int, Column]:
    """The columns, by their place, without those of any note that stands beside the table.

    A note lies to the right of the inputs and of an empty column, and fills at most half the rows.
    """
    filled_share = {place: column.filled.mean() for place, column in columns.items()}
    last_input = max(table.inputs.values(), default=0)
    empty = [place for place in columns if not table.names[place] and filled_share[place] == 0]
    gap = next((place for place in empty if place > last_input), None)
    if gap is None:
        return columns
    notes = [place for place in columns if place > gap and filled_share[place] <= 1 / 2]
    if names := [quoted(table.names[place]) for place in notes if table.names[place]]:
        warn(
            f"{table.source}: skipped {listing(names)}, as a note beside the table. If they are "
            "results, remove the empty column before them."
        )
    return {place: columns[place] for place in sorted(columns.keys() - notes)}


def _by_name(table: Table, columns: Mapping[int, Column], unused: set[int]) -> dict[str, Column]:
    """The columns by their names, in place of their places.

    One with no name is called "column no. 3" or the like. Of two with the same name, an exact copy
    is dropped, and otherwise the one with numbers keeps the name. If both have numbers they are
    refused, unless they are among the `unused`.
    """
    by_name: dict[str, Column] = {}
    for place, column in columns.items():
        name = table.names[place]
        namesake = by_name.get(name)
        if namesake and namesake.cells == column.cells:
            continue
        if namesake and column.has_numbers:
            if namesake.has_numbers and place not in unused:
                raise ValueError(f"{table.source} has two columns named {name!r}. Rename one.")
            by_name[name], column = column, namesake
        if namesake or not name:
            by_name[UNNAMED.format(place + 1)] = replace(column, is_named=False)
        else:
            by_name[name] = column
    return by_name
