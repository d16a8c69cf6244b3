"""A table with a row for each run and time step, turned into one with a curve for each run.

    a,step,y            a,y[0],y[1]
    0.2,0,1.5     ->    0.2,1.5,2.5
    0.2,1,2.5

Repeats of a noisy model also put several rows at one point, and must stay apart. So a column is
taken for the steps only if its name, its values or the results show that it is more than a count.

Here `runs` is an array with the number of each row's run, from 0, and `steps` has each row's step.
"""

import re
from collections import Counter
from collections.abc import Container, Hashable, Iterable, Mapping
from dataclasses import replace
from itertools import islice

import numpy as np

from ..._support.curve_names import curve_of
from ..._support.messages import counted, listing, warn
from ..._support.types import Floats, Ints
from ..._tables.header import MAX_COLUMNS
from .batch import Batch
from .gradient_columns import gradient_of
from .run_column import DECLARED_FAILURES, NO_ROW, Column, column_of
from .run_numbers import are_whole, follows_the_rows
from .step_evidence import could_be_steps, depends_on_the_step

_STEP = re.compile(
    r"(?i)(time.?)?steps?|t|(sim\w*.?)?time(stamp)?|date|day|hour|month|year|freq(uency)?|"
    r"position|depth|distance|wavelength"
)
_REPEAT = re.compile(r"(?i)rep(eat|etition|lica\w*)?|trial|seed|reali[sz]ation|member|draw|sample")
_ISO_DATE = re.compile(r"\d{4}-\d\d")

_STEP_DIGITS = 13  # significant ones, so that 0.1 + 0.2 and 0.3 are the same step
_MOST_RESULTS_TESTED = 20  # columns, which bounds the time that a wide table takes
_TEXT_STEPS_SHOWN = 3
_FEWEST_RUNS = 3  # for any fit, but for one of a single input, which can do with two


def one_row_per_run(batch: Batch, listed: Container[str], one_file: bool) -> Batch:
    """The batch with each run's steps folded into curves, or unchanged if no column holds steps.

    The `listed` outputs never hold steps. Unless the rows come from `one_file`, a column's name
    and values are no evidence, as each file may simply have its date in a column.
    """
    groups = _groups(batch)
    if groups.max() + 1 == batch.size:
        return batch
    for name in sorted(batch.columns, key=lambda name: not _has_word(_STEP, name)):
        if name in listed or curve_of(name) or _names_a_repeat(name):
            continue
        steps = _as_steps(batch.columns[name])
        if steps is None:
            continue
        # Where a step occurs for the second time at one point, a repeat of that run has begun.
        repeats = _count_earlier(zip(groups.tolist(), steps.tolist(), strict=True))
        runs = _numbered(zip(groups.tolist(), repeats, strict=True))
        if _holds_steps(batch, name, runs, steps, one_file):
            # There may be a second such column, as for a position and a time.
            return one_row_per_run(_folded(batch, name, runs, steps), listed, one_file)
    return batch


def warn_of_trends(batch: Batch) -> None:
    """Warn if rows that are read as repeats seem to be steps, as a result follows their order."""
    groups = _groups(batch)
    if groups.max() + 1 == batch.size:
        return
    order = np.array(_count_earlier(groups.tolist()), dtype=float)
    for name, values in _results(batch).items():
        counts_the_repeats = np.ptp(values - order) == 0
        if not counts_the_repeats and depends_on_the_step(values, groups, order):
            warn(
                f"{batch.source}: rows with the same inputs are read as repeats of a noisy model, "
                f"but {name} follows their order. If they are steps of one run, number them in a "
                "column named `step`."
            )
            return


def without_rare_steps(
    outputs: Mapping[str, Floats], inputs: int, source: str
) -> dict[str, Floats]:
    """The outputs, without the columns of a curve that too few runs have, with one warning.

    A solver may add each run's own end time to a fixed grid, and more runs would only add more
    such steps. A curve that has no other steps is kept, so that the fit can refuse it.
    """
    fewest = min(_FEWEST_RUNS, inputs + 1)
    is_rare = {name: np.isfinite(values).sum() < fewest for name, values in outputs.items()}
    usable_curves = {curve_of(name) for name in outputs if not is_rare[name]} - {None}
    rare = dict.fromkeys(n for n in outputs if is_rare[n] and curve_of(n) in usable_curves)
    if rare:
        warn(
            f"{source}: not fitted: {counted(len(rare), 'step')} that fewer than {fewest} runs "
            f"have, such as {next(iter(rare))}. That happens if each run ends at a time of its "
            "own. To fit the end, give its time and its results as columns of their own."
        )
    return {name: values for name, values in outputs.items() if name not in rare}


def _holds_steps(batch: Batch, name: str, runs: Ints, steps: Floats, one_file: bool) -> bool:
    """Whether the column of this name holds the steps of runs, and not the numbers of repeats."""
    is_named_so = _has_word(_STEP, name)
    run_count = runs.max() + 1
    if not could_be_steps(runs, steps, is_named_so) or (batch.missing_inputs and run_count == 1):
        return False
    # Nobody numbers repeats in fractions, and no result has the same values in every run.
    has_shared_fractions = not are_whole(steps) and len(steps) == len(set(steps)) * run_count
    if one_file and (is_named_so or has_shared_fractions):
        return True
    results = (values for other, values in _results(batch).items() if other != name)
    return any(depends_on_the_step(values, runs, steps) for values in results)


def _has_word(words: re.Pattern[str], name: str) -> bool:
    """Whether a name has one of these words before any unit, as `time [s]` and `rep_id` do."""
    without_unit = re.split(r"[(\[]", name)[0]
    return any(map(words.fullmatch, re.split(r"[\W_]+", without_unit)))


def _names_a_repeat(name: str) -> bool:
    """Whether a name says that its column numbers repeats. `sample` does, `sample time` not."""
    return _has_word(_REPEAT, name) and not _has_word(_STEP, name)


def _results(batch: Batch) -> dict[str, Floats]:
    """The first columns of results. Counts of the rows are left out, as their trend is no sign."""
    return {
        name: column.values
        for name, column in islice(batch.columns.items(), _MOST_RESULTS_TESTED)
        if column.holds_results(name) and not follows_the_rows(column.values, batch.points)
    }


def _numbered(keys: Iterable[Hashable]) -> Ints:
    """A number for each key, in the order of first appearance: x, y, x gives 0, 1, 0."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys])


def _count_earlier(keys: Iterable[Hashable]) -> list[int]:
    """How often each key has occurred before: x, y, x gives 0, 0, 1."""
    seen: Counter[Hashable] = Counter()
    counts = []
    for key in keys:
        counts.append(seen[key])
        seen[key] += 1
    return counts


def _groups(batch: Batch) -> Ints:
    """A number for each row, shared by those that may be one run.

    Such rows have the same point, the same run number, and the same number of a repeat. A column
    that differs in every row merely counts the rows, and is ignored.
    """

    def has_repeats(cells: list[str]) -> bool:
        """Whether some cell occurs more than once."""
        return len(set(cells)) < len(cells)

    if batch.missing_inputs and not has_repeats(batch.run_ids):
        return np.arange(batch.size)  # with no points, only run numbers could join rows
    repeats = [column.cells for name, column in batch.columns.items() if _names_a_repeat(name)]
    keys = filter(has_repeats, [batch.run_ids, *repeats])
    return _numbered(zip(map(np.ndarray.tobytes, batch.points), *keys, strict=True))


def _as_steps(column: Column) -> Floats | None:
    """A column as positions along a curve, or None if it has no name or has a blank.

    Dates and other text are counted from 0.
    """
    if not (column.is_named and all(map(str.strip, column.cells))):
        return None
    if np.isfinite(column.values).all():
        distinct, places = np.unique(column.values, return_inverse=True)
        rounded = np.array([float(f"{step:.{_STEP_DIGITS}g}") for step in distinct])
        return rounded[places] + 0  # which turns -0.0 into 0.0
    if _ISO_DATE.match(column.cells[0]):  # these sort as text, whatever order the rows are in
        return np.unique(column.cells, return_inverse=True)[1].astype(float)
    return _numbered(column.cells).astype(float)


def _folded(batch: Batch, step_name: str, runs: Ints, steps: Floats) -> Batch:
    """A batch with one row for each run, with a warning that says how the table was read.

    A result that varies within runs becomes a column for each step. Any other column keeps one
    cell for each run. `step_name` is the column of the steps, which is dropped.
    """
    sizes = np.bincount(runs)
    rows_of_runs = np.split(np.lexsort((steps, runs)), np.cumsum(sizes)[:-1])  # in order of step
    positions, runs_at_each = np.unique(steps, return_counts=True)
    # If most steps belong to a single run, the solver has adapted them to each run.
    needs_interpolation = np.median(runs_at_each) < min(2, len(sizes))
    detail = ""
    if needs_interpolation:
        positions = _even_steps(steps, rows_of_runs)
        detail = f", interpolated linearly at {len(positions):,} even steps, as few are shared"
    elif not batch.columns[step_name].has_numbers:
        text_at = dict(zip(steps.tolist(), batch.columns[step_name].cells, strict=True))
        examples = (f"{step:g} is {text_at[step]}" for step in positions[:_TEXT_STEPS_SHOWN])
        detail = f" ({listing(examples)})"

    columns = {name: column for name, column in batch.columns.items() if name != step_name}
    curves = {
        name
        for name, column in columns.items()
        if column.holds_results(name) and _varies_within_a_run(column, rows_of_runs)
    }
    if len(curves) * len(positions) > MAX_COLUMNS:
        raise ValueError(
            f"{batch.source} has {len(positions):,} values of {step_name}, which gives over "
            f"{MAX_COLUMNS:,} outputs. Keep fewer steps, or fewer columns."
        )
    folded: dict[str, Column] = {}
    for name, column in columns.items():
        if name not in curves:
            rows = [_representative_row(column, rows) for rows in rows_of_runs]
            folded[name] = column.at(np.array(rows))
            continue
        if needs_interpolation:
            parts = _interpolated(name, column, positions, steps, rows_of_runs)
        else:
            row_at = np.full((len(positions), len(sizes)), NO_ROW)  # by step, and then by run
            row_at[np.searchsorted(positions, steps), runs] = np.arange(batch.size)
            parts = list(map(column.at, row_at))
        folded.update(zip((_name_at(name, step) for step in positions), parts, strict=True))
    warn(
        f"{batch.source} has a row for each {step_name} of a run, so its {batch.size:,} rows are "
        f"read as {len(sizes):,} runs, with results as curves along {step_name}{detail}. If the "
        "rows are repeats of a noisy model, name that column `repeat`."
    )
    first_rows = np.array([rows.min() for rows in rows_of_runs])
    without_columns = replace(batch, columns={})
    return replace(without_columns.at(first_rows), columns=folded)


def _even_steps(steps: Floats, rows_of_runs: list[Ints]) -> Floats:
    """Evenly spaced steps that most runs cover, as many as the median run has.

    They end where the median run does. They start with the latest start of any run, unless that
    run begins only in the second half.
    """
    starts = np.array([steps[rows[0]] for rows in rows_of_runs])
    end = np.median([steps[rows[-1]] for rows in rows_of_runs])
    halfway = (np.median(starts) + end) / 2
    count = int(np.median([len(rows) for rows in rows_of_runs]))
    return np.linspace(starts[starts < halfway].max(), end, count)


def _interpolated(
    name: str, column: Column, positions: Floats, steps: Floats, rows_of_runs: list[Ints]
) -> list[Column]:
    """A column for each position, with each run's result interpolated. NaN beyond a run's ends."""
    by_run = [
        np.interp(positions, steps[rows], column.values[rows], left=np.nan, right=np.nan)
        for rows in rows_of_runs
    ]
    return [column_of(list(map(str, values)), values, name, ()) for values in np.transpose(by_run)]


def _varies_within_a_run(column: Column, rows_of_runs: list[Ints]) -> bool:
    """Whether any run has two different numbers in a column."""
    by_run = (column.values[rows] for rows in rows_of_runs)
    return any(np.fmin.reduce(values) < np.fmax.reduce(values) for values in by_run)


def _representative_row(column: Column, rows: Ints) -> int:
    """The one of a run's rows whose cell stands for the whole run.

    It is the last with a declared failure, or else with a number, or else with any text.
    """
    has_text = np.array([bool(column.cells[row].strip()) for row in rows.tolist()])
    has_a_number = np.isfinite(column.values[rows])
    has_failed = np.isin(column.kinds[rows], DECLARED_FAILURES)
    return int(rows[np.lexsort((has_text, has_a_number, has_failed))[-1]])


def _name_at(name: str, step: float) -> str:
    """A curve's column at a step: `y[2]` for `y`, and `d(y[2])/d(a)` for `d(y)/d(a)`."""
    if derivative := gradient_of(name):
        output, along = derivative
        return f"d({_name_at(output, step)})/d({along})"
    return f"{name}[{step:.{_STEP_DIGITS}g}]"
