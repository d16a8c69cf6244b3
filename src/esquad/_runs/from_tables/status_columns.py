"""Columns that say how each run ended, in words of any language or in codes.

The failures that a study declares under `failed` are handled by `run_column`. This module is about
those that it does not declare. They get a warning, and are left out only if there is no doubt.
"""

import json
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._support.messages import counted, listing, quoted, warn
from ..._support.types import Floats
from ..._tables.block import is_far_from
from ..._tables.cells import starts_like_a_number
from ..._tables.names import normalized, tidy
from .run_column import CellKind, Column, as_status
from .run_numbers import are_whole

# A cell that reports a failure in English. `no errors` and `error-free` do not.
_REPORTS_TROUBLE = re.compile(
    r"(?i)(?<!no )\b(fail|error(?!-)|crash|diverg|abort|cancel|kill|timed?.?out|not conv|unconv)"
)
# These match the normalized names of columns.
_STATUS = re.compile(
    r"status|exit|(return|error)code|converged|success|failed|^(ok|rc|ierr|valid)$"
)
_FAILURE_FLAG = re.compile(r"(fail|error).*flag|^(is|has)?fail$")
_TRUE_MEANS_FAILED = re.compile(r"fail|error|crash|diverged|unconverged|notconverged|invalid")
_TRUE_MEANS_SUCCEEDED = re.compile(r"converged|success|^(ok|valid)$")

_TRUTH_VALUES = {"0": False, "0.0": False, "false": False, "1": True, "1.0": True, "true": True}
_MOST_CODES = 3  # a column with more distinct whole numbers than this is a result
_MOST_WORDS_SHOWN = 3
_LONGEST_ADVICE = 200  # characters of a list under `failed`, beyond which it is no help to paste


def may_be_a_status(name: str, column: Column) -> bool:
    """Whether a column is named as a status, such as `failed_flag`, and has a few whole numbers."""
    is_named_so = _STATUS.search(normalized(name)) or _FAILURE_FLAG.search(normalized(name))
    return bool(is_named_so) and _are_codes(column.values[np.isfinite(column.values)])


def only_tells_of_failure(column: Column, results: Sequence[Floats]) -> bool:
    """Whether a column of codes says no more than which runs failed, and so is no result itself.

    `results` are the other outputs. It does if, in the runs that lack one of its codes, they are
    all blank or 0, or one of them is a single far number such as -1e10.
    """
    for code in np.unique(column.values[np.isfinite(column.values)]):
        parts = [_split(output, column.values != code) for output in results]
        are_empty = all(not marked.any() for marked, _ in parts)
        if (parts and are_empty) or any(_is_a_far_code(*part) for part in parts):
            return True
    return False


def _is_a_far_code(marked: Floats, rest: Floats) -> bool:
    """Whether an output has one number in all the marked runs, far from its other results."""
    return len(set(marked)) == 1 and len(set(rest)) > 1 and is_far_from(marked, rest)


def _are_codes(numbers: Floats) -> bool:
    """Whether some numbers are whole, and take few enough values to be statuses."""
    return are_whole(numbers) and len(np.unique(numbers)) <= _MOST_CODES


def flagged_failures(name: str, column: Column, results: Floats) -> NDArray[np.bool_]:
    """The runs that a flag marks as failed, and whose results are a mere code, with a warning.

    It takes both signs. The column is a yes or no, named like `failed` or `converged`. And in some
    output, the marked runs all have one number, far from the other results, such as -1e10.
    `results` has a column for each output. The fit's own warning lists the runs.
    """
    no_runs = np.zeros(len(results), dtype=bool)
    true_means_failed = bool(_TRUE_MEANS_FAILED.search(normalized(name)))
    if not (true_means_failed or _TRUE_MEANS_SUCCEEDED.search(normalized(name))):
        return no_runs
    flags = [_TRUTH_VALUES.get(cell.strip().lower()) for cell in column.cells]
    if None in flags:
        return no_runs
    marked = np.array(flags) == true_means_failed
    for output in results.T:
        codes, rest = _split(output, marked)
        if _is_a_far_code(codes, rest):
            warn(
                f"{name} marks {counted(int(marked.sum()), 'run')} as failed, so {codes[0]:g} is "
                f"not fitted as a result, and nor is {name}. If it is one, remove that column, or "
                "list it under `outputs` with the others."
            )
            return marked
    return no_runs


def warn_of_marked_runs(name: str, column: Column, results: Floats, labels: Sequence[str]) -> bool:
    """Warn of runs whose results are used, although this column seems to say that they failed.

    `results` has a column for each output, and `labels` are what a message calls the runs. Returns
    whether the column has proved to be a status, and so needs no other explanation.
    """
    rows = np.flatnonzero(np.isfinite(results).any(axis=1) & (column.kinds == CellKind.GIVEN))
    cells = [column.cells[row] for row in rows]
    is_numeric = bool(np.isfinite(column.values[rows]).all())
    if is_numeric and not _are_codes(column.values[rows]):
        return False
    marked = _marked_runs(name, cells, results[rows], is_numeric)
    if marked is None:
        return False

    words = list(dict.fromkeys(tidy(cells[row]) for row in np.flatnonzero(marked)))
    shown = listing(quoted(word) if word else "blank" for word in words[:_MOST_WORDS_SHOWN])
    if len(words) > _MOST_WORDS_SHOWN:
        shown += " or the like"
    as_a_list = json.dumps(words, ensure_ascii=False)
    can_be_declared = not is_numeric and all(words) and len(as_a_list) < _LONGEST_ADVICE
    remedy = f", or add failed = {as_a_list} to the study file" if can_be_declared else ""
    warn(
        f"{name} is {shown} in {listing(labels[row] for row in rows[marked])}, whose results are "
        f"still used. If those runs failed, blank their results{remedy}."
    )
    # A column of numbers or of yes and no could be a result too, as could one that always failed.
    is_yes_or_no = all(cell.strip().lower() in _TRUTH_VALUES for cell in cells)
    return not (column.has_numbers or is_yes_or_no or marked.all())


def _marked_runs(
    name: str, cells: list[str], results: Floats, is_numeric: bool
) -> NDArray[np.bool_] | None:
    """Whether a column marks each run as failed, or None if it does not seem to be a status.

    A cell may say so in English. Otherwise the commonest status is taken to mean success, if the
    column's name, its form or the results of the other runs suggest that it is a status at all.
    """
    if troubled := set(filter(_REPORTS_TROUBLE.search, set(cells))):
        return np.array([cell in troubled for cell in cells])

    status_of = {cell: as_status(cell) for cell in set(cells)}
    if not is_numeric:  # so that "done in 12 s" and "done in 9 s" are one status
        status_of = {cell: re.sub(r"\d[\d.]*", "0", status) for cell, status in status_of.items()}
    counts = Counter(status_of[cell] for cell in cells)
    if len(counts) < 2:
        return None
    usual, count = counts.most_common(1)[0]
    usual_share = count / len(cells)
    is_named_so = bool(_STATUS.search(normalized(name)))
    holds_names = usual_share < 1 / 3 or count < 2
    holds_dates_or_versions = starts_like_a_number(usual) and not (is_numeric or is_named_so)
    if holds_names or holds_dates_or_versions:
        return None

    is_unusual = np.array([status_of[cell] != usual for cell in cells])
    if _have_placeholders(results, ~is_unusual, may_be_far=False):
        return ~is_unusual  # most of the runs failed
    is_mostly_one_word = bool(usual) and not is_numeric and usual_share > 2 / 3
    if is_named_so or is_mostly_one_word:
        return is_unusual
    # A numeric column that sets far results apart may be a true result, such as a mode's number.
    return is_unusual if _have_placeholders(results, is_unusual, not is_numeric) else None


def _have_placeholders(results: Floats, marked: NDArray[np.bool_], may_be_far: bool) -> bool:
    """Whether the marked runs seem to have no true result in some output.

    It is 0 in those runs and in no others. With `may_be_far`, it may instead be far from the rest.
    """
    for output in results.T:
        in_marked, rest = _split(output, marked)
        if len(in_marked) == 0 or len(set(rest)) < 2:
            continue
        is_zero_there_alone = not in_marked.any() and rest.all()
        if is_zero_there_alone or (may_be_far and is_far_from(in_marked, rest)):
            return True
    return False


def _split(output: Floats, marked: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """An output's finite results in the marked runs, and those in the others."""
    is_known = np.isfinite(output)
    return output[marked & is_known], output[~marked & is_known]
