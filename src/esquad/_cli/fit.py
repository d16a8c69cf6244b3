"""`esquad fit`"""

from collections.abc import Sequence
from pathlib import Path

import click

from .._files import stored
from .._files.fitting import fit_study
from .._files.reading import STANDARD
from .._files.study import read_study
from .._files.tables.runs import read_runs
from .._files.tables.table import Hints
from .._files.writing import Target
from .._fitting.regression import Prune
from . import summary

_PLOT_KINDS = {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml"}  # and how such a file starts


def run(
    study_path: Path,
    runs_paths: Sequence[Path],
    prune: Prune,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    **hints: str | None,
) -> None:
    kind = plot.suffix.lower().lstrip(".") if plot else ""
    if plot and kind not in _PLOT_KINDS:
        raise ValueError(f"--plot {plot} must end with .png, .pdf or .svg.")
    if plot and output and plot.resolve() == output.resolve():
        raise ValueError(f"-o and --plot both name {plot}. Give each its own file.")
    if as_json and output == STANDARD:
        raise ValueError("-o - and --json both write to standard output. Leave one out.")
    saved = stored.surrogate_target(output)
    drawn = Target(plot, lambda path: _is_figure(path, kind), "exists, and is not a figure.")

    study = read_study(study_path)
    outputs, runs_used = fit_study(study, read_runs(runs_paths, study, Hints(**hints)), prune)
    files = [(saved, stored.dumps(outputs))] if output else []
    if plot:
        from .plot import render  # Matplotlib is slow to import

        files.append((drawn, render(outputs, kind)))
    for target, content in files:
        target.write(content)
    text = summary.as_json(outputs, runs_used) if as_json else summary.as_words(study, outputs)
    click.echo(text, err=output == STANDARD)


def _is_figure(path: Path, kind: str) -> bool:
    with path.open("rb") as stream:
        return stream.read(8).startswith(_PLOT_KINDS[kind])
