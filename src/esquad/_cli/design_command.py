"""`esquad design`: from a study file, and any runs so far, to a table of the runs to make."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._distributions.correlation import joint_of
from .._fitting.checks.coverage import small_samples
from .._gp.design.plan import plan_coded
from .._runs.from_tables.run_table import MAX_ROWS, RunTable, read_runs
from .._selection.design import coded_points
from .._selection.subsample import subsample
from .._storage.writing import Target, require_csv_name
from .._study.design_file import bare_design, design_bytes
from .._study.study import StudyFile, read_study_file
from .._support.arguments import format_count
from .._support.messages import counted, warn
from .._support.progress import progress_bar
from .._support.types import Floats
from .._tables.names import shell_word
from .._tables.table import Hints
from .console import note
from .limits import Limit, limits_by_output

_RUNS_PER_INPUT = 10  # the usual first budget for a computer experiment
_ROUND_OFF = 1e-9  # of an input's largest value: a smaller difference leaves a run the same


def run(
    study_path: Path,
    output: Path | None,
    runs: int | None,
    after: Sequence[Path],
    near: Sequence[Limit],
    **hints: str | None,
) -> None:
    """Writes a design to the file `output`, or to standard output if that is None.

    `runs` is the number of new runs, or None for the default. `after` names the tables of the runs
    so far, and `hints` says how to read them. `near` has the limits that the new runs are for.
    """
    require_csv_name(output)
    if runs is not None and runs > MAX_ROWS:
        raise ValueError(f"A design is limited to {MAX_ROWS:,} runs. Ask for fewer.")
    study = read_study_file(study_path)
    made = read_runs(after, study, Hints(**hints), need_results=bool(near)) if after else None
    first_run = made.last_run + 1 if made else 1
    target = Target(
        output,
        lambda path: bare_design(path, study, first_run) is not None,
        "is not a bare design of these runs, and may hold results, so it is left as it is.",
    )
    if study.grid and not made:
        points, report = _subsampled(study, runs)
    else:
        points, report = _planned(study, runs, made, near)
    earlier = bare_design(output, study, first_run) if output and output.is_file() else None
    target.write(design_bytes(study, points, first_run))
    note(report)
    if output is not None:
        command = " ".join(map(shell_word, [study.path, *after, output]))
        note(f"Add a column for each output to {output}, then: esquad fit {command}")
    if earlier is not None and len(earlier) and not _starts_with(points, earlier):
        warn(f"This design does not start with the {len(earlier):,} runs that it replaces.")


def _starts_with(points: Floats, earlier: Floats) -> bool:
    """Whether the first rows of `points` are the `earlier` ones, which may have been run by now."""
    start, tolerances = points[: len(earlier)], _ROUND_OFF * abs(points).max(axis=0)
    return start.shape == earlier.shape and not (abs(start - earlier) > tolerances).any()


def _subsampled(study: StudyFile, runs: int | None) -> tuple[Floats, str]:
    """The paper's design for a study with a degree: its points, and sentences that describe it."""
    size = study.grid.size if study.grid else 0
    if runs is not None and runs > size:
        raise ValueError(
            f"--runs {runs} is more than the {size:,} points of the whole grid. Ask for "
            f"fewer, or for a finer grid with `nodes = {(study.nodes or 0) + 2}` or more in "
            f"{study.path}. A finer grid has other points, but `esquad fit` takes runs from both."
        )
    for finding in small_samples(study.laws, study.degree or 0):
        warn(str(finding))
    with progress_bar("Choosing runs", "run") as progress:
        design = subsample(study.basis, nodes=study.nodes, runs=runs, progress=progress)
    method = "pivoted QR" if design.method == "qr" else "pivoted QR on a sample of the grid"
    return coded_points(design), (
        f"{len(design):,} runs, of the {format_count(size)} in the full grid, for "
        f"{len(study.basis):,} terms.\n"
        f"Chosen by {method}; condition number {design.condition_number:.3g}."
    )


def _planned(
    study: StudyFile, runs: int | None, made: RunTable | None, near: Sequence[Limit]
) -> tuple[Floats, str]:
    """A design without a degree, or a batch after the runs `made`: its points, and a sentence."""
    laws, after = study.laws, None
    distinct_points = math.prod(math.inf if law.atoms is None else law.most for law in laws)
    count = runs or int(min(_RUNS_PER_INPUT * len(laws), distinct_points))
    report = f"{counted(count, 'run')} for {counted(len(laws), 'input')}."
    if made:
        # Without any results, no run has failed, and only their places count.
        values = list(made.outputs.values()) or [np.zeros(len(made.points))]
        after = made.points, np.column_stack(values)
        report = f"{counted(count, 'new run')}, after the {len(made.points):,} that were made."
    elif runs is None:
        report += " Choose another budget with --runs."
    joint = joint_of(laws, study.correlation, made.points if made else None)
    names = list(made.outputs) if made else []
    limits = [
        (names.index(name), value)
        for name, values_by_text in limits_by_output("--near", near, names).items()
        for value in values_by_text.values()
    ]
    with progress_bar("Choosing runs", "run") as progress:
        return plan_coded(joint, count, after, progress, limits), report
