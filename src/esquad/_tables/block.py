"""Some rows of a table, held by column, and warnings about numbers that may be mistyped."""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass

import numpy as np

from .._support.messages import quoted, warn
from .._support.types import Floats

_PERCENT_SIGN = re.compile("[%％]")

# A number longer than this was written in full, as `repr` writes it. The lengths of such numbers
# vary by a digit or two of themselves.
_LONGEST_ROUNDED_NUMBER = 12
_VARIATION_IN_FULL_LENGTH = 2
# A whole number that lost its last digit is a tenth of what it was. This leaves room for scatter.
_TOO_SMALL_BY = 3


@dataclass(frozen=True)
class RowBlock:
    """Consecutive rows of a table.

    Attributes
    ----------
    lines : list of int
        Each row's line in the file.
    cells : list of list of str
        The text of every column, so that `cells[column][row]` is one cell.
    values : dict
        The numbers of the columns that were read, with NaN for a cell that is no number.
    """

    lines: list[int]
    cells: list[list[str]]
    values: dict[int, Floats]

    def without(self, rows: Container[int]) -> "RowBlock":
        """A copy without these rows, which are counted from 0 within the block."""
        kept = [row for row in range(len(self.lines)) if row not in rows]
        cells = [[column[row] for row in kept] for column in self.cells]
        values = {column: numbers[kept] for column, numbers in self.values.items()}
        return RowBlock([self.lines[row] for row in kept], cells, values)


def is_far_from(values: Floats | float, others: Floats) -> bool:
    """Whether any of the values is further from the others' median than twice their range."""
    return bool(np.any(np.abs(values - np.median(others)) > 2 * np.ptp(others)))


def warn_if_cut_short(block: RowBlock, source: str) -> None:
    """Warn if the last number of a file looks unfinished, as `1.2` does under `1.25e-03`.

    `block` holds the last rows of a file that has no final line end.
    """
    filled_in_last_row = [column for column, cells in enumerate(block.cells) if cells[-1].strip()]
    column = max(filled_in_last_row, default=-1)
    rows = np.flatnonzero(np.isfinite(block.values.get(column, [])))
    if len(rows) < 2 or rows[-1] < len(block.lines) - 1:
        return  # the file does not end in a number, or there is none to compare it with
    *above, last = (block.cells[column][row].strip().lstrip("+-") for row in rows.tolist())
    lengths = list(map(len, above))
    sizes = np.abs(block.values[column][rows])

    allowance = _VARIATION_IN_FULL_LENGTH if len(last) > _LONGEST_ROUNDED_NUMBER else 0
    is_the_shortest = len(last) < min(lengths) - allowance
    has_lost_a_mark = any(
        all(mark in cell for cell in above) and mark not in last for mark in ".,eE"
    )
    has_an_odd_size = (
        is_far_from(sizes[-1], sizes[:-1]) or sizes[-1] < sizes[:-1].min() / _TOO_SMALL_BY
    )
    if is_the_shortest or has_lost_a_mark or (has_an_odd_size and len(last) < np.median(lengths)):
        warn(
            f"{source}, line {block.lines[-1]} has no line end, and {quoted(last)} looks cut short."
            " Check that the file was written to its end. If it was, add a line end."
        )


def warn_of_percent(
    name: str, cells: Sequence[str], values: Floats, place: Callable[[int], str]
) -> bool:
    """Warn if a column's % signs may not mean hundredths, and return whether that is so.

    They may not if only some numbers have one, or if the column's name has % for its unit.

    `values` are the `cells` as numbers, and `place(row)` says where a row is, for the message.
    Zeros do not count, as they are the same with the sign or without.
    """
    if not _PERCENT_SIGN.search("".join(cells)):
        return False
    nonzero = set(np.flatnonzero(np.isfinite(values) & (values != 0)).tolist())
    with_sign = {row for row in nonzero if _PERCENT_SIGN.search(cells[row])}
    minority = min(with_sign, nonzero - with_sign, key=len)
    if minority:
        row = min(minority)
        warn(
            f"Only some cells of {name} have a % sign, so {quoted(cells[row])} in {place(row)} is "
            f"read as {values[row]:.10g}. Write the sign in all of them, or in none."
        )
    elif with_sign and _PERCENT_SIGN.search(name):
        row = min(with_sign)
        warn(
            f"{name} = {quoted(cells[row])} in {place(row)} is read as {values[row]:.10g}, and the "
            "others likewise. To keep them in percent, remove the signs from the cells."
        )
    else:
        return False
    return True
