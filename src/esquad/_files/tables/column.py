"""One column of measurements, from a table of any kind."""

from pathlib import Path

from ..._support.types import Floats
from ..reading import MB
from .header import Wanted
from .table import Hints, open_table

MAX_BYTES = 100 * MB
MAX_VALUES = 2_000_000


def read_column(path: Path, column: str) -> Floats:
    """The column's numbers. Rows where it is blank or a word are skipped, with a warning."""
    if not path.is_file():
        raise ValueError(f"There is no file {path}. Check its name and its folder.")
    with open_table(path, MAX_BYTES, Wanted([column]), Hints()) as table:
        rows, values = table.read_all(MAX_VALUES, "measurements", table.inputs.values())
    return table.input_values(rows, values)[column]
