"""The study file's table `[bounds]`: the values that an output cannot pass."""

import math
from collections.abc import Mapping, Sequence

from .._support.curve_names import curve_of
from .._support.ends import Ends, named_columns
from .._support.messages import quoted, suggestion
from .._tables.names import same_names
from .families import SYNONYMS, checked_number

_OPEN_ENDS = {"lower": -math.inf, "upper": math.inf}
_EXAMPLE = "peak = { lower = 0 }"


def read_bounds(table: object, inputs: Sequence[str]) -> dict[str, Ends]:
    """Each name under `[bounds]` with its (lower, upper), of which one may be None.

    Raises ValueError for a mistake, which includes naming one of the `inputs`.
    """
    if not isinstance(table, dict):
        raise ValueError(f"bounds go below a line [bounds], as in: {_EXAMPLE}")
    bounds = {}
    for name, entry in table.items():
        try:
            if name in inputs:
                raise ValueError("it is an input. Give its lower and upper under [inputs].")
            bounds[name] = _ends(entry)
        except ValueError as error:
            raise ValueError(f"{name!r}, below [bounds]: {error}") from None
    return bounds


def _ends(entry: object) -> Ends:
    """The (lower, upper) of an entry such as {"lower": 0}, with None for an end that is open."""
    if not isinstance(entry, dict):
        raise ValueError(
            f"it is {quoted(entry)}, but a bound looks like {_EXAMPLE}. A setting goes above the "
            "line [inputs]."
        )
    ends = dict(_OPEN_ENDS)
    for key, value in entry.items():
        if isinstance(value, dict):
            raise ValueError("put a name with a dot in quotes.")
        if (end := key.lower()) not in ends:
            hint = suggestion(key, ends, SYNONYMS)
            raise ValueError(f"unknown key {key!r}.{hint} Give lower, upper or both.")
        ends[end] = checked_number(end, value, _OPEN_ENDS[end])
    if ends == _OPEN_ENDS:
        raise ValueError("it has no bound. Give lower, upper or both.")
    lower, upper = ends.values()
    if lower >= upper:
        raise ValueError(f"lower = {lower:g} must be below upper = {upper:g}.")
    return lower if math.isfinite(lower) else None, upper if math.isfinite(upper) else None


def bounds_by_output(bounds: Mapping[str, Ends], outputs: Sequence[str]) -> dict[str, Ends]:
    """A study's bounds for each of the `outputs` that has any. An unknown name is refused.

    Names are matched as those of columns are, so `lift` stands for `Lift [N]`. A curve's name
    covers its columns, but for those that have an entry of their own.
    """
    known = list(dict.fromkeys(curve_of(output) or output for output in outputs))
    spelling = same_names([name for name in bounds if not curve_of(name)], known)
    return {
        output: bounds[name]
        for name in sorted(bounds, key=lambda name: bool(curve_of(name)))  # single columns last
        for output in named_columns("The study's [bounds]", spelling.get(name, name), outputs)
    }
