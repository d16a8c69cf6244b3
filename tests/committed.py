"""The replication's committed tables, for the tests that judge or alter them."""

from pathlib import Path

from replication.support.tables import read_table

RESULTS = Path(__file__).parents[1] / "results"


def committed(name):
    return read_table(RESULTS / f"{name}.csv")
