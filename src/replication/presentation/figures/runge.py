"""Figures 6 and 7."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure

from replication.presentation.figures import style
from replication.support import jobs
from replication.support.arrays import Floats

# Even steps, and white round zero, where most of the domain and most of the points lie.
_LEVELS = np.arange(-0.35, 1.06, 0.1)
_MIDDLES = np.r_[_LEVELS - 0.05, _LEVELS[-1] + 0.05]
_COLOURS = colormaps["RdBu_r"](0.5 + 0.42 * np.sign(_MIDDLES) * np.abs(_MIDDLES.round(6)) ** 0.7)
_TICKS = np.arange(-0.2, 1.01, 0.2)
_BIN = 0.015


def draw(
    fields: pd.DataFrame,
    points: pd.DataFrame,
    errors: pd.DataFrame,
    tie_breaks: pd.DataFrame,
    toolkit: pd.DataFrame,
) -> dict[str, Figure]:
    """Draw Figures 6 and 7."""
    errors = errors.set_index("fit")
    subsampled = _subsampled_fits(fields, points, errors.drop("tensor"), tie_breaks, toolkit)
    return {
        "figure6_runge": _function_and_tensor_fit(fields, errors),
        "figure7_runge_subsampled": subsampled,
    }


def _function_and_tensor_fit(fields: pd.DataFrame, errors: pd.DataFrame) -> Figure:
    """Figure 6: the function, beside its fit on the whole grid."""
    figure, panels = style.panels(1, 2, 2.2)
    figure.set_figwidth(0.7 * style.WIDTH)
    for axes, name in zip(panels, ("function", "tensor"), strict=True):
        contours = _contours(axes, fields, name)
    style.title(panels[0], 0, "The function")
    style.title(panels[1], 1, f"Full grid, {errors.loc['tensor', 'terms']} runs")
    figure.colorbar(contours, ax=panels, label="value", ticks=_TICKS)
    return figure


def _subsampled_fits(
    fields: pd.DataFrame,
    points: pd.DataFrame,
    errors: pd.DataFrame,
    tie_breaks: pd.DataFrame,
    toolkit: pd.DataFrame,
) -> Figure:
    """A column for each q: our fit, and below it the errors of every tie-break."""
    count = len(errors)
    figure, panels = style.panels(2, count, 3.9, height_ratios=[1.75, 1])
    grid = points[points["fit"] == "tensor"]
    bins = np.arange(0, tie_breaks["error"].max() + 2 * _BIN, _BIN)
    for number, fit in enumerate(errors.itertuples()):
        above, below = panels[number], panels[count + number]
        # A fit that misses the peak would lie within one colour of the function's scale.
        scale = 0.1 if fields[fit.Index].abs().max() < 0.1 else 1
        contours = _contours(above, fields, fit.Index, scale)
        figure.colorbar(contours, cax=above.inset_axes((1.03, 0, 0.05, 1)), ticks=scale * _TICKS)
        above.plot("x", "y", ".", data=grid, color=style.GREY, ms=1.5, label="tensor grid")
        chosen = points[points["fit"] == fit.Index]
        above.plot("x", "y", "o", data=chosen, color="black", ms=3.2, label="our points")
        theirs = toolkit[toolkit["fit"] == fit.Index]
        name = "the authors' points"
        above.plot("x", "y", "o", data=theirs, color=style.GREEN, mfc="none", ms=7, label=name)
        style.title(above, number, f"$q$ = {fit.Index.removeprefix('q=')}, {fit.terms} runs")
        ties = tie_breaks[tie_breaks["fit"] == fit.Index]
        _errors(below, ties["error"], bins, fit)
        style.title(below, count + number, f"{len(ties)} tie-breaks")
        if number:
            above.set_ylabel("")
            below.sharey(panels[count])
    panels[count].set_ylabel("tie-breaks")
    style.shared_legend(figure, 3)
    return figure


def _errors(axes: Axes, errors: pd.Series, bins: Floats, fit: Any) -> None:
    """A histogram of the tie-breaks' errors, with our own fit's and the least possible."""
    axes.hist(errors, list(bins), color=style.BLUE)
    along_top = axes.get_xaxis_transform()
    axes.plot(
        fit.error,
        0.95,
        "v",
        color=style.VERMILION,
        transform=along_top,
        label="error of the fit above",
    )
    name = "least error possible in the basis"
    axes.axvline(fit.best_possible_error, color="black", ls="--", lw=1, label=name)
    axes.set(xlabel="relative RMS error", xlim=(0, bins[-1]), ymargin=0.15)


def _contours(axes: Axes, fields: pd.DataFrame, name: str, scale: float = 1) -> ContourSet:
    """Filled contours of one column of `fields`, with a star on the peak."""
    mesh = fields.pivot(index="y", columns="x", values=name)
    contours = axes.contourf(
        mesh.columns, mesh.index, mesh, scale * _LEVELS, colors=_COLOURS, extend="both"
    )
    x, y = fields.loc[fields["function"].idxmax(), ["x", "y"]]
    look: dict[str, Any] = {"color": "yellow", "mec": "black", "mew": 0.6, "ms": 9}
    axes.plot(x, y, "*", label="the peak", **look)
    style.square_axes(axes)
    return contours


if __name__ == "__main__":
    jobs.run(draw, snakemake)
