"""Reading and writing results, the same way everywhere."""

import os
from pathlib import Path

import pandas as pd


def read_table(path: str | Path) -> pd.DataFrame:
    """A CSV file of results or of data."""
    # Printed values stay text, because their trailing zeros say how precise they are.
    text = ["paper", "printed", "kappa_given", "prune", "commit"]
    return pd.read_csv(path, dtype=dict.fromkeys(text, str))


def write_table(table: pd.DataFrame, path: str | Path) -> None:
    """Save a table as CSV, with ten significant digits."""
    write_whole(table.to_csv(index=False, float_format="%.10g", lineterminator="\n"), path)


def write_whole(content: str | bytes, path: str | Path) -> None:
    """Save a file under another name and then rename it, so that none is left half written."""
    partial = Path(f"{path}.partial")
    partial.write_bytes(content.encode() if isinstance(content, str) else content)
    os.replace(partial, path)
