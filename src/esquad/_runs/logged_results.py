"""The runs in a log as arrays that can be fitted, and which of them have failed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._support.messages import counted, listing
from .._support.types import Floats
from .run_format import LoggedRun

_FEWEST_TO_FIT = 3  # results. A column with fewer is not one that every run should have given.


@dataclass(frozen=True, eq=False)
class LoggedResults:
    """The N runs in a log, ready to fit."""

    runs: dict[int, LoggedRun]  # by their places in the log
    labels: dict[int, str]  # what a message calls each, such as "run 7"
    points: Floats  # (N, d), with each label as its number
    values: dict[str, Floats]  # (N,) or (N, T) for each output, with NaN where a run failed
    problems: list[str]  # a sentence for each array whose length varies

    @cached_property
    def failed(self) -> list[int]:
        """The places of the runs that gave nothing, or only a part of what another run gave.

        A run that gives some outputs in the place of others has not failed.
        """
        if not self.values:
            return list(self.runs)
        known = np.isfinite(np.column_stack(list(self.values.values())))
        expected = known[:, known.sum(axis=0) >= _FEWEST_TO_FIT]
        given = [frozenset(np.flatnonzero(row).tolist()) for row in expected]
        fullest_first = sorted(set(given), key=len, reverse=True)
        return [
            place
            for place, row, columns in zip(self.runs, known, given, strict=True)
            if not row.any() or any(columns < others for others in fullest_first)
        ]

    def failures_in_words(self) -> str:
        """A sentence that counts the failed runs, and names the outputs if only some failed."""
        rows = np.isin(list(self.runs), self.failed)
        gaps = {name: np.isnan(array[rows]) for name, array in self.values.items()}
        lacking = [name for name, gap in gaps.items() if gap.any()]
        runs = f"{counted(len(self.failed), 'run')} of {len(self.runs):,}"
        if lacking == list(gaps):
            return f"{runs} failed."
        return f"{listing(lacking)} failed in {runs}, whose other outputs are used."
