"""Error against model runs, and the leave-one-out estimate against the true error."""

import math

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from replication.presentation.figures import style
from replication.support import jobs

_RIVALS = {
    "random": ("random", "v", style.PURPLE),
    "latin-hypercube": ("Latin hypercube", "^", style.ORANGE),
    "sobol": ("Sobol", "D", style.VERMILION),
}


def draw(summary: pd.DataFrame, runs: pd.DataFrame) -> dict[str, Figure]:
    """Draw the extensions' figures."""
    return {"extensions_accuracy": _accuracy(summary), "extensions_loo": _loo(runs)}


def _accuracy(summary: pd.DataFrame) -> Figure:
    """Lines join the degrees. Longer designs of one degree branch off to the right."""
    rows = math.ceil((summary["model"].nunique() + 1) / 3)
    figure, panels = style.panels(rows, 3, 2.9 * rows)
    for number, (model, table) in enumerate(summary.groupby("model", sort=False)):
        axes, pivots = panels[number], table[table["points"] == "pivots"]
        square = pivots[pivots["budget"] == 1]
        for prune, line, colour in (("1", "x:", style.GREY), ("1.25", "+--", "black")):
            data, name = square[square["prune"] == prune], f"paper: pivots, $n/l$ = {prune}"
            axes.plot("runs", "error_median", line, data=data, color=colour, ms=5, label=name)
        auto = table[table["prune"] == "auto"]
        for points, (name, marker, colour) in _RIVALS.items():
            for _, data in auto[auto["points"] == points].groupby("degree"):
                x, y = data["runs"], data["error_median"]
                axes.plot(x, y, marker=marker, color=colour, ms=3, lw=0.9, label=f"{name}, auto")
        for _, data in auto[auto["points"] == "pivots"].groupby("degree"):
            name = "pivots, auto, with\nextra runs to the right"
            axes.plot("runs", "error_median", "o-", data=data, color=style.BLUE, label=name)
        axes.set(xscale="log", yscale="log", xlabel="model runs")
        axes.set_ylabel("" if number % 3 else "RMS error / standard deviation")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=[1, 2, 5]))
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axis.set_minor_formatter(NullFormatter())
        style.title(axes, number, model.capitalize())
    for axes in panels[number + 1 :]:
        axes.set_axis_off()
    panels[-1].legend(*style.legend_entries(figure), loc="center")
    return figure


def _loo(runs: pd.DataFrame) -> Figure:
    """Each fit's leave-one-out estimate against its true error, by the kind of pruning."""
    figure, panels = style.panels(1, 3, 2.9, sharex=True, sharey=True)
    estimated = runs.dropna(subset="loo_error")
    for number, (prune, table) in enumerate(estimated.groupby("prune")):
        axes, is_ours = panels[number], table["points"] == "pivots"
        name = "random, Latin hypercube, Sobol"
        axes.loglog(
            "error", "loo_error", ".", data=table[~is_ours], color=style.ORANGE, ms=2, label=name
        )
        axes.loglog(
            "error", "loo_error", "o", data=table[is_ours], color=style.BLUE, ms=3, label="pivots"
        )
        axes.axline((0.1, 0.1), (1, 1), color="black", lw=0.8, label="estimate = truth")
        axes.set(xlabel="true error", ylabel="" if number else "leave-one-out estimate")
        style.title(axes, number, f"prune = {prune}")
    style.shared_legend(figure, 3)
    return figure


if __name__ == "__main__":
    jobs.run(draw, snakemake)
