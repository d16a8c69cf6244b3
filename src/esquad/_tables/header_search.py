"""Finding a table's header, below any titles and notes.

The header is the row that names the inputs. If no row does, or that row does not fit the rows of
numbers, `header_repairs` reads the lines above the numbers in other ways. The first reading that
names every input and every column is taken.
"""

import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace

from . import header_repairs as repairs
from .cells import is_value, starts_like_a_number
from .header import HeaderRow, WantedColumns, filled_width, header_of
from .header_rows import levels_above_an_index_row
from .splitting import WORDS_PER_NUMBER, Row

# A header on the last line that is searched still needs some rows below it, to show that it fits.
ROWS_BELOW_THE_LAST_HEADER = 5

_NEAREST_LINES = 3  # of words above the numbers, which may be a header in need of repair
_CELLS_LOOKED_AT = 50  # enough to tell numbers from names, in a row of thousands of cells


@dataclass(frozen=True)
class FirstLines:
    """The start of a table, cut into cells in one way, in which to search for the header.

    Attributes
    ----------
    rows : list of Row
        One row for each line, from line 1 on.
    lines : sequence of str
        The same lines as text.
    comments : container of int
        The lines that began with a comment mark, which has been replaced by spaces.
    cell_pattern : pattern or None
        What a cell is, if spaces set the cells apart.
    cannot_shift : bool
        Whether each cell is surely in its column, as in a workbook.
    given_lines : tuple of int
        The header's lines, if the user has named them.
    """

    rows: list[Row]
    lines: Sequence[str]
    comments: Container[int] = ()
    cell_pattern: re.Pattern[str] | None = None
    cannot_shift: bool = False
    given_lines: tuple[int, ...] = ()

    def may_be_the_header(self, line: int) -> bool:
        """Whether the user's setting lets a line name the inputs.

        As in pandas, the row that names the index may follow several given rows.
        """
        given = self.given_lines
        return not given or line in given or (len(given) > 1 and line == given[-1] + 1)


def find_header(start: FirstLines, wanted: WantedColumns) -> HeaderRow:
    """The best candidate for the header. Its `missing` and `fits` say how good it is."""
    header = _row_with_the_names(start, wanted) if wanted.names else _row_above_data(start, wanted)
    return replace(_fitted_to_the_data(start, header), given_lines=start.given_lines)


def _fitted_to_the_data(start: FirstLines, header: HeaderRow) -> HeaderRow:
    """The header with `fits` set, or a repaired one if only that fits the rows of numbers."""
    words, data = _words_and_data(start, header.line if header.has_data else 0)
    if not data:
        return header
    widest_row = max((cells for _, cells in data), key=filled_width)
    width = filled_width(widest_row)
    levels = levels_above_an_index_row(header.names, header.inputs, start.rows[: header.line - 1])
    width_with_levels = max(map(filled_width, [header.names, *levels]))
    names_every_column = width in (filled_width(header.names), width_with_levels)
    if header.has_data and (start.cannot_shift or names_every_column):
        return replace(header, fits=True)

    for row in _other_readings(start, header, words, data, width):
        other = header_of(row, header.wanted)
        is_complete = not other.missing and len(other.names) >= width
        if is_complete and any(other.holds_inputs(widest_row)) and start.may_be_the_header(row[0]):
            return replace(other, has_data=True, fits=True)

    # A delimiter that cuts both the names and the numbers is the right one, even if some rows
    # have too many cells or too few. Those are judged one by one later.
    is_confirmed = bool(header.wanted.names) or len(header.names) == len(widest_row)
    fits = header.has_data and width > 1 and is_confirmed and not start.cell_pattern
    return replace(header, fits=fits)


def _row_with_the_names(start: FirstLines, wanted: WantedColumns) -> HeaderRow:
    """The row that names the most inputs.

    If several name them all, it is the last one above the numbers. But a comment does not replace
    a plain header above it.
    """
    best = HeaderRow(0, [], wanted, {})
    for line, cells in start.rows:
        if not best.missing and line not in start.given_lines and any(best.holds_inputs(cells)):
            return replace(best, has_data=True)
        if not start.may_be_the_header(line):
            continue
        if not best.missing and line in start.comments and best.line not in start.comments:
            continue
        is_numeric = all(map(starts_like_a_number, filter(None, cells[:_CELLS_LOOKED_AT])))
        if is_numeric and not set(wanted.required) & set(cells):
            continue
        candidate = header_of((line, cells), wanted)
        if candidate.missing and candidate.matches:
            candidate = _with_inputs_from_above(candidate, start.rows[: line - 1])
        # If no row names any input, the widest is the likeliest header to quote in the refusal.
        is_wider = not best.matches and len(candidate.names) > len(best.names)
        if not candidate.missing or len(candidate.missing) < len(best.missing) or is_wider:
            best = candidate
    return best


def _with_inputs_from_above(header: HeaderRow, above: Sequence[Row]) -> HeaderRow:
    """A row that names a data frame's index, with the other inputs' names from the rows above it.

    `,b,y` over `a,,` gives `a,b,`.
    """
    names = list(header.names)
    for level in levels_above_an_index_row(names, header.inputs, above):
        for columns in header_of((header.line, level), header.wanted).matches.values():
            for column in columns:
                if column < len(names) and not names[column]:
                    names[column] = level[column]
    return header_of((header.line, names), header.wanted)


def _row_above_data(start: FirstLines, wanted: WantedColumns) -> HeaderRow:
    """The header of a table in which no names are known: the last row of words above the numbers.

    If that holds units or is the second of two rows of names, the header is the row above it.
    """
    if start.given_lines:
        return replace(header_of(start.rows[start.given_lines[0] - 1], wanted), has_data=True)
    words, data = _words_and_data(start, 0)
    if not data:
        return HeaderRow(0, [], wanted, {})
    row = words[-1]
    if len(words) > 1:
        (upper_line, upper), (lower_line, lower) = words[-2:]
        # With one column, any title is as wide as the header. Only a bracket then shows a unit.
        is_alike = len(upper) == len(lower) and (len(lower) > 1 or lower[0].startswith(("(", "[")))
        only_upper_is_a_comment = upper_line in start.comments and lower_line not in start.comments
        if is_alike and not only_upper_is_a_comment:
            row = words[-2]
    return replace(header_of(row, wanted), has_data=True)


def _words_and_data(start: FirstLines, header_line: int) -> tuple[list[Row], list[Row]]:
    """The rows of words above the first numbers, and the rows of numbers below any words.

    The rows begin with the header's, or with the file's first if `header_line` is 0.
    """
    words = [start.rows[header_line - 1]] if header_line else []
    data: list[Row] = []
    for line, cells in start.rows[header_line:]:
        filled = [cell for cell in cells[:_CELLS_LOOKED_AT] if cell.strip(" -=_#%")]
        numbers = sum(map(is_value, filled))
        is_a_comment_in_words = line in start.comments and numbers < len(filled)
        is_as_wide_as_the_words = bool(words) and len(cells) == len(words[-1][1])
        is_mostly_numeric = WORDS_PER_NUMBER * numbers >= len(filled)
        if numbers and not is_a_comment_in_words and (is_as_wide_as_the_words or is_mostly_numeric):
            if words:
                data.append((line, cells))
        elif filled and not data:
            words.append((line, cells))
    return words, data


def _other_readings(
    start: FirstLines, header: HeaderRow, words: Sequence[Row], data: Sequence[Row], width: int
) -> Iterator[Row]:
    """Other ways to read the rows of `words` as a header for `data`, the likeliest first.

    `width` is the number of cells in the widest row of data.
    """
    if header.has_data and repairs.lacks_a_name_for_row_names(header, data, start.lines, width):
        longest = max(len(cells) for _, cells in data)
        yield header.line, ["", *header.names[: longest - 1]]
    pattern = start.cell_pattern
    if not (header.wanted.names or pattern):
        return  # no known name could confirm another reading

    nearest = words[::-1][:_NEAREST_LINES]
    for line, cells in [words[0], *nearest] if header.has_data else nearest:
        text = start.lines[line - 1]
        names_the_inputs = header.has_data and line == header.line
        if not names_the_inputs:
            for names in repairs.names_from_a_legend(cells, start.lines[: line - 1]):
                yield line, names
        if pattern or len(cells) == 1 or re.search(r"[:=] ", text):
            for names in repairs.names_from_a_list(text, is_cut_at_spaces=bool(pattern)):
                if len(names) == width:
                    yield line, names
        if pattern:
            full_rows = [start.lines[n - 1].expandtabs() for n, row in data if len(row) == width]
            yield line, repairs.names_cut_like_the_rows(text.expandtabs(), full_rows, pattern)
        elif len(joined := repairs.with_closed_brackets(cells)) < len(cells):
            yield line, joined

    last_line, _ = words[-1]
    for names in repairs.names_of_numbered_columns(start.lines[:last_line], width):
        yield last_line, names
