"""The one rule that gives every printed number its verdict (docs/replication/verdicts.md).

A cell's *band* is the central 99% of its values, over experiments that differ only by chance.
"""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from replication.support.arrays import Floats
from replication.support.printed import digit_interval
from replication.toolkit.departures import SUBSETS, Conventions, label

TAIL = 0.005  # on each side of the central 99%
AS_WRITTEN = label(())
VERDICTS = ("reproduced", "consistent", "explained", "unexplained")
MATCH_VERDICTS = {"digits": "reproduced", "statistical": "consistent"}  # for the band as written


@dataclass(frozen=True)
class Band:
    """Where a printed value lies among the values that an experiment can give."""

    conventions: str
    low: float
    median: float
    high: float
    percentile: float
    digit_share: float  # of the experiments that give the printed digits
    match: str  # "digits": the whole band gives them. "statistical": it reaches them. "none"

    @classmethod
    def of(cls, printed: str, values: Floats, conventions: Conventions = ()) -> "Band":
        """The band of a cell's simulated values, against its printed digits."""
        # No interpolation, so that singular experiments can stand in the sample as infinity.
        low, median, high = np.quantile(values, [TAIL, 0.5, 1 - TAIL], method="inverted_cdf")
        start, end = digit_interval(printed)
        below, share = np.mean(values < start), np.mean((start <= values) & (values < end))
        if start <= low and high < end:
            match = "digits"
        else:
            match = "statistical" if low < end and start <= high else "none"
        percentile = 100 * float(below + share / 2)
        return cls(label(conventions), low, median, high, percentile, float(share), match)


def examine(
    printed: str, values_under: Callable[[Conventions], Floats], available: Conventions
) -> list[Band]:
    """Bands as written, then with one convention, two and so on, until some band matches.

    `values_under` simulates the cell under any subset of the `available` conventions.
    """
    bands: list[Band] = []
    subsets = [subset for subset in SUBSETS if set(subset) <= set(available)]
    for _, same_size in itertools.groupby(subsets, key=len):
        bands += [Band.of(printed, values_under(subset), subset) for subset in same_size]
        if any(band.match != "none" for band in bands):
            break
    return bands


def verdict(bands: Sequence[Band]) -> tuple[str, list[Band]]:
    """The verdict, and for `explained` the smallest sufficient sets of conventions, best first."""
    as_written = next(band for band in bands if band.conventions == AS_WRITTEN)
    if as_written.match != "none":
        return MATCH_VERDICTS[as_written.match], []
    matching = [band for band in bands if band.match != "none"]
    if not matching:
        return "unexplained", []
    fewest = min(band.conventions.count("+") for band in matching)
    smallest = [band for band in matching if band.conventions.count("+") == fewest]
    return "explained", sorted(
        smallest, key=lambda b: (b.match != "digits", abs(b.percentile - 50))
    )
