"""One column of measurements, from a table of any kind."""

from itertools import islice
from pathlib import Path

from ..._support.types import Floats
from ..reading import MB
from .table import Hints, open_table

MAX_BYTES = 100 * MB
MAX_VALUES = 2_000_000


def read_column(path: Path, column: str) -> Floats:
    """The column's numbers. Rows where it is blank or a word are skipped, with a warning."""
    if not path.is_file():
        raise ValueError(f"There is no file {path}. Check its name and its folder.")
    with open_table(path, MAX_BYTES, [column], [], Hints()) as table:
        place = table.inputs[column]
        rows = list(islice(table.rows, MAX_VALUES + 1))
    if not rows:
        raise ValueError(f"{path} has no numbers under {column!r}. Add one per line.")
    if len(rows) > MAX_VALUES:
        raise ValueError(f"{path} has over {MAX_VALUES:,} rows, the limit. Use a part of them.")
    return table.read(rows, [place])[place]
