"""Compare regenerated tables with the committed ones.

    python -m replication.drift COMMITTED REGENERATED

Text, verdicts included, must be equal. Numbers may differ by round-off, which another processor
or BLAS changes, and which a row's condition number amplifies.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from .tables import read_table

RELATIVE, ABSOLUTE, PER_KAPPA = 1e-5, 1e-12, 1e-14

_MACHINE_SPECIFIC = "versions.csv"
# Prose that rounds numbers compared elsewhere, and gaps that have tolerances of their own.
_SKIPPED = ["evidence", "gap"]


def differences(committed: Path, regenerated: Path) -> Iterator[str]:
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
    if list(old.columns) != list(new.columns) or len(old) != len(new):
        yield "the columns or the number of rows changed"
        return
    kappas = old.filter(regex="^kappa").replace(np.inf, np.nan)
    noise = PER_KAPPA * kappas.max(axis=1).fillna(0).to_numpy(dtype=float)
    for column in old.columns.drop(_SKIPPED, errors="ignore"):
        before, after = old[column], new[column]
        if all(pd.api.types.is_float_dtype(values) for values in (before, after)):
            same = np.isclose(after, before, RELATIVE + noise, ABSOLUTE + noise, equal_nan=True)
        else:
            same = (before == after) | (before.isna() & after.isna())
        for row in np.flatnonzero(~same)[:5]:
            yield f"line {row + 2}, {column}: was {before[row]}, now {after[row]}"


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    if report := "\n".join(differences(Path(sys.argv[1]), Path(sys.argv[2]))):
        sys.exit(report)
    print("The regenerated tables match the committed ones.")
