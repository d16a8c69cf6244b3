"""The summary that `esquad fit` prints, which is made to fit on a screen.

Each output or curve gets a block of lines. If the blocks are too long, they give fewer inputs a
row of their own, and list the others. If they are still too long, an overview takes their place.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import starmap

import numpy as np

from ..._distributions.joint import Joint
from ..._support.messages import counted, listing
from ..fitted import UNBOUNDED, Fitted
from .curves import WholeCurve, shown_indices
from .index_table import index_table, strongest_pairs
from .overview import NOISY, first_few, overview
from .report import Report, Tails
from .statistics import group_indices, shown_intervals
from .within import lines_of
from .wording import (
    chance_words,
    ends_words,
    error_words,
    interval_words,
    mean_words,
    percent,
    quantile_words,
    shortened,
    significant,
    titled,
)

_SCREEN = 36  # lines
_SHORTEST_BLOCK = 6  # lines
_INPUT_ROWS = (12, 6, 3)  # the numbers of inputs with a row of their own that are tried, in turn
_ROWS_PER_PAIR = 4  # for each so many of those rows, a block may name one pair of inputs
_INPUTS_IN_A_FULL_OVERVIEW = 2  # for each output, if there is no room for all that matter


def as_words(report: Report) -> str:
    """The most detailed summary that fits on the screen, or else the shortest."""
    first = next(iter(report.outputs.values()))
    notes = [*on_changes(first), *on_correlation(first.joint)]
    for lines in _layouts(report):
        if len(lines) + len(notes) <= _SCREEN:
            break
    within = ["", *lines_of(report.within)] if report.within else []
    return "\n".join([*lines, *notes, *within])


def _layouts(report: Report) -> Iterator[list[str]]:
    """The lines of each possible summary, from the most detailed to the shortest."""
    if len(report.gathered) * _SHORTEST_BLOCK <= _SCREEN:
        for rows in _INPUT_ROWS:
            blocks = ("\n".join(_block(report, name, rows)) for name in report.gathered)
            yield "\n\n".join(blocks).split("\n")
    if len(report.gathered) > 1:
        yield list(overview(report, None))
        yield list(overview(report, _INPUTS_IN_A_FULL_OVERVIEW))


def _block(report: Report, name: str, rows: int) -> Iterator[str]:
    """The lines for one output or curve, in which `rows` inputs get a row of their own."""
    item = report.gathered[name]
    if isinstance(item, WholeCurve):
        return _curve_block(report, name, item, rows)
    return _output_block(name, item, report.tails[name], rows)


def on_changes(fit: Fitted) -> Iterator[str]:
    """The closing lines on the inputs that `given` changed, if it changed any."""
    changes = []
    for declared, law in zip(fit.laws, fit.joint.laws, strict=True):
        if law.name in fit.changed and law.lower < law.upper:
            changes.append(f"another distribution of {law.name}")
        elif law.name in fit.changed:
            value = declared.labels[round(law.lower)] if declared.labels else f"{law.lower:.10g}"
            changes.append(f"{law.name} = {value}")
    if changes:
        yield ""
        yield f"Given {listing(changes)}."


def on_correlation(joint: Joint) -> Iterator[str]:
    """The closing lines, on how to read the indices of correlated inputs. Others get none."""
    if not (pairs := joint.pairs):
        return
    one, other = strongest = max(pairs, key=lambda pair: abs(pairs[pair]))
    source = f"estimated from {joint.estimated_from:,} runs" if joint.estimated_from else "as given"
    yield ""
    yield (
        f"The inputs are correlated, {source}; most strongly {shortened(one, 20)} with "
        f"{shortened(other, 20)} ({pairs[strongest]:.2f})."
    )
    yield "Shapley effects split the variance, and sum to 1; correlated inputs share the credit."
    yield "First order is what knowing only that input explains; total, what all the others leave."


def heading(fit: Fitted) -> str:
    """What kind of fit it is, and from how many runs."""
    runs, terms = counted(fit.record.runs, "run"), counted(len(fit.basis), "term")
    if not fit.intervals:  # it has a degree
        source = f" from {runs}" if fit.record.runs else ""
        return f"{terms}{source}, condition number {fit.condition_number:.3g}"
    if not shown_intervals(fit):
        return f"learned from {runs}"
    caution = "" if fit.record.checked else ", which may be too narrow"
    return f"learned from {runs}, with 95% intervals in brackets{caution}"


def facts(fit: Fitted, tails: Tails) -> Iterator[tuple[str, str]]:
    """All that is said of one output but its indices, as pairs of a title and a text."""
    number = partial(significant, spread=fit.std)
    intervals = shown_intervals(fit)
    ends = interval_words(intervals.mean if intervals else None, number, fit.bounds)
    yield "mean", mean_words(fit.mean, fit.std) + ends
    ends = interval_words(intervals.std if intervals else None, "{:.6g}".format, (0, math.inf))
    yield "standard deviation", f"{fit.std:.6g}{ends}"
    if fit.unexplained >= NOISY:
        yield "with noise", f"{fit.run_std:.4g} for one run, of which noise is {fit.noise.std:.4g}"
        yield from _unexplained(fit.unexplained)
    yield "error estimate", error_words(fit.loo_error, fit.record.checked)
    if fit.bounds != UNBOUNDED:
        yield "bounds", ends_words(*fit.bounds)
    if fit.changes:
        yield "fitted in", first_few(fit.changes)
    for level, answer in tails.quantiles.items():
        yield f"{percent(level)} quantile", quantile_words(answer, number)
    for (side, limit), answer in tails.chances.items():
        yield f"chance {side} {limit}", chance_words(answer)


def curve_notes(curve: WholeCurve) -> list[str]:
    """The sentences under a curve's indices, on how its columns are weighted."""
    notes = ["The indices are for the whole curve, with each column weighted by its variance."]
    if curve.has_uneven_steps:
        notes.append(
            "The steps are uneven, but each column counts alike, so close columns count for more."
        )
    return notes


def _output_block(name: str, fit: Fitted, tails: Tails, rows: int) -> Iterator[str]:
    """The lines for one output: its heading, its `facts`, its indices and its strongest pairs."""
    yield f"{name}: {heading(fit)}"
    yield from starmap(titled, facts(fit, tails))
    if not fit.std:
        yield titled("Sobol indices", "undefined: the fit does not vary")
        return
    yield from index_table(*shown_indices(fit), group_indices(fit), shown_intervals(fit), rows)
    for place, text in enumerate(strongest_pairs(fit, rows // _ROWS_PER_PAIR)):
        yield titled("" if place else "strongest pairs", text)


def _curve_block(report: Report, name: str, curve: WholeCurve, rows: int) -> Iterator[str]:
    """The lines for a curve: the range of each statistic over its columns, and its indices."""
    columns = list(curve.columns)
    runs = counted(max(fit.record.runs for fit in curve.columns.values()), "run")

    def span(values: Sequence[float], words: Callable[[float, float], str] = significant) -> str:
        """The least and the greatest of a value for each column, and where they are."""
        lowest, highest = int(np.argmin(values)), int(np.argmax(values))
        least, most = (words(values[at], curve.stds[at]) for at in (lowest, highest))
        if least == most:
            return f"{least} at every column"
        return f"{least} at {columns[lowest]} to {most} at {columns[highest]}"

    yield f"{name}: a curve of {len(columns):,} columns, {columns[0]} to {columns[-1]}, from {runs}"
    yield titled("mean", span(curve.means.tolist(), mean_words))
    yield titled("standard deviation", span(curve.stds.tolist()))
    if curve.unexplained >= NOISY:
        yield from starmap(titled, _unexplained(curve.unexplained))
    yield titled("error estimate", error_words(curve.error, curve.checked))
    for level in report.tails[columns[0]].quantiles:
        answers = [report.tails[column].quantiles[level] for column in columns]
        mark = max(answer.mark for answer in answers)
        yield titled(
            f"{percent(level)} quantile", span([answer.value for answer in answers]) + mark
        )
    for (side, limit), (column, answer) in report.highest_chances(name).items():
        asked = sum((side, limit) in report.tails[each].chances for each in columns)
        place = f"at {column}, where it is highest" if asked > 1 else f"at {column}"
        if asked == len(columns) and answer.is_out_of_reach and not round(answer.value):
            place = "at every column"
        yield titled(f"chance {side} {limit}", f"{chance_words(answer)} {place}")
    if curve.stds.any():
        yield from index_table(*shown_indices(curve), curve.groups, None, rows)
        yield from (f"  {note}" for note in curve_notes(curve))


def _unexplained(share: float) -> Iterator[tuple[str, str]]:
    """The titles and texts about the share of the variance that the inputs do not explain."""
    yield "unexplained", f"{share:.0%} of the variance of one run: noise, or missed detail."
    yield "", "The indices share out the rest."
