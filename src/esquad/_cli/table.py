"""A user's table, of any kind, as a header and rows of data."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._types import Floats
from .cells import NumberReader, is_number, starts_like_a_number
from .header import Header, header_of, input_columns
from .messages import listing, quoted, warn
from .names import key
from .reading import GUESSED, as_text, open_binary
from .splitting import Row
from .text_table import text_rows
from .workbook import is_workbook, workbook_rows

_STATISTICS = {"total", "totals", "sum", "mean", "average", "avg", "median", "count", "std"}
_STATISTICS |= {"stdev", "stddev", "variance", "min", "max", "minimum", "maximum"}
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]?$|#+$")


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
            commas_likely = separator == ";"
            unsure = [n for n in header.names if not n.isascii() and n not in header.matches]
            if unsure and text.encoding == GUESSED and not hints.encoding:
                warn(f"{source} is not UTF-8. If {listing(unsure)} looks wrong, give --encoding.")
        columns = input_columns(header, source)
        _refuse_data_above(header, above, source)
        mark = {"point": ".", "comma": ",", None: None}[hints.decimal]
        rows = _data_rows(header, below, source)
        yield Table(source, header.names, columns, rows, NumberReader(source, mark, commas_likely))


def _refuse_data_above(header: Header, above: list[Row], source: str) -> None:
    for line, cells in above:
        as_wide = len(cells) == len(header.names) > 1
        if as_wide and all(map(is_number, cells)):
            raise ValueError(
                f"{source}, line {line} looks like a run, but the header is below it, on line "
                f"{header.line}. Move the header to the top, or remove the line."
            )


def _data_rows(header: Header, rows: Iterator[Row], source: str) -> Iterator[Row]:
    width = len(header.names)
    probe = next(iter(header.matches.values()))[0]
    skipped: list[int] = []
    count = 0
    for line, cells in rows:
        ordinary = len(cells) == width and cells[0].lstrip(" -")[:1].isdigit()
        if not (ordinary and starts_like_a_number(cells[probe])):
            if _is_decoration(header, (line, cells), source):
                continue
            if not any(header.holds_inputs(cells)) or _is_set_aside(cells):
                count += 1
                skipped += [line] if len(skipped) < 10 else []
                continue
            cells = _to_width(cells, width, f"{source}, line {line}")
        yield line, cells
    if count:
        where = f"line {skipped[0]}" if count == 1 else f"{count:,} lines ({listing(skipped)})"
        warn(f"{source}: skipped {where}, as a note, a comment or a total rather than data.")


def _is_decoration(header: Header, row: Row, source: str) -> bool:
    """An empty row, a rule, a comment in words, or the header again."""
    line, cells = row
    if not "".join(cells).strip(" \t\xa0-=_:+|"):
        return True
    if any(header.holds_inputs(cells)):
        return False
    again = header_of(row, list(header.matches))
    if again.missing or cells[0].startswith("#"):
        return cells[0].startswith("#") and not _SPREADSHEET_ERROR.match(cells[0])
    if key("".join(again.names)) != key("".join(header.names)):
        raise ValueError(
            f"{source}, line {line} starts a second table, with other columns than line "
            f"{header.line}. Merge the two under one header."
        )
    return True


def _is_set_aside(cells: list[str]) -> bool:
    """A row of numbers that is commented out, or that sums up the others."""
    first = cells[0].strip()
    commented = first.startswith("#") and not _SPREADSHEET_ERROR.match(first)
    return commented or key(first).rstrip(":.") in _STATISTICS


def _to_width(cells: list[str], width: int, place: str) -> list[str]:
    if len(cells) <= width:
        return cells + [""] * (width - len(cells))
    if not "".join(cells[width:]).strip():
        return cells[:width]
    last = cells[width - 1].strip()
    if last and not starts_like_a_number(last) and not is_number(cells[-1]):
        return [*cells[: width - 1], " ".join(cells[width - 1 :])]  # a remark, cut at separators
    raise ValueError(
        f"{place} has {len(cells)} cells, and the header has {width}. Name every column. If the "
        "numbers have decimal commas, save the table with semicolons or tabs between the cells."
    )
