"""Tables in Excel workbooks."""

import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any

from ..._support.messages import listing, suggestion
from ..reading import MB
from .header import SEARCHED_LINES, Header, best_header
from .splitting import Row

_MAX_UNPACKED = 2000 * MB


def is_workbook(stream: IO[bytes], source: str) -> bool:
    start = stream.read(4)
    stream.seek(0)
    if start == b"\xd0\xcf\x11\xe0":
        raise ValueError(f"{source} is an old or encrypted workbook. Save it as .xlsx or CSV.")
    return start == b"PK\x03\x04"


def workbook_rows(
    stream: IO[bytes],
    source: str,
    required: Sequence[str],
    optional: Sequence[str],
    sheet: str | None,
) -> tuple[Header, list[Row], Iterator[Row]]:
    """The header, and the rows above and below it, of the one sheet that names the inputs."""
    values, formulas = _open(stream, source)
    titles = [page.title for page in values.worksheets]
    if sheet is not None and sheet not in titles:
        raise ValueError(
            f"{source} has no sheet {sheet!r}.{suggestion(sheet, titles)} It has {listing(titles)}."
        )
    if not titles:
        raise ValueError(f"{source} has no sheet of cells. Check that it is the right file.")

    def rows(title: str) -> Iterator[Row]:
        return _rows(values[title], formulas[title], source)

    headers = {
        title: best_header(islice(rows(title), SEARCHED_LINES + 5), required, optional)
        for title in ([sheet] if sheet else titles)
    }
    if len(filled := [title for title, header in headers.items() if header.has_data]) > 1:
        raise ValueError(
            f"{source} has the inputs on several sheets: {listing(filled)}. Name one with --sheet."
        )
    title = max(headers, key=lambda title: headers[title].merit)
    below = rows(title)
    return headers[title], list(islice(below, headers[title].line))[:-1], below


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise ValueError(
            f"{source} cannot be read as an .xlsx workbook ({error}). "
            "Open it in a spreadsheet, and save it as .xlsx or CSV."
        ) from None


def _open(stream: IO[bytes], source: str) -> tuple[Any, Any]:
    import openpyxl  # slow to import, and rarely needed

    with _reading(source):
        if sum(part.file_size for part in zipfile.ZipFile(stream).infolist()) > _MAX_UNPACKED:
            raise ValueError(f"it unpacks to over {_MAX_UNPACKED // MB:,} MB")
        return (
            openpyxl.load_workbook(stream, read_only=True, data_only=True),
            openpyxl.load_workbook(stream, read_only=True),
        )


def _rows(values: Any, formulas: Any, source: str) -> Iterator[Row]:
    for page in (values, formulas):
        page.reset_dimensions()  # some programs record a wrong size
    pairs = enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1)
    while True:
        with _reading(source):
            block = list(islice(pairs, 100))
        if not block:
            return
        for line, (cells, written) in block:
            for cell, entry in zip(cells, written, strict=True):
                if entry.data_type == "f" and cell.value is None and cell.data_type == "n":
                    raise ValueError(
                        f"{source}, cell {entry.coordinate}: the formula has never been "
                        "calculated. Open the workbook in a spreadsheet, and save it again."
                    )
            yield line, [_text(cell.value) for cell in cells]


def _text(value: object) -> str:
    text = "" if value is None else str(value)
    # A fourth decimal keeps a true number such as 1.234 from looking like a thousands group.
    return (
        f"{text}0" if isinstance(value, float) and text[-4:-3] == "." and "e" not in text else text
    )
