"""comparison.csv: our value, its band and the verdict beside each number that the paper prints."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from replication.comparison.verdicts import AS_WRITTEN, MATCH_VERDICTS, VERDICTS, Band, verdict
from replication.support import jobs
from replication.support.printed import printed_values, with_id_parts
from replication.toolkit.departures import OWN_ORDER


def compare(
    sizes: pd.DataFrame,
    summary: pd.DataFrame,
    bands: Sequence[pd.DataFrame],
    tie_breaks: pd.DataFrame,
    recovered: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Give each printed number its verdict.

    `sizes` and `summary` are our own Tables 2 to 5, and `bands` come in one part for each job.
    `recovered` adds a column and decides no verdict, and `tie_breaks` is only passed on.
    """
    all_bands = with_id_parts(pd.concat(bands, ignore_index=True))
    all_bands = all_bands.sort_values(["seed", "degree", "method"], ascending=[True, True, False])
    all_bands = all_bands[bands[0].columns]
    printed = printed_values()
    printed = printed[printed["degree"].isin(sizes["degree"])]
    rows = [
        _compare_cell(cell, _our_value(cell, sizes, summary), all_bands)
        for cell in printed.itertuples()
    ]
    comparison = pd.DataFrame(rows).merge(recovered[["id", "recovered"]], how="left")
    return {
        "comparison": comparison,
        "bands": all_bands,
        "hindsight": without_hindsight(comparison),
        "tie_breaks": tie_breaks,
    }


def _our_value(cell: Any, sizes: pd.DataFrame, summary: pd.DataFrame) -> float:
    """What our own experiment gave in a printed cell."""
    is_size = pd.isna(cell.method)
    table = sizes if is_size else summary[summary["method"] == cell.method]
    table = table[table["degree"] == cell.degree]
    if not np.isnan(cell.ratio):
        table = table[table["ratio"] == cell.ratio]
    column = f"{cell.quantity}_mean" if cell.method == "effective" else cell.quantity
    return float(table[column].iloc[0])


def _compare_cell(cell: Any, ours: float, all_bands: pd.DataFrame) -> dict[str, Any]:
    """A printed cell's row. docs/replication/verdicts.md describes the columns."""
    if pd.isna(cell.method):  # a count, which nothing left to chance can change
        bands = second = [Band.of(cell.paper, np.array([ours]))]
    else:
        bands, second = (_bands_of(all_bands, cell.id, seed) for seed in ("main", "second"))
    # The band in our own order of terms is a control, and has no say in the verdict.
    own_order = next((band for band in bands if band.conventions == OWN_ORDER), None)
    bands = [band for band in bands if band is not own_order]
    name, explanations = verdict(bands)
    as_written = next(band for band in bands if band.conventions == AS_WRITTEN)
    # The toolkit as a whole has the band with the most conventions, which its name joins by "+".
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
        **_power(float(cell.paper), as_written if name == "consistent" else None),
        **_band_columns("own_order", own_order or as_written),
        "own_order_match": (own_order or as_written).match,
    }


def _power(printed: float, band: Band | None) -> dict[str, float]:
    """The factors by which the printed value could be higher, or lower, and stay in its band."""
    up, down = (band.high / printed, printed / band.low) if band else (np.nan, np.nan)
    return {"factor_up": max(up, 1.0), "factor_down": max(down, 1.0)}


def without_hindsight(comparison: pd.DataFrame) -> pd.DataFrame:
    """The counts of verdicts without each choice that was made after seeing results.

    Without the shuffled order, a cell is judged by its band in our own order. If it misses that,
    only the band with all the conventions can explain it.
    """
    published = comparison["verdict"]
    by_toolkit = np.where(comparison["all_match"] == "none", "unexplained", "explained")
    by_chance = comparison["own_order_match"].map(MATCH_VERDICTS)
    variants = {
        "nothing": published,
        "shuffled order": by_chance.where(by_chance.notna(), by_toolkit),
        "conventions": published.replace("explained", "unexplained"),
        "both": by_chance.fillna("unexplained"),
    }
    return pd.DataFrame(
        {"without": name} | {word: int((found == word).sum()) for word in VERDICTS}
        for name, found in variants.items()
    )


def _bands_of(all_bands: pd.DataFrame, cell_id: str, seed: str) -> list[Band]:
    """The bands of one cell under one seed, from their rows in bands.csv."""
    rows = all_bands[(all_bands["id"] == cell_id) & (all_bands["seed"] == seed)]
    return [Band(*row) for row in rows[[f.name for f in fields(Band)]].itertuples(index=False)]


def _band_columns(prefix: str, band: Band | None) -> dict[str, float]:
    """A band's numbers under prefixed names, or NaN if there is no band."""
    names = "low", "median", "high", "percentile"
    return {f"{prefix}_{name}": getattr(band, name, np.nan) for name in names}


if __name__ == "__main__":
    jobs.run(compare, snakemake)
