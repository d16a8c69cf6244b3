"""Tables saved as text: finding the separator, and cutting the lines into rows.

Tabs, semicolons, commas and bars are tried first, and then spaces. The separator is the first under
which a header names the wanted columns and fits the rows below it.
"""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import TypeAlias

from .header import SEARCHED_LINES, HeaderRow, WantedColumns
from .header_search import ROWS_BELOW_THE_LAST_HEADER, FirstLines, find_header
from .printed_frames import PrintedFrame, find_printed_frame, refuse_an_abridged_frame
from .row_settings import RowSettings
from .splitting import (
    PHRASE,
    WORD,
    Row,
    Span,
    aligned_rows,
    delimited_rows,
    first_row,
    lines_of,
    spaced_cells,
    spaced_spans,
)

# A delimiter such as ",", or the pattern of one cell in a table that is set out with spaces.
_Separator: TypeAlias = str | re.Pattern[str]

_DELIMITERS = "\t;,|"
_COMMENT = re.compile(r"\s*([#%!]|//)(?!\d)")  # but #7 is the label of a run
_MARK_BEFORE_A_NAME = re.compile(r"^\s*(?:[#%!]+|//+) *(?=[^\s,;|#%])")
_MOST_LINES_IN_A_HEADER = 20  # a spreadsheet keeps the line breaks within a wrapped name


def text_rows(
    text: io.TextIOWrapper, source: str, wanted: WantedColumns, settings: RowSettings
) -> tuple[HeaderRow, list[Row], Iterator[Row]]:
    """A text table's header, the rows above it, and an iterator over the rows below it.

    If no row names all the wanted columns, the header is the row that comes nearest, and there are
    no other rows.
    """

    def lines_after(line: int) -> Iterator[str]:
        """The lines of the text after the line with this number."""
        return islice(_unskipped_lines(text, source, settings), line, None)

    searched = settings.extra_lines + SEARCHED_LINES
    lines = list(islice(lines_after(0), searched + _MOST_LINES_IN_A_HEADER))
    uncut = _prepared(lines, wanted, settings, source)
    delimiters = [mark for mark in _DELIMITERS if any(mark in line for line in uncut.lines)]
    separators: list[_Separator] = [*delimiters, PHRASE, WORD]

    attempts = []
    for separator in separators:
        if separator is PHRASE and (printed := _printed_frame(uncut, wanted, source)):
            header, frame = printed
            below = frame.rows(lines_after(header.line), header.line + 1, source)
            return header, frame.first_rows[: header.line - 1], below
        rows = _cut_leniently(uncut.lines, separator, searched + ROWS_BELOW_THE_LAST_HEADER)
        pattern = None if isinstance(separator, str) else separator
        header = find_header(replace(uncut, rows=rows, cell_pattern=pattern), wanted)
        attempts.append((header, rows, separator))
        if header.fits and len(header.names) > 1:
            break
    header, rows, separator = max(attempts, key=lambda x: (x[0].rank, len(x[0].names) > 1))
    if header.missing or not header.names:
        return header, [], iter(())

    above = rows[: header.line - 1]
    _, header_cells = rows[header.line - 1]
    last_header_line = header.line + "".join(header_cells).count("\n")
    rest = lines_after(last_header_line)
    width = len(header.names)
    if width == 1:
        separator = "\t"  # with one column, a comma belongs to a number and separates nothing
    if isinstance(separator, str):
        is_uneven = _is_unevenly_spaced(uncut.lines[header.line - 1], separator)
        header = replace(header, separator=separator, is_unevenly_spaced=is_uneven)
        return header, above, delimited_rows(rest, last_header_line + 1, separator, width, source)
    columns = _column_spans(uncut.lines[header.line - 1 :], separator, width)
    through_last_input = 1 + max(header.inputs, default=0)
    below = aligned_rows(rest, last_header_line + 1, columns, through_last_input, source)
    return replace(header, separator=" "), above, below


def _unskipped_lines(text: io.TextIOWrapper, source: str, settings: RowSettings) -> Iterator[str]:
    """The file's lines. One that is to be skipped is made empty, so the rest keep their numbers."""
    for number, line in enumerate(lines_of(text, source), 1):
        yield "\n" if settings.skips(number) else line


def _prepared(
    lines: list[str], wanted: WantedColumns, settings: RowSettings, source: str
) -> FirstLines:
    """A file's first lines, ready to be cut into cells and searched for the header.

    If the user has named the header's lines, the others above its end are made empty. Comment marks
    become spaces, because NumPy and gnuplot write the header as a comment.
    """
    filled = [number for number, line in enumerate(lines, 1) if line.strip()]
    given = settings.header_lines(filled, source)
    ignored = set(range(1, max(given, default=0))) - set(given)
    lines = ["\n" if number in ignored else line for number, line in enumerate(lines, 1)]
    comments = {number for number, line in enumerate(lines, 1) if _COMMENT.match(line)}
    if not any(map(_MARK_BEFORE_A_NAME.match, wanted.names)):  # such as an input named "% fat"
        lines = [_MARK_BEFORE_A_NAME.sub(lambda mark: " " * len(mark[0]), line) for line in lines]
    return FirstLines(rows=[], lines=lines, comments=comments, given_lines=given)


def _printed_frame(
    uncut: FirstLines, wanted: WantedColumns, source: str
) -> tuple[HeaderRow, PrintedFrame] | None:
    """The header and the layout, if the file is a printed data frame with the wanted columns."""
    refuse_an_abridged_frame(uncut.lines, source)
    frame = find_printed_frame(uncut.lines)
    if frame is None:
        return None
    rows = frame.first_rows
    header = find_header(replace(uncut, rows=rows, cannot_shift=True), wanted)
    if header.missing or not header.fits or header.line >= frame.first_data_line:
        return None
    # In an ordinary table, the first runs may have been mistaken for levels of a frame's header.
    lower_levels = rows[header.line : frame.first_data_line - 1]
    if any(any(header.holds_inputs(cells)) for _, cells in lower_levels):
        return None
    return replace(header, is_printed=True), frame


def _cut_leniently(lines: Sequence[str], separator: _Separator, count: int) -> list[Row]:
    """The first `count` lines as rows, each cut as if the file began there.

    That way an unclosed quotation mark in a title cannot swallow the header below it.
    """

    def cells(start: int) -> list[str]:
        """The cells of the row that starts on the line with this index."""
        if not isinstance(separator, str):
            return spaced_cells(lines[start], separator)
        row = first_row(lines[start : start + _MOST_LINES_IN_A_HEADER], separator)
        return lines[start].split(separator) if row is None else row

    return [(start + 1, cells(start)) for start in range(min(len(lines), count))]


def _is_unevenly_spaced(header_line: str, delimiter: str) -> bool:
    """Whether a space follows only some of an unquoted header's delimiters: `a,b,Cost, total`."""
    later_names = [name for name in header_line.split(delimiter)[1:] if name.strip()]
    starts_with_a_space = {name.startswith(" ") for name in later_names}
    return len(starts_with_a_space) > 1 and '"' not in header_line


def _column_spans(lines: Sequence[str], pattern: re.Pattern[str], width: int) -> list[Span]:
    """Where the `width` columns of a table with spaces lie, given its lines from the header on.

    They lie where the names do. If the header has another number of cells, as when two names
    touch, the first full row shows them. Without one, the spans are empty and match nothing.
    """
    header_line, *later = lines
    aligned = [line for line in later if "  " in line and "#" not in line]
    for line in (header_line, *aligned):
        spans = spaced_spans(line.expandtabs(), pattern)
        if len(spans) == width:
            return spans
    return [(0, 0)] * width
