"""Cells that stand for several rows, as those of a data frame's index do in `to_excel`.

A workbook records which cells are merged. Once it is saved as text, only the blanks are left:

    a,b,t,y
    0.1,0.2,0,1.5
    ,,1,2.5
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .._support.messages import listing, warn
from .header import HeaderRow
from .splitting import Row


def with_merged_cells_filled(rows: Iterable[Row], merged: Iterable[Any]) -> Iterator[Row]:
    """The rows of a sheet, in which each of openpyxl's `merged` ranges fills its first column."""
    continued = {(line, m.min_col - 1) for m in merged for line in range(m.min_row, m.max_row)}
    from_above: dict[int, str] = {}
    for line, cells in rows:
        cells = [from_above.get(column, cell) for column, cell in enumerate(cells)]
        from_above = {c: cell for c, cell in enumerate(cells) if (line, c) in continued}
        yield line, cells


def with_index_filled(rows: Iterable[Row], depth: int) -> Iterator[Row]:
    """The rows, in which up to `depth` blank cells at the start repeat those of the row above."""
    previous: list[str] = []
    for line, cells in rows:
        blanks = _leading_blanks(cells)
        if blanks <= depth and blanks < len(cells) == len(previous):
            cells = previous[:blanks] + cells[blanks:]
        if _leading_blanks(cells) < depth < len(cells):
            previous = cells
        yield line, cells


def depth_of_merged_index(header: HeaderRow, rows: Sequence[Row], source: str) -> int:
    """How many of the first columns of a text table were merged cells, with a warning. Usually 0.

    A few blank inputs are mistakes, and are refused later. They are taken for merged cells only if
    the first row has them all, and at least half of the rows start with a blank input.
    """
    filled = [cells for _, cells in rows if any(map(str.strip, cells))]
    if header.wanted.may_be_blank or not filled or not header.matches:
        return 0
    blanks = [_leading_blanks(cells) for cells in filled]
    deep = [count for count in blanks if count > min(header.inputs)]
    if 2 * len(deep) < len(blanks) or len(deep) < 2 or not all(header.holds_inputs(filled[0])):
        return 0
    depth = Counter(deep).most_common(1)[0][0]
    warn(
        f"{source}: most rows have no {listing(filter(None, header.names[:depth]))}. Those cells "
        "are read as merged with the ones above. If they are not, fill them in."
    )
    return depth


def _leading_blanks(cells: Sequence[str]) -> int:
    """How many blank cells a row starts with."""
    return next((column for column, cell in enumerate(cells) if cell.strip()), len(cells))
