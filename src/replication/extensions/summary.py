"""The extension study's fits on all the functions, gathered and summarised."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication.support import jobs


def summarise(
    runs: Sequence[pd.DataFrame], sampling: Sequence[pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """Gather and summarise the fits of all the functions."""
    all_runs = pd.concat(runs, ignore_index=True)
    cell = ["model", "degree", "budget", "runs", "points", "prune"]
    errors = all_runs.groupby(cell, sort=False, as_index=False)["error"]
    estimated = all_runs.dropna(subset="loo_error")
    ratios = estimated.assign(
        ratio=estimated["loo_error"] / estimated["error"],
        points=np.where(estimated["points"] == "pivots", "pivots", "rivals"),
        function=np.where(estimated["model"] == "runge", "peaked", "smooth"),
    ).groupby(["function", "points", "prune"], as_index=False)["ratio"]
    return {
        "runs": all_runs,
        "sampling": pd.concat(sampling, ignore_index=True),
        "summary": errors.agg(error_min="min", error_median="median", error_max="max"),
        "loo": ratios.agg(fits="size", ratio_min="min", ratio_median="median", ratio_max="max"),
    }


if __name__ == "__main__":
    jobs.run(summarise, snakemake)
