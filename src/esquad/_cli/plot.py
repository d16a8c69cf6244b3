"""The figure of `esquad fit --plot`."""

import io
import textwrap
import warnings
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._files.report import Report
from .._files.statistics import indices
from .._fitting.surrogate import Surrogate
from .._support.messages import warn

_MOST_OUTPUTS, _MOST_INPUTS = 12, 20
_BLUE, _ORANGE = "#0072B2", "#E69F00"  # from Okabe and Ito's colour-blind safe palette
_STYLE: Any = {
    "text.parse_math": False,  # a name with $ in it is a name
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "font.size": 9,
}


def render(report: Report, kind: str) -> bytes:
    outputs = report.outputs
    if len(outputs) > _MOST_OUTPUTS:
        warn(f"The plot shows the first {_MOST_OUTPUTS} of {len(outputs):,} outputs.")
    buffer = io.BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        _figure(list(outputs.items())[:_MOST_OUTPUTS]).savefig(buffer, format=kind, dpi=150)
    if any("Glyph" in str(warning.message) for warning in caught):
        warn("The plot's font lacks letters of some names. Set font.family in your matplotlibrc.")
    return buffer.getvalue()


def _figure(outputs: list[tuple[str, Surrogate]]) -> Figure:
    columns = 1 + any(surrogate.loo_error is not None for _, surrogate in outputs)
    height = max(3.0, 1.2 + 0.28 * min(len(outputs[0][1]._declared), _MOST_INPUTS))
    figure = Figure(figsize=(5 * columns, height * len(outputs)), layout="constrained")
    grid = figure.add_gridspec(len(outputs), columns)
    for row, (name, surrogate) in enumerate(outputs):
        _draw_indices(figure.add_subplot(grid[row, 0]), name, surrogate)
        if surrogate.loo_error is not None:
            _draw_predictions(figure.add_subplot(grid[row, 1]), surrogate)
    return figure


def _draw_indices(axes: Axes, output: str, surrogate: Surrogate) -> None:
    first, total = indices(surrogate)
    names = sorted(total, key=lambda name: -total[name])[:_MOST_INPUTS]
    shown = f" ({len(names)} largest of {len(total)})" if len(names) < len(total) else ""
    axes.set_title(_wrapped(output, 45))
    if np.isnan(total[names[0]]):
        axes.text(0.5, 0.5, "No Sobol indices: the fit does not vary", ha="center")
        axes.set_axis_off()
        return
    places = np.arange(len(names))
    axes.barh(places - 0.2, [first[name] for name in names], 0.4, color=_BLUE, label="first order")
    axes.barh(places + 0.2, [total[name] for name in names], 0.4, color=_ORANGE, label="total")
    axes.set_yticks(places, [_wrapped(name, 24) for name in names])
    axes.set(xlabel=f"Sobol index: share of the variance{shown}", xlim=(0, 1))
    axes.invert_yaxis()
    axes.legend(loc="lower right")


def _draw_predictions(axes: Axes, surrogate: Surrogate) -> None:
    runs = surrogate._record
    fitted = surrogate._at(runs.points)
    axes.plot(runs.values, fitted, "o", color=_BLUE, markersize=4, label="fitted to all runs")
    axes.plot(runs.values, runs.held_out, "x", color=_ORANGE, label="run left out")
    ends = runs.values.min(), runs.values.max()
    axes.plot(ends, ends, color="grey", linewidth=0.8, zorder=0)
    axes.set(xlabel="actual", ylabel="predicted")
    error = surrogate.loo_error or 0
    axes.set_title(f"Error estimate: {100 * error:.3g}% of the standard deviation")
    axes.locator_params(axis="x", nbins=5)
    axes.legend()


def _wrapped(name: str, width: int) -> str:
    return textwrap.fill(name, width, max_lines=2, placeholder="…")
