"""The panels for one output."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from ...._distributions.law import Law
from ...._support.types import Floats
from ...fitted import Fitted
from ...intervals import Intervals
from ...tails import samples
from ..index_table import MATTERS
from ..report import Tails
from ..wording import (
    INDEX_NAMES,
    chance_words,
    error_words,
    percent,
    quantile_words,
    ranked,
    shortened,
)
from .style import BLUE, GREY, ORANGE, PALETTE, RED, legend_above, quantile_style, wrapped

MOST_INPUTS = 20  # that get a bar, or a main effect
EFFECTS_PER_ROW = 5

_BARS_HEIGHT = 0.8  # of one input's bars together, where inputs are 1 apart
_SAMPLED_POINTS, _BIN_EDGES = 2**15, 60  # of the histogram
_UNDRAWN_TAIL = 0.002  # of the output's distribution, on each side
_ROUND_OFF = 1e-9  # of the output's range: a narrower histogram would show a single value
_MARGIN = 0.02  # of the histogram's width, on each side
_EFFECT_LEVELS = np.array([0.005, 0.995])  # the input's quantiles between which an effect is drawn
_EFFECT_POINTS = 101
_MOST_VALUES_DRAWN, _MOST_VALUES_TICKED = 30, 6  # of a discrete input. More are thinned out.
_MOST_LEVEL_LABELS = 3  # more labels than this are turned on end
_COLOURS = {"shapley": PALETTE[2], "sobol_first": BLUE, "sobol_total": ORANGE}


def draw_indices(
    axes: Axes,
    by_kind: Mapping[str, Mapping[str, float]],
    leading: str,
    intervals: Intervals | None = None,
) -> None:
    """A bar for each kind of index of the leading inputs, with its interval if there is one.

    `by_kind` has the indices by their kind and then by input, and `leading` is the kind that ranks
    the inputs.
    """
    total, height = by_kind[leading], _BARS_HEIGHT / len(by_kind)
    names = ranked(total)[:MOST_INPUTS]
    places = np.arange(len(names))
    for place, (kind, shares) in enumerate(by_kind.items()):
        shift = height * (place + 0.5) - _BARS_HEIGHT / 2
        bars = [shares[name] for name in names]
        axes.barh(places + shift, bars, height, color=_COLOURS[kind], label=INDEX_NAMES[kind])
        if ends := getattr(intervals, kind, None):
            low, high = np.array([ends.get(name, (0, 0)) for name in names]).T
            axes.errorbar(
                (low + high) / 2,
                places + shift,
                xerr=(high - low) / 2,
                fmt="none",
                color="black",
                linewidth=0.9,
                capsize=2,
                label="95% interval" if kind == leading else None,
            )
    shown = f" ({len(names)} largest of {len(total)})" if len(names) < len(total) else ""
    axes.set_yticks(places, [wrapped(name, 24, total) for name in names], linespacing=0.9)
    label = f"Sobol index: share of the variance{shown}"
    if leading == "shapley":
        label = f"Share of the variance{shown}\nCorrelated inputs: only Shapley effects sum to 1"
    axes.set(xlabel=label, ylim=(len(names) - 0.4, -0.6))
    axes.set_xlim(0, min(1.02, 1.25 * axes.dataLim.xmax))
    legend_above(axes, ncols=2 if leading == "shapley" else 3, columnspacing=1)


def draw_distribution(axes: Axes, name: str, fit: Fitted, tails: Tails) -> None:
    """A histogram of one run's result, with the quantiles and the limits that were asked for."""
    values = next(samples([fit], _SAMPLED_POINTS)).values
    edges = _bin_edges(values, tails)
    density = np.histogram(values, edges)[0] / len(values) / np.diff(edges)
    axes.stairs(density, edges, fill=True, color=BLUE, alpha=0.45)
    axes.axvline(fit.mean, color=BLUE, label=f"mean {fit.mean:.4g}")
    for place, (level, answer) in enumerate(tails.quantiles.items()):
        text = f"{percent(level)} quantile {quantile_words(answer, '{:.4g}'.format)}"
        if answer.interval:
            axes.axvspan(*answer.interval, color=GREY, alpha=0.2, linewidth=0)
        axes.axvline(answer.value, color=GREY, linestyle=quantile_style(place), label=text)
    for (side, limit), answer in tails.chances.items():
        text = f"chance {side} {limit}: {chance_words(answer)}"
        axes.axvline(float(limit), color=RED, label=text)
        beyond = (np.maximum if side == "above" else np.minimum)(edges, float(limit))
        axes.stairs(density, beyond, fill=True, color=RED, alpha=0.5)
    axes.set(xlabel=shortened(name, 40), ylabel="probability density", xlim=edges[[0, -1]])
    axes.locator_params(axis="x", nbins=5)
    legend_above(axes)


def _bin_edges(values: Floats, tails: Tails) -> Floats:
    """The histogram's edges, for `values` in ascending order.

    They reach to every quantile in `tails`, and towards each limit by up to twice their width.
    """
    low, high = np.quantile(values, [_UNDRAWN_TAIL, 1 - _UNDRAWN_TAIL])
    if high - low < _ROUND_OFF * np.ptp(values):  # nearly all at one value
        low, high = values[0], values[-1]
    limits = np.array([limit for _, limit in tails.chances], dtype=float)
    marks = [low, high, *(answer.value for answer in tails.quantiles.values())]
    reach = 2 * (high - low)
    marks += list(limits.clip(low - reach, high + reach))
    margin = _MARGIN * np.ptp(marks)
    return np.linspace(min(marks) - margin, max(marks) + margin, _BIN_EDGES)


def draw_predictions(axes: Axes, fit: Fitted) -> None:
    """Each run's result against its prediction, from all runs and from the others alone."""
    runs = fit.record
    fitted = fit(runs.points)
    axes.plot(runs.values, fitted, "o", color=BLUE, markersize=4, label="fitted to all runs")
    axes.plot(runs.values, runs.held_out, "x", color=ORANGE, label="run left out")
    axes.plot(runs.observed or (), runs.observed or (), color="grey", linewidth=0.8, zorder=0)
    axes.set(xlabel="actual", ylabel="predicted")
    axes.set_title(wrapped(f"Error estimate: {error_words(fit.loo_error, runs.checked)}", 44))
    axes.locator_params(axis="x", nbins=5)
    axes.legend()


def inputs_that_matter(fit: Fitted) -> list[str]:
    """The inputs whose main effects are worth drawing, by falling first-order index."""
    first = fit.sobol_first
    return [name for name in ranked(first)[:MOST_INPUTS] if first[name] >= MATTERS]


def draw_main_effects(figure: SubFigure, fit: Fitted, names: Sequence[str]) -> None:
    """A grid of small panels, each with the output's mean as a function of one named input."""
    rows = math.ceil(len(names) / EFFECTS_PER_ROW)
    grid = figure.subplots(rows, EFFECTS_PER_ROW, sharey=True, squeeze=False)
    title = "Main effects: the output's mean when one input is held at a value"
    if fit.is_correlated:
        title += ", and those correlated with it follow"
    figure.suptitle(title, size=9)
    for axes in grid[:, 0]:
        axes.set_ylabel("mean output")
    for axes in grid.flat[len(names) :]:
        axes.set_axis_off()
    for axes, name in zip(grid.flat, names, strict=False):
        column = fit.basis.names.index(name)
        law = fit.joint.laws[column]
        labels = fit.laws[column].labels  # which a law from `given` does not have
        x = law.atoms if labels and law.atoms is not None else _values_to_draw(law)
        axes.axhline(fit.mean, color="grey", linewidth=0.8)
        axes.plot(x, fit.main_effect(column, x), "-" if law.atoms is None else "o", color=BLUE)
        axes.set_xlabel(wrapped(name, 26, fit.basis.names))
        _set_ticks(axes, law, x, [labels[round(code)] for code in x] if labels else [])


def _values_to_draw(law: Law) -> Floats:
    """The values of an input at which its main effect is drawn. Each is one that it can take."""
    if law.atoms is not None and law.most <= _MOST_VALUES_DRAWN:
        return law.atoms
    low, high = law.ppf(_EFFECT_LEVELS)
    x = np.linspace(low, high, _EFFECT_POINTS)
    return x if law.atoms is None else np.unique(law.ppf(law.cdf(x)))


def _set_ticks(axes: Axes, law: Law, x: Floats, labels: Sequence[str]) -> None:
    """Marks an input's axis with any `labels`, with its few values `x`, or with round numbers."""
    if 0 < len(labels) <= _MOST_LEVEL_LABELS:
        axes.set_xticks(x, [wrapped(each, 10, labels, lines=3) for each in labels], size=8)
    elif labels:
        axes.set_xticks(x, [shortened(each, 14, labels) for each in labels], rotation=90, size=8)
    elif law.atoms is not None and law.most <= _MOST_VALUES_TICKED:
        axes.set_xticks(x)
    else:
        axes.locator_params(axis="x", nbins=4)
    if labels:
        axes.margins(x=0.2)
