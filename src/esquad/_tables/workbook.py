"""Tables in Excel workbooks.

Values are streamed with openpyxl, and turned into text so that the rules for text tables apply to
them. Streaming leaves out hidden rows, formulas and merged cells, so those come from a second, full
load, called the layout. openpyxl is imported late, as that is slow and most tables are text.
"""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import chain, islice
from typing import IO, Any, TypeAlias

from .._support.messages import listing, suggestion, warn
from .header import SEARCHED_LINES, HeaderRow, WantedColumns
from .header_search import ROWS_BELOW_THE_LAST_HEADER, FirstLines, find_header
from .merged_cells import with_merged_cells_filled
from .reading import MB, HintNeeded
from .row_settings import RowSettings
from .splitting import Row

_Sheet: TypeAlias = Any  # openpyxl's worksheet, which has no type annotations
_CellRow: TypeAlias = tuple[int, tuple[Any, ...]]  # the line number, and openpyxl's cells

_START_OF_XLSX = b"PK\x03\x04"  # as of any zip archive
_START_OF_XLS = b"\xd0\xcf\x11\xe0"  # an encrypted .xlsx starts the same way
_MAX_UNPACKED_BYTES = 2000 * MB
_MOST_BYTES_LOADED = 100 * MB  # unpacked. A full load takes about ten times as much memory.
_ROWS_AT_A_TIME = 100  # silencing openpyxl's warnings anew for each row would be slow


def is_workbook(stream: IO[bytes], source: str) -> bool:
    """Whether a file is an .xlsx workbook, by its first bytes. An old .xls file is refused."""
    start = stream.read(len(_START_OF_XLSX))
    stream.seek(0)
    if start == _START_OF_XLS:
        raise ValueError(f"{source} is an old or encrypted workbook. Save it as .xlsx or CSV.")
    return start == _START_OF_XLSX


def workbook_rows(
    stream: IO[bytes], source: str, wanted: WantedColumns, title: str | None, settings: RowSettings
) -> tuple[HeaderRow, list[Row], Iterator[Row]]:
    """A sheet's header, the rows above it, and an iterator over the rows below it.

    The sheet is the one with this `title`, or else the only one that has the wanted columns. If
    none has them, the header is the row that comes nearest, and there are no other rows.
    """
    sheet, header = _choose_sheet(_open(stream, source), source, wanted, title, settings)
    if header.missing or not header.names:
        return header, [], iter(())
    layout = _layout(stream, sheet.title, source)
    stored = _rows(sheet, source)
    *above, _ = _as_text(islice(stored, header.line))
    above = [(line, cells) for line, cells in above if not settings.skips(line)]
    rows = _as_text(_checked(stored, layout, header, stream, source))
    first_rows = list(islice(rows, SEARCHED_LINES))

    # Cells cannot shift in a sheet, so those to the right of the header are columns with no name.
    width = max([len(header.names), *(len(cells) for _, cells in first_rows)])
    header = replace(header, names=_padded(header.names, width))
    padded = ((line, _padded(cells, width)) for line, cells in chain(first_rows, rows))
    filled = with_merged_cells_filled(padded, layout.merged_cells.ranges)
    return header, above, ((line, cells) for line, cells in filled if not settings.skips(line))


def _choose_sheet(
    book: Any, source: str, wanted: WantedColumns, title: str | None, settings: RowSettings
) -> tuple[_Sheet, HeaderRow]:
    """The sheet to read, and its header. A choice between several with data is refused."""
    titles = [sheet.title for sheet in book.worksheets]
    if title is not None and title not in titles:
        raise ValueError(
            f"{source} has no sheet {title!r}.{suggestion(title, titles)} It has {listing(titles)}."
        )
    if not titles:
        raise ValueError(f"{source} has no sheet of cells. Check that it is the right file.")
    candidates = [title] if title else titles
    headers = {name: _header(book[name], source, wanted, settings) for name in candidates}
    with_data = [name for name, header in headers.items() if header.has_data]
    if len(with_data) > 1:
        text = f"{source} has the inputs on several sheets: {listing(with_data)}. Name one"
        raise HintNeeded(text, "sheet")
    best = max(headers, key=lambda name: headers[name].rank)
    return book[best], headers[best]


def _header(sheet: _Sheet, source: str, wanted: WantedColumns, settings: RowSettings) -> HeaderRow:
    """The row of a sheet that comes nearest to naming the wanted columns."""
    count = settings.extra_lines + SEARCHED_LINES + ROWS_BELOW_THE_LAST_HEADER
    rows = list(_as_text(islice(_rows(sheet, source), count)))
    given = settings.header_lines(range(1, count + 1), source)
    if given and given[-1] > len(rows):
        return HeaderRow(0, [], wanted, {})  # too short a sheet, but another may be the one meant
    width = max((len(cells) for _, cells in rows), default=0)
    rows = [(line, [] if settings.skips(line) else _padded(cells, width)) for line, cells in rows]
    lines = ["\t".join(cells) for _, cells in rows]
    return find_header(FirstLines(rows, lines, cannot_shift=True, given_lines=given), wanted)


def _padded(cells: list[str], width: int) -> list[str]:
    """Exactly `width` cells: these, cut off or filled up with blanks."""
    return cells[:width] + [""] * (width - len(cells))


def _layout(stream: IO[bytes], title: str, source: str) -> _Sheet:
    """A sheet with its formulas, hidden rows and merged cells, or an empty one with a warning.

    A full load is held in memory, and can fail on parts that streaming skips, such as pivot tables.
    """
    import openpyxl

    with suppress(ValueError), _refusing_damage(source):
        if _unpacked_bytes(stream) <= _MOST_BYTES_LOADED:
            return openpyxl.load_workbook(stream, keep_links=False)[title]
    warn(
        f"{source} is too large or intricate to be checked for hidden rows, merged cells and "
        "uncalculated formulas. If it has any, save the sheet as CSV."
    )
    return openpyxl.Workbook().active


def _checked(
    rows: Iterator[_CellRow], layout: _Sheet, header: HeaderRow, stream: IO[bytes], source: str
) -> Iterator[_CellRow]:
    """The same rows. After the last, uncalculated formulas are refused, and hidden rows named.

    In both cases the sheet stores something else than a spreadsheet shows. A program that cannot
    calculate stores nothing for a formula. Or it stores 0, and asks for a calculation on loading.
    """
    hidden = {line for line, row in layout.row_dimensions.items() if row.hidden or row.height == 0}
    hidden_lines = []
    first_formula: dict[str, str] = {}  # the address of one that stores "", "0" or "a result"
    last_line = layout.max_row
    for line, cells in rows:
        named = [cell for cell, name in zip(cells, header.names, strict=False) if name]
        if line in hidden and any(cell.value is not None for cell in named):
            hidden_lines.append(line)
        for cell in named if line <= last_line else ():
            if hasattr(cell, "column") and layout.cell(line, cell.column).data_type == "f":
                is_suspect = cell.data_type == "n" and not cell.value
                stored = {None: "", 0: "0"}[cell.value] if is_suspect else "a result"
                first_formula.setdefault(stored, cell.coordinate)
        yield line, cells

    first_zero = None if "a result" in first_formula else first_formula.get("0")
    if address := first_formula.get("") or (_calculates_on_loading(stream) and first_zero):
        raise ValueError(
            f"{source}, cell {address}: the formula has never been calculated. "
            "Open the workbook in a spreadsheet, recalculate it, and save it again."
        )
    if first_zero:
        warn(
            f"{source}: every formula gives 0, from cell {first_zero} on. If they were never "
            "calculated, recalculate the workbook in a spreadsheet, and save it again."
        )
    if hidden_lines:
        warn(
            f"{source} has hidden rows, which are read like the others: {listing(hidden_lines)}. "
            "Delete them if they should not count, or show them."
        )


def _calculates_on_loading(stream: IO[bytes]) -> bool:
    """Whether a workbook asks to be calculated on opening. openpyxl says so even if it does not."""
    part = zipfile.Path(stream, "xl/workbook.xml")
    return part.exists() and bool(re.search(rb'fullCalcOnLoad="(1|true)"', part.read_bytes()))


def _unpacked_bytes(stream: IO[bytes]) -> int:
    """The size of all that is in the zip archive that an .xlsx file is."""
    return sum(part.file_size for part in zipfile.ZipFile(stream).infolist())


@contextmanager
def _refusing_damage(source: str) -> Iterator[None]:
    """Turn any error in reading a workbook into a refusal that names the file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are about styles and extensions, not cells
            yield
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise ValueError(
            f"{source} cannot be read as an .xlsx workbook ({error}). "
            "Open it in a spreadsheet, and save it as .xlsx or CSV."
        ) from None


def _open(stream: IO[bytes], source: str) -> Any:
    """An openpyxl workbook that streams its rows, and gives each formula's stored result."""
    import openpyxl

    with _refusing_damage(source):
        if _unpacked_bytes(stream) > _MAX_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to over {_MAX_UNPACKED_BYTES // MB:,} MB")
        return openpyxl.load_workbook(stream, read_only=True, data_only=True)


def _rows(sheet: _Sheet, source: str) -> Iterator[_CellRow]:
    """All the rows of a sheet."""
    sheet.reset_dimensions()  # some programs record a wrong size for the sheet
    rows = enumerate(sheet.iter_rows(), 1)
    while True:
        with _refusing_damage(source):
            some_rows = list(islice(rows, _ROWS_AT_A_TIME))
        if not some_rows:
            return
        yield from some_rows


def _as_text(rows: Iterable[_CellRow]) -> Iterator[Row]:
    """The rows, with each cell's value as text."""
    return ((line, [_text(cell.value) for cell in cells]) for line, cells in rows)


def _text(value: object) -> str:
    """A cell's value as text. The number 1.234 becomes 1.2340, which cannot be read as 1234."""
    text = "" if value is None else str(value)
    has_three_decimals = isinstance(value, float) and text[-4:-3] == "." and "e" not in text
    return f"{text}0" if has_three_decimals else text
