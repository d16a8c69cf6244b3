"""A user's table, of any kind, as a header and rows of data."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..._support.messages import listing, quoted, warn
from ..._support.types import Floats
from ..reading import GUESSED, as_text, open_binary
from .cells import NumberReader
from .data_rows import data_rows
from .header import input_columns
from .splitting import Row
from .text_table import text_rows
from .workbook import is_workbook, workbook_rows


@dataclass(frozen=True)
class Hints:
    """What the user has said about a table, where it cannot speak for itself."""

    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class Table:
    source: str
    names: list[str]
    inputs: dict[str, int]  # name in the study -> column
    rows: Iterator[Row]  # each as wide as `names`
    numbers: NumberReader

    def read(self, rows: Sequence[Row], columns: Iterable[int]) -> dict[int, Floats]:
        """These columns of these rows, as numbers. Those of the inputs are all finite."""
        cells = {column: [row[column] for _, row in rows] for column in columns}
        values = self.numbers.read(cells, [line for line, _ in rows])
        for name, column in self.inputs.items():
            if not (finite := np.isfinite(values[column])).all():
                line, row = rows[int(np.argmin(finite))]
                what = f"= {quoted(row[column])} is not a number" if row[column] else "is blank"
                raise ValueError(
                    f"{self.source}, line {line}: the input {name} {what}. "
                    "Give it as a plain number, or remove the line."
                )
        return values


@contextmanager
def open_table(
    path: Path, limit: int, required: Sequence[str], optional: Sequence[str], hints: Hints
) -> Iterator[Table]:
    source = str(path)
    with open_binary(path, limit, "this table") as stream, ExitStack() as stack:
        if is_workbook(stream, source):
            header, above, below = workbook_rows(stream, source, required, optional, hints.sheet)
            commas_likely = True
        else:
            text = stack.enter_context(as_text(stream, source, hints.encoding, required))
            header, above, below, separator = text_rows(text, source, required, optional)
            commas_likely = separator != ","
            unsure = [n for n in header.names if not n.isascii() and n not in header.matches]
            if unsure and text.encoding == GUESSED and not hints.encoding:
                warn(f"{source} is not UTF-8. If {listing(unsure)} looks wrong, give --encoding.")
        columns = input_columns(header, source)
        mark = {"point": ".", "comma": ",", None: None}[hints.decimal]
        rows = data_rows(header, above, below, source)
        yield Table(source, header.names, columns, rows, NumberReader(source, mark, commas_likely))
