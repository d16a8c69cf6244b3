"""`esquad fit`: from a study file and tables of runs to statistics, a surrogate and a plot."""

import itertools
import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from .._fitting.checks.unchecked import runs_asked_for
from .._fitting.checks.unreached_tail import UNREACHED_TAIL
from .._fitting.regression import Prune
from .._gp.design.near import MOST_LIMITS
from .._runs.fit_study import fit_study
from .._runs.from_tables.run_table import read_runs
from .._storage import surrogate_file
from .._storage.writing import Target
from .._study.study import StudyFile, read_study_file
from .._support.curve_names import curve_of
from .._support.ends import Ends
from .._support.findings import Finding, Kind
from .._support.messages import listing, warn
from .._support.progress import progress_bar
from .._surrogate.fitted import Fitted
from .._surrogate.report.report import Report, report_of
from .._surrogate.report.summary import as_words
from .._surrogate.report.within import Specification, limits_by_column, specification
from .._surrogate.tail_doubts import NEEDS_RUNS, RUNS_NEAR
from .._tables.names import shell_word
from .._tables.reading import STANDARD
from .._tables.table import Hints
from .console import note
from .limits import Limit, limits_by_output

# The kinds of figure, each with the bytes that such a file starts with.
_PLOT_KINDS = {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml"}


def run(
    study_path: Path,
    runs_paths: Sequence[Path],
    prune: Prune,
    quantiles: Mapping[str, float],
    above: Sequence[Limit],
    below: Sequence[Limit],
    within: Mapping[str, Ends],
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    **hints: str | None,
) -> None:
    """Fits every output, prints the summary or the JSON, and writes the files that were asked for.

    The arguments are the command's options, and `hints` are those on how to read a table. Whatever
    can be refused is refused before the fit, and no file is written until all of them are ready.
    """
    kind = plot.suffix.lower().lstrip(".") if plot else ""
    if plot and kind not in _PLOT_KINDS:
        raise ValueError(f"--plot {plot} must end with .png, .pdf or .svg.")
    if plot and output and plot.resolve() == output.resolve():
        raise ValueError(f"-o and --plot both name {plot}. Give each its own file.")
    if as_json and output == STANDARD:
        raise ValueError("-o - and --json both write to standard output. Leave one out.")
    saved = surrogate_file.surrogate_target(output)
    drawn = Target(plot, lambda path: _is_figure(path, kind), "exists, and is not a figure.")

    study = read_study_file(study_path)
    table = read_runs(runs_paths, study, Hints(**hints))
    upper_limits = limits_by_output("--above", above, list(table.outputs))
    lower_limits = limits_by_output("--below", below, list(table.outputs))
    within = _named_limits(within, list(table.outputs))
    with progress_bar("Fitting", "step") as progress:
        outputs, runs_used = fit_study(study, table, prune, progress)
    with progress_bar("Sampling", "output") as progress:
        report = report_of(outputs, runs_used, quantiles, upper_limits, lower_limits, progress)
    for text in report.doubts:
        warn(text)
    if within:
        report = replace(report, within=_specification(within, outputs, list(table.outputs)))
    files = [(saved, surrogate_file.dumps(outputs))] if output else []
    if plot:
        from .._surrogate.report.plot.page import render  # Matplotlib is slow to import

        files.append((drawn, render(report, kind)))
    for target, content in files:
        target.write(content)
    click.echo(report.as_json() if as_json else as_words(report), err=output == STANDARD)
    _suggest_next_runs(report, partial(_next_design, study_path, runs_paths, hints), study)


def _named_limits(within: Mapping[str, Ends], outputs: Sequence[str]) -> dict[str, Ends]:
    """The limits of --within, checked. One with no name is for each output that has none."""
    named = dict(within)
    if "" in named:
        every = dict.fromkeys(curve_of(output) or output for output in outputs)
        named = dict.fromkeys(every, named.pop("")) | named
    if named:
        limits_by_column("--within", named, outputs)
    return named


def _specification(
    within: Mapping[str, Ends], fits: Mapping[str, Fitted], outputs: Sequence[str]
) -> Specification | None:
    """The answer to --within, or None with a warning if it limits one of `outputs` with no fit."""
    if missing := [x for x in limits_by_column("--within", within, outputs) if x not in fits]:
        warn(f"--within has no answer, as {listing(missing)} could not be fitted.")
        return None
    return specification("--within", fits, within)


def _suggest_next_runs(
    report: Report, command: Callable[[int, Sequence[str]], str], study: StudyFile
) -> None:
    """Prints the commands for the runs that the warnings ask for, if they ask for any.

    `command` gives the text of one, from the number of runs and any further options.
    """
    count, to_check = runs_asked_for(report.outputs.values())
    if count:
        purpose = "To check the error" if to_check else "To add runs"
        findings = {name: fit.findings for name, fit in report.outputs.items()}
        note(f"{purpose}: {command(count, _near_options(report, findings, [UNREACHED_TAIL]))}")
    doubts = {name: tails.doubts for name, tails in report.tails.items()}
    if near := _near_options(report, doubts, NEEDS_RUNS):
        note(f"To settle the tails: {command(RUNS_NEAR, near)}")
        if study.degree is not None:
            note(f"Then remove the degree from {study.path}, as one polynomial cannot follow them.")


def _near_options(
    report: Report, doubts: Mapping[str, Sequence[Finding]], kinds: Sequence[Kind]
) -> list[str]:
    """The `--near` options for `design` that aim runs at the outputs' `doubts` of these kinds.

    A limit names its outputs, unless it is in doubt for all of them. If there are more limits than
    one batch can serve, those are kept that lie the fewest standard deviations from their mean.
    """
    distances: dict[str, dict[str, float]] = {}  # by the limit, and then by the output
    for name, fit in report.outputs.items():
        for doubt in doubts[name]:
            if doubt.kind in kinds and fit.run_std:
                value = doubt.facts["near"]
                distance = fit.deviations_from_the_mean(value)
                distances.setdefault(f"{value:.10g}", {})[name] = distance
    options = {}
    for limit, by_output in distances.items():
        if len(by_output) == len(report.outputs):
            options[limit] = min(by_output.values())
        else:
            options |= {f"{name}={limit}": distance for name, distance in by_output.items()}
    nearest = sorted(options, key=lambda option: options[option])[:MOST_LIMITS]
    return [f"--near {shlex.quote(option)}" for option in options if option in nearest]


def _next_design(
    study: Path,
    tables: Sequence[Path],
    hints: Mapping[str, str | None],
    count: int,
    near: Sequence[str],
) -> str:
    """The `esquad design` command that adds `count` runs to the tables, in a file that is new."""
    options = [f"--{key} {shell_word(Path(value))}" for key, value in hints.items() if value]
    names = (Path(f"more{number if number > 1 else ''}.csv") for number in itertools.count(1))
    new = next(name for name in names if not name.exists())
    words = [shell_word(study), "--after", *map(shell_word, tables), *options]
    return " ".join(["esquad design", *words, f"--add {count}", *near, f"-o {new}"])


def _is_figure(path: Path, kind: str) -> bool:
    """Whether an existing file is a figure of this kind, and so may be replaced."""
    with path.open("rb") as stream:
        return stream.read(len(_PLOT_KINDS[kind])) == _PLOT_KINDS[kind]
