"""Columns that keep track of the runs, and are not their results: counters, and states."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._support.messages import listing, quoted, warn
from ..._support.types import Floats
from ..names import key, tidy
from .batch import Column
from .cells import starts_like_a_number
from .selection import UNNAMED

_COUNTER = re.compile(r"(run|case|sample|row)(id|no\.?|number|#)?|#|unnamed:0|run(\.\d|x|y)")
_MAYBE_A_COUNTER = {"no", "no.", "nr", "nr.", "index"}  # or nitric oxide, or a refractive index
_IDENTIFIER = re.compile(r"(?i:(^|[\W_])(id|seed))$|[a-z](Id|ID|Seed)$|^(?i:jobid|seed)")
_TROUBLE = re.compile(
    r"(?<!no )\b(fail|error|crash|diverg|abort|timed?.?out|not conv|unconv)", re.I
)
_STATE = re.compile(r"status|exit|returncode|errorcode|converged|success|failed")


def is_named_as_an_identifier(name: str, values: Floats) -> bool:
    return _are_whole(values) and bool(_COUNTER.fullmatch(key(name)) or _IDENTIFIER.search(name))


def is_a_plain_counter(name: str, values: Floats) -> bool:
    """Whether both its name and its numbers say that it counts the rows."""
    named = is_named_as_an_identifier(name, values) or key(name) in _MAYBE_A_COUNTER
    if not (_are_whole(values) and (named or name.startswith(UNNAMED))):
        return False
    x = values[np.isfinite(values)]
    shuffled = len(set(x)) == len(x) and np.ptp(x) < 1.2 * len(x)
    return bool(shuffled or _steps_by_one(x) or (len(x) > 5 and (np.diff(x) > 0).all()))


def follows_the_rows(values: Floats, points: Floats) -> bool:
    """Whether whole numbers rise from row to row, as job numbers and times of day do."""
    if len(values) < 6 or not (_are_whole(values) and np.isfinite(values).all()):
        return False
    steps = np.diff(points, axis=0)
    rows_are_sorted = ((steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)).any()
    rises = len(values) > 7 and (np.diff(values) > 0).all() and not rows_are_sorted
    return bool(rises or (_steps_by_one(values) and len(set(values)) > 5))


def _are_whole(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    return len(known) > 0 and bool((known % 1 == 0).all())


def _steps_by_one(values: Floats) -> bool:
    return 4 * int(np.count_nonzero(np.diff(values) == 1)) >= 3 * (len(values) - 1)


def warn_of_marked_runs(name: str, column: Column, results: Floats, labels: Sequence[str]) -> bool:
    """Name the runs that a column sets apart, as a status does those that failed."""
    rows = np.flatnonzero(np.isfinite(results).any(axis=1))
    states = [tidy(column.cells[row]) for row in rows]
    counts = Counter(states)
    numeric = np.isfinite(column.values[rows]).all()
    if len(counts) < 2 or (numeric and (len(counts) > 3 or not _are_whole(column.values))):
        return False
    usual, count = counts.most_common(1)[0]
    marked = np.array([state != usual for state in states])
    if troubled := {state for state in counts if _TROUBLE.search(state)}:
        marked = np.array([state in troubled for state in states])
    elif 3 * count < len(rows) or count < 2 or (starts_like_a_number(usual) and not numeric):
        return False  # names, dates or versions
    elif _are_placeholders(results[rows], ~marked, zero_only=True):
        marked = ~marked
    else:
        telling = _STATE.search(key(name)) or (usual and not numeric and 3 * count > 2 * len(rows))
        if not (telling or _are_placeholders(results[rows], marked, zero_only=bool(numeric))):
            return False
    word = states[int(np.argmax(marked))]
    remedy = "" if numeric or not word else f', or add failed = ["{word[:60]}"] to the study file'
    warn(
        f"{name.strip()} is {quoted(word) if word else 'blank'} or otherwise unusual in "
        f"{listing(labels[row] for row in rows[marked])}, whose results are still used. "
        f"If those runs failed, blank their results{remedy}."
    )
    return True


def _are_placeholders(results: Floats, marked: NDArray[np.bool_], zero_only: bool) -> bool:
    """Whether some output is 0 in the marked runs alone, or far from what it is in the rest."""
    for output in results.T:
        inside, rest = (output[part & np.isfinite(output)] for part in (marked, ~marked))
        if not len(inside) or len(set(rest)) < 2:
            continue
        if (inside == 0).all() and (rest != 0).all():
            return True
        if not zero_only and (np.abs(inside - np.median(rest)) > 2 * np.ptp(rest)).any():
            return True
    return False
