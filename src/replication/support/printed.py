"""The numbers that the paper prints. They are only ever compared against.

A *cell* is one of them. Its id says where it stands, as in `piston/k=4/ratio=1.00/effective/kappa`.
"""

from decimal import Decimal
from pathlib import Path

import pandas as pd

from replication.support.tables import read_table

REPETITIONS = 20  # random designs behind each random cell
MEASURES = ("error", "kappa")  # of a fit, in the order in which functions return them

_ID = (
    r"piston/k=(?P<degree>\d+)/(?:ratio=(?P<ratio>[\d.]+)/)?"
    r"(?:(?P<method>random|effective)/)?(?P<quantity>\w+)$"
)


def data_table(name: str) -> pd.DataFrame:
    """A table in the folder `data`, which holds what the default run cannot regenerate."""
    return read_table(Path(__file__).parents[1] / "data" / f"{name}.csv")


def printed_values() -> pd.DataFrame:
    """A row for each cell: its id, its table as `source`, its digits as `paper`, and id parts."""
    return with_id_parts(data_table("reported_values"))


def effective_cells(degree: int) -> pd.DataFrame:
    """The six `printed_values` of the effective points at a degree: both measures at each ratio."""
    cells = printed_values()
    return cells[(cells["degree"] == degree) & (cells["method"] == "effective")]


def with_id_parts(table: pd.DataFrame) -> pd.DataFrame:
    """The table with the columns degree, ratio, method and quantity, taken from its ids."""
    return table.join(table["id"].str.extract(_ID).astype({"degree": int, "ratio": float}))


def digit_interval(printed: str) -> tuple[float, float]:
    """[low, high): the values that give these digits when rounded or truncated."""
    value = Decimal(printed)
    unit = Decimal(1).scaleb(int(value.as_tuple().exponent))
    return float(value - unit / 2), float(value + unit)


def gives_digits(value: float, printed: str) -> bool:
    """Whether the value, rounded or truncated, is the printed one. The paper does both."""
    low, high = digit_interval(printed)
    return bool(low <= value < high)
