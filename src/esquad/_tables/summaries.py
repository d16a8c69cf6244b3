"""Rows that sum up the others, such as a mean at the foot of a sheet. They are no runs.

They are recognised by their numbers, and so in any language: each number is the same statistic of
its column. That is enough if the row's label is unlike the others. Otherwise it must agree more
closely than a run would by chance. A row that someone may have planned, such as the centre of a
factorial design, agrees by design and not by chance. It is kept, unless its label says "mean".
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from .._support.messages import listing, warn
from .._support.types import Floats
from .block import RowBlock
from .cells import is_number
from .column_statistics import (
    FEWEST_SUMMED,
    ROWS_THAT_SHOW_DIGITS,
    ColumnStatistics,
    last_digit_units,
)
from .names import normalized
from .row_settings import how_to_skip

# Among numbered runs these labels are enough, as runs may have been added since the sum was taken.
_TOTAL = re.compile(r"totals?|sum|mean|average|avg|median|count|std?\.?dev|std|variance")
_EXTREME = re.compile("m(in|ax)(imum)?")  # these are not, as they may name a run at a corner
# "Mean" or "median" in the commonest languages, or a blank among labels.
_MEAN = re.compile(
    r"mean|aver|avg|m[ée]di|mitte[ld]|durchschn|moy|promed|gemidd|medel|gennems|gjennoms|"
    r"keskiarvo|średn|prům|átlag|ortalama|средн|平均|평균|^(mw|ø|⌀|μ|)$"
)

# The most rows of unlabelled summaries to look for at each end. pandas' describe() gives eight.
_MOST_AT_THE_FOOT = 10
_MOST_AT_THE_TOP = 4
_MOST_ODD_LABELS = 100  # more than this are a second way of naming runs
_FEWEST_NUMBERED = 5  # rows, before a last one without a number stands out

# The greatest chance that a run passes for a summary: if no label sets it apart, and if a label
# does but there is only one column to go by.
_CHANCE_WITHOUT_A_LABEL = 1e-4
_CHANCE_WITH_ONE_COLUMN = 0.03
# Summaries of kinds that are not computed here, such as a standard error, are dropped with the
# known ones that they follow, if at least one row in so many is known.
_ROWS_PER_KNOWN_SUMMARY = 3
_MIDDLE_OF_A_RANGE = 1e-3  # of its width, within which a value is at its middle


def names_a_statistic(cell: str) -> bool:
    """Whether a label is an English word such as `Total:`, `mean` or `max`."""
    return _is_one_of(_TOTAL, cell) or _is_one_of(_EXTREME, cell)


def _is_one_of(words: re.Pattern[str], cell: str) -> bool:
    """Whether a cell is one of some words, in any case, and with or without a colon or a stop."""
    return bool(words.fullmatch(normalized(cell).rstrip(":.")))


@dataclass(frozen=True)
class _Labels:
    """The rows' labels: the cells of the first column that is mostly filled, even if it is data.

    A label's shape is what is left if each number becomes 0. So `case_12` has the shape `case_0`,
    and a plain number has the shape `0`.
    """

    column: int
    texts: list[str]
    shapes: list[str]
    usual_shape: str
    usual_share: float  # of the rows that have that shape

    @classmethod
    def of(cls, block: RowBlock) -> "_Labels":
        """The labels of a block's rows, from the first column that is mostly filled."""
        size = len(block.lines)
        filled = (sum(1 for cell in cells if cell.strip()) for cells in block.cells)
        column = next((column for column, count in enumerate(filled) if count > size / 2), 0)
        texts = [cell.strip() for cell in block.cells[column]]
        # `25%` is the label of a quartile, and not a plain number.
        shapes = [
            "0" if is_number(text) and "%" not in text else re.sub(r"\d[\d.]*", "0", text)
            for text in texts
        ]
        usual_shape, count = Counter(shapes).most_common(1)[0]
        return cls(column, texts, shapes, usual_shape, count / size)

    @property
    def are_alike(self) -> bool:
        """Whether most have one shape, rather than being free names."""
        return self.usual_share > 1 / 2

    @property
    def odd_rows(self) -> list[int]:
        """The rows whose label has another shape or, among free names, names a statistic."""
        if self.are_alike:
            return [row for row, shape in enumerate(self.shapes) if shape != self.usual_shape]
        return [row for row, text in enumerate(self.texts) if names_a_statistic(text)]

    def is_serial(self, row: int) -> bool:
        """Whether a row has a word and a number, such as `case_12`, as most others do."""
        has_word_and_number = "0" in self.usual_shape and self.usual_shape != "0"
        return self.are_alike and has_word_and_number and self.shapes[row] == self.usual_shape

    @property
    def last_is_unnumbered(self) -> bool:
        """Whether the rows clearly have distinct numbers, and the last one has a word instead."""
        are_distinct = len(set(self.texts)) == len(self.texts) >= _FEWEST_NUMBERED
        are_numbered = "0" in self.usual_shape and are_distinct and self.usual_share > 2 / 3
        return are_numbered and bool(self.texts[-1]) and "0" not in self.shapes[-1]


def summary_rows(
    block: RowBlock, columns: Sequence[int], inputs: Collection[int], source: str
) -> set[int]:
    """The rows of a whole table that sum up the others, counted from 0.

    The numbers in `columns` are compared, and `inputs` are those of them that hold the runs'
    inputs. A row that may be a summary, but is kept as a run, gets a warning.
    """
    labels = _Labels.of(block)
    values = np.column_stack([block.values[column] for column in columns])
    beside_labels = values[:, [column != labels.column or len(columns) == 1 for column in columns]]

    found = _labelled_summaries(beside_labels, labels)
    if not (labels.are_alike and found):
        are_numbered = all(map(str.isdecimal, labels.texts))
        unlabelled = _unlabelled_summaries(values, beside_labels if are_numbered else values)
        found |= {row for row in unlabelled if not labels.is_serial(row)}

    points = values[:, [column in inputs for column in columns]]
    doubtful = {row for row in found if not _says_summary(labels.texts[row])}
    # Beside an unlabelled sum or standard deviation, a row at the mean is a summary too.
    if doubtful and all(_could_be_planned(row, found, values, points) for row in doubtful):
        lines = [block.lines[row] for row in sorted(doubtful)]
        warn(
            f"{source}, line {listing(lines)} is read as a run, though it is also the mean or the "
            f"like of the rest. If it is no run, set {how_to_skip(*lines)}."
        )
        return found - doubtful
    if labels.last_is_unnumbered and len(values) - 1 not in found:
        warn(
            f"{source}, line {block.lines[-1]} is read as a run, though it has a word in place of "
            "its number. Remove it if it sums up the others, or else number it."
        )
    return found


def _says_summary(label: str) -> bool:
    """Whether a label is the name of a statistic, or is blank where the other rows have one."""
    return names_a_statistic(label) or bool(_MEAN.search(normalized(label)))


def _labelled_summaries(values: Floats, labels: _Labels) -> set[int]:
    """The rows with odd labels that sum up all the runs, those above them, or the latest batch."""
    odd = labels.odd_rows
    if not 0 < len(odd) <= _MOST_ODD_LABELS:
        return set()
    runs = np.delete(np.arange(len(values)), odd)
    of_all_runs = ColumnStatistics(values[runs])
    greatest_chance = 1 if values.shape[1] > 1 else _CHANCE_WITH_ONE_COLUMN / len(odd)

    found: set[int] = set()
    batch_start = 0
    for stretch in np.split(odd, np.flatnonzero(np.diff(odd) > 1) + 1):  # of adjacent odd rows
        rows = stretch.tolist()
        above = runs[runs < rows[0]]
        batch = above[above >= batch_start]
        batch_start = rows[0]
        candidates = [of_all_runs, ColumnStatistics(values[above]), ColumnStatistics(values[batch])]
        known = [
            row
            for row in rows
            if (labels.are_alike and _is_one_of(_TOTAL, labels.texts[row]))
            or min(each.chance_of_agreement(values[row]) for each in candidates) <= greatest_chance
        ]
        if known:
            to_the_end = range(known[0], rows[-1] + 1)
            are_mostly_known = len(to_the_end) <= _ROWS_PER_KNOWN_SUMMARY * len(known)
            found.update(to_the_end if are_mostly_known else known)
    return found


def _unlabelled_summaries(values: Floats, without_run_numbers: Floats) -> set[int]:
    """The longest stretch of summaries at the foot or the top. Failing that, a mean anywhere.

    A mean may have been given the next run number. So it is also looked for in
    `without_run_numbers`, which are the same rows without that column.
    """
    rows = list(range(len(values)))
    at_the_foot = [rows[-size:] for size in range(_MOST_AT_THE_FOOT, 0, -1)]
    at_the_top = [rows[:size] for size in range(_MOST_AT_THE_TOP, 0, -1)]
    for stretch in (*at_the_foot, *at_the_top):
        # A lone row at the centre of a symmetric design raises no doubt, unless it is the last.
        may_be_the_centre = len(stretch) == 1 and stretch != rows[-1:]
        if _sum_up_the_rest(values, stretch, _CHANCE_WITHOUT_A_LABEL, may_be_the_centre):
            return set(stretch)

    statistics = ColumnStatistics(without_run_numbers)
    if len(rows) < 2 * FEWEST_SUMMED or statistics.has_ties.all():  # as on a grid
        return set()
    nearest = [statistics.row_nearest_the_mean()]
    chance = _CHANCE_WITHOUT_A_LABEL / len(rows)  # since any of the rows could have been nearest
    is_a_mean = _sum_up_the_rest(without_run_numbers, nearest, chance, may_be_the_centre=True)
    return set(nearest) if is_a_mean else set()


def _sum_up_the_rest(
    values: Floats, rows: list[int], greatest_chance: float, may_be_the_centre: bool
) -> bool:
    """Whether each of some rows agrees with a statistic of the rest, and one does beyond chance.

    With `may_be_the_centre`, the answer is no if the rest are symmetric about their mean.
    """
    if len(values) - len(rows) <= FEWEST_SUMMED:
        return False
    rest = ColumnStatistics(np.delete(values, rows, axis=0))
    if may_be_the_centre and rest.has_a_symmetric_column:
        return False
    chances = [rest.chance_of_agreement(values[row]) for row in rows]
    return bool(np.isfinite(chances).all() and min(chances) < greatest_chance)


def _could_be_planned(row: int, summaries: set[int], values: Floats, points: Floats) -> bool:
    """Whether someone may have chosen a row's inputs for a run, although it looks like a summary.

    Each input must be at one of a grid's levels or, if the whole row is central, at the middle of
    its range or at a rounder number than the other runs have. So the centre of a factorial could
    be planned, but not the mean of scattered points to ten digits.

    `values` are all the columns, and `points` those of the inputs. `summaries` are the rows that
    look like summaries, and the others are the runs to compare with.
    """
    runs = np.delete(np.arange(len(values)), list(summaries))
    is_central = ColumnStatistics(values[runs]).is_central(values[row])
    if not is_central and (points[runs] == points[row]).all(axis=1).any():
        return False  # the extremes of a grid's columns are at a corner that was already run
    could_be_chosen = []
    for cell, column in zip(points[row], points[runs].T, strict=True):
        if not np.isfinite(column).all():
            continue  # an input of labels
        has_levels = len(set(column)) <= (len(column) + 1) / 2
        is_a_level = cell in column and (is_central or has_levels)
        middle = (column.min() + column.max()) / 2
        is_the_middle = abs(cell - middle) <= _MIDDLE_OF_A_RANGE * np.ptp(column)
        is_round = last_digit_units(cell) > np.median(
            last_digit_units(column[:ROWS_THAT_SHOW_DIGITS])
        )
        could_be_chosen.append(is_a_level or (is_central and (is_the_middle or is_round)))
    return all(could_be_chosen) if could_be_chosen else is_central
