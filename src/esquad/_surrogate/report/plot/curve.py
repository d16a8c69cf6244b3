"""The panels for a curve."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from ...tails import samples
from ..curves import WholeCurve, shown_indices
from ..report import Tails
from ..statistics import indices_by_kind
from ..wording import percent, ranked, shortened
from .style import BLUE, GREY, PALETTE, RED, legend_above, quantile_style

_SAMPLED_POINTS = 2**12  # of each column, which is enough for a smooth band
_BAND = (0.05, 0.95)  # the levels of the quantiles at its edges
_MOST_MARKED = 12  # columns, up to which each gets a dot
_POSITION = "position along the curve"


def draw_band(axes: Axes, name: str, curve: WholeCurve, tails: Mapping[str, Tails]) -> None:
    """The curve's mean and its 5% to 95% band, with the quantiles and limits that were asked for.

    `tails` has the answers by the names of the columns.
    """
    x, asked = curve.positions, [tails[column] for column in curve.columns]
    sampled = samples(list(curve.columns.values()), _SAMPLED_POINTS)
    low, high = np.array([np.quantile(sample.values, _BAND) for sample in sampled]).T
    axes.fill_between(x, low, high, color=BLUE, alpha=0.25, linewidth=0, label="5% to 95%")
    axes.plot(x, curve.means, color=BLUE, label="mean")
    for place, level in enumerate(asked[0].quantiles):
        values = [each.quantiles[level].value for each in asked]
        style = quantile_style(place)
        axes.plot(x, values, style, color=GREY, linewidth=1, label=f"{percent(level)} quantile")
    for side, limit in dict.fromkeys(key for each in asked for key in each.chances):
        places = x[[(side, limit) in each.chances for each in asked]]
        if len(places) == len(x):
            axes.axhline(float(limit), color=RED, linewidth=1, label=f"limit {limit}")
        else:  # it was given for single columns
            heights = np.full(len(places), float(limit))
            axes.plot(places, heights, "_", color=RED, markersize=12, label=f"limit {limit}")
    axes.set(xlabel=_POSITION, ylabel=shortened(name, 40))
    legend_above(axes, ncols=2)


def draw_indices_along(axes: Axes, curve: WholeCurve) -> None:
    """A line along the curve for each leading input: its total index, or its Shapley effect."""
    leading = shown_indices(curve)[1]
    by_column = [indices_by_kind(column)[leading] for column in curve.columns.values()]
    names = ranked(curve.indices[leading])
    for name, colour in zip(names, PALETTE, strict=False):
        shares = [indices[name] for indices in by_column]  # NaN, and so a gap, if one is constant
        marker = "o" if len(shares) <= _MOST_MARKED else ""
        axes.plot(curve.positions, shares, marker=marker, color=colour)
    shown = f" ({len(PALETTE)} largest)" if len(names) > len(PALETTE) else ""
    label = "Shapley effect" if leading == "shapley" else "total Sobol index"
    axes.set(xlabel=_POSITION, ylabel=label + shown, ylim=(-0.02, 1.02))
    # Given explicitly, since Matplotlib passes over a label that starts with an underscore.
    labels = [shortened(name, 22, names) for name in names[: len(PALETTE)]]
    legend_above(axes, handles=list(axes.lines), labels=labels, ncols=2)
