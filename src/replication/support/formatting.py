"""Numbers as a reader wants them."""

from collections.abc import Iterable

import numpy as np


def number(value: float, digits: int = 3) -> str:
    """Significant digits, without an exponent at everyday sizes."""
    if np.isnan(value):
        raise LookupError("the tables have no such value")
    if np.isinf(value):
        return "∞"
    if value != 0 and not 1e-5 < abs(value) < 1e7:
        return f"{value:.{digits - 1}e}"
    decimals = digits - 1 - int(np.floor(np.log10(abs(value)))) if value else 0
    return f"{value:.{max(decimals, 0)}f}"


def span(values: Iterable[float], digits: int = 3) -> str:
    """The range of the values, as "1.2 to 3.4", or one number if both ends look alike."""
    ordered = sorted(values)
    low, high = number(ordered[0], digits), number(ordered[-1], digits)
    return low if low == high else f"{low} to {high}"


def in_words(items: Iterable[object]) -> str:
    """A list as in "a, b and c"."""
    words = list(map(str, items))
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def listed(values: Iterable[float], digits: int = 3, unit: str = "") -> str:
    """Numbers as a list in words, each with the unit."""
    return in_words(number(value, digits) + unit for value in values)


def percent(share: float) -> str:
    """A share as a percentage, with a decimal where it is small or nearly all."""
    return f"{100 * share:.{0 if share == 0 or 0.1 <= share < 0.99 or share == 1 else 1}f}%"


def tally(cases: Iterable[bool]) -> str:
    """How many cases are met, as in "3 of 4"."""
    met = list(cases)
    return f"{sum(met)} of {len(met)}"
