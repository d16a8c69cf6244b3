"""Argument checks, each with an error that names the cause and the remedy."""

import datetime
import math
import numbers
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from .memory import free_bytes
from .types import Floats

_FLOAT_BYTES = 8
_ALWAYS_FIT = 2**23  # floats, or 64 MB: too few to be worth the time of asking the system
_TIMES = (datetime.timedelta, datetime.date, np.timedelta64, np.datetime64)  # and pandas' own

TIMES_AS_NUMBERS = (
    "Turn dates and durations into numbers in a unit of your choice, as by dividing a duration by "
    "pandas.Timedelta(seconds=1)."
)


def whole_number(name: str, value: object, minimum: int) -> int:
    """The argument `name` as an int. Raises ValueError unless it is one of at least `minimum`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)


def finite_array(name: str, values: ArrayLike, gaps: bool = False) -> Floats:
    """The argument `name` as an array of floats. Raises ValueError unless all are finite.

    With `gaps`, NaN and infinity are allowed. Masked and complex values never are.
    """
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries. Leave those rows out.")
    if holds_times(values):
        raise ValueError(f"{name} holds dates or durations. {TIMES_AS_NUMBERS}")
    try:
        if np.iscomplexobj(values):
            raise TypeError("some are complex")
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}.") from None
    if not (gaps or np.isfinite(array).all()):
        place = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0]
        raise ValueError(
            f"{name}{place.tolist()} is {np.atleast_1d(array)[tuple(place)]}, and must be finite. "
            "Mend that row or leave it out."
        )
    return array


def holds_times(values: object) -> bool:
    """Whether a value or an array has dates or durations, which NumPy would count in any unit."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError, RuntimeError):  # it is no array at all
        return False
    if array.dtype == object:
        return any(issubclass(kind, _TIMES) for kind in set(map(type, array.flat)))
    return array.dtype.kind in "mM"


def one_or_several(name: str, values: object) -> Floats:
    """A finite number, or a list of them, as an array. That of a single number has no axis."""
    array = np.asarray(values, dtype=object)
    if holds_times(values) or not all(
        isinstance(x, numbers.Real) and not isinstance(x, bool) and math.isfinite(x)
        for x in array.flat
    ):
        raise ValueError(f"{name} must be a finite number, or a list of them, not {values!r}.")
    return array.astype(float)


def one_value_per_point(name: str, values: ArrayLike, count: int, gaps: bool = False) -> Floats:
    """The argument `name` as a `finite_array` of shape (count,)."""
    array = finite_array(name, values, gaps)
    if array.shape != (count,):
        raise ValueError(
            f"{name} must have shape ({count},), one number per point, not {array.shape}."
            + (" Give its columns one at a time." if array.ndim == 2 else "")
        )
    return array


def format_count(count: int) -> str:
    """A count with commas or, from 10^12, with an exponent. It may be too large for a float."""
    return f"{count:,}" if count < 10**12 else f"{Decimal(count):.2e}"


def fits_in_memory(floats: int) -> bool:
    """Whether an array of this many floats can be allocated now."""
    return floats < _ALWAYS_FIT or _FLOAT_BYTES * floats <= free_bytes()


def require_memory(floats: int, purpose: str, remedy: str) -> None:
    """Refuse work whose arrays cannot fit, before any of them is allocated.

    `floats` is their total size. The ValueError starts with `purpose`, and ends with `remedy`.
    """
    if not fits_in_memory(floats):
        raise ValueError(
            f"{purpose} needs {format_count(_FLOAT_BYTES * floats // 10**6)} MB of memory, "
            f"and {free_bytes() // 10**6:,} MB are free. {remedy}"
        )
