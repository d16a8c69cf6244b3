"""Tables in Excel workbooks.

Cells are streamed with openpyxl, and turned into text so that the rules for text tables apply to
them. Its streaming mode leaves out hidden rows, formulas and merged cells, so those are read from
the sheet's XML. openpyxl is imported late, as that is slow and most tables are text.
"""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, islice
from typing import IO, Any, TypeAlias
from xml.etree import ElementTree

from .._support.messages import listing, suggestion, warn
from .header import SEARCHED_LINES, HeaderRow, WantedColumns
from .header_search import ROWS_BELOW_THE_LAST_HEADER, FirstLines, find_header
from .merged_cells import MergedCell, with_merged_cells_filled
from .reading import MB, HintNeeded
from .row_settings import RowSettings
from .splitting import Row

_Sheet: TypeAlias = Any  # openpyxl's read-only worksheet, which has no type annotations

_START_OF_XLSX = b"PK\x03\x04"  # as of any zip archive
_START_OF_XLS = b"\xd0\xcf\x11\xe0"  # an encrypted .xlsx starts the same way
_MAX_UNPACKED_BYTES = 2000 * MB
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
    rows = _rows(sheet, source)
    *above, _ = islice(rows, header.line)
    above = [(line, cells) for line, cells in above if not settings.skips(line)]
    first_rows = list(islice(rows, SEARCHED_LINES))

    # Cells cannot shift in a sheet, so those to the right of the header are columns with no name.
    width = max([len(header.names), *(len(cells) for _, cells in first_rows)])
    header = replace(header, names=_padded(header.names, width))
    _check_formulas_and_hidden_rows(stream, sheet, header, source)
    padded = ((line, _padded(cells, width)) for line, cells in chain(first_rows, rows))
    filled = with_merged_cells_filled(padded, _merged_cells(stream, sheet, source))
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
    rows = list(islice(_rows(sheet, source), count))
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


def _merged_cells(stream: IO[bytes], sheet: _Sheet, source: str) -> list[MergedCell]:
    """The cells of a sheet that are merged over several rows."""
    from openpyxl.utils import range_boundaries

    merged = []
    with _refusing_damage(source), _sheet_xml(stream, sheet) as xml:
        for _, element in ElementTree.iterparse(xml):
            if _tag(element) == "mergeCell":
                column, first_line, _, last_line = range_boundaries(element.get("ref"))
                if last_line > first_line:
                    merged.append(MergedCell(column - 1, first_line, last_line))
            element.clear()
    return merged


def _check_formulas_and_hidden_rows(
    stream: IO[bytes], sheet: _Sheet, header: HeaderRow, source: str
) -> None:
    """Refuse formulas that were never calculated, and warn of hidden rows.

    In both cases the sheet stores something else than a spreadsheet shows. A program that cannot
    calculate stores nothing for a formula. Or it stores 0, and asks for a calculation on loading.
    """
    hidden_lines: dict[int, None] = {}  # an ordered set
    first_formula_with: dict[str, str] = {}  # the address of one that stores "", and one with "0"
    has_calculated_formulas = False
    with _refusing_damage(source):
        with _sheet_xml(stream, sheet) as xml:
            for line, is_hidden, address, cell in _stored_cells(xml, header):
                value = cell.findtext("{*}v", "").strip()
                if is_hidden and value:
                    hidden_lines[line] = None
                if cell.find("{*}f") is None:
                    continue
                is_numeric = cell.get("t", "n") == "n"
                if is_numeric and value in ("", "0"):
                    first_formula_with.setdefault(value, address)
                else:
                    has_calculated_formulas = True
        calculates_on_loading = _calculates_on_loading(stream)

    first_zero = None if has_calculated_formulas else first_formula_with.get("0")
    uncalculated = first_formula_with.get("") or (first_zero if calculates_on_loading else None)
    if uncalculated:
        raise ValueError(
            f"{source}, cell {uncalculated}: the formula has never been calculated. "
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
    """Whether a workbook asks the spreadsheet that opens it to calculate every formula."""
    with zipfile.ZipFile(stream) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return False
        return bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))


def _stored_cells(
    xml: IO[bytes], header: HeaderRow
) -> Iterator[tuple[int, bool, str, ElementTree.Element]]:
    """For each cell under a name: its line, whether that is hidden, its address, and its XML."""
    from openpyxl.utils import get_column_letter

    named = {get_column_letter(column) for column, name in enumerate(header.names, 1) if name}
    line = 0
    for _, row in ElementTree.iterparse(xml):
        if _tag(row) != "row":
            continue
        line = int(row.get("r", line + 1))  # a row or a cell may leave out its address
        is_hidden = row.get("hidden") in ("1", "true") or float(row.get("ht", 1)) == 0
        for column, cell in enumerate(row if line > header.line else (), 1):
            letters = cell.get("r", "").rstrip("0123456789") or get_column_letter(column)
            if letters in named:
                yield line, is_hidden, f"{letters}{line}", cell
        row.clear()


@contextmanager
def _sheet_xml(stream: IO[bytes], sheet: _Sheet) -> Iterator[IO[bytes]]:
    """The XML of one sheet, from the zip archive that an .xlsx file is."""
    path = sheet._worksheet_path  # noqa: SLF001 (openpyxl has no public name for it)
    with zipfile.ZipFile(stream) as archive, archive.open(path) as xml:
        yield xml


def _tag(element: ElementTree.Element) -> str:
    """An XML element's name, without its namespace."""
    return element.tag.rpartition("}")[2]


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
        unpacked_bytes = sum(part.file_size for part in zipfile.ZipFile(stream).infolist())
        if unpacked_bytes > _MAX_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to over {_MAX_UNPACKED_BYTES // MB:,} MB")
        return openpyxl.load_workbook(stream, read_only=True, data_only=True)


def _rows(sheet: _Sheet, source: str) -> Iterator[Row]:
    """All the rows of a sheet, with each cell as text."""
    sheet.reset_dimensions()  # some programs record a wrong size for the sheet
    rows = enumerate(sheet.iter_rows(values_only=True), 1)
    while True:
        with _refusing_damage(source):
            some_rows = list(islice(rows, _ROWS_AT_A_TIME))
        if not some_rows:
            return
        for line, values in some_rows:
            yield line, list(map(_text, values))


def _text(value: object) -> str:
    """A cell's value as text. The number 1.234 becomes 1.2340, which cannot be read as 1234."""
    text = "" if value is None else str(value)
    has_three_decimals = isinstance(value, float) and text[-4:-3] == "." and "e" not in text
    return f"{text}0" if has_three_decimals else text
