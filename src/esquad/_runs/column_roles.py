"""Telling the columns that `analyse` wrote in a file of runs from those that the user has added.

Unlike `esquad fit`, it never takes an output for a status or a counter: the model returned it.
"""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from .._study.study import RUN
from .._support.messages import quoted, warn
from .._support.types import Floats
from .._tables.block import RowBlock
from .._tables.cells import is_number, is_value, starts_like_a_number
from .._tables.names import is_remark, normalized
from .._tables.table import Table
from .from_tables.run_numbers import follows_the_rows, is_a_counter
from .run_format import NOTE, ONLY_OUTPUT, Heading, Role, entry_of, output_of

_UNITS = re.compile(r"^\D+|\D+$")  # on either side of a number, as in $12 and 12 kN


def headings_of(
    table: Table, names: Sequence[str], block: RowBlock, points: Floats
) -> list[Heading]:
    """Each column's role, given the columns' `names`. One that could be misread is refused."""
    inputs = {column: name for name, column in table.inputs.items()}
    others = [column for column in range(len(names)) if column not in inputs]
    numbers = next((column for column in others if normalized(names[column]) == RUN), len(names))
    unnamed_output = [column for column in others if output_of(names[column]) == ONLY_OUTPUT]
    has_that = np.zeros(len(points), dtype=bool)
    for column in unnamed_output:
        has_that |= np.isfinite(block.values[column])

    def role_of(column: int) -> Role:
        """What a column holds, if that is neither an input nor the runs' numbers."""
        name, cells, values = names[column], block.cells[column], block.values[column]
        if column in unnamed_output:
            return Role.RESULT
        is_an_index = column < max(inputs) and (
            name.startswith("Unnamed: ")
            or is_a_counter(name, values)
            or follows_the_rows(values, points)
        )
        if is_an_index or not name:
            return Role.REMARK
        if numbers < column < max([*inputs, *unnamed_output[:1]]):
            _refuse_a_former_input(table.source, name, cells)
        if not _holds_results(name, cells):
            _warn_of_units(table.source, name, cells)
            return Role.NOTE if name == NOTE and any(cells) else Role.REMARK
        if np.isfinite(values[has_that]).any():  # a model that returns no names has one output
            warn(
                f"{table.source}: {name!r} is kept but not fitted, since the model's only output "
                f"is {ONLY_OUTPUT!r}. To fit it too, use esquad.learn or esquad fit."
            )
            return Role.REMARK
        return Role.RESULT

    known = {column: (Role.INPUT, name) for column, name in inputs.items()}
    known[numbers] = Role.NUMBER, RUN
    headings, seen = [], Counter[tuple[Role, str]]()
    for column, given_name in enumerate(names):
        role, name = known.get(column) or (role_of(column), given_name)
        if role is Role.RESULT and seen[role, name]:
            raise ValueError(f"{table.source} has two columns named {name!r}. Rename one.")
        if role is Role.RESULT:
            _require_plain_numbers(table.source, name, block, column)
        headings.append(Heading(role, name, seen[role, name]))
        seen[role, name] += 1
    return headings


def _holds_results(name: str, cells: Sequence[str]) -> bool:
    """Whether a column has mostly numbers or nothing, as an output has, and not remarks."""
    filled = [cell for cell in cells if cell.strip()]
    if is_remark(name):
        return bool(filled) and all(map(is_value, filled))
    return bool(entry_of(name)) or 2 * sum(map(is_value, filled)) >= len(filled)


def _warn_of_units(source: str, name: str, cells: Sequence[str]) -> None:
    """Warn of a column of text that may be an output, as most of its cells are like `12 kN`."""
    with_units = [x for x in cells if starts_like_a_number(x) and is_number(_UNITS.sub("", x))]
    if 2 * len(with_units) > len(cells) and not is_remark(name):
        warn(
            f"{source}: {name!r} is kept but not fitted, since it holds text such as "
            f"{quoted(with_units[0])}. If it is an output, write plain numbers."
        )


def _refuse_a_former_input(source: str, name: str, cells: Sequence[str]) -> None:
    """Refuse a column among the inputs if it is full and varies, as an undeclared input's would."""
    if all(map(str.strip, cells)) and len(set(cells)) > 1 and not is_remark(name):
        raise ValueError(
            f"In {source}, {name!r} stands among the inputs, but is not one of them. If the runs "
            "depend on it, declare it. If not, move it to the last column."
        )


def _require_plain_numbers(source: str, name: str, block: RowBlock, column: int) -> None:
    """Refuse a result such as `12.5 kN`. Unlike a word or a blank, it is not a failed run."""
    for row in np.flatnonzero(np.isnan(block.values[column])).tolist():
        if starts_like_a_number(cell := block.cells[column][row]):
            raise ValueError(
                f"{source}, line {block.lines[row]}: {name} = {quoted(cell)} is not a plain "
                "number. Correct it, or leave it blank if the run failed."
            )
