"""Every printed value against its band, and the effect of 16-bit pivots."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from replication.presentation.figures import style
from replication.support import jobs
from replication.support.arrays import Floats
from replication.support.printed import with_id_parts
from replication.toolkit.departures import ALL, INT16_PIVOTS, SPOILED, label

_STRETCH = 0.04  # the axis is linear within about this relative distance of the printed value
_AS_WRITTEN = "0.62", "as written"
_SYMBOLS = {"error": r"$\varepsilon$", "kappa": r"$\kappa$"}
_VARIANTS = {
    label(()): ("as\nwritten", style.VERMILION, "a tie-break of the method as written"),
    label((INT16_PIVOTS,)): ("16-bit\npivots", style.BLUE, "with the overflow"),
    label(ALL): ("all\nthree", style.BLUE, "with the overflow"),
    label(SPOILED): ("control", style.GREY, "with as many random rows"),
}


def draw(comparison: pd.DataFrame, tie_breaks: pd.DataFrame) -> dict[str, Figure]:
    """Draw the printed values against their bands, and the effect of 16-bit pivots."""
    cells = with_id_parts(comparison).dropna(subset="method")
    return {"verdicts": _against_bands(cells), "wrap": _wrap(cells, tie_breaks)}


def _against_bands(cells: pd.DataFrame) -> Figure:
    """The printed value is a line behind the bands, so that nothing hides a narrow one."""
    degrees = cells["degree"].nunique()
    figure, panels = style.panels(degrees, 3, 1.55 * degrees + 0.9, sharex=True, sharey=True)
    for number, ((degree, ratio), table) in enumerate(cells.groupby(["degree", "ratio"])):
        axes = panels[number]
        axes.axvline(0, color="black", lw=0.6, zorder=0, label="the printed value")
        for y, cell in enumerate(table.itertuples()):
            _cell(axes, y, cell)
        axes.set_yticks(range(len(table)), [_cell_name(cell) for cell in table.itertuples()])
        ticks = [0.1, 0.5, 0.9, 1, 1.1, 2, 10]
        axes.set_xticks(_place(np.array(ticks)), [f"{tick:g}" for tick in ticks], fontsize=7.5)
        axes.set(xlim=_place(np.array([0.01, 300])), ylim=(len(table) - 0.4, -0.6))
        style.title(axes, number, f"$k$ = {degree}, $n/l$ = {ratio:g}")
    for axes in panels[-3:]:
        axes.set_xlabel("simulated / printed")
    style.shared_legend(figure, 4)
    return figure


def _place(ratios: Floats) -> Floats:
    """Where ratios to the printed value lie on the axis, which is stretched near 1."""
    return np.arcsinh(np.log(np.minimum(ratios, 1e6)) / _STRETCH)  # infinite: off the edge


def _cell_name(cell: Any) -> str:
    """A cell's label, such as "random mean" and the symbol of its measure."""
    measure, _, statistic = cell.quantity.partition("_")
    return " ".join(filter(None, [cell.method, statistic, _SYMBOLS[measure]]))


def _cell(axes: Axes, y: int, cell: Any) -> None:
    """Draw one cell's two bands at height y: as written, and for the toolkit."""
    missed = cell.verdict in ("explained", "unexplained")
    colour, name = (style.VERMILION, "as written, a miss") if missed else _AS_WRITTEN
    bands = [
        (cell.band_low, cell.band_high, y - 0.19, colour, name),
        (cell.all_low, cell.all_high, y + 0.19, style.BLUE, "our model of the toolkit"),
    ]
    for low, high, height, colour, name in bands:
        ends = _place(np.array([low, high]) / float(cell.paper))
        if ends[1] - ends[0] < 0.05:  # every experiment gives one value
            axes.plot(ends[0], height, "D", color=colour, ms=3.2, mew=0)
        else:
            axes.plot(ends, [height] * 2, color=colour, lw=2.8, solid_capstyle="butt", label=name)


def _wrap(cells: pd.DataFrame, tie_breaks: pd.DataFrame) -> Figure:
    """The effective values of the highest degree over tie-breaks, under each variant."""
    figure, panels = style.panels(2, 3, 3.7, sharex=True)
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
    """Draw values side by side round x, with a count of any that are infinite."""
    spread = x + np.linspace(-0.28, 0.28, len(values))
    axes.plot(
        spread,
        values.replace(np.inf, np.nan),
        ".",
        color=colour,
        alpha=0.7,
        mew=0,
        ms=5,
        label=name,
    )
    if singular := int(np.isinf(values).sum()):
        top = axes.get_xaxis_transform()
        name = "singular, so infinite (with their count)"
        axes.plot(x - 0.12, 0.96, "^", color="black", transform=top, label=name)
        axes.text(x, 0.955, str(singular), transform=top, va="center", fontsize=7.5)


if __name__ == "__main__":
    jobs.run(draw, snakemake)
