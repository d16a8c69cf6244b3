"""When a study has enough runs: the rule of `analyse(error=...)` and of the example workflow.

Users' copies of that workflow import this module in every job. So it must keep its names, and
import nothing slow.
"""

import math
from collections.abc import Iterable
from typing import TypeAlias

# The error estimate of a number or a whole curve that varies, and whether the runs can check it.
Estimate: TypeAlias = tuple[float | None, bool]


def worst_error(estimates: Iterable[Estimate]) -> float:
    """The largest error. It is infinite if one is unknown or unchecked, or if no output varies."""
    errors = [error if checked and error is not None else math.inf for error, checked in estimates]
    return max(errors, default=math.inf)


def is_accurate(estimates: Iterable[Estimate], target: float) -> bool:
    """Whether every output has a checked estimate of at most `target`."""
    return worst_error(estimates) <= target


def verdict(estimates: Iterable[Estimate], target: float, runs: int) -> str:
    """A sentence that says why no batch was added to this many runs."""
    worst, asked = worst_error(estimates), f"the {100 * target:g}% that was asked for"
    if worst <= target:
        return f"After {runs:,} runs, the error estimate is within {asked}."
    spent = f"The budget of {runs:,} runs is spent"
    if math.isinf(worst):
        return f"{spent}, and they cannot show that the error is within {asked}."
    return f"{spent}, and the error estimate of {100 * worst:.3g}% is not yet within {asked}."
