"""The CSV file in which `analyse` keeps its runs. Every earlier form of it must stay readable.

    run,a,b,cost,"T[0]","T[1]",note
    1,0.41,0.96,2.33,0.41,1.37,
    2,0.72,0.11,,,,model output: 'diverged'

The runs are numbered 1, 2, ... down the file. Their inputs follow, and then their outputs, which
are blank where a run gave none. An array has a column for each entry, with "nan" for an entry that
failed. Its columns' names are in quotes, which other readers of CSV ignore. That tells the array T
from separate outputs that a model has named T[0] and T[1]. The last column, `note`, is there only
if a run returned something other than numbers, and holds that as text.

A file that the user has edited keeps its run numbers, the order of its columns, and any new ones.
"""

import itertools
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from .._distributions.laws import Law
from .._study.study import RUN
from .._tables.names import as_literal, csv_bytes, marked_for_excel

ONLY_OUTPUT = "model output"  # the name of the result of a model that returns no names
NOTE = "note"
_LONGEST_NOTE = 100_000  # characters. Python's reader of CSV refuses a cell of over 131,072.
_ARRAY_ENTRY = re.compile(r"(.+)\[(\d+)\]", re.DOTALL)


class Role(Enum):
    """What a column holds."""

    NUMBER = auto()  # of the run
    INPUT = auto()
    RESULT = auto()
    NOTE = auto()
    REMARK = auto()  # anything that the user has added


@dataclass(frozen=True)
class Heading:
    """One column of the file. `repeat` sets apart remarks that have the same name, or none."""

    role: Role
    name: str
    repeat: int = 0

    @property
    def entry(self) -> tuple[str, int] | None:
        """`entry_of` its name, if it holds results."""
        return entry_of(self.name) if self.role is Role.RESULT else None


NUMBERS, NOTES = Heading(Role.NUMBER, RUN), Heading(Role.NOTE, NOTE)


@dataclass(frozen=True, eq=False)
class LoggedRun:
    """One run, as the file holds it."""

    point: Mapping[str, Any]  # each input's number or label
    results: dict[str, float] = field(default_factory=dict)  # by their columns' names
    note: str = ""  # what the model returned that is not numbers
    texts: dict[Heading, str] = field(default_factory=dict)  # other cells, as they were read


def named_inputs(laws: Sequence[Law], point: Sequence[Any]) -> dict[str, Any]:
    """One run's inputs by name. A count is an int, so that the model can loop or index with it."""
    arguments = {}
    for law, value in zip(laws, point, strict=True):
        is_count = law.atoms is not None and not law.labels and not (law.atoms % 1).any()
        arguments[law.name] = int(value) if is_count else value
    return arguments


def entry_of(column: str) -> tuple[str, int] | None:
    """T and 3, for the column T[3]. None for a name that could be no entry of an array."""
    match = _ARRAY_ENTRY.fullmatch(column)
    return (match[1], int(match[2])) if match else None


def output_of(column: str) -> str:
    """T, for the column T or T[3]."""
    entry = entry_of(column)
    return entry[0] if entry else column


@dataclass(frozen=True)
class Layout:
    """The columns of a file, and the names of the outputs that are arrays."""

    headings: tuple[Heading, ...]
    arrays: frozenset[str] = frozenset()

    @classmethod
    def of_inputs(cls, names: Iterable[str]) -> "Layout":
        """The columns of a file that has no runs yet."""
        return cls((NUMBERS, *(Heading(Role.INPUT, name) for name in names)))

    def fitted_to(self, runs: Collection[LoggedRun], arrays: Collection[str]) -> "Layout":
        """These columns, with any more that the runs need. Unused notes and entries are dropped."""
        results = dict.fromkeys(Heading(Role.RESULT, name) for run in runs for name in run.results)
        notes = [NOTES] if any(run.note for run in runs) else []
        used = {*results, *notes, *(heading for run in runs for heading in run.texts)}
        kept = [h for h in self.headings if h in used or not (h == NOTES or h.entry)]
        headings = dict.fromkeys([*kept, *results, *notes])
        return Layout(tuple(sorted(headings, key=NOTES.__eq__)), frozenset(arrays))

    def has_room_for(self, run: LoggedRun, arrays: Collection[str]) -> bool:
        """Whether a run can be added below this header, now that `arrays` are known."""
        names = {heading.name for heading in self.headings if heading.role is Role.RESULT}
        has_columns = run.results.keys() <= names and (NOTES in self.headings or not run.note)
        return has_columns and self.arrays == set(arrays)

    def content(self, runs: Sequence[LoggedRun]) -> bytes:
        """The whole file."""
        first_line = b",".join(map(self._title, self.headings)) + b"\n"
        lines = map(self.line, run_numbers(runs), runs)
        return marked_for_excel(b"".join([first_line, *lines]))

    def line(self, number: str, run: LoggedRun) -> bytes:
        """One run's line of the file."""
        return csv_bytes([[number if h == NUMBERS else _cell(h, run) for h in self.headings]])

    def _title(self, heading: Heading) -> bytes:
        """A column's name as the first line has it."""
        title = csv_bytes([[as_literal(heading.name), ""]]).removesuffix(b",\n")
        is_in_an_array = heading.entry and heading.entry[0] in self.arrays
        return b'"%s"' % title if is_in_an_array and not title.startswith(b'"') else title


def _cell(heading: Heading, run: LoggedRun) -> object:
    """What a run has in one column. No text of the model's or the study's can be a formula."""
    text = run.texts.get(heading, "")
    if heading.role is Role.INPUT:
        value = run.point[heading.name]
        return as_literal(value) if isinstance(value, str) else value
    if heading.role is Role.RESULT:
        return run.results.get(heading.name, text)
    if heading.role is Role.NOTE:
        return "; ".join(filter(None, [as_literal(run.note[:_LONGEST_NOTE]), text]))
    return text


def without_apostrophe(cell: str) -> str:
    """The text that `as_literal` would turn into this cell."""
    return cell[1:] if cell[1:] != cell == as_literal(cell[1:]) else cell


def run_numbers(runs: Sequence[LoggedRun]) -> list[str]:
    """Each run's cell under `run`: the one that it was read with, or else the next free number."""
    given = [run.texts.get(NUMBERS, "") for run in runs]
    free = itertools.count(next_number(given))
    return [cell or str(next(free)) for cell in given]


def next_number(cells: Iterable[str]) -> int:
    """The number that follows the highest among some cells under `run`."""
    return 1 + max((int(cell) for cell in cells if cell.isdecimal()), default=0)
