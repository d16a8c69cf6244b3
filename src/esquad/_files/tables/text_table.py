"""Tables saved as text: the separator is the one under which the inputs' names appear."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from .header import SEARCHED_LINES, Header, best_header
from .splitting import (
    DELIMITERS,
    PHRASE,
    WORD,
    Row,
    aligned_rows,
    delimited_rows,
    lines_of,
    spaced_cells,
)

_COMMENT_MARK = re.compile(r"^\s*[#%]+ *(?=[^\s,;|#%])")
_LONGEST_HEADER = 20  # lines, where a spreadsheet has wrapped some names


def text_rows(
    text: io.TextIOWrapper, source: str, required: Sequence[str], optional: Sequence[str]
) -> tuple[Header, list[Row], Iterator[Row], str]:
    """The header, the rows above it, the rows below it, and the separator."""
    head = list(islice(lines_of(text, source), SEARCHED_LINES + _LONGEST_HEADER))
    if not any(name.startswith(("#", "%")) for name in (*required, *optional)):
        # NumPy and gnuplot write the header as a comment. Blanking the mark keeps the alignment.
        head = [_COMMENT_MARK.sub(lambda mark: " " * len(mark[0]), line) for line in head]

    separators: list[str | re.Pattern[str]] = [d for d in DELIMITERS if any(d in x for x in head)]
    readings = []
    for separator in [*separators, PHRASE, WORD]:
        rows = _leniently(head, separator)
        header = best_header(rows, required, optional)
        plausible = header.has_data and _is_as_wide(head, header, separator)
        readings.append(((header.merit, plausible, len(header.names) > 1), header, rows, separator))
        if plausible and len(header.names) > 1:
            break
    _, header, rows, separator = max(readings, key=lambda reading: reading[0])

    above = rows[: max(0, header.line - 1)]
    if header.missing:
        return header, above, iter(()), ""
    if len(header.names) == 1:
        separator = "\t"  # with nothing to separate, a comma belongs to its number
    if isinstance(separator, str):
        start = header.line + "".join(rows[header.line - 1][1]).count("\n")
        lines = islice(lines_of(text, source), start, None)
        return header, above, delimited_rows(lines, start + 1, separator, source), separator
    needed = 1 + max(columns[0] for columns in header.matches.values())
    lines = islice(lines_of(text, source), header.line, None)
    below = aligned_rows(lines, header.line + 1, head[header.line - 1], separator, needed, source)
    return header, above, below, " "


def _leniently(head: list[str], separator: str | re.Pattern[str]) -> list[Row]:
    """Each line as if a row began there, so that a stray quote in a title does no harm."""

    def cells(start: int) -> list[str]:
        if not isinstance(separator, str):
            numeric = not re.search(r"[^\W\deEdD]", head[start])
            return spaced_cells(head[start], WORD if numeric else separator)
        lines = head[start : start + _LONGEST_HEADER]
        try:
            return next(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return []

    return [(start + 1, cells(start)) for start in range(min(len(head), SEARCHED_LINES + 5))]


def _is_as_wide(head: list[str], header: Header, separator: str | re.Pattern[str]) -> bool:
    """Whether a header that is cut only at wide gaps has as many cells as the numbers below."""
    if separator is not PHRASE:
        return True
    words = len(spaced_cells(head[header.line - 1], WORD))
    below = [len(spaced_cells(line, WORD)) for line in head[header.line :] if line.strip()]
    return words == len(header.names) or 2 * below.count(words) <= len(below)
