"""Compare regenerated tables with the committed ones.

    python -m replication.drift COMMITTED REGENERATED

Text, verdicts included, must be equal. Numbers may differ by round-off, which another processor
or BLAS changes, and which a row's condition number amplifies.
"""

import itertools
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from replication.support.tables import read_table

RELATIVE, ABSOLUTE, PER_KAPPA = 1e-5, 1e-12, 1e-14

_SHOWN = 20  # differences per table, on the terminal
_MACHINE_SPECIFIC = "versions.csv"
# Prose that rounds numbers compared elsewhere, and gaps that have tolerances of their own.
_SKIPPED = ["evidence", "gap"]


def differences(committed: Path, regenerated: Path) -> Iterator[str]:
    """A line for each cell or table that differs between two folders of results."""
    names = {
        path.relative_to(root) for root in (committed, regenerated) for path in root.rglob("*.csv")
    }
    if not names:
        yield f"Neither {committed} nor {regenerated} holds a table."
    for name in sorted(names - {Path(_MACHINE_SPECIFIC)}):
        if (committed / name).exists() and (regenerated / name).exists():
            found = _table_differences(read_table(committed / name), read_table(regenerated / name))
            yield from (f"{name}: {difference}" for difference in found)
        else:
            yield f"{name}: on one side only"


def _table_differences(old: pd.DataFrame, new: pd.DataFrame) -> Iterator[str]:
    """A line for each cell that differs by more than round-off."""
    if list(old.columns) != list(new.columns) or len(old) != len(new):
        yield "the columns or the number of rows changed"
        return
    kappas = old.filter(regex="^kappa").replace(np.inf, np.nan)
    noise = PER_KAPPA * kappas.max(axis=1).fillna(0).to_numpy(dtype=float)
    for column in old.columns.drop(_SKIPPED, errors="ignore"):
        before, after = old[column], new[column]
        if {before.dtype.kind, after.dtype.kind} in ({"f"}, {"f", "i"}):
            same = np.isclose(after, before, RELATIVE + noise, ABSOLUTE + noise, equal_nan=True)
        else:
            same = (before == after) | (before.isna() & after.isna())
        for row in np.flatnonzero(~same):
            name = f" ({old['id'][row]})" if "id" in old else ""
            yield f"line {row + 2}{name}, {column}: was {before[row]}, now {after[row]}"


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    if found := list(differences(Path(sys.argv[1]), Path(sys.argv[2]))):
        by_table = itertools.groupby(found, key=lambda line: line.partition(":")[0])
        shown = [line for _, lines in by_table for line in itertools.islice(lines, _SHOWN)]
        sys.exit("\n".join([*shown, f"Differences in all: {len(found)}."]))
    print("The regenerated tables match the committed ones.")
