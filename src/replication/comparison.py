"""Our value, its band and the verdict beside each number that the paper prints."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from replication import jobs
from replication.printed import printed_values
from replication.verdicts import AS_WRITTEN, Band, verdict


def compare(
    sizes: pd.DataFrame, summary: pd.DataFrame, bands: Sequence[pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    all_bands = pd.concat(bands, ignore_index=True)
    printed = printed_values()
    printed = printed[printed["degree"].isin(sizes["degree"])]
    rows = [
        _compare_cell(cell, _our_value(cell, sizes, summary), all_bands)
        for cell in printed.itertuples()
    ]
    return {"comparison": pd.DataFrame(rows), "bands": all_bands}


def _our_value(cell: Any, sizes: pd.DataFrame, summary: pd.DataFrame) -> float:
    is_size = pd.isna(cell.method)
    table = sizes if is_size else summary[summary["method"] == cell.method]
    table = table[table["degree"] == cell.degree]
    if not np.isnan(cell.ratio):
        table = table[table["ratio"] == cell.ratio]
    column = f"{cell.quantity}_mean" if cell.method == "effective" else cell.quantity
    return float(table[column].iloc[0])


def _compare_cell(cell: Any, ours: float, all_bands: pd.DataFrame) -> dict[str, Any]:
    if pd.isna(cell.method):  # a count, which nothing left to chance can change
        bands = second = [Band.of(cell.paper, np.array([ours]))]
    else:
        bands, second = (_bands_of(all_bands, cell.id, seed) for seed in ("main", "second"))
    name, explanations = verdict(bands)
    as_written = next(band for band in bands if band.conventions == AS_WRITTEN)
    with_all = max(bands, key=lambda band: (band is not as_written, band.conventions.count("+")))
    return {
        "id": cell.id,
        "source": cell.source,
        "paper": cell.paper,
        "ours": ours,
        "verdict": name,
        "match": (explanations or [as_written])[0].match,
        "conventions": " or ".join(band.conventions for band in explanations),
        **_band_columns("band", as_written),
        **_band_columns("fewest", explanations[0] if explanations else None),
        **_band_columns("all", with_all),
        "all_match": with_all.match,
        "all_digit_share": with_all.digit_share,
        "verdict_second_seed": verdict(second)[0],
    }


def _bands_of(all_bands: pd.DataFrame, cell_id: str, seed: str) -> list[Band]:
    rows = all_bands[(all_bands["id"] == cell_id) & (all_bands["seed"] == seed)]
    return [Band(*row) for row in rows[[f.name for f in fields(Band)]].itertuples(index=False)]


def _band_columns(prefix: str, band: Band | None) -> dict[str, float]:
    names = "low", "median", "high", "percentile"
    return {f"{prefix}_{name}": getattr(band, name, np.nan) for name in names}


if __name__ == "__main__":
    jobs.run(compare)
