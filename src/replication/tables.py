"""Reading and writing results, the same way everywhere."""

import os
from pathlib import Path

import pandas as pd


def read_table(path: str | Path) -> pd.DataFrame:
    # Printed values stay text, because their trailing zeros say how precise they are.
    return pd.read_csv(path, dtype={"paper": str, "kappa_given": str, "prune": str})


def write_table(table: pd.DataFrame, path: str | Path) -> None:
    write_text(table.to_csv(index=False, float_format="%.10g", lineterminator="\n"), path)


def write_text(text: str, path: str | Path) -> None:
    partial = Path(f"{path}.partial")
    partial.write_text(text, encoding="utf-8", newline="\n")
    os.replace(partial, path)
