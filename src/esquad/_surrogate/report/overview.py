"""The summary of many outputs: a table with one row for each output or curve."""

import math
from collections.abc import Iterator, Sequence

from ..._support.messages import counted
from ..fitted import Fitted
from ..tails import Answer
from .curves import WholeCurve, shown_indices
from .index_table import MATTERS, wrapped_list
from .report import Report
from .wording import (
    mean_words,
    percent,
    ranked,
    short_chance,
    short_error,
    shortened,
    significant,
)

NOISY = 0.05  # a share of one run's variance. Less noise moves its standard deviation by under 3%.
_MOST_ROWS = 20  # outputs, so that the table fits on the screen
_OUTPUT_NAME, _INPUT_NAME = 20, 12  # characters
_FEW = 3  # items in a list that must stay on one line


def overview(report: Report, most_inputs: int | None) -> Iterator[str]:
    """The table's lines, and its notes. A row names the inputs that matter, up to `most_inputs`."""
    shown = dict(list(report.gathered.items())[:_MOST_ROWS])
    levels = list(next(iter(report.tails.values())).quantiles)
    limits = list(dict.fromkeys(x for tails in report.tails.values() for x in tails.chances))
    table = [
        ["output", "mean", "std. dev.", "error", *map(percent, levels), *map(" ".join, limits)]
    ]
    for name, item in shown.items():
        chances = report.highest_chances(name)
        table.append(
            [
                shortened(name, _OUTPUT_NAME, report.gathered),
                *_statistics(item),
                *(_quantile(report, name, level) for level in levels),
                *(_chance(chances[limit][1]) if limit in chances else "" for limit in limits),
            ]
        )
    widths = [max(map(len, column)) + 2 for column in zip(*table, strict=True)]
    headings, *rows = ("".join(map(str.ljust, row, widths)) for row in table)
    correlated = next(iter(report.outputs.values())).is_correlated
    yield headings + ("largest Shapley effects" if correlated else "largest total indices")
    for row, item in zip(rows, shown.values(), strict=True):
        yield from wrapped_list(row, _largest_indices(item, most_inputs), indent=len(row))
    if len(shown) < len(report.gathered):
        yield f"and {counted(len(report.gathered) - len(shown), 'more output')}"
    yield from _notes(report)


def _statistics(item: Fitted | WholeCurve) -> list[str]:
    """The cells for the mean, the standard deviation (a curve's RMS) and the error."""
    if isinstance(item, WholeCurve):
        std = math.hypot(*item.stds) / len(item.stds) ** 0.5
        return ["(curve)", f"{std:.4g}", short_error(item.error, item.checked) or "?"]
    error = short_error(item.loo_error, item.record.checked) or "?"
    return [mean_words(item.mean, item.std), f"{item.std:.4g}", error]


def _quantile(report: Report, name: str, level: str) -> str:
    """The cell for a quantile. A curve has no single one, so its cell is empty."""
    item = report.gathered[name]
    if isinstance(item, WholeCurve):
        return ""
    answer = report.tails[name].quantiles[level]
    return significant(answer.value, item.std) + ("?" if answer.mark else "")


def _chance(answer: Answer) -> str:
    """The cell for a probability, with a question mark if a warning doubts it."""
    return short_chance(answer) + ("?" if answer.mark else "")


def _largest_indices(item: Fitted | WholeCurve, most: int | None) -> list[str]:
    """Texts such as "load 0.42", for up to `most` of the inputs that matter."""
    by_kind, leading = shown_indices(item)
    shares = by_kind[leading]
    if all(map(math.isnan, shares.values())):
        return ["does not vary"]
    names = [name for name in ranked(shares) if shares[name] >= MATTERS] or ranked(shares)[:1]
    texts = [f"{shortened(name, _INPUT_NAME, shares)} {shares[name]:.2f}" for name in names[:most]]
    return [*texts, f"{len(names) - len(texts)} more"] if len(texts) < len(names) else texts


def _notes(report: Report) -> Iterator[str]:
    """The lines under the table."""
    noisy = [
        f"{shortened(name, _INPUT_NAME, report.gathered)} {item.unexplained:.0%}"
        for name, item in report.gathered.items()
        if item.unexplained >= NOISY
    ]
    if noisy:
        yield f"Unexplained variance, which is not in std. dev. or the indices: {first_few(noisy)}"
    curves = {name: item for name, item in report.gathered.items() if isinstance(item, WholeCurve)}
    if uneven := [name for name, curve in curves.items() if curve.has_uneven_steps]:
        yield f"The steps are uneven, but each column counts alike, in: {first_few(uneven)}"
    if any(report.highest_chances(name) for name in curves):
        yield "A curve's chance is that of the column where it is highest."
    yield "The error is relative to the standard deviation, and ? marks what a warning doubts."
    yield "For every index, use --json, or list fewer `outputs` in the study file."


def first_few(items: Sequence[str]) -> str:
    """The first three items, and how many more there are."""
    rest = f" and {len(items) - _FEW} more" if len(items) > _FEW else ""
    return ", ".join(shortened(item, _OUTPUT_NAME, items) for item in items[:_FEW]) + rest
