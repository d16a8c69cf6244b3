"""A user's table, of any kind, as a header and rows of data."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

import numpy as np

from .._support.messages import listing, quoted, suggestion, warn
from .._support.types import Floats
from .block import RowBlock, warn_if_cut_short, warn_of_percent
from .cells import NumberReader
from .data_rows import data_rows
from .header import HeaderRow, MissingColumns, WantedColumns, input_columns
from .labels import is_in_doubt, label_codes
from .notations import why_not_read
from .reading import GUESSED, as_text, ends_with_a_line_end, name_of, open_binary
from .row_settings import HOW_TO_NAME_THE_HEADER, RowSetting, row_settings
from .splitting import Row
from .summaries import summary_rows
from .text_table import text_rows
from .workbook import is_workbook, workbook_rows

# Every column is searched for a decimal mark, even one that is not needed. This bounds the cost.
_ROWS_SEARCHED_FOR_A_DECIMAL_MARK = 100
_DECIMAL_MARKS = {"point": ".", "comma": ",", None: None}


@dataclass(frozen=True)
class Hints:
    """What the user has said about how to read a table. None leaves the choice to the reader.

    `decimal` is "point" or "comma", `encoding` is a codec's name, and `sheet` is the title of a
    workbook's sheet. `header` and `skiprows` are as in `pandas.read_csv`.
    """

    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    header: RowSetting = None
    skiprows: RowSetting = None


@dataclass(frozen=True)
class Table:
    """An open table. Its rows can be read once, with `blocks` or `read_all`.

    Attributes
    ----------
    source : str
        The file's name, for messages.
    header : HeaderRow
        The row that names the wanted columns.
    names : list of str
        Every column's name, completed from the header's other rows. Some may be blank.
    inputs : dict
        The column of each wanted name that the table has.
    rows : iterator of Row
        The rows of data, each with one cell for each name.
    numbers : NumberReader
        Turns cells into numbers, and remembers each column's decimal mark.
    missing_inputs : MissingColumns or None
        If the table was opened with one of the alternatives to the wanted columns, the error that
        says which of those it lacks.
    encoding_is_guessed : bool
        Whether letters beyond ASCII may have been decoded wrongly.
    lacks_last_line_end : bool
        Whether the file stops within a line, as one does that was not written to its end.
    """

    source: str
    header: HeaderRow
    names: list[str]
    inputs: dict[str, int]
    rows: Iterator[Row]
    numbers: NumberReader
    missing_inputs: MissingColumns | None
    encoding_is_guessed: bool
    lacks_last_line_end: bool
    _warned_of: set[str] = field(default_factory=set)  # so that each input is named once

    def blocks(
        self, size: int, noun: str, columns: Iterable[int], unused: Container[int] = ()
    ) -> Iterator[RowBlock]:
        """The rows in blocks of `size`, with `columns` read as numbers.

        A number that reads two ways, such as 1,234, is refused unless its column is among the
        `unused`. An empty table is refused too, and `noun` says what it lacks, such as "runs".
        """
        rows = list(islice(self.rows, size))
        if not rows:
            raise ValueError(
                f"{self.source} has no {noun} below its header, on line {self.header.line}. Add "
                f"one per line, with each number under its name. {HOW_TO_NAME_THE_HEADER}"
            )
        all_columns = range(len(self.names))
        label_columns = {self.inputs[name] for name in self.header.wanted.labels}
        unused = {column for column in all_columns if column in unused} | label_columns
        # The result is not needed: this teaches `numbers` the table's decimal mark.
        self._block(rows[:_ROWS_SEARCHED_FOR_A_DECIMAL_MARK], all_columns, unused=all_columns)
        while rows:
            block = self._block(rows, columns, unused)
            rows = list(islice(self.rows, size))
            if self.lacks_last_line_end and not rows:
                warn_if_cut_short(block, self.source)
            yield block

    def _block(
        self, rows: Sequence[Row], columns: Iterable[int], unused: Container[int]
    ) -> RowBlock:
        """Some rows turned into columns, of which `columns` are also read as numbers."""
        lines = [line for line, _ in rows]
        cells = [[row[column] for _, row in rows] for column in range(len(self.names))]
        values = self.numbers.read({column: cells[column] for column in columns}, lines, unused)
        return RowBlock(lines, cells, values)

    def read_all(
        self, limit: int, noun: str, columns: Iterable[int], unused: Container[int] = ()
    ) -> RowBlock:
        """All the rows as one block, without those that sum up the others, such as a mean.

        More than `limit` rows are refused. The other arguments are those of `blocks`.
        """
        block = next(self.blocks(limit + 1, noun, columns, unused))
        if len(block.lines) > limit:
            raise ValueError(f"{self.source} has over {limit:,} rows, the limit. Use a part.")
        named = [column for column in columns if self.names[column]]
        summaries = summary_rows(block, named, self.inputs.values(), self.source)
        # Labels have no mean, so a row that has one of an input's labels is a run.
        for name, labels in self.header.wanted.labels.items():
            cells = block.cells[self.inputs[name]]
            summaries = {row for row in summaries if np.isnan(label_codes([cells[row]], labels)[0])}
        if not summaries:
            return block
        lines = listing(block.lines[row] for row in sorted(summaries))
        warn(
            f"{self.source}: skipped line {lines}, as a mean or other summary of the rest. To keep "
            "a row, label it as the others are, as in run_1, run_2."
        )
        return block.without(summaries)

    def warn_of_encoding(self, cells: Iterable[str] = ()) -> None:
        """If the encoding is a guess, warn of the names and `cells` that it could have garbled."""
        texts = [*self.names, *cells]
        unsure = [text for text in texts if text not in self.inputs and not text.isascii()]
        if self.encoding_is_guessed and unsure:
            warn(f"{self.source} is not UTF-8. If {listing(unsure)} looks wrong, give --encoding.")

    def input_values(self, block: RowBlock) -> dict[str, Floats]:
        """The values of each wanted column in a block. A label becomes its place among the labels.

        A cell that is blank, or is neither a finite number nor a known label, is refused.
        """

        def place(row: int) -> str:
            """Where a row is, in the words of a message."""
            return f"{self.source}, line {block.lines[row]}"

        inputs = {}
        for name, column in self.inputs.items():
            cells = block.cells[column]
            labels = self.header.wanted.labels.get(name)
            values = label_codes(cells, labels) if labels else block.values[column]
            if not np.isfinite(values).all():
                row = int(np.argmin(np.isfinite(values)))
                raise ValueError(f"{place(row)}: the input {name} {_fault(cells[row], labels)}")
            inputs[name] = values
            if name in self._warned_of:
                continue
            if labels:
                read_as = [labels[int(code)] for code in values]
                has_warned = _warn_of_restored_labels(name, cells, read_as, place)
            else:
                has_warned = warn_of_percent(self.names[column], cells, values, place)
            if has_warned:
                self._warned_of.add(name)
        return inputs


def _warn_of_restored_labels(
    name: str, cells: Sequence[str], labels: Sequence[str], place: Callable[[int], str]
) -> bool:
    """Warn of cells that are read as the `labels` beside them but may be others. True if any is."""
    read_as = dict(zip(cells, labels, strict=True))
    doubtful = [cell for cell, label in read_as.items() if is_in_doubt(cell, label)]
    if doubtful:
        readings = listing(f"{quoted(cell)} as {quoted(read_as[cell])}" for cell in doubtful)
        warn(
            f"{place(cells.index(doubtful[0]))}: the labels of {name} seem retyped by a "
            f"spreadsheet, and are read thus: {readings}. If one is a label of its own, add it to "
            "the input's `values`."
        )
    return bool(doubtful)


def _fault(cell: str, labels: Sequence[str] | None) -> str:
    """What is wrong with an input's cell, and the remedy, to follow the words "the input x"."""
    if not cell.strip():
        return "is blank. Fill it in, or remove the line."
    if labels:
        return (
            f"= {quoted(cell.strip())} is not one of its labels.{suggestion(cell, labels)} "
            f"Use one of {listing(labels)}."
        )
    return (
        f"= {quoted(cell)} is not a number{why_not_read(cell)}. Give it as a plain number, or "
        "remove the line."
    )


@contextmanager
def open_table(
    path: Path,
    max_bytes: int,
    wanted: WantedColumns,
    hints: Hints,
    alternatives: Sequence[WantedColumns] = (),
) -> Iterator[Table]:
    """Open a text file or a workbook, and find the header that names the `wanted` columns.

    If no row names them, the `alternatives` are tried in order. If those fail too,
    `MissingColumns` is raised. The path `-` is standard input.
    """
    source = name_of(path)
    settings = row_settings(hints.header, hints.skiprows)
    with open_binary(path, max_bytes, "this table") as stream, ExitStack() as stack:
        text = None
        lacks_last_line_end = False
        if not is_workbook(stream, source):
            lacks_last_line_end = not ends_with_a_line_end(stream)
            expected_words = [*wanted.required, *chain.from_iterable(wanted.labels.values())]
            text = stack.enter_context(as_text(stream, source, hints.encoding, expected_words))

        missing_inputs = None
        for choice in (wanted, *alternatives):
            if text:
                header, above, below = text_rows(text, source, choice, settings)
            else:
                header, above, below = workbook_rows(stream, source, choice, hints.sheet, settings)
            if header.names and not header.missing:
                break
            missing_inputs = missing_inputs or MissingColumns(header, source)
        else:
            raise missing_inputs or MissingColumns(header, source)

        inputs = input_columns(header, source)
        names, rows = data_rows(header, above, below, source)
        mark = _DECIMAL_MARKS[hints.decimal]
        numbers = NumberReader(source, mark, " " if header.is_printed else header.separator)
        is_guessed = text is not None and text.encoding == GUESSED and not hints.encoding
        yield Table(
            source=source,
            header=header,
            names=names,
            inputs=inputs,
            rows=rows,
            numbers=numbers,
            missing_inputs=missing_inputs,
            encoding_is_guessed=is_guessed,
            lacks_last_line_end=lacks_last_line_end,
        )
