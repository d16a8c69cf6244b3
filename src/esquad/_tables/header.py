"""The row that names a table's columns, and the columns that it is expected to name."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .._support.messages import listing, suggestion, warn
from .cells import is_value, starts_like_a_number
from .names import differs_by_case, matching_columns, normalized, tidy, ungarbled
from .row_settings import HOW_TO_NAME_THE_HEADER
from .splitting import Row

# How many lines are searched for the header, and how many rows below it show the table's layout.
SEARCHED_LINES = 200
MAX_COLUMNS = 20_000

_MOST_CHARACTERS_SHOWN = 300  # of a header that is quoted in a message


@dataclass(frozen=True)
class WantedColumns:
    """The columns to look for in a table. They are called its inputs.

    With no names at all, as for a file of results alone, the header is the row above the numbers.

    Attributes
    ----------
    required, optional : sequence of str
        The names that the header must have, and those that it may have.
    labels : mapping
        For each input that holds text, the labels that it may take. The others hold numbers.
    may_be_blank : bool
        Whether blank cells are to be expected, as gaps in measurements are. If so, they are never
        taken for merged cells.
    from_analyse : bool
        Whether `analyse` wrote the table. Its inputs come first, an output may have the name of
        one, and it has any number of columns.
    """

    required: Sequence[str]
    optional: Sequence[str] = ()
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    may_be_blank: bool = False
    from_analyse: bool = False

    @property
    def names(self) -> list[str]:
        """The required names, and then the optional ones."""
        return [*self.required, *self.optional]

    def is_label(self, cell: str) -> bool:
        """Whether a cell is one of the labels of any input."""
        return any(tidy(cell) in labels for labels in self.labels.values())


@dataclass(frozen=True)
class HeaderRow:
    """A row that is, or may be, a table's header.

    Attributes
    ----------
    line : int
        Its line in the file, or 0 if there is no such row.
    names : list of str
        Its cells, tidied.
    wanted : WantedColumns
        The columns that were looked for.
    matches : dict
        For each wanted name that was found, the columns that could be it.
    has_data : bool
        Whether a row below it has values under the inputs.
    fits : bool
        Whether the rows below it are cut into the same columns as it is.
    separator : str
        The delimiter, or a space. It is empty if cells cannot shift, as in a workbook.
    is_unevenly_spaced : bool
        Whether a space follows only some delimiters. One of those may lie within a name.
    is_printed : bool
        Whether it heads a printed data frame, whose alignment shows which rows are the header's.
    given_lines : tuple of int
        All the header's lines, if the user has named them.
    cells : sequence of str
        Its cells as the file has them.
    """

    line: int
    names: list[str]
    wanted: WantedColumns
    matches: dict[str, list[int]]
    has_data: bool = False
    fits: bool = False
    separator: str = ""
    is_unevenly_spaced: bool = False
    is_printed: bool = False
    given_lines: tuple[int, ...] = ()
    cells: Sequence[str] = ()

    @property
    def missing(self) -> list[str]:
        """The required names that it lacks."""
        return [name for name in self.wanted.required if name not in self.matches]

    @property
    def inputs(self) -> set[int]:
        """The columns of the wanted names that it has."""
        return {columns[0] for columns in self.matches.values()}

    @property
    def other_names(self) -> list[str]:
        """The names of the columns that are no inputs, without the blank ones."""
        inputs = self.inputs
        return [name for column, name in enumerate(self.names) if name and column not in inputs]

    @property
    def rank(self) -> tuple[int, bool, bool]:
        """A key under which the better of two candidates for the header is the greater."""
        return -len(self.missing), self.has_data, self.fits

    def holds_inputs(self, cells: Sequence[str]) -> list[bool]:
        """For each numeric input, whether a row has something like a number under it.

        If all the inputs are labels, it says for each whether the row has a label. If no inputs
        are wanted, its one item says whether the row has any number.
        """
        if not self.wanted.names:
            return [any(map(is_value, cells))]
        under = {
            name: cells[columns[0]] if columns[0] < len(cells) else ""
            for name, columns in self.matches.items()
        }
        numeric = [cell for name, cell in under.items() if name not in self.wanted.labels]
        if numeric:
            return list(map(starts_like_a_number, numeric))
        is_a_note = len(self.names) > 1 and sum(1 for cell in cells if cell.strip()) < 2
        return [self._may_be_a_label(name, cell, is_a_note) for name, cell in under.items()]

    def _may_be_a_label(self, name: str, cell: str, is_in_a_note: bool) -> bool:
        """Whether a cell is meant as a label of this input. A misspelt one is refused later."""
        if tidy(cell) in self.wanted.labels[name] or starts_like_a_number(cell):
            return True
        heading = self.names[self.matches[name][0]]
        return not is_in_a_note and normalized(tidy(cell)) not in ("", normalized(heading))


def header_of(row: Row, wanted: WantedColumns) -> HeaderRow:
    """A row as a candidate for the header, with the wanted names looked up in it."""
    line, cells = row
    names = [tidy(cell if cell in wanted.required else ungarbled(cell)) for cell in cells]
    return HeaderRow(line, names, wanted, matching_columns(names, wanted.names), cells=cells)


def filled_width(cells: Sequence[str]) -> int:
    """How many cells a row has, without the blank ones at its end."""
    return next((width for width in range(len(cells), 0, -1) if cells[width - 1].strip()), 0)


class MissingColumns(ValueError):
    """No row of a table names every required column. `header` is the row that comes nearest."""

    def __init__(self, header: HeaderRow, source: str) -> None:
        first_missing = header.missing[0] if header.missing else ""
        hint = suggestion(first_missing, header.other_names).replace("Did you mean", "Is it")
        if any("?" in name for name in header.other_names):
            hint += " Its names have lost letters: in Excel, save it as CSV UTF-8."
        elif any(first_missing in re.split("[,;]", name) for name in header.names):
            hint += " Several names share a cell: in Excel, split it with Data > Text to Columns."
        if header.names:
            names = listing(filter(None, header.names))[:_MOST_CHARACTERS_SHOWN]
            hint += f" Line {header.line} has {names}."
        super().__init__(
            f"{source} has no column for {listing(map(repr, header.missing))}.{hint} One of its "
            f"first {SEARCHED_LINES} lines must name every input, with one run per line below it. "
            f"{HOW_TO_NAME_THE_HEADER}"
        )


def input_columns(header: HeaderRow, source: str) -> dict[str, int]:
    """The column of each input, in a header that names them all. Two for one input are refused."""
    first_columns = {name: columns[0] for name, columns in header.matches.items()}
    if header.wanted.from_analyse:
        return first_columns
    if len(header.names) > MAX_COLUMNS:
        raise ValueError(f"{source} has over {MAX_COLUMNS:,} columns. Split its outputs.")
    for name, columns in header.matches.items():
        if len(columns) > 1:
            raise ValueError(
                f"{source}, line {header.line}: columns {listing(c + 1 for c in columns)} could "
                f"each be the input {name!r}. Rename or remove all but one."
            )
        # A column `p` passes for the input P. But if there is also a `P_Pa`, that may be meant.
        chosen = header.names[columns[0]]
        name_and_unit = re.compile(rf"{re.escape(name)}[ _,/]")
        rival = next(filter(name_and_unit.match, header.other_names), "")
        if rival and differs_by_case(chosen, name):
            warn(
                f"{source}: the column {chosen!r} is read as the input {name}, and {rival!r} is "
                f"not. Name the right one exactly {name}."
            )
    return first_columns
