"""`esquad design`"""

import csv
import sys
from pathlib import Path

import numpy as np
from tqdm import tqdm

from .._files.names import RUN, as_literal, csv_bytes, shell_word
from .._files.reading import read_text
from .._files.study import Study, read_study
from .._files.tables.runs import MAX_BYTES, MAX_ROWS
from .._files.writing import Target, require_csv_name
from .._polynomials.grid import Grid
from .._selection.design import Design
from .._selection.subsample import subsample
from .._support.checks import format_count
from .._support.messages import warn
from .._support.types import Floats
from .console import note

_PATIENCE = 2.0  # seconds before progress is shown


def run(study_path: Path, output: Path | None, runs: int | None) -> None:
    require_csv_name(output)
    study = read_study(study_path)
    header = [RUN, *map(as_literal, study._declared)]
    target = Target(
        output,
        lambda path: _bare_design(path, header) is not None,
        "is not a bare design of this study, and may hold results, so it is left as it is.",
    )
    design = _select(study, runs)
    columns = dict(zip(study.basis.names, design.points.T, strict=True))
    columns |= {name: np.full(len(design), value) for name, value in study.constants.items()}
    table = np.column_stack([columns[name] for name in study._declared])
    earlier = _bare_design(output, header) if output and output.is_file() else None
    target.write(csv_bytes([header, *([n, *row] for n, row in enumerate(table.tolist(), 1))]))
    _report(study, design, output)
    if earlier is not None and len(earlier):
        kept = table[: len(earlier)]
        if kept.shape != earlier.shape or (abs(kept - earlier) > 1e-9 * abs(table).max(0)).any():
            warn(f"This design does not start with the {len(earlier):,} runs that it replaces.")


def _select(study: Study, runs: int | None) -> Design:
    if runs is not None and runs > MAX_ROWS:
        raise ValueError(f"--runs is limited to {MAX_ROWS:,}. Ask for fewer.")
    size = Grid.of(study.basis, study.nodes).size
    if runs is not None and runs > size:
        raise ValueError(
            f"--runs {runs} is more than the {size:,} points of the whole grid. Ask for "
            f"fewer, or for a finer grid with `nodes = {(study.nodes or 0) + 2}` or more in "
            f"{study._path}. A finer grid has other points, but `esquad fit` takes runs from both."
        )
    with tqdm(
        desc="Choosing runs",
        total=runs or len(study.basis),
        unit="run",
        delay=_PATIENCE,
        mininterval=0.2 if sys.stderr.isatty() else 10,  # a log file gets only a few lines
    ) as bar:
        return subsample(
            study.basis,
            nodes=study.nodes,
            runs=runs,
            progress=lambda done, _: bar.update(done - bar.n),
        )


def _report(study: Study, design: Design, output: Path | None) -> None:
    method = "pivoted QR" if design.method == "qr" else "pivoted QR on a sample of the grid"
    note(
        f"{len(design):,} runs, of the {format_count(Grid.of(study.basis, study.nodes).size)} "
        "in the full grid, for "
        f"{len(study.basis):,} terms.\n"
        f"Chosen by {method}; condition number {design.condition_number:.3g}."
    )
    if output is not None:
        command = f"esquad fit {shell_word(study._path)} {shell_word(output)}"
        note(f"Add a column for each output to {output}, then: {command}")


def _bare_design(path: Path, header: list[str]) -> Floats | None:
    """The points of a file that is a design as this command writes one, with nothing added."""
    try:
        text = read_text(path, MAX_BYTES, "a design")[0]
        names, *rows = filter(None, csv.reader(text.splitlines()))
        table = np.array(rows, dtype=float).reshape(len(rows), len(header))
    except (ValueError, csv.Error):
        return None
    numbered = np.array_equal(table[:, 0], np.arange(1, len(rows) + 1))
    return table[:, 1:] if names == header and numbered else None
