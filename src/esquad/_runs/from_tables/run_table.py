"""Tables of finished runs: where the model was run, and what came out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..._study.study import RUN, StudyFile
from ..._support.curve_names import curve_of
from ..._support.messages import listing, warn
from ..._support.types import Floats
from ..._tables.block import warn_of_percent
from ..._tables.header import MissingColumns, WantedColumns
from ..._tables.reading import MB, STANDARD
from ..._tables.table import Hints, open_table
from .batch import Batch, read_batch
from .gradient_columns import gradient_arrays, gradient_columns
from .input_values import refuse_strays
from .joining import joined, without_a_design
from .long_form import one_row_per_run, warn_of_trends, without_rare_steps
from .output_columns import guessed_outputs, listed_columns, refuse_malformed_numbers
from .status_columns import flagged_failures, warn_of_marked_runs

MAX_BYTES = 100 * MB
MAX_ROWS = 200_000  # runs
_MAX_LINES = 2_000_000  # rows in a file, which may have one for each time step of each run

# What to look for in a file that lacks the inputs: run numbers, which may be text, or else nothing.
_RESULTS_ALONE = [WantedColumns([RUN], labels={RUN: ()}), WantedColumns([])]


@dataclass(frozen=True)
class RunTable:
    """The runs that some tables hold.

    Attributes
    ----------
    labels : list of str
        What a message calls each run, such as "run 7 (line 8)".
    points : array of shape (runs, varying inputs)
        The inputs, in the study's order. A label is given as its place among the input's labels.
    outputs : dict
        Each output's results, with NaN where a run failed.
    gradients : dict
        An array like `points` for each output that has derivatives, with NaN where there is none.
    last_run : int
        The highest run number so far. A further batch is numbered from the next.
    """

    labels: list[str]
    points: Floats
    outputs: dict[str, Floats]
    gradients: dict[str, Floats]
    last_run: int


@dataclass(frozen=True)
class _Roles:
    """What the columns beside the inputs are for.

    Attributes
    ----------
    outputs : dict
        The name of each output's column, by the output's name.
    derivatives : dict
        The output and the input of each column of derivatives, by the column's name.
    others : list of str
        The names of the remaining columns.
    reasons : dict
        Why some of those are no outputs, if the study does not list its outputs.
    """

    outputs: dict[str, str]
    derivatives: dict[str, tuple[str, str]]
    others: list[str]
    reasons: dict[str, str]


def read_runs(
    paths: Sequence[Path], study: StudyFile, hints: Hints, need_results: bool = True
) -> RunTable:
    """The runs in some files: several batches, or designs and the results that go with them.

    Without `need_results`, a bare design is accepted too, and empty outputs are left out.
    """
    batches = _read_batches(paths, study, hints)
    batch = joined(batches, study.laws)
    refuse_strays((stray for each in batches for stray in each.strays), study.laws, batch.points)
    if len(paths) > 1:  # each time step may have had a file of its own
        batch = one_row_per_run(batch, study.outputs or (), one_file=False)
    warn_of_trends(batch)
    if batch.size > MAX_ROWS:
        raise ValueError(
            f"{batch.source}: there are over {MAX_ROWS:,} runs, the limit. Use a part."
        )

    roles = _roles(batch, study, need_results)
    for name in (*roles.outputs.values(), *roles.derivatives):
        column = batch.columns[name]
        refuse_malformed_numbers(name, column, batch.labels)
        warn_of_percent(name, column.cells, column.values, lambda row: batch.labels[row])
    outputs, flags = _without_failed_runs(batch, roles)
    outputs = without_rare_steps(outputs, len(study.laws), batch.source)
    if not need_results:
        outputs = {name: values for name, values in outputs.items() if np.isfinite(values).any()}
    elif not outputs:
        unusable = f" Not usable: {_with_reasons(roles.reasons)}." if roles.reasons else ""
        raise ValueError(
            f"{batch.source} has no results. Add a column of plain numbers for each output, with "
            f"its name in the header, or name the file that has them too.{unusable}"
        )
    if outputs:
        # A guessed output may itself be a status, so it is checked with the other columns.
        guessed = [] if study.outputs else list(roles.outputs)
        reasons = {name: why for name, why in roles.reasons.items() if name not in flags}
        _warn_of_other_columns(batch, {*roles.others, *guessed}, outputs, reasons)

    derivatives = {
        (output, along): batch.columns[name].values
        for name, (output, along) in roles.derivatives.items()
        if output in outputs
    }
    run_numbers = [int(run) for run in batch.run_ids if run.isdecimal()]
    return RunTable(
        labels=batch.labels,
        points=batch.points,
        outputs=outputs,
        gradients=gradient_arrays(derivatives, outputs, study.laws),
        last_run=max([batch.size, *run_numbers]),
    )


def _read_batches(paths: Sequence[Path], study: StudyFile, hints: Hints) -> list[Batch]:
    """Each file as a batch with one row for each run. Among several, some may lack the inputs."""
    if [*paths, study.path].count(STANDARD) > 1:
        raise ValueError("Only one file can come from standard input. Give - once.")
    has_several = len(paths) > 1
    hints = replace(  # the command's flags override the study file's keys
        hints,
        header=study.header if hints.header is None else hints.header,
        skiprows=study.skiprows if hints.skiprows is None else hints.skiprows,
    )
    if hints.skiprows and has_several:
        warn(
            f"skiprows = {hints.skiprows} is applied to each of the {len(paths)} files. If it is "
            "meant for one, remove the lines from that file instead."
        )
    wanted = WantedColumns(
        required=[law.name for law in study.laws],
        optional=list(study.constants),
        labels={law.name: law.labels for law in study.laws if law.labels},
    )
    alternatives = _RESULTS_ALONE if has_several else []
    batches = []
    for path in paths:
        try:
            with open_table(path, MAX_BYTES, wanted, hints, alternatives) as table:
                batch = read_batch(table, study, _MAX_LINES, name_the_file=has_several)
        except MissingColumns as error:
            if has_several:
                raise ValueError(f"{error} Results alone need a name above each column.") from None
            raise without_a_design(error) from None
        batches.append(one_row_per_run(batch, study.outputs or (), one_file=True))
    return batches


def _roles(batch: Batch, study: StudyFile, need_results: bool) -> _Roles:
    """Sort a batch's columns into outputs, their derivatives, and the rest."""
    names = list(batch.columns)
    outputs = listed_columns(names, study.outputs or (), batch.source, need_results)
    listed = set(outputs.values())
    unlisted = [name for name in names if name not in listed]
    derivatives = gradient_columns(unlisted, outputs=names, inputs=list(study.declared))
    reasons: dict[str, str] = {}
    if not study.outputs:
        candidates = {name: batch.columns[name] for name in names if name not in derivatives}
        guessed, reasons = guessed_outputs(candidates, batch.points, batch.labels)
        outputs = {name: name for name in guessed}

    output_in = {column: output for output, column in outputs.items()}
    derivatives = {
        name: (output_in[column], along)
        for name, (column, along) in derivatives.items()
        if column in output_in
    }
    others = [name for name in names if name not in output_in and name not in derivatives]
    return _Roles(outputs, derivatives, others, reasons)


def _without_failed_runs(batch: Batch, roles: _Roles) -> tuple[dict[str, Floats], list[str]]:
    """Each output's results, with NaN for the runs that another column says have failed.

    The second result names the flags by which runs were left out without being declared.
    """
    if not roles.outputs:
        return {}, []
    results = np.array([batch.columns[name].values for name in roles.outputs.values()]).T
    for name in roles.others:
        results[batch.columns[name].failed_runs] = np.nan
    flags = []
    for name in roles.others:
        flagged = flagged_failures(name, batch.columns[name], results)
        if flagged.any():
            results[flagged] = np.nan
            flags.append(name)
    return dict(zip(roles.outputs, results.T, strict=True)), flags


def _warn_of_other_columns(
    batch: Batch, names: set[str], outputs: Mapping[str, Floats], reasons: Mapping[str, str]
) -> None:
    """Warn of runs that one of the named columns marks as failed, and of columns not fitted.

    `reasons` says why columns are no outputs. One that proves to be a status needs no such reason.
    """
    results = np.column_stack(list(outputs.values()))
    unexplained = dict(reasons)
    for name, column in batch.columns.items():
        may_be_a_status = name in names and not curve_of(name)
        if may_be_a_status and warn_of_marked_runs(name, column, results, batch.labels):
            unexplained.pop(name, None)
    if unexplained:
        warn(
            f"{batch.source}: not fitted: {_with_reasons(unexplained)}. To choose the columns "
            "yourself, list them under `outputs` in the study file."
        )


def _with_reasons(reasons: Mapping[str, str]) -> str:
    """Columns and why they are no outputs, for a message: `'date' (text), 'z' (empty)`."""
    return listing(f"{name!r} ({reason})" for name, reason in reasons.items())
