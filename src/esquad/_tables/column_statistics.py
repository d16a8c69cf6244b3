"""The statistics that a spreadsheet puts under its columns, and whether a row is one of them."""

import numpy as np

from .._support.types import Floats

FEWEST_SUMMED = 3  # numbers in a column, for its statistics to mean anything
ROWS_THAT_SHOW_DIGITS = 10  # enough to see how many digits a column is written with

_MOST_COLUMNS = 20  # more add no certainty, and cost time in a table of curves
_LARGEST = 1e150  # the square of a larger number overflows, and that of its inverse underflows
_CONSTANT = 1e-12  # a column whose range is a smaller share of its size does not vary
_ARITHMETIC_ERROR = 1e-9  # relative, between a spreadsheet's statistic and ours

# These are in standard deviations of a column.
_NEAR = 0.1  # a number further from a statistic does not agree with it, however few its digits
_VERY_NEAR = 1e-3  # a mean this near to the median shows a symmetric column
_REACH_OF_RUNS = 3  # runs seldom lie further from the mean


class ColumnStatistics:
    """The mean, sum, count, variance, standard deviation and quartiles of some rows' columns.

    `values` has a row for each run, and NaN for a cell that is no number. Columns that are constant
    or nearly empty are left out, as they say nothing about whether a row is a summary.

    Attributes
    ----------
    has_ties : array of bool
        For each column that is used, whether a number occurs twice in it.
    has_a_symmetric_column : bool
        Whether some column's mean is also its median, as in most planned designs.
    """

    def __init__(self, values: Floats) -> None:
        values = np.where(np.abs(values) < _LARGEST, values, np.nan)
        self._columns = _varying_columns(values)
        values = values[:, self._columns]
        if len(self._columns) == 0:
            values = np.empty((len(values) + 2, 0))  # with rows, so that NumPy can reduce them
        self._values = values
        count = np.isfinite(values).sum(axis=0)
        self._mean = np.nanmean(values, axis=0)
        self._std = np.nanstd(values, axis=0)
        self._quartiles = list(np.nanquantile(values, np.linspace(0, 1, 5), axis=0).reshape(5, -1))
        self._median = self._quartiles[2]

        variances = [self._std**2, self._std**2 * count / (count - 1)]  # of a population, a sample
        self._moments = [self._mean, self._mean * count, count, *variances, *np.sqrt(variances)]
        self.has_ties = (np.diff(np.sort(values, axis=0), axis=0) == 0).any(axis=0)
        skew = np.abs(self._mean - self._median)
        self.has_a_symmetric_column = bool((skew < _VERY_NEAR * self._std).any())

    def row_nearest_the_mean(self) -> int:
        """The row whose greatest distance from a column's mean is least, in units of its spread."""
        distances = np.abs(self._values - self._mean) / self._std
        return int(np.argsort(distances.max(axis=1, initial=0))[0])  # argmin would pick a NaN

    def is_central(self, row: Floats) -> bool:
        """Whether each of a row's numbers is near to its column's mean or median."""
        numbers = row[self._columns]
        distances = np.minimum(np.abs(numbers - self._mean), np.abs(numbers - self._median))
        return not (distances > _NEAR * self._std).any()

    def chance_of_agreement(self, row: Floats) -> float:
        """Roughly how often a run would agree with one of the statistics as closely as `row` does.

        A row agrees with a statistic if each of its numbers is that statistic of its column, but
        for rounding. If it agrees with none, the result is infinite. Otherwise it is

            the product over the columns of  min(1, 2 * distance / scale),

        as if a run's numbers were independent, and spread evenly over a width `scale`. That is the
        column's standard deviation, or more for a statistic that lies far from the runs, as a sum
        does. `distance` is that from the statistic, plus an allowance for agreeing by luck.
        """
        numbers = row[self._columns]
        given = np.isfinite(numbers)
        if not given.any():
            return np.inf
        rounding = last_digit_units(numbers)
        usual_rounding = last_digit_units(self._values[:ROWS_THAT_SHOW_DIGITS]).min(axis=0)

        # A number with no more digits than the runs have may equal a moment exactly, by luck.
        luck = np.minimum(rounding / len(self._values), _VERY_NEAR * self._std)
        moment_allowance = np.where(rounding >= usual_rounding, luck, 0)
        # A quartile is often a run's number, which another run repeats easily if it is short. On
        # a grid, or for a repeat of a whole run, agreeing with a quartile proves nothing at all.
        repeats_a_run = (self._values == numbers)[:, given].all(axis=1).any()
        quartile_allowance = np.where(self.has_ties | repeats_a_run, np.inf, usual_rounding)

        chance = np.inf
        for statistics, allowance in [
            (self._moments, moment_allowance),
            (self._quartiles, quartile_allowance),
        ]:
            for statistic in statistics:
                scale = np.maximum(self._std, np.abs(statistic - self._mean) / _REACH_OF_RUNS)
                distance = np.abs(numbers - statistic)
                tolerance = np.minimum(rounding, _NEAR * scale) + _ARITHMETIC_ERROR * abs(numbers)
                if (distance <= tolerance)[given].all():
                    by_column = np.minimum(1, 2 * (distance + allowance) / scale)
                    chance = min(chance, by_column[given].prod())
        return chance


def _varying_columns(values: Floats) -> np.ndarray:
    """The places of the first columns that have enough numbers, and are not constant."""
    low = np.fmin.reduce(values, axis=0, initial=np.nan)
    high = np.fmax.reduce(values, axis=0, initial=np.nan)
    has_enough = np.isfinite(values).sum(axis=0) >= FEWEST_SUMMED
    varies = high - low > _CONSTANT * np.abs(high) + 1 / _LARGEST
    return np.flatnonzero(has_enough & varies)[:_MOST_COLUMNS]


@np.vectorize
def last_digit_units(number: float) -> float:
    """What each number's last significant digit is worth: 0.01 for 1.25, and 100 for 1200."""
    digits, _, exponent = np.format_float_scientific(number, trim="-").partition("e")
    if not exponent:
        return np.inf  # for NaN
    decimals = len(digits.partition(".")[2])
    return 10.0 ** (int(exponent) - decimals)
