"""Telling a table's rows of data from its notes, comments and ruled lines."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from itertools import chain, islice

from .._support.messages import listing, warn
from .cells import is_number, starts_like_a_number
from .header import SEARCHED_LINES, HeaderRow, WantedColumns, header_of
from .header_rows import full_names
from .merged_cells import depth_of_merged_index, with_index_filled
from .names import normalized, tidy
from .row_settings import HOW_TO_NAME_THE_HEADER, how_to_skip
from .row_widths import as_wide_as
from .splitting import Row
from .summaries import names_a_statistic

# A first cell that starts with #, but is not a spreadsheet's #N/A, #DIV/0! or ####.
_COMMENT = re.compile(r"(?!#[A-Z][A-Z/0]*[!?]?$|##+$)#")
_RULE = re.compile(r"[-=_:`]{3}")  # as under a Markdown header, or the fence round a code block
_CHARACTERS_OF_RULES = " \t\xa0-=_:+|`"


class _Kind(Enum):
    """What a row below the header is."""

    DATA = auto()
    LAYOUT = auto()  # dropped in silence: an empty row, a rule, a comment, or the header again
    NOTE = auto()  # dropped with a warning: a remark, a commented-out run, or a partial total


def data_rows(
    header: HeaderRow, above: list[Row], below: Iterator[Row], source: str
) -> tuple[list[str], Iterator[Row]]:
    """The columns' full names, and the rows of data, each with one cell for each name.

    `above` and `below` are the rows on either side of the header. No row of numbers is dropped
    without a warning, which comes when the last row has been read.
    """
    if not header.given_lines:
        _refuse_runs_above(header, above, source)
    first_rows = list(islice(below, SEARCHED_LINES))
    names, header_rows = full_names(header, above, first_rows, source)

    def is_no_header(row: Row) -> bool:
        """Whether a row is neither a line of the header nor a copy of one."""
        line, cells = row
        return cells not in header_rows and line not in header.given_lines

    first_rows = list(filter(is_no_header, first_rows))
    rows: Iterator[Row] = chain(first_rows, filter(is_no_header, below))
    if depth := depth_of_merged_index(header, first_rows, source):
        rows = with_index_filled(rows, depth)
    data = _without_notes(header, rows, _labels_have_hashes(header, first_rows, source), source)
    return names, as_wide_as(header, data, source)


def _refuse_runs_above(header: HeaderRow, above: list[Row], source: str) -> None:
    """Refuse a full row of numbers above the header, as sorting a sheet with its header leaves."""
    for line, cells in above:
        if len(cells) == len(header.names) > 1 and all(map(is_number, cells)):
            raise ValueError(
                f"{source}, line {line} looks like a run, but the header is below it, on line "
                f"{header.line}. Move the header to the top, remove the line, or set "
                f"{how_to_skip(line)}."
            )


def _labels_have_hashes(header: HeaderRow, rows: list[Row], source: str) -> bool:
    """Whether most runs are labelled like `#7`, so that a leading # does not comment one out."""
    labels = [cells[0] for _, cells in rows if cells and all(header.holds_inputs(cells))]
    without_hash = [label for label in labels if not label.startswith("#")]
    if 2 * len(without_hash) >= len(labels) or any(map(starts_like_a_number, without_hash)):
        return False
    if any(label.strip() and not names_a_statistic(label) for label in without_hash):
        warn(
            f"{source}: most rows start with #, and are read as runs. If they are commented out, "
            "remove them, or list them under `skiprows` (or --skiprows)."
        )
    return True


def _without_notes(
    header: HeaderRow, rows: Iterator[Row], labels_have_hashes: bool, source: str
) -> Iterator[Row]:
    """The rows of data alone. After the last, one warning lists the notes that were dropped."""
    width = len(header.names)
    an_input = next((columns[0] for columns in header.matches.values()), 0)
    notes = []
    for line, cells in rows:
        # Nearly every row passes this test, which is much faster than `_kind`.
        is_plainly_data = (
            len(cells) == width
            and cells[0].lstrip(" -")[:1].isdigit()
            and starts_like_a_number(cells[an_input])
        )
        if is_plainly_data:
            kind = _Kind.DATA
        else:
            kind = _kind(header, (line, cells), labels_have_hashes, source)
        if kind is _Kind.DATA:
            yield line, cells
        elif kind is _Kind.NOTE:
            notes.append(line)
    if notes:
        where = f"{len(notes):,} lines ({listing(notes)})" if len(notes) > 1 else f"line {notes[0]}"
        needs = f"A row of data needs {listing(header.matches)}."
        remedy = needs if header.matches else HOW_TO_NAME_THE_HEADER  # which is then only a guess
        warn(
            f"{source}: skipped {where}, as a note, a comment or a total rather than data. {remedy}"
        )


def _kind(header: HeaderRow, row: Row, labels_have_hashes: bool, source: str) -> _Kind:
    """What a row is. One that starts a second table, with other columns, is refused.

    An input's label may look like a rule or a comment, as `-` and `#3 steel` do. It is still data.
    """
    line, cells = row
    wanted = header.wanted
    if not wanted.names and _holds_a_place(header, row):
        return _Kind.DATA
    if not "".join(cells).strip(_CHARACTERS_OF_RULES):
        return _Kind.DATA if any(map(wanted.is_label, cells)) else _Kind.LAYOUT

    holds_inputs = header.holds_inputs(cells)
    is_a_comment = bool(_COMMENT.match(cells[0].strip()))
    if any(holds_inputs):
        if all(holds_inputs):
            is_a_note = is_a_comment and not labels_have_hashes
        else:
            is_a_note = is_a_comment or names_a_statistic(cells[0])
        return _Kind.NOTE if is_a_note and not wanted.is_label(cells[0]) else _Kind.DATA
    if is_a_comment:
        return _Kind.LAYOUT

    as_header = header_of(row, WantedColumns(list(header.matches)))
    is_a_header = not as_header.missing if header.matches else as_header.names == header.names
    if not is_a_header:
        return _Kind.DATA if wanted.is_label(cells[0]) else _Kind.NOTE
    if normalized("".join(as_header.names)) != normalized("".join(header.names)):
        raise ValueError(
            f"{source}, line {line} starts a second table, with other columns than line "
            f"{header.line}. Merge the two under one header. {HOW_TO_NAME_THE_HEADER}"
        )
    return _Kind.LAYOUT


def _holds_a_place(header: HeaderRow, row: Row) -> bool:
    """Whether a row stands for a run, in a file of results that is joined to its design by order.

    There a full row of blanks or words is a failed run. Dropping it would shift all the later ones.
    """
    line, cells = row
    if len(cells) != len(header.names):
        return False
    texts = list(map(tidy, cells))
    is_part_of_a_header = texts == header.names or (line == header.line + 1 and any(texts))
    return not (is_part_of_a_header or any(map(_RULE.match, texts)) or _COMMENT.match(cells[0]))
