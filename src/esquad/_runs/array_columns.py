"""Which columns of a file of runs, such as T[0] and T[1], are the entries of one array."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .run_format import (
    NUMBERS,
    ONLY_OUTPUT,
    Heading,
    LoggedRun,
    Role,
    output_of,
    without_apostrophe,
)


def find_arrays(
    first_line: bytes | None, headings: Sequence[Heading], runs: list[LoggedRun]
) -> tuple[frozenset[str], list[LoggedRun]]:
    """The names of a file's arrays, and its runs with any NaN that those have lost.

    `first_line` is given if it may be as `analyse` wrote it, with the arrays' columns in quotes.
    Other programs drop those, and then the brackets decide. But a file that shows no sign of that
    may come from a model that names separate outputs so, which must stay separate.
    """
    if first_line and (in_quotes := _entries_in_quotes(first_line)):
        return _arrays(in_quotes), runs
    entries = {heading.name for heading in headings if heading.entry}
    arrays = _arrays(entries)
    if first_line and not _shows_an_edit(headings, runs):
        arrays &= {ONLY_OUTPUT}
    return arrays, _with_failed_entries(runs, entries)


def _entries_in_quotes(first_line: bytes) -> set[str]:
    """The names such as T[3] that are in quotes although CSV would not need that."""
    names = re.findall(r'"([^",]*\[\d+\])"', first_line.decode(errors="replace"))
    return set(map(without_apostrophe, names))


def _arrays(entries: set[str]) -> frozenset[str]:
    """The outputs of which some columns such as T[3] could be the entries."""
    return frozenset(x for x in map(output_of, entries) if {f"{x}[0]", f"{x}[1]"} <= entries)


def _shows_an_edit(headings: Sequence[Heading], runs: Sequence[LoggedRun]) -> bool:
    """Whether a file has a column of the user's, or has lost or moved a run."""
    is_in_order = all(run.texts.get(NUMBERS) == str(number) for number, run in enumerate(runs, 1))
    return not is_in_order or any(heading.role is Role.REMARK for heading in headings)


def _with_failed_entries(runs: Sequence[LoggedRun], entries: set[str]) -> list[LoggedRun]:
    """The runs with NaN in the blank `entries` of their arrays, since pandas saves NaN as blank."""
    outputs = {name: output_of(name) for name in entries}
    filled = []
    for run in runs:
        given = {outputs.get(name) for name in run.results}
        gaps = [x for x, output in outputs.items() if output in given and x not in run.results]
        filled.append(replace(run, results=run.results | dict.fromkeys(gaps, np.nan)))
    return filled
