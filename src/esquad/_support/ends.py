"""Pairs (lower, upper) as users give them: an output's bounds, or the limits of a specification."""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .curve_names import curve_of, outputs_named
from .messages import listing, quoted, suggestion
from .types import Floats

Ends: TypeAlias = tuple[float | None, float | None]  # (lower, upper), with None for an open end
Bounds: TypeAlias = Ends | Mapping[str, Ends]  # for every output, or for some by name


def checked_ends(what: str, given: Any) -> tuple[float, float]:
    """A user's (lower, upper), with an open end as infinite. An error calls the pair `what`."""
    is_pair = isinstance(given, tuple | list) or np.ndim(given) == 1
    if not (is_pair and len(given) == 2 and all(x is None or _is_number(x) for x in given)):
        raise ValueError(
            f"{what} must be two numbers (lower, upper), with None for an open end as in "
            f"(0, None), not {quoted(given)}."
        )
    low, high = given
    lower = -math.inf if low is None else float(low)
    upper = math.inf if high is None else float(high)
    if lower >= upper:
        raise ValueError(f"{what} must have the lower end below the upper, not {quoted(given)}.")
    return lower, upper


def _is_number(value: Any) -> bool:
    """Whether a value is a real number, which may be infinite."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and not math.isnan(value)


def named_columns(what: str, name: Any, outputs: Sequence[str]) -> list[str]:
    """The output of this name, or the columns of this curve. `what` gave the name, for an error."""
    if named := outputs_named(name, outputs):
        return named
    known = [each for each in dict.fromkeys(curve_of(x) or x for x in outputs) if each]
    remedy = f"They are {listing(known)}.{suggestion(str(name), known)}"
    raise ValueError(
        f"{what} names {quoted(name)}, but no output has that name. "
        + (remedy if known else "Give it without a name.")
    )


def checked_bounds(bounds: Bounds) -> dict[str | None, tuple[float, float]]:
    """The argument `bounds` as pairs by name, with the name None for a pair that has none."""
    if not isinstance(bounds, Mapping):
        return {None: checked_ends("bounds", bounds)}
    return {name: checked_ends(f"bounds[{name!r}]", ends) for name, ends in bounds.items()}


def bounds_of(bounds: Bounds | None, outputs: Sequence[str]) -> Floats | None:
    """The (lower, upper) of each of K outputs, as an array (K, 2), or None if none has a bound.

    A curve's name covers its columns, but for those that have a pair of their own.
    """
    by_name = {} if bounds is None else checked_bounds(bounds)
    by_output = dict.fromkeys(outputs, (-math.inf, math.inf))
    for name in sorted(by_name, key=lambda name: name in by_output):  # single columns last
        named = outputs if name is None else named_columns("bounds", name, outputs)
        by_output |= dict.fromkeys(named, by_name[name])
    table = np.array(list(by_output.values()))
    return table if np.isfinite(table).any() else None
