"""Joins esquad's errors with its rivals', and draws the gains on real simulators."""

import numpy as np
import pandas as pd
from cases import GROUPS, MODELS, RESULTS
from matplotlib.ticker import NullLocator
from scipy.stats import gmean

from replication.presentation.figures import style

FLOOR = 1e-4  # a smaller error is of no more use to anyone
LOST = 1 / 1.5
GROUP = {model.name: name for name, group in GROUPS.items() for model in group}


def read(name):
    return pd.read_csv(RESULTS / f"{name}.csv")


def gain(theirs, ours):
    return theirs.clip(FLOOR) / ours.clip(FLOOR)


def mean(gains):
    """Each gain is held to a factor of ten, so that a few exact fits cannot carry the mean."""
    return gmean(gains.clip(0.1, 10))


def on_trials():
    fits = pd.concat([read("tables").assign(real=True), read("uqtestfuns").assign(real=False)])
    fits = fits.merge(read("krigings"), how="left", validate="many_to_one")
    if fits.kriging.isna().any():
        raise SystemExit("Some fits have no rival's error. Run measure_rivals.py on their tables.")
    return fits.assign(
        gain=gain(fits.kriging, fits.error),
        log_gain=gain(fits.logarithms, fits.error),
    )


def on_own_models():
    """The median error of each method at each budget."""
    both = pd.concat([read("errors"), read("rivals")])
    table = both.pivot_table("error", ["model", "runs"], "method", "median").reset_index()
    return table.assign(
        rival=table[["kriging", "OpenTURNS"]].min(axis=1),
        group=table.model.map(GROUP),
        judged=[row.runs in MODELS[row.model].budgets for row in table.itertuples()],
    )


def figure(fits):
    """A row for each table, with those set aside on top."""
    fits = fits[fits.real]
    fits = fits.assign(
        table=fits.model.str.rsplit(n=1).str[0], tuned=fits.group.str.endswith("_tuning")
    )
    rows = sorted(fits.groupby(["tuned", "table"]), key=lambda r: (r[0][0], -mean(r[1].gain)))
    result, panels = style.panels(1, 2, 1.2 + 0.19 * len(rows), sharex=True, sharey=True)
    rivals = {"gain": "kriging", "log_gain": "kriging with the best logarithms"}
    for number, (axes, column) in enumerate(zip(panels, rivals, strict=True)):
        for height, ((tuned, _), own) in enumerate(rows):
            colour, label = (style.ORANGE, "tuned on") if tuned else (style.BLUE, "set aside")
            heights, marker = height + np.linspace(-0.2, 0.2, len(own)), "s" if tuned else "o"
            axes.plot(
                own[column], heights, marker, ms=3, c=colour, alpha=0.7, label=f"One fit, {label}"
            )
            axes.plot(mean(own[column]), height, "k|", ms=10, mew=1.6, label="The table's mean")
        axes.axvline(1, color=style.GREY, linewidth=0.8)
        axes.axvline(LOST, color=style.VERMILION, ls="--", linewidth=0.8, label="Lost by 1.5 times")
        axes.set(xscale="log", xlabel="Gain: the rival's error over esquad's")
        style.title(axes, number, f"Against {rivals[column]}")
    low, high = axes.get_xlim()
    ticks = [tick for tick in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50) if low < tick < high]
    axes.set_xticks(ticks, ticks)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_yticks(range(len(rows)), [name.replace("_", " ") for (_, name), _ in rows])
    axes.set_ylim(len(rows) - 0.4, -0.6)
    style.shared_legend(result, 4)
    return result
