"""Figures 3 and 4: the errors and the condition numbers for exp(x + y)."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from replication.presentation.figures import style
from replication.support import jobs


def draw(summary: pd.DataFrame) -> dict[str, Figure]:
    """Draw Figures 3 and 4."""
    return {
        "figure3_errors": _sweep(summary, "error", r"coefficient error $\varepsilon$"),
        "figure4_condition_numbers": _sweep(summary, "kappa", r"condition number $\kappa$"),
    }


def _sweep(summary: pd.DataFrame, measure: str, label: str) -> Figure:
    """One measure against the degree, with a panel for each ratio."""
    figure, panels = style.panels(1, summary["ratio"].nunique(), 2.35, sharey=True)
    top = 10 * summary.filter(like=measure).replace(np.inf, np.nan).max(axis=None)
    for number, (ratio, table) in enumerate(summary.groupby("ratio")):
        axes = panels[number]
        _random(axes, table[table["method"] == "random"], measure, top)
        effective = table[table["method"] == "effective"]
        values = effective["degree"], effective[f"{measure}_mean"]
        axes.plot(*values, "o-", color=style.BLUE, ms=2.5, lw=1, label="effective")
        if measure == "kappa":
            axes.axhline(10, color=style.GREY, ls=":", label="the paper's bound")
        axes.set(yscale="log", xlabel="degree $k$", ylabel="" if number else label)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        style.title(axes, number, f"$n/l$ = {ratio:g}")
    style.shared_legend(figure, 5)
    return figure


def _random(axes: Axes, table: pd.DataFrame, measure: str, top: float) -> None:
    """A singular draw has no finite value: the band runs to a marker, and the mean has a gap."""
    degree = table["degree"]
    low, high = (table[f"{measure}_{end}"].clip(upper=top) for end in ("min", "max"))
    name = f"random: range of {table['repetitions'].max()}"
    axes.fill_between(degree, low, high, color=style.ORANGE, alpha=0.3, lw=0, label=name)
    mean = table[f"{measure}_mean"].replace(np.inf, np.nan)
    axes.plot(degree, mean, "s--", color=style.VERMILION, ms=2, lw=1, label="random: mean")
    singular = degree[table["singular"] > 0]
    if len(singular):
        name = "a singular draw"
        axes.plot(singular, [top] * len(singular), "^", color="black", label=name)


if __name__ == "__main__":
    jobs.run(draw, snakemake)
