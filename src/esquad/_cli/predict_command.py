"""`esquad predict`: copy a table of points, and add a saved surrogate's predictions to each row."""

from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping
from itertools import chain
from pathlib import Path

import numpy as np

from .._distributions.laws import Law
from .._runs.from_tables.input_values import allowed_values
from .._storage.surrogate_file import read_fits
from .._storage.writing import Target, require_csv_name
from .._support.findings import announcements
from .._support.messages import counted, warn
from .._support.types import Floats
from .._surrogate.error_bars import doubt_in_error_bars, error_bars, predictions
from .._surrogate.extrapolation import CLIPPED
from .._surrogate.fitted import Fitted
from .._tables.block import RowBlock
from .._tables.cells import is_number
from .._tables.header import WantedColumns
from .._tables.names import as_literal, csv_bytes, marked_for_excel
from .._tables.reading import MB
from .._tables.table import Hints, Table, open_table

MAX_BYTES = 10_000 * MB
_CELLS_PER_BLOCK = 200_000  # are read and written at a time, so memory does not grow with the table


def run(
    surrogate_path: Path,
    points_path: Path,
    output: Path | None,
    interval: float | None,
    **hints: str | None,
) -> None:
    """Write the table of points with its predictions to `output`, or to standard output.

    With an `interval` such as 0.95, each output also gets the ends of that prediction interval.
    `hints` are the fields of `Hints`, which say how to read the table.
    """
    require_csv_name(output)
    target = Target(output, refusal="already exists, and may hold results.")
    fits = read_fits(surrogate_path)
    new_names, predict = _new_columns(fits, interval)
    any_fit = next(iter(fits.values()))  # all the outputs have the same inputs
    laws = {law.name: law for law in any_fit.laws}
    constants = {name: keys["value"] for name, keys in any_fit.declared.items() if name not in laws}
    labels = {name: law.labels for name, law in laws.items() if law.labels}
    wanted = WantedColumns(required=list(laws), optional=list(constants), labels=labels)

    with open_table(points_path, MAX_BYTES, wanted, Hints(**hints)) as table, target.open() as out:
        rows_per_block = max(1, _CELLS_PER_BLOCK // (len(table.names) + len(new_names)))
        blocks = table.blocks(rows_per_block, "points", table.inputs.values())
        first_block = next(blocks)
        copied_names = _columns_to_copy(table, first_block, new_names)
        header = csv_bytes([map(as_literal, [*copied_names.values(), *new_names])])
        out.write(marked_for_excel(header, chain(_non_ascii_text(first_block), *labels.values())))

        doubts = _Doubts(table, laws | constants, fits)
        for block in chain([first_block], blocks):
            inputs = table.input_values(block)
            with np.errstate(over="ignore", invalid="ignore"):  # only far outside the ranges
                predicted = predict(np.column_stack([inputs[name] for name in laws]))
            doubts.add(block, inputs, predicted)
            copied = zip(*_copied_cells(table, copied_names, block, inputs), strict=True)
            rows = zip(copied, predicted.tolist(), strict=True)
            out.write(csv_bytes([*old, *new] for old, new in rows))
    doubts.announce()


def _new_columns(
    fits: Mapping[str, Fitted], level: float | None
) -> tuple[list[str], Callable[[Floats], Floats]]:
    """The names of the columns to add, and a function from points to their values.

    The predictions come first. With a `level`, the low and the high end of an interval follow, for
    each output that has intervals. If none has, the request is refused.
    """
    predict = predictions(list(fits.values()))
    if level is None:
        return list(fits), predict
    with_intervals = {name: fit for name, fit in fits.items() if fit.posterior}
    ends_at = error_bars(list(with_intervals.values()), level)
    doubts = {name: [doubt] for name, fit in fits.items() if (doubt := doubt_in_error_bars(fit))}
    if not with_intervals:
        raise ValueError("\n".join(announcements(doubts)))
    for text in announcements(doubts):
        warn(text)

    def predict_with_intervals(points: Floats) -> Floats:
        """For each point, every output's prediction, and then each one's low and high end."""
        low_and_high = np.moveaxis(ends_at(points), 0, 2)  # of shape (points, outputs, 2)
        return np.hstack([predict(points), low_and_high.reshape(len(points), -1)])

    ends = [f"{name} ({end})" for name in with_intervals for end in ("low", "high")]
    return [*fits, *ends], predict_with_intervals


class _Doubts:
    """Reasons to doubt the predictions, gathered over all the blocks so that each is said once.

    `laws` has each input's distribution, or its value if it is constant.
    """

    def __init__(
        self, table: Table, laws: Mapping[str, Law | float], fits: Mapping[str, Fitted]
    ) -> None:
        self._table, self._laws, self._fits = table, laws, fits
        self._rows_outside: Counter[str] = Counter()  # of each input's range or values
        self._first_outside: dict[str, tuple[str, int]] = {}  # what is wrong, and on which line
        self._rows_clipped: Counter[str] = Counter()  # for each output
        self._maybe_garbled = ""  # a cell that depends on a guess at the encoding

    def add(self, block: RowBlock, inputs: Mapping[str, Floats], predicted: Floats) -> None:
        """Take note of a block's inputs, and of its predictions, with a column for each output."""
        for name, values in inputs.items():
            allowed, fault = allowed_values(values, self._laws[name], for_a_run=False)
            rows = np.flatnonzero(np.isnan(allowed))
            if len(rows):
                self._rows_outside[name] += len(rows)
                self._first_outside.setdefault(name, (fault, block.lines[rows[0]]))
        for column, (name, fit) in enumerate(self._fits.items()):
            self._rows_clipped[name] += int(fit.is_clipped(predicted[:, column]).sum())
        if self._table.encoding_is_guessed and not self._maybe_garbled:
            self._maybe_garbled = next(_non_ascii_text(block), "")

    def announce(self) -> None:
        """Issue the warnings on all the rows that were read, one for each kind of doubt."""
        self._table.warn_of_encoding([self._maybe_garbled])
        outside = [
            f"{name} {fault} in {counted(self._rows_outside[name], 'row')}, first on line {line}"
            for name, (fault, line) in self._first_outside.items()
        ]
        if outside:
            warn(
                f"{self._table.source}: {'; '.join(outside)}. The surrogate was not fitted there, "
                "and may be far off."
            )
        clipped = {
            name: [CLIPPED(points=counted(count, "row"))]
            for name, count in self._rows_clipped.items()
            if count
        }
        for text in announcements(clipped):
            warn(text)


def _non_ascii_text(block: RowBlock) -> Iterator[str]:
    """The cells of a block that have letters beyond ASCII, and are not numbers."""
    cells = chain.from_iterable(block.cells)
    return (cell for cell in cells if not (cell.isascii() or is_number(cell)))


def _columns_to_copy(table: Table, block: RowBlock, new_names: Container[str]) -> dict[int, str]:
    """The name to write for each column, but for those with no name and nothing in this block.

    An input is named as in the study. A column `y` becomes `y (given)` if the predictions need
    that name.
    """
    input_in = {column: name for name, column in table.inputs.items()}
    return {
        column: input_in.get(column, f"{name} (given)" if name in new_names else name)
        for column, name in enumerate(table.names)
        if name or any(map(str.strip, block.cells[column]))
    }


def _copied_cells(
    table: Table, names: Mapping[int, str], block: RowBlock, inputs: Mapping[str, Floats]
) -> Iterator[list[str]]:
    """The cells to write in each of the copied columns. Labels are spelled as in the study."""
    for column, name in names.items():
        cells = [cell.strip() for cell in block.cells[column]]
        if table.inputs.get(name) != column:
            yield list(map(_safe_text, cells))
        elif labels := table.header.wanted.labels.get(name):
            yield [as_literal(labels[round(code)]) for code in inputs[name]]
        else:
            yield list(map(_plain_number, cells, inputs[name].tolist()))


def _plain_number(cell: str, value: float) -> str:
    """An input as it was given, unless another program could misread it, as with 1,5 or 15%."""
    try:
        if float(cell) == value and cell.isascii():
            return cell
    except ValueError:
        pass
    return repr(value).removesuffix(".0")


def _safe_text(cell: str) -> str:
    """A cell that no spreadsheet will run as a formula. A number keeps its sign as it is."""
    return cell if cell.startswith(("+", "-")) and is_number(cell) else as_literal(cell)
