"""The page on the extensions. Every number in it comes from a table."""

from typing import Any

import pandas as pd

from replication.presentation.pages.render import render
from replication.support import jobs


def extensions(
    summary: pd.DataFrame, sampling: pd.DataFrame, loo: pd.DataFrame, learning: pd.DataFrame
) -> dict[str, str]:
    """Write the page on the extensions."""
    errors = summary.pivot(
        index=["model", "degree", "budget", "runs"],
        columns=["points", "prune"],
        values="error_median",
    )
    ours, rivals = errors["pivots"], errors.drop(columns="pivots", level="points")
    table = pd.DataFrame(
        {
            "interpolant": ours["1"],
            "ratio": ours["1.25"],
            "auto": ours["auto"],
            "rival_auto": rivals.xs("auto", axis=1, level="prune").min(axis=1),
            "rival": rivals.min(axis=1),
        }
    ).reset_index()
    cubic = table[(table["degree"] == 3) & (table["budget"] == 1)]
    medians = sampling.groupby(["method", "model", "degree"]).median()
    losses = medians.loc["sampled"] / medians.loc["qr"]
    page = render(
        "extensions.md",
        rows=table.to_dict("records"),
        gains=dict(zip(cubic["model"], cubic["ratio"] / cubic["auto"], strict=True)),
        by_model=[_standing(model, group) for model, group in table.groupby("model")],
        losses=losses.to_dict("list"),
        loo=loo.to_dict("records"),
        learning=learning.to_dict("records"),
    )
    return {"page": page}


def _standing(model: str, table: pd.DataFrame) -> dict[str, Any]:
    """For one function, the factors by which "auto" beats the best rival and fixed ratio."""
    return {
        "model": model,
        "cases": len(table),
        "rival": list(table["rival"] / table["auto"]),
        "fixed": list(table[["interpolant", "ratio"]].min(axis=1) / table["auto"]),
    }


if __name__ == "__main__":
    jobs.run(extensions, snakemake)
