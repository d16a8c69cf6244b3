"""Every printed value against its band, and the effect of 16-bit pivots."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from replication import jobs
from replication.conventions import ALL, INT16_PIVOTS, SPOILED, label
from replication.figures import style
from replication.printed import with_id_parts

_MARKS = {
    "reproduced": ("*", style.GREEN),
    "consistent": ("o", style.BLUE),
    "explained": ("D", style.VERMILION),
    "unexplained": ("X", "black"),
}
_SYMBOLS = {"error": r"$\epsilon$", "kappa": r"$\kappa$"}
_VARIANTS = {
    label(()): ("as\nwritten", style.BLUE, "a tie-break, with sound pivots"),
    label((INT16_PIVOTS,)): ("16-bit\npivots", style.VERMILION, "with wrapped pivots"),
    label(ALL): ("whole\ntoolkit", style.VERMILION, "with wrapped pivots"),
    label(SPOILED): ("control", style.GREY, "with as many random rows"),
}


def draw(comparison: pd.DataFrame, tie_breaks: pd.DataFrame) -> dict[str, Figure]:
    cells = with_id_parts(comparison).dropna(subset="method")
    return {"verdicts": _against_bands(cells), "wrap": _wrap(cells, tie_breaks)}


def _against_bands(cells: pd.DataFrame) -> Figure:
    degrees = cells["degree"].nunique()
    figure, panels = style.panels(degrees, 3, 1.95 * degrees + 0.8, sharey=True)
    for number, ((degree, ratio), table) in enumerate(cells.groupby(["degree", "ratio"])):
        axes = panels[number]
        for y, cell in enumerate(table.itertuples()):
            _cell(axes, y, cell)
        axes.set_yticks(range(len(table)), [_cell_name(cell) for cell in table.itertuples()])
        ticks = [0.1, 1, 10, 100] if ratio == 1 else [0.5, 1, 2, 5]
        axes.set_xscale("log")
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.minorticks_off()
        axes.set(xlim=(0.06, 300) if ratio == 1 else (0.3, 9), ylim=(len(table) - 0.4, -0.6))
        axes.axvline(1, color="0.85", lw=0.8, zorder=0)
        style.title(axes, number, f"$k$ = {degree}, $n/l$ = {ratio:g}")
    for axes in panels[-3:]:
        axes.set_xlabel("value / median as written")
    style.shared_legend(figure, 2)
    return figure


def _cell_name(cell: Any) -> str:
    measure, _, statistic = cell.quantity.partition("_")
    return " ".join(filter(None, [cell.method, statistic, _SYMBOLS[measure]]))


def _cell(axes: Axes, y: int, cell: Any) -> None:
    bands = [
        (cell.band_low, cell.band_high, y - 0.17, "0.62", "central 99% as written"),
        (cell.all_low, cell.all_high, y + 0.17, style.ORANGE, "with the three conventions"),
    ]
    for low, high, height, colour, name in bands:
        ends = np.minimum(np.array([low, high]) / cell.band_median, 1e6)  # infinite: off the edge
        axes.plot(ends * [0.995, 1.005], [height] * 2, color=colour, lw=2.6, label=name)
    marker, colour = _MARKS[cell.verdict]
    place = float(cell.paper) / cell.band_median
    name = f"printed value: {cell.verdict}"
    axes.plot(place, y, marker, color=colour, mec="white", mew=0.5, ms=5, zorder=3, label=name)
    if cell.verdict != "reproduced" and cell.all_match == "digits":  # a band too thin to be seen
        name = "the conventions give every printed digit"
        axes.plot(place, y, "o", mfc="none", mec=style.GREEN, mew=1.3, ms=10, label=name)
        axes.annotate(cell.paper, (place, y), (8, -0.5), textcoords="offset points", va="center")


def _wrap(cells: pd.DataFrame, tie_breaks: pd.DataFrame) -> Figure:
    figure, panels = style.panels(2, 3, 4.6, sharex=True)
    degree = tie_breaks["degree"].max()
    printed = cells[(cells["degree"] == degree) & (cells["method"] == "effective")]
    for number, cell in enumerate(printed.sort_values(["quantity", "ratio"]).itertuples()):
        place = (number + 3) % 6  # condition numbers in the upper row
        axes, table = panels[place], tie_breaks[tie_breaks["ratio"] == cell.ratio]
        for x, (conventions, (_, colour, name)) in enumerate(_VARIANTS.items()):
            values = table.loc[table["conventions"] == conventions, cell.quantity]
            _strip(axes, x, values, colour, name)
        axes.axhline(float(cell.paper), color="black", ls="--", lw=1, label="printed in the paper")
        axes.set_xticks(range(len(_VARIANTS)), [tick for tick, *_ in _VARIANTS.values()])
        if cell.ratio == 1:
            name = "condition number" if cell.quantity == "kappa" else "coefficient error"
            axes.set(yscale="log", ylabel=f"{name} {_SYMBOLS[cell.quantity]}")
            axes.margins(y=0.14)  # room for the singular ones
        else:
            axes.set_ylim(bottom=0)
        style.title(axes, place, f"$k$ = {degree}, $n/l$ = {cell.ratio:g}")
    style.shared_legend(figure, 3)
    return figure


def _strip(axes: Axes, x: int, values: pd.Series, colour: str, name: str) -> None:
    spread = x + np.linspace(-0.28, 0.28, len(values))
    axes.plot(spread, values.replace(np.inf, np.nan), ".", color=colour, alpha=0.6, label=name)
    if singular := int(np.isinf(values).sum()):
        top = axes.get_xaxis_transform()
        name = "singular, so infinite (with their count)"
        axes.plot(x - 0.12, 0.96, "^", color="black", transform=top, label=name)
        axes.text(x, 0.955, str(singular), transform=top, va="center", fontsize=7.5)


if __name__ == "__main__":
    jobs.run(draw)
