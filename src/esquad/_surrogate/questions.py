"""Quantiles and probabilities as Python users ask for them: for one number, or for an array."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.arguments import one_or_several
from .._support.findings import merged
from .._support.messages import warn
from .._support.types import Floats
from .fitted import Fitted
from .intervals import Intervals
from .tails import Answer, OutputSample, samples

Answers = NDArray[Any]  # an `Answer` for each number asked about, in the same shape

_NO_INTERVAL = (
    "This surrogate does not know its error at each point, so its tails have no interval. If it "
    "was saved by an earlier release, fit its runs again."
)


class Questions:
    """Checks a user's levels and limits, and answers them from one sample of a fit.

    The sample is drawn at the first question, and kept for the later ones.
    """

    def __init__(self, fit: Fitted) -> None:
        self._fit = fit

    @cached_property
    def _sample(self) -> OutputSample:
        """A sample of the output, which is drawn once and serves every question."""
        return next(samples([self._fit]))

    def quantile(self, level: ArrayLike) -> Answers:
        """The quantile at each level. A level that is not between 0 and 1 is a ValueError."""
        return _for_each(self._sample.quantile, checked_levels(level))

    def probability(self, limit: ArrayLike, side: int) -> Answers:
        """The probability of a result above each limit (`side` 1), or below it (-1)."""
        limits = one_or_several("The limit", limit)
        return _for_each(lambda x: self._sample.probability(x, side), limits)


def checked_levels(level: ArrayLike) -> Floats:
    """One quantile's level or several, as an array. Each must lie between 0 and 1."""
    refusal = f"A quantile's level must be between 0 and 1, not {level!r}. For 95%, give 0.95."
    try:
        levels = one_or_several("level", level)
    except ValueError:
        raise ValueError(refusal) from None
    if not ((levels > 0) & (levels < 1)).all():
        raise ValueError(refusal)
    return levels


def _for_each(ask: Callable[[float], Answer], numbers: Floats) -> Answers:
    """The answer of `ask` for each of the numbers, in an array of their shape."""
    return np.array([ask(x) for x in numbers.ravel().tolist()], dtype=object).reshape(numbers.shape)


def values_of(answers: Answers) -> Any:
    """The answers' values, as a float or an array. Doubtful ones raise a `FitWarning`."""
    for doubt in merged(answer.doubt for answer in answers.flat if answer.doubt):
        warn(str(doubt))
    return _shaped([answer.value for answer in answers.flat], answers)


def _intervals_of(answers: Answers) -> tuple[Any, Any]:
    """The low ends and the high ends of the answers' intervals, each as a float or an array."""
    if not all(answer.interval for answer in answers.flat):
        raise ValueError(_NO_INTERVAL)
    lows = [answer.interval[0] for answer in answers.flat]
    highs = [answer.interval[1] for answer in answers.flat]
    return _shaped(lows, answers), _shaped(highs, answers)


def _shaped(numbers: list[float], like: Answers) -> Any:
    """The numbers as an array in the shape of `like`, or as a float if that has no dimensions."""
    return np.reshape(numbers, like.shape) if like.ndim else float(numbers[0])


class TailIntervals(Intervals):
    """A surrogate's `intervals`: the stored ones, and methods for those found on request."""

    _questions: Questions

    @classmethod
    def of(cls, intervals: Intervals, questions: Questions) -> "TailIntervals":
        """A copy of `intervals` that can ask `questions`."""
        # `_questions` is no field of the dataclass, so that `asdict` still gives only numbers.
        copy = object.__new__(cls)
        vars(copy).update(vars(intervals), _questions=questions)
        return copy

    def quantile(self, level: ArrayLike) -> tuple[Any, Any]:
        """The 95% interval on `Surrogate.quantile`: two floats, or for a list two arrays."""
        return _intervals_of(self._questions.quantile(level))

    def probability_above(self, limit: ArrayLike) -> tuple[Any, Any]:
        """The 95% interval on `Surrogate.probability_above`."""
        return _intervals_of(self._questions.probability(limit, 1))

    def probability_below(self, limit: ArrayLike) -> tuple[Any, Any]:
        """The 95% interval on `Surrogate.probability_below`."""
        return _intervals_of(self._questions.probability(limit, -1))
