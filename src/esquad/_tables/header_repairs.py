"""Other ways to read a header that does not name the inputs, or does not fit the rows below it.

Each function proposes names. `header_search` takes a proposal only if it names every input and
every column.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from .cells import is_number, is_value
from .header import HeaderRow, filled_width
from .header_rows import ROW_NAME
from .names import normalized, open_brackets
from .splitting import WORD, Row, spaced_spans

# What may stand before a code in a legend, and between the code and its name: `column 1: width`.
_BEFORE_A_CODE = r"(?:\bcol(?:umn)?\.? ?|[(\[]|(?<![\w.]))"
_AFTER_A_CODE = r"(?: *(?:->|[-=:–]) *| is |[.)\]]?[ \t]+)"
# A name in a legend goes on to two spaces or a delimiter, unless those are within brackets.
_NAME_IN_A_LEGEND = re.compile(r"(?:\([^)]*\)|\[[^\]]*\]|(?!  )[^,;|\t\"])*")
_BEFORE_A_LIST = re.compile(r"^(?:.*[:=]\s|\W+\s)")  # the `columns: ` of `columns: a b y`
_WORD_OR_BRACKET = re.compile(r'"[^"]*"|\([^)]*\)|\[[^\]]*\]|[^\s(\[]+')
_GAP_WITHIN_A_NAME = re.compile(r"  [^ (\[]")  # two spaces, unless a unit follows them


def names_from_a_legend(codes: Sequence[str], lines_above: Sequence[str]) -> Iterator[list[str]]:
    """A header of codes such as `P1,P2`, with each replaced by what the lines above say it means.

    The lines may say `P1 = width`, or `width = P1`. A code that they do not explain is kept.
    """
    for legend in (_legend(codes, lines_above), _reversed_legend(codes, lines_above)):
        if legend:
            yield [legend.get(normalized(code), code) for code in codes]


def names_of_numbered_columns(lines: Sequence[str], width: int) -> Iterator[list[str]]:
    """The names in a legend that numbers all `width` columns from 0 or 1, as `# 1:a 2:b` does."""
    for first in (0, 1):
        codes = [str(first + column) for column in range(width)]
        legend = _legend(codes, lines)
        if legend.keys() == set(codes):
            yield [legend[code] for code in codes]


def _legend(codes: Sequence[str], lines: Sequence[str]) -> dict[str, str]:
    """The name after each code in lines such as `P1 - width, P2 (load)`, by the normalized code."""
    entry = re.compile(rf"(?i){_BEFORE_A_CODE}({_any_of(codes)}){_AFTER_A_CODE}")
    legend = {}
    for line in lines:
        _, *codes_and_texts = entry.split(line.rstrip())
        for code, text in zip(codes_and_texts[::2], codes_and_texts[1::2], strict=True):
            if name := _NAME_IN_A_LEGEND.match(text):
                legend[normalized(code)] = re.sub(r"^\((.*)\)$", r"\1", name[0].strip())
    return legend


def _reversed_legend(codes: Sequence[str], lines: Sequence[str]) -> dict[str, str]:
    """The name before each code in lines such as `width = P1`, by the normalized code."""
    name_pattern = r"\w[^,;:=\n]{0,200}?"  # bounded, so that a long line is not searched for ever
    entries = re.findall(rf"({name_pattern}) *[=:] *({_any_of(codes)})(?!\w)", "\n".join(lines))
    return {normalized(code): name for name, code in entries}


def _any_of(codes: Sequence[str]) -> str:
    """A regular expression that matches any of the codes."""
    return "|".join(re.escape(code.strip()) for code in codes if code.strip())


def names_from_a_list(line: str, is_cut_at_spaces: bool) -> Iterator[list[str]]:
    """The names in a header that has another separator than its rows, as `columns: a b y` has.

    `is_cut_at_spaces` says that the line was already tried with spaces as its separator.
    """
    names = _BEFORE_A_LIST.sub("", line.strip())
    yield [name.strip(' "') for name in re.split(r"[,;\t]", names)]
    if names != line.strip() or not is_cut_at_spaces:
        yield names.split()


def with_closed_brackets(cells: Sequence[str]) -> list[str]:
    """The names, with any that was cut at a comma within brackets joined again.

    `Output (kWh` and `year 1)` become `Output (kWh, year 1)`. If a bracket is never closed, the
    cells are left as they are.
    """
    names: list[str] = []
    for cell in cells:
        if names and open_brackets(names[-1]) > 0:
            names[-1] += f", {cell}"
        else:
            names.append(cell)
    return list(cells) if open_brackets(names[-1]) > 0 else names


def names_cut_like_the_rows(
    header: str, rows: Sequence[str], pattern: re.Pattern[str]
) -> list[str]:
    """Cut a header such as `a b Peak stress (MPa) Mass (kg)` into one name for each column.

    `rows` are lines of data that have every cell, and `pattern` says what a cell is. The list is
    empty if no cut gives the right number of names, or if each word is a name already.
    """
    spans = [spaced_spans(row, pattern) for row in rows]
    if not spans or len(WORD.findall(header)) == len(spans[0]):
        return []
    # The gaps between words, as (end of one, start of the next). A unit stays with its name.
    words = _WORD_OR_BRACKET.finditer(header)
    gaps = [(one.end(), other.start()) for one, other in pairwise(words) if other[0][0] not in "(["]
    # Two spaces surely end a name, and so does a unit's closing bracket.
    sure = {start for end, start in gaps if start - end > 1 or header[end - 1] in ")]"}
    choices_of_cuts = [sure, {start for _, start in gaps}]

    is_aligned = any("  " in line.strip() for line in (header, *rows))
    if is_aligned:
        cell_starts = set.intersection(*({start for start, _ in row[1:]} for row in spans))
        cell_ends = set.intersection(*({end for _, end in row[:-1]} for row in spans))
        choices_of_cuts += [
            # The names are aligned with the cells on the left, or on the right.
            sure | {start for _, start in gaps if start in cell_starts},
            sure | {start for end, start in gaps if end in cell_ends},
            # A name fills its column, and has pushed the next one along by a space.
            sure | {start for end, start in gaps if end in cell_starts},
            # Names touch, so that only the cells' edges show where to cut.
            {start for start in cell_starts if header[start : start + 1].strip()},
            {end for end in cell_ends if header[end - 1 : end].strip()},
        ]
    for cuts in choices_of_cuts:
        edges = [0, *sorted(cuts), len(header)]
        names = [header[start:end].strip() for start, end in pairwise(edges)]
        if len(names) == len(spans[0]) and not any(map(_GAP_WITHIN_A_NAME.search, names)):
            return [name.strip('"') for name in names]
    return []


def lacks_a_name_for_row_names(
    header: HeaderRow, data: Sequence[Row], lines: Sequence[str], width: int
) -> bool:
    """Whether each row starts with a name that the header has no cell for, as R writes a table.

    `a,b,y` over `1,0.2,0.7,5.1` is such a header. A number cut at its comma, or an unnamed last
    column, also gives the rows one cell more. So the first cells must unmistakably name the rows.

    `data` are the rows of numbers, `lines` the file's first lines, and `width` the number of cells
    in the widest row.
    """
    full_rows = [cells for _, cells in data if len(cells) >= width]
    has_one_cell_more = width - 1 in (filled_width(header.names), len(header.names))
    if width <= 2 or 2 * len(full_rows) <= len(data) or not has_one_cell_more:
        return False
    first_cells = [cells[0].strip() for cells in full_rows]
    second_cells = [cells[1].strip() for cells in full_rows]
    are_distinct = len(set(first_cells)) == len(first_cells)
    if not (are_distinct and all(first_cells) and _could_name_rows(first_cells)):
        return False

    # R puts the names of columns and rows in quotes.
    all_lines = [header.line, *(line for line, _ in data)]
    all_start_with_quotes = all(lines[line - 1].startswith('"') for line in all_lines)
    if all_start_with_quotes and len(header.names) < len(full_rows[0]):
        return not ROW_NAME.fullmatch(header.names[0]) or _could_name_rows(second_cells)

    row_numbers = list(filter(str.isdigit, first_cells))  # a row of totals has a word instead
    counts = [[str(start + row) for row in range(len(row_numbers))] for start in (0, 1)]
    numeric_inputs = [name for name in header.matches if name not in header.wanted.labels]
    if any(header.matches[name][0] == 0 for name in numeric_inputs):
        # The first name is an input's, which would hardly count the rows, or be all text.
        counts_the_rows = row_numbers in counts and len(row_numbers) > 2
        return counts_the_rows or not any(map(is_value, first_cells))
    # The first name may be `run`. Then it takes two columns that count the rows.
    return (
        bool(row_numbers) and row_numbers in counts and second_cells[: len(row_numbers)] in counts
    )


def _could_name_rows(cells: Sequence[str]) -> bool:
    """Whether all the cells are text or whole numbers."""
    return all(not is_number(cell) or cell.removesuffix(".0").isdigit() for cell in cells)
