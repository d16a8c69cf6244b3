"""One column of measurements from a table of any kind, as a `samples` input needs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.messages import listing, warn
from .._support.types import Floats, Ints
from .header import WantedColumns
from .reading import MB, HintNeeded
from .table import Hints, open_table

MAX_BYTES = 100 * MB
MAX_VALUES = 2_000_000

# Loggers' usual codes for a gap, with either sign: 99, 99.9, 99.99, 999 and so on.
_NINES = [float("9" * digits + end) for digits in range(2, 10) for end in ("", ".9", ".99")]
# How far beyond the other values a code lies, in multiples of their range.
_DISTANCE_OF_NINES = 1
_DISTANCE_OF_OTHER_CODES = 10
_TRIMMED = 2  # distinct values at each end are left out of that range, as they may be codes too
_FEWEST_TO_COMPARE = 4


@dataclass(frozen=True)
class Measurements:
    """The numbers in one column, and where they stand, by which two columns can be paired."""

    values: Floats
    lines: Ints
    table: tuple[Path, str | None]  # the file, and any sheet that was named
    column: int


def read_column(path: Path, column: str, **hints: Any) -> Measurements:
    """The numbers in the column of this name. `hints` are the fields of `Hints`.

    Rows in which it is blank or a word are skipped, with a warning. Values that look like a
    logger's codes for a gap are kept, also with a warning.
    """
    wanted = WantedColumns([column], may_be_blank=True)
    try:
        with open_table(path, MAX_BYTES, wanted, Hints(**hints)) as table:
            block = table.read_all(MAX_VALUES, "measurements", table.inputs.values())
    except HintNeeded as error:  # this table takes its hints from the study file, not from flags
        raise ValueError(error.with_keys) from None
    values = table.input_values(block)[column]
    distinct, first_rows = np.unique(values, return_index=True)
    if rows := first_rows[_may_be_codes(distinct)].tolist():
        first, *more = (f"line {block.lines[row]}: {column} = {values[row]:.10g}" for row in rows)
        others = listing(["", *(f"{place} too" for place in more)])
        warn(
            f"{table.source}, {first} is far from the other values{others}. Each is used as a "
            "measurement. If it is a code for a gap, blank every such cell."
        )
    origin = path.resolve(), hints.get("sheet")
    return Measurements(values, np.array(block.lines), origin, table.inputs[column])


def _may_be_codes(distinct: Floats) -> NDArray[np.bool_]:
    """Which of some distinct, ascending values are so far from the rest that they may mark gaps."""
    is_nines = np.isin(np.abs(distinct), _NINES)
    inner = distinct[~is_nines][_TRIMMED:-_TRIMMED]
    if len(inner) < _FEWEST_TO_COMPARE:
        return np.zeros(len(distinct), dtype=bool)
    low, high = inner[0], inner[-1]
    distance = np.abs(distinct - distinct.clip(low, high)) / (high - low)
    is_far = distance > np.where(is_nines, _DISTANCE_OF_NINES, _DISTANCE_OF_OTHER_CODES)
    is_negative_among_positives = (distinct < 0) & (low >= 0)
    return is_far | (is_nines & is_negative_among_positives)
