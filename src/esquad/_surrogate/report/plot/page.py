"""Laying the panels out, with a section for each output or curve."""

import io
import math
import warnings

import matplotlib as mpl
from matplotlib.figure import Figure, SubFigure

from ...._support.messages import counted, warn
from ...fitted import Fitted
from ..curves import WholeCurve, shown_indices
from ..overview import first_few
from ..report import Report
from ..statistics import shown_intervals
from ..wording import shortened
from . import curve, single
from .style import STYLE

_MOST_OUTPUTS = 12  # that are drawn, so that the figure stays quick to make and to read
_DOTS_PER_INCH = 130

# Sizes in inches.
_WIDTH = 13
_TITLE_HEIGHT = 0.5
_PANEL_HEIGHT = 3.8  # of a section's row of panels, unless its bars need more
_BAR_HEIGHT, _ROUND_THE_BARS = 0.3, 1.4  # for each input, and for the legend and the axis
_EFFECT_HEIGHT = 2.1  # of a row of main effects


class Page(Figure):
    """A figure that a notebook can show, though it was not made through pyplot.

    Pyplot is avoided because it keeps every figure in memory until that is closed.
    """

    def _repr_png_(self) -> bytes:
        """The image that a notebook displays."""
        self.savefig(buffer := io.BytesIO(), format="png")
        return buffer.getvalue()


def figure_of(report: Report) -> Figure:
    """The figure for a report, to show or to change in Python."""
    with mpl.rc_context(STYLE):
        figure = _figure(report)
        figure.draw_without_rendering()  # now, since ticks take their style when first drawn
    return figure


def render(report: Report, kind: str) -> bytes:
    """The content of an image file of a report. `kind` is "png", "pdf" or "svg"."""
    if len(report.gathered) > _MOST_OUTPUTS:
        warn(f"The plot shows the first {_MOST_OUTPUTS} of {len(report.gathered):,} outputs.")
    buffer = io.BytesIO()
    with mpl.rc_context(STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        _figure(report).savefig(buffer, format=kind, dpi=_DOTS_PER_INCH)
    if any("Glyph" in str(warning.message) for warning in caught):
        warn("The plot's font lacks letters of some names. Set font.family in your matplotlibrc.")
    return buffer.getvalue()


def _figure(report: Report) -> Figure:
    """The figure, as a stack of subfigures: one or two for each output, and one for each curve."""
    items = list(report.gathered.items())[:_MOST_OUTPUTS]
    heights = [height for _, item in items for height in _heights(item)]
    figure = Page(figsize=(_WIDTH, sum(heights)), layout="constrained")
    parts = iter(figure.subfigures(len(heights), height_ratios=heights, squeeze=False).flat)
    for name, item in items:
        part = next(parts)
        part.suptitle(_title(name, item), weight="bold", size=11)
        if isinstance(item, WholeCurve):
            _draw_curve(part, name, item, report)
        elif item.std:
            _draw_single(part, name, item, report)
            if names := single.inputs_that_matter(item):
                single.draw_main_effects(next(parts), item, names)
    return figure


def _heights(item: Fitted | WholeCurve) -> list[float]:
    """The heights of one output's subfigures: its row of panels, and any main effects."""
    if isinstance(item, Fitted) and not item.std:
        return [_TITLE_HEIGHT]
    inputs = len(shown_indices(item)[0]["sobol_total"])
    panels = max(_PANEL_HEIGHT, _ROUND_THE_BARS + _BAR_HEIGHT * min(inputs, single.MOST_INPUTS))
    effects = 0 if isinstance(item, WholeCurve) else len(single.inputs_that_matter(item))
    rows = math.ceil(effects / single.EFFECTS_PER_ROW)
    return [panels, _TITLE_HEIGHT + _EFFECT_HEIGHT * rows] if rows else [panels]


def _title(name: str, item: Fitted | WholeCurve) -> str:
    """The heading of the section for one output or curve."""
    fits = list(item.columns.values()) if isinstance(item, WholeCurve) else [item]
    title = f"{shortened(name, 70)}, from {counted(max(f.record.runs for f in fits), 'run')}"
    if fits[0].changed:
        title += f", given {first_few(fits[0].changed)}"
    if not any(fit.std for fit in fits):
        return f"{title}, does not vary"
    # A figure goes into a report without the text that was printed beside it.
    return f"{title} (the fit has warnings)" if any(fit.warnings for fit in fits) else title


def _draw_single(part: SubFigure, name: str, fit: Fitted, report: Report) -> None:
    """One output's row of panels: its indices, its distribution, and its runs against the fit."""
    has_runs = fit.loo_error is not None and fit.record.points.size > 0  # a saved fit has none
    panels = part.subplots(1, 3 if has_runs else 2)
    single.draw_indices(panels[0], *shown_indices(fit), shown_intervals(fit))
    single.draw_distribution(panels[1], name, fit, report.tails[name])
    if has_runs:
        single.draw_predictions(panels[2], fit)


def _draw_curve(part: SubFigure, name: str, item: WholeCurve, report: Report) -> None:
    """A curve's row of panels: its band, its indices along it, and its indices as a whole."""
    varies = item.stds.any()
    panels = part.subplots(1, 3 if varies else 1, squeeze=False)[0]
    curve.draw_band(panels[0], name, item, report.tails)
    if varies:
        curve.draw_indices_along(panels[1], item)
        single.draw_indices(panels[2], *shown_indices(item))
        panels[2].set_xlabel("Share of the whole curve's variance")
