"""Columns that count or identify the runs, and so are not their results."""

import re

import numpy as np

from ..._study.study import RUN
from ..._support.messages import warn
from ..._support.types import Floats
from ..._tables.block import RowBlock
from ..._tables.names import normalized
from ..._tables.table import Table

UNNAMED = "column no. {}"  # the name that a column gets if the header has none for it

# These match normalized names. The first is what sets a second column of one name apart:
# `run_id` beside `run`, pandas' `run.1`, or the `run_x` and `run_y` of a merge.
_SUFFIX_OF_A_COPY = re.compile(rf"(?<=^{RUN})(id|no|number|#|x|y)$|\.\d$")
_COUNTER = re.compile(
    r"(run|case|sample|row|rep(eat|etition|licate)?)(id|no\.?|number|#)?|#|unnamed:0|run(\.\d|x|y)"
)
_ALSO_RESULTS = "n[or]|index"  # such as nitric oxide, or a refractive index
_MAY_COUNT = re.compile(rf"{_ALSO_RESULTS}|n[or]\.|columnno\.\d+")
# This matches names as they are written, to tell `jobId` and `job_id` from `fluid`.
_IDENTIFIER = re.compile(
    r"(?i:(^|[\W_])(p?id|seed|random.?state))$|[a-z](Id|ID|Seed)$|^(?i:job.?(id|n[ou].*)?$|seed\b)"
)
_RUN_NUMBER = re.compile(r"(?i)(?:#|run)?[ _-]?0*(?P<number>\d+)(?:[.,]0+)?")

# A few whole results may rise or count by chance. So it takes this many rows to show a pattern,
# and more if the pattern is a weak one and no name supports it.
_FEWEST_TO_COUNT = 6
FEWEST_TO_COUNT_UNNAMED = 8
# A count may have gaps where runs were removed, or start again with each batch.
_LEAST_SHARE_OF_UNIT_STEPS = 3 / 4
_MOST_RANGE_PER_ROW = 1.2


def run_id(cell: str) -> str:
    """A run's label in a form for comparing: `7`, for each of `7.0`, `007`, `#7` and `run_7`."""
    match = _RUN_NUMBER.fullmatch(cell)
    return match["number"] if match and not cell.startswith("-") else cell


def are_whole(values: Floats) -> bool:
    """Whether there are any numbers, and all of them are whole. NaN is ignored."""
    known = values[np.isfinite(values)]
    return len(known) > 0 and bool((known % 1 == 0).all())


def is_an_identifier(name: str, values: Floats) -> bool:
    """Whether a column has whole numbers, and a name such as `case`, `seed` or `job_id`."""
    is_named_so = _COUNTER.fullmatch(normalized(name)) or _IDENTIFIER.search(name)
    return are_whole(values) and bool(is_named_so)


def is_a_counter(name: str, values: Floats) -> bool:
    """Whether both a column's name and its numbers say that it counts the rows, in any order."""
    may_count = bool(_MAY_COUNT.fullmatch(normalized(name))) and are_whole(values)
    if not (may_count or is_an_identifier(name, values)):
        return False
    known = values[np.isfinite(values)]
    are_distinct = len(set(known)) == len(known)
    is_a_shuffled_count = are_distinct and np.ptp(known) < _MOST_RANGE_PER_ROW * len(known)
    always_rises = len(known) >= _FEWEST_TO_COUNT and (np.diff(known) > 0).all()
    return bool(is_a_shuffled_count or _mostly_steps_by_one(known) or always_rises)


def may_be_a_rising_result(name: str, values: Floats) -> bool:
    """Whether a counter's name could also be a result's, as `NO` could, and it has wide gaps."""
    known = values[np.isfinite(values)]
    has_wide_gaps = np.ptp(known) >= _MOST_RANGE_PER_ROW * len(known)
    return bool(has_wide_gaps and re.fullmatch(_ALSO_RESULTS, normalized(name)))


def follows_the_rows(values: Floats, points: Floats) -> bool:
    """Whether a column's numbers alone show that it is no result, whatever its name.

    They are whole, and count the rows, or count those at each of the runs' `points`, or always
    rise, as a scheduler's job numbers do.
    """
    if not (are_whole(values) and np.isfinite(values).all()):
        return False
    moves, steps = np.diff(points, axis=0), np.diff(values)
    steps_at_one_point = steps[~moves.any(axis=1)]
    if len(steps_at_one_point) >= _FEWEST_TO_COUNT and (steps_at_one_point == 1).all():
        return True
    if len(set(values)) < _FEWEST_TO_COUNT:
        return False
    # If the rows are sorted by an input, a true result may well rise from each row to the next.
    rows_are_sorted = ((moves >= 0).all(axis=0) | (moves <= 0).all(axis=0)).any()
    always_rises = (steps > 0).all() and not rows_are_sorted
    is_a_shuffled_count = (np.diff(np.sort(values)) == 1).all()
    has_a_weak_sign = always_rises or is_a_shuffled_count
    is_long = len(values) >= FEWEST_TO_COUNT_UNNAMED
    return bool(_mostly_steps_by_one(values) or (is_long and has_a_weak_sign))


def _mostly_steps_by_one(values: Floats) -> bool:
    """Whether most numbers are one more than the number before them."""
    steps = np.diff(values)
    return bool(np.count_nonzero(steps == 1) >= _LEAST_SHARE_OF_UNIT_STEPS * len(steps))


def check_run_numbers(table: Table, block: RowBlock) -> None:
    """Catch results that were pasted beside their design in another order.

    They bring a second column of run numbers, which then disagrees with the first. That is refused
    if both have the same name, such as `run` and `run.1`. If a column of another name has the
    numbers of `run` in another order, it gets a warning.
    """
    stems = [_SUFFIX_OF_A_COPY.sub("", normalized(name)) for name in table.names]
    first_with: dict[str, int] = {}
    for column, stem in enumerate(stems):
        if stem:
            first_with.setdefault(stem, column)

    for column, stem in enumerate(stems):
        if column in table.inputs.values() and stem != RUN:
            continue
        is_a_copy = first_with.get(stem, column) < column
        original = first_with[stem] if is_a_copy else first_with.get(RUN, column)
        starts_with_a_number = run_id(block.cells[column][0].strip()).isdecimal()
        may_number_runs = len(block.lines) >= _FEWEST_TO_COUNT and starts_with_a_number
        if original >= column or not (is_a_copy or may_number_runs):
            continue
        same_name = normalized(table.names[column]) == normalized(table.names[original])
        message = _disagreement(table, block, original, column, stem == RUN and same_name)
        if message and is_a_copy:
            raise ValueError(message)
        if message:
            warn(message)


def _disagreement(table: Table, block: RowBlock, left: int, right: int, must_agree: bool) -> str:
    """A message about the first row in which two columns of run numbers differ, or nothing.

    Unless they `must_agree`, a difference counts only if the right column has the left one's
    numbers in another order, in most of the rows.
    """
    left_ids = [run_id(cell.strip()) for cell in block.cells[left]]
    right_ids = [run_id(cell.strip()) for cell in block.cells[right]]
    given = list(filter(None, right_ids))
    are_the_same_runs = len(set(given) & set(left_ids)) == len(given) > len(block.lines) / 2
    if not (must_agree or are_the_same_runs):
        return ""
    for line, one, other in zip(block.lines, left_ids, right_ids, strict=True):
        if one and other and one != other:
            return (
                f"{table.source}, line {line} is {table.names[left]} {one} in column {left + 1}, "
                f"but {table.names[right]} {other} in column {right + 1}, so the results may "
                "belong to other runs. Sort the two parts alike, or give the design and the "
                "results as two files, which are joined by run."
            )
    return ""
