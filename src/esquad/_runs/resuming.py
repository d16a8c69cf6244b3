"""Reading a file of runs, as `analyse` left it or as someone has edited it since.

The reader of `esquad fit` makes a table of it. This module makes runs of that table.
"""

import codecs
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import numpy as np

from .._distributions.laws import Law
from .._distributions.points import shown
from .._study.study import RUN
from .._support.messages import quoted, warn
from .._support.types import Floats
from .._tables.block import RowBlock
from .._tables.cells import is_value
from .._tables.header import WantedColumns
from .._tables.names import is_remark
from .._tables.table import Hints, Table, open_table
from .._tables.workbook import is_workbook
from .array_columns import find_arrays
from .column_roles import headings_of
from .from_tables.batch import warn_of_three_digits
from .from_tables.input_values import allowed_values
from .from_tables.run_numbers import run_id
from .run_format import (
    NOTES,
    NUMBERS,
    Heading,
    Layout,
    LoggedRun,
    Role,
    named_inputs,
    without_apostrophe,
)

_LONGEST_QUOTE = 500  # characters of a dropped line, enough to put back a run with no long array


@dataclass(frozen=True)
class Resumed:
    """What a file holds: its runs in the order of their numbers, and its columns."""

    runs: list[LoggedRun]
    layout: Layout
    has_other_lines: bool = False  # such as a title or a total, which writing it back would lose


def read_file_of_runs(path: Path, content: bytes, laws: Sequence[Law]) -> Resumed:
    """The runs in the file at `path`, whose bytes are `content`.

    Raises ValueError, with the cause and a way to keep the runs, if it cannot be resumed.
    """
    try:
        resumed = _read(path, content, laws) if content else None
    except ValueError as error:
        raise ValueError(
            f"analyse cannot resume from this file, and has left it as it is. {error}\nTo use its "
            "runs, mend it, or read it yourself and give them to esquad.learn. Choose another name "
            "only if it holds no runs of this model."
        ) from None
    return resumed or Resumed([], Layout.of_inputs(law.name for law in laws))


def _read(path: Path, content: bytes, laws: Sequence[Law]) -> Resumed | None:
    """`read_file_of_runs`, with None for a header alone. Its errors give the cause alone."""
    if is_workbook(io.BytesIO(content), str(path)):
        raise ValueError(f"{path} is a workbook, to which no run can be added. Save it as CSV.")
    lines = content.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True) or [b""]
    # Few other programs save a file with both this start and these line ends.
    is_as_written = lines[0].startswith(f"{RUN},".encode()) and b"\r" not in lines[0]
    is_torn = is_as_written and _warn_if_torn(path, lines)
    lines_filled = sum(1 for line in lines if line.strip(b" \t\r\n,;\0\x1a"))
    with _open(path, len(content), laws, len(lines) if is_torn else None) as table:
        if lines_filled == 1:
            return None
        remarks = [column for column, name in enumerate(table.names) if is_remark(name) or not name]
        block = table.read_all(len(lines), "runs", range(len(table.names)), unused=remarks)

    points = _points(table, block, laws)
    names = _untidied(table, lines[0]) if is_as_written else table.names
    headings = headings_of(table, names, block, points)
    runs = _runs(block, headings, laws, points)
    _refuse_text_alone(path, runs)
    arrays, runs = find_arrays(lines[0] if is_as_written else None, headings, runs)
    layout = Layout(tuple(dict.fromkeys([NUMBERS, *headings])), arrays)

    cells = chain(table.header.cells, *block.cells)
    lines_read = 1 + len(runs) + sum(cell.count("\n") for cell in cells) + is_torn
    return Resumed(sorted(runs, key=_order), layout, lines_filled > lines_read)


@contextmanager
def _open(path: Path, size: int, laws: Sequence[Law], skipped_line: int | None) -> Iterator[Table]:
    """Open the file of `size` bytes as a table, without its last line if that is to be skipped."""
    labels = {law.name: law.labels for law in laws if law.labels}
    wanted = WantedColumns([law.name for law in laws], labels=labels, from_analyse=True)
    hints = Hints(skiprows=[skipped_line - 1] if skipped_line else None)
    with open_table(path, size, wanted, hints) as table:
        table.warn_of_encoding()
        yield replace(table, lacks_last_line_end=False) if skipped_line else table


def _warn_if_torn(path: Path, lines: Sequence[bytes]) -> bool:
    """Whether the last line may have been cut short while it was added, which gives a warning.

    It has no line break, and starts with the next number. The first run is never added in that way.
    """
    # After a power cut, the part of a file that was never written can read as zero bytes.
    last = lines[-1].decode(errors="replace").strip("\0 ")
    numbers = [int(match[1]) for line in lines[:-1] if (match := re.match(rb"(\d+),", line))]
    if not (numbers and last) or last.endswith(("\n", "\r")):
        return False
    if not f"{max(numbers) + 1},".startswith("".join(last.partition(",")[:2])):
        return False
    warn(
        f"The last line of {path} has no line break, so it may have been cut short, and is "
        f"dropped. It begins {last[:_LONGEST_QUOTE]!r}."
    )
    return True


def _points(table: Table, block: RowBlock, laws: Sequence[Law]) -> Floats:
    """The runs' inputs (N, d), with each label as its number, and rounded discrete values exact."""
    given = table.input_values(block)
    warn_of_three_digits(table, block)
    points = np.column_stack([given[law.name] for law in laws])
    allowed = np.column_stack([allowed_values(given[law.name], law, True)[0] for law in laws])
    return np.where(np.isnan(allowed), points, allowed)  # the fit refuses those that are wrong


def _untidied(table: Table, first_line: bytes) -> list[str]:
    """The columns' names with all their spaces, as an output must keep the name that it had."""
    # The reader drops spaces after a comma. If the first comma has one, they are someone's style.
    spaced = re.findall(r",( +)([^,\n]+)", first_line.decode(errors="replace"))
    is_a_style = first_line.startswith(f"{RUN}, ".encode())
    indents = {} if is_a_style else {name: spaces for spaces, name in spaced}
    exact = [indents.get(cell, "") + without_apostrophe(cell) for cell in table.header.cells]
    return [*exact, *table.names[len(exact) :]]


def _runs(
    block: RowBlock, headings: Sequence[Heading], laws: Sequence[Law], points: Floats
) -> list[LoggedRun]:
    """The block's rows as runs. A cell that is no input, result or note is kept as it was typed."""
    runs = []
    for row, inputs in enumerate(shown(laws, points).tolist()):
        results, note, texts = {}, "", {}
        for column, heading in enumerate(headings):
            cell = block.cells[column][row]
            if heading.role is Role.INPUT or not cell.strip():
                continue
            value = float(block.values[column][row])
            if heading.role is Role.RESULT and (np.isfinite(value) or cell == "nan"):
                results[heading.name] = value
            elif heading == NOTES and ": " in cell:  # as in every note that a run has left
                note = without_apostrophe(cell)
            else:
                texts[heading] = run_id(cell.strip()) if heading == NUMBERS else cell
        runs.append(LoggedRun(named_inputs(laws, inputs), results, note, texts))
    return runs


def _refuse_text_alone(path: Path, runs: Sequence[LoggedRun]) -> None:
    """Refuse a file with text where its results would be, as every run would be made again."""
    if any(run.results or run.note for run in runs):
        return
    for heading, text in (item for run in runs for item in run.texts.items()):
        if not (heading == NUMBERS or is_remark(heading.name) or is_value(text)):
            raise ValueError(
                f"{path} has no column of results. {heading.name!r} holds {quoted(text)}, which is "
                "not a plain number."
            )


def _order(run: LoggedRun) -> float:
    """A key that undoes any sorting of the file. Runs that have no number come last."""
    number = run.texts.get(NUMBERS, "")
    return int(number) if number.isdecimal() else np.inf
