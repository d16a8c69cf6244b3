"""What the parts of the search for the authors' pivots covered, and what they found."""

from collections.abc import Sequence

import pandas as pd

from replication.support import jobs

_VALUES = 6  # effective ones that the paper prints for each degree


def summarise(
    covered: Sequence[pd.DataFrame], candidates: Sequence[pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """Gather the images that give all six printed values.

    A candidate is an image that gives the printed unpruned error. In the summary, `next_best` is
    the most values that any candidate gives, short of all.
    """
    tried = pd.concat(candidates, ignore_index=True).astype({"values_matched": int})
    matches = tried[tried["values_matched"] == _VALUES]
    others = tried.drop(matches.index)
    counts = {
        "candidates": tried.groupby("degree").size(),
        "matches": matches.groupby("degree").size(),
        "matches_kept_design": matches.groupby("degree")["is_kept_design"].sum(),
        "next_best": others.groupby("degree")["values_matched"].max(),
    }
    totals = {"images": "sum", "error_low": "min", "error_high": "max", "cpu_seconds": "sum"}
    summary = pd.concat(covered).groupby("degree").agg(totals).round({"cpu_seconds": 0})
    summary = summary.join(pd.DataFrame(counts, index=summary.index).fillna(0).astype(int))
    return {"summary": summary.reset_index(), "matches": matches[["degree", "pivots"]]}


if __name__ == "__main__":
    jobs.run(summarise, snakemake)
