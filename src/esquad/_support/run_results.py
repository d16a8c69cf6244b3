"""What a model returns from one run, and the results of many runs as one array for each output.

A result is a number, an array, or something with named parts: a dict, a named tuple, a dataclass,
or a pandas Series or data frame. An output is missing from a run in which it failed.
"""

import dataclasses
import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arguments import TIMES_AS_NUMBERS, holds_times
from .messages import counted, listing
from .types import Floats

UNNAMED = ""  # the name of the only output of a model that returns a bare number or array
_TIME = re.compile(r"(?i)timedelta|datetime|timestamp\(")  # in the `repr` of a date or a duration


def has_named_parts(result: object) -> bool:
    """Whether one run's result holds several outputs, each under a name."""
    return _has_items(result) or dataclasses.is_dataclass(result) or hasattr(result, "_asdict")


def _has_items(result: object) -> bool:
    """Whether a result is a dict or, like a pandas object, can be read as one."""
    return callable(getattr(result, "items", None))


def split_result(result: Any) -> tuple[dict[str, Floats], dict[str, str]]:
    """Sort the parts of one run's result into those that can be fitted and those that cannot.

    Returns two dicts by the outputs' names. The first has an array for each output with at least
    one finite number, with NaN for its other entries. The second has, as text, each part that is
    not made of real numbers alone. An output that is None, NaN, infinite or masked is in neither.
    """
    numbers, texts = {}, {}
    for name, value in parts_of(result).items():
        try:
            array = _numbers(value)
        except (TypeError, ValueError, OverflowError, RuntimeError):  # the last from tensors
            texts[str(name)] = _in_full(value)
            continue
        is_real = np.isreal(array)
        if not is_real.all():
            texts[str(name)] = _in_full(value)
        if (is_real & np.isfinite(array)).any():
            numbers[str(name)] = np.where(is_real, array.real, np.nan)
    return numbers, texts


def advice_on(texts: Iterable[str]) -> str:
    """A further sentence for a message on these texts from `split_result`, if any is a time."""
    return f" {TIMES_AS_NUMBERS}" if any(map(_TIME.search, texts)) else ""


def _in_full(value: object) -> str:
    """A value as one line of text, with every entry and digit of its arrays."""
    with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
        return " ".join(repr(value).split())


def parts_of(result: Any) -> Mapping[Any, Any]:
    """The parts of a result by name. A bare number or array is one part, under `UNNAMED`."""
    if not has_named_parts(result):
        return {UNNAMED: result}
    if _has_items(result):
        return dict(result.items())
    if dataclasses.is_dataclass(result):
        return {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
    return result._asdict()


def _numbers(value: Any) -> NDArray[np.complex128]:
    """A copy of a number or an array, with NaN for each entry that is masked or not finite.

    It must be a copy, since a solver may reuse its array in the next run. Raises TypeError or
    ValueError for anything that is not made of numbers, such as text.
    """
    if holds_times(value):
        raise TypeError("dates or durations")
    array = np.ma.asarray(value)
    entries, mask = np.asarray(array.data), np.ma.getmaskarray(array)
    if entries.dtype == object and not any(isinstance(x, str | bytes) for x in entries.flat):
        converted = [np.nan if x is None else complex(x) for x in entries.flat]
        entries = np.reshape(converted, entries.shape)
    if entries.dtype.kind not in "biufc":
        raise TypeError("not numbers")
    return np.where(np.isfinite(entries) & ~mask, entries.astype(complex), np.nan)


def stacked(
    runs: Sequence[Mapping[str, Floats]], labels: Sequence[str] = ()
) -> tuple[dict[str, Floats], list[str]]:
    """Gather the outputs of N runs, each as an (N,) or (N, T) array with NaN where a run failed.

    Entry j of an array must mean the same thing in every run, so arrays of different lengths
    cannot be fitted together. If over half have one length, the others count as failed.
    Otherwise the output is left out. The list that is also returned has a sentence for each case,
    which calls the runs by their `labels`, or else counts them from 1.
    """
    labels = labels or [f"run {number}" for number in range(1, len(runs) + 1)]
    outputs, problems = {}, []
    for name in dict.fromkeys(name for run in runs for name in run):
        arrays = {row: run[name].ravel() for row, run in enumerate(runs) if name in run}
        lengths = Counter(map(len, arrays.values()))
        length, count = lengths.most_common(1)[0]
        subject = f"The length of {repr(name) if name else 'the result'}"
        remedy = "Give its values at the same times or places in every run, as with t_eval."
        if 2 * count <= len(arrays):
            problems.append(
                f"{subject} changes from run to run, between {min(lengths):,} and "
                f"{max(lengths):,}, so it cannot be fitted. {remedy}"
            )
            continue
        table = np.full((len(runs), length), np.nan)
        for row, array in arrays.items():
            if len(array) == length:
                table[row] = array
        if odd := [labels[row] for row, array in arrays.items() if len(array) != length]:
            problems.append(
                f"{subject} is {length:,} in {counted(count, 'run')}, but not in {listing(odd)}, "
                f"where it counts as failed. {remedy}"
            )
        outputs[name] = table if length > 1 else table[:, 0]
    return outputs, problems


def flattening_warnings(shapes: Mapping[str, tuple[int, ...]]) -> list[str]:
    """A sentence for each output whose array in one run, of the given shape, has several axes."""
    return [
        f"{repr(name) if name else 'The result'} has the shape {shape} in each run, and is taken "
        "row after row as one curve. If its rows are different quantities, give each its own name "
        "in a dict, so that each has its own indices."
        for name, shape in shapes.items()
        if sum(length > 1 for length in shape) > 1
    ]
