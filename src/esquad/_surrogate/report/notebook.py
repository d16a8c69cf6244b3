"""Fits as Python shows them: in a line, in words, as a data frame, and as HTML for a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from ..._support.arguments import one_or_several
from ..._support.ends import named_columns
from ..._support.findings import announcements
from ..._support.messages import counted
from ..._support.types import Floats
from ..fitted import Fitted
from ..questions import checked_levels
from .curves import shown_indices
from .index_table import index_words
from .report import Report, Tails, Written, report_of
from .statistics import group_indices, indices_by_kind, shown_intervals
from .summary import as_words, facts, heading, on_changes, on_correlation
from .wording import INDEX_NAMES, Text, mean_words, ranked, short_error


def report_on(
    fits: Mapping[str, Fitted], above: Any = None, below: Any = None, quantiles: Any = None
) -> Report:
    """The command's report on these fits, for the arguments that `summary` and `plot` take.

    The keys are the names of the columns. A fit whose name is empty is shown as "output".
    """
    named = {name or "output": fit for name, fit in fits.items()}
    runs = max(fit.record.runs for fit in fits.values())
    levels = {} if quantiles is None else _written(checked_levels(quantiles))
    upper, lower = _limits("above", above, list(named)), _limits("below", below, list(named))
    return report_of(named, runs, levels, upper, lower, lambda *_: None)


def _limits(what: str, limits: Any, outputs: Sequence[str]) -> dict[str, Written]:
    """The argument `what` by output. It is None, numbers for every output, or a dict by name."""
    if not isinstance(limits, Mapping):
        limits = {} if limits is None else dict.fromkeys(outputs, limits)
    by_output: dict[str, Written] = {}
    for name, given in limits.items():
        written = _written(one_or_several(what, given))
        for column in named_columns(what, name, outputs):
            by_output[column] = {**by_output.get(column, {}), **written}
    return by_output


def _written(numbers: Floats) -> Written:
    """Numbers under the texts that a summary shows for them."""
    return {f"{x:.12g}": x for x in numbers.ravel().tolist()}


def warnings_of(fits: Mapping[str, Fitted]) -> list[str]:
    """The fits' warnings. With several fits, each is given once, after the names it concerns."""
    if len(fits) == 1:
        return list(next(iter(fits.values())).warnings)
    return announcements({name: fit.findings for name, fit in fits.items()})


def as_line(fit: Fitted) -> str:
    """One line with a fit's mean, standard deviation, error estimate and number of warnings."""
    error = short_error(fit.loo_error, fit.record.checked) or "unknown"
    doubts = f", {counted(len(fit.findings), 'warning')}" if fit.findings else ""
    return (
        f"<Surrogate of {counted(len(fit.laws), 'input')}: mean {mean_words(fit.mean, fit.std)}, "
        f"std {fit.std:.4g}, error {error}{doubts}>"
    )


def as_text(
    fits: Mapping[str, Fitted], above: Any = None, below: Any = None, quantiles: Any = None
) -> Text:
    """The summary of `report_on` these arguments, followed by all the warnings."""
    report = report_on(fits, above, below, quantiles)
    warnings = [f"Warning: {text}" for text in (*warnings_of(fits), *report.doubts)]
    return Text("\n".join([as_words(report), *warnings]))


def index_frame(indices: Mapping[str, Mapping[str, float]]) -> Any:
    """A data frame with a column for each kind of index, and a row for each input."""
    import pandas as pd  # slow to import

    return pd.DataFrame(indices).rename_axis("input")


def as_frame(fit: Fitted) -> Any:
    """A data frame of one fit's indices, with the ends of their intervals if it has any."""
    frame = index_frame(indices_by_kind(fit))
    for kind in list(frame.columns) if fit.intervals else ():
        if ends := getattr(fit.intervals, kind):  # older files have none for Shapley effects
            frame[[f"{kind}_low", f"{kind}_high"]] = [ends.get(x, (0, 0)) for x in frame.index]
    return frame


def as_html(fit: Fitted, name: str | None) -> str:
    """One fit for a notebook: a heading, tables of its statistics and indices, and its warnings."""
    title = f"{name}: {heading(fit)}" if name else heading(fit).capitalize()
    parts = [_paragraph(title), _table(facts(fit, Tails()))]
    if fit.std:
        parts.append(_table(_index_rows(fit), headed=True))
    parts.append(_paragraph(" ".join([*on_changes(fit), *on_correlation(fit.joint)]).strip()))
    parts += [_paragraph(f"Warning: {text}") for text in fit.warnings]
    return f"<div>{''.join(parts)}</div>"


def preformatted(text: str) -> str:
    """Text as HTML that keeps its columns aligned, and wraps its long lines."""
    return f'<pre style="white-space: pre-wrap">{escape(text)}</pre>'


def _index_rows(fit: Fitted) -> list[list[str]]:
    """The cells of the table of indices: a header, the inputs by importance, and the groups."""
    shares, leading = shown_indices(fit)
    rows = [["input", *(INDEX_NAMES[kind] for kind in shares)]]
    for name in ranked(shares[leading]):
        ends = {kind: getattr(shown_intervals(fit), kind, {}).get(name) for kind in shares}
        rows.append([name, *(index_words(shares[kind][name], ends[kind]) for kind in shares)])
    for name, pair in group_indices(fit).items():
        no_shapley_effect = [""] * (len(shares) - len(pair))
        rows.append([f"{name} (group)", *no_shapley_effect, *(f"{x:.3f}" for x in pair)])
    return rows


def _paragraph(text: str) -> str:
    """An HTML paragraph, or nothing for an empty text."""
    return f"<p>{escape(text)}</p>" if text else ""


def _table(rows: Iterable[Sequence[str]], headed: bool = False) -> str:
    """An HTML table. The first column holds headings, and with `headed` so does the first row."""

    def cell(row: int, column: int, text: str) -> str:
        """The HTML for the cell in this row and column."""
        tag = "th" if not column or (headed and not row) else "td"
        return f'<{tag} style="text-align: left">{escape(text)}</{tag}>'

    lines = ("".join(cell(r, c, x) for c, x in enumerate(row)) for r, row in enumerate(rows))
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
