"""Rows that have more or fewer cells than the header. No cell may end up under another's name."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np

from .._support.messages import listing, warn
from .block import is_far_from
from .cells import is_number, is_value, starts_like_a_number, value_of
from .header import SEARCHED_LINES, HeaderRow, filled_width
from .names import is_remark, open_brackets
from .row_settings import how_to_skip
from .splitting import Row

# Two cells, one to a line, that may be one number cut at its comma: 1,5 or 1,234.5.
_NUMBER_CUT_IN_TWO = re.compile(r"^-?\d+\n(\d+|\d{3}\.\d+)$", re.MULTILINE)
_FEWEST_ROWS_TO_COMPARE = 3  # with fewer, a column's range says little


def as_wide_as(header: HeaderRow, rows: Iterator[Row], source: str) -> Iterator[Row]:
    """The rows, each with exactly one cell for each of the header's names.

    A row of an unusual length is compared with the usual ones, and refused if its cells seem to
    have shifted. Otherwise a short row is filled up with blanks, and the extra cells of a long one
    are joined to its last, as the rest of a remark.
    """
    width = len(header.names)
    first_rows = list(islice(rows, SEARCHED_LINES))
    if header.separator and first_rows:  # without a separator, no name can have been cut in two
        _check_last_name(header, [cells for _, cells in first_rows], source)
    lengths = Counter(len(cells) for _, cells in first_rows if len(cells) <= width)
    usual_length = max(lengths, key=lambda length: (lengths[length], length), default=width)
    usual_rows = [cells.copy() for _, cells in first_rows if len(cells) == usual_length]
    usual_last_number = max(map(_column_of_last_number, usual_rows), default=-1)
    last_input = max(header.inputs, default=-1)

    lines_lacking_results = []
    for line, cells in chain(first_rows, rows):
        if len(cells) > usual_length and _is_pushed_right(cells, header.names, usual_last_number):
            raise _shifted_row_error(header, (line, cells), usual_length, source)
        # Short rows that are set out with spaces were judged by position when they were cut.
        if len(cells) < usual_length and header.separator != " ":
            if _is_pulled_left(cells, usual_rows, usual_last_number):
                raise _shifted_row_error(header, (line, cells), usual_length, source)
            has_some_results = _column_of_last_number(cells) > last_input
            if has_some_results and len(cells) <= usual_last_number:
                lines_lacking_results.append(line)
        if len(cells) > width:
            cells[width - 1 :] = [" ".join(cells[width - 1 :]).rstrip()]
        cells += [""] * (width - len(cells))
        yield line, cells
    if lines_lacking_results:
        warn(
            f"{source}, line {listing(lines_lacking_results)} has fewer cells than the header, and "
            "is read as lacking its last ones. If it lacks others, write NaN in their places."
        )


def _is_pushed_right(cells: list[str], names: list[str], usual_last_number: int) -> bool:
    """Whether a long row has a number beyond the header's end, or under a name such as `notes`.

    A last cell of text may harmlessly run on into further cells. `usual_last_number` is the column
    in which the other rows have their last number.
    """
    width = len(names)
    last_number = _column_of_last_number(cells)
    if len(cells) > width:
        under_last_name = cells[width - 1].strip()
        ends_in_text = bool(under_last_name) and not (
            starts_like_a_number(under_last_name) or is_number(cells[-1])
        )
        if filled_width(cells) > width and not ends_in_text:
            return True
        if is_remark(names[-1]) and _is_a_fraction(under_last_name):
            return True
    elif not is_remark(names[last_number]):
        return False
    # A remark may be a number. It was pushed there only if an earlier cell could be cut in two.
    has_text = any(cell.strip() and not is_value(cell) for cell in cells[1:last_number])
    could_be_cut = has_text or bool(_NUMBER_CUT_IN_TWO.search("\n".join(cells)))
    return 0 <= usual_last_number < last_number and could_be_cut


def _is_pulled_left(
    cells: list[str], usual_rows: Sequence[list[str]], usual_last_number: int
) -> bool:
    """Whether a short row's last number is like those of a later column, and unlike its column's.

    Then a cell is missing before it, rather than after it.
    """
    last_number = _column_of_last_number(cells)
    if last_number < 0 or len(usual_rows) < _FEWEST_ROWS_TO_COMPARE:
        return False

    def would_suit(column: int) -> bool:
        """Whether the row's last number is like those that the usual rows have in a column."""
        values = np.array([value_of(row[column]) for row in usual_rows])
        values = values[np.isfinite(values)]
        return len(values) > 0 and not is_far_from(value_of(cells[last_number]), values)

    later_columns = range(last_number + 1, usual_last_number + 1)
    return any(map(would_suit, later_columns)) and not would_suit(last_number)


def _is_a_fraction(cell: str) -> bool:
    """Whether a cell is a number, and not a whole one."""
    return value_of(cell) % 1 > 0


def _column_of_last_number(cells: list[str]) -> int:
    """The column of a row's last number, or -1 if it has none."""
    return next((column for column in reversed(range(len(cells))) if is_number(cells[column])), -1)


def _check_last_name(header: HeaderRow, rows: list[list[str]], source: str) -> None:
    """Refuse or warn if the header's last name has no numbers under it.

    That column may just be empty. But an earlier name may be cut in two, as in `a,Cost, total,y`,
    and then the later names stand over the wrong columns. `rows` are the first rows of data.
    """
    names, inputs = header.names, header.inputs
    last_name = max((c for c, name in enumerate(names) if name and not is_remark(name)), default=0)
    last_number = max(*map(_column_of_last_number, rows), *inputs, 0)
    rows_are_short = max(map(len, rows)) < filled_width(names)
    has_text = any(cells[last_name].strip() for cells in rows if last_name < len(cells))
    # In short rows, text under the last name proves nothing: it may be a remark that has shifted.
    if last_number >= last_name or (has_text and not rows_are_short):
        return

    def may_be_misnamed(column: int) -> bool:
        """A name just before an input's, as `run` is in `run,a,b,y`, is held in place by it."""
        has_a_fraction = column < len(rows[0]) and _is_a_fraction(rows[0][column])
        return column not in inputs and (column + 1 not in inputs or has_a_fraction)

    could_have_shifted = any(map(may_be_misnamed, range(last_number)))
    # A spreadsheet ends each row with separators, which hides how short the rows are.
    a_name_looks_cut = header.is_unevenly_spaced or any(map(open_brackets, names))
    message = (
        f"{source}: the header on line {header.line} has {filled_width(names)} names, but no row "
        f"has over {last_number + 1} cells up to its last number. If a name is cut in two at a "
        f"separator, put it in quotes. If {names[last_name]} has no values, remove it from the "
        "header."
    )
    if could_have_shifted and (rows_are_short or a_name_looks_cut) and not has_text:
        raise ValueError(message)
    if could_have_shifted or (rows_are_short and not has_text):
        warn(message)


def _shifted_row_error(header: HeaderRow, row: Row, usual_length: int, source: str) -> ValueError:
    """The refusal of a row whose cells may lie under the wrong names, with the likely remedy."""
    line, cells = row
    if len(cells) < usual_length:
        remedy = "A cell seems to be missing before the last one. Write NaN in its place."
    elif header.separator == " ":
        remedy = "Name every column, and set the names apart by two spaces, or put them in quotes."
    else:
        remedy = (
            "Name every column, a first one of row names too, and put text that has a separator "
            "in quotes. If numbers have thousands separators or decimal commas, put semicolons "
            "or tabs between the cells."
        )
    others = f", but most rows have {usual_length}" if usual_length != len(header.names) else ""
    return ValueError(
        f"{source}, line {line} has {len(cells)} cells, and the header on line {header.line} "
        f"has {len(header.names)}{others}. {remedy} To ignore the line, set {how_to_skip(line)}."
    )
