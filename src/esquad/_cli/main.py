"""The command line's arguments, and the one place where errors become messages."""

import io
import math
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from .. import __version__
from .console import plain_warnings
from .limits import Limit

# Each command imports its own module when it runs, so that help and mistakes in the arguments do
# not wait for NumPy and SciPy.

_EXISTING = click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
_NEW = click.Path(dir_okay=False, allow_dash=True, path_type=Path)


class _Commands(click.Group):
    """The group of commands, which shows the library's warnings and errors as plain sentences."""

    def invoke(self, ctx: click.Context) -> Any:
        """Runs a command. A mistake in the user's files ends it with status 1, and no traceback."""
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack some letters
        try:
            with plain_warnings():
                return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly, as `| head` expects
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{where}{error.strerror or error}.") from None
        except MemoryError:
            raise click.ClickException(
                "Out of memory. Lower the degree, or use fewer runs."
            ) from None
        except ValueError as error:
            raise click.ClickException(str(error)) from None


def _prune(context: click.Context, option: click.Parameter, text: str) -> float | str:
    """The value of --prune: "auto", or a ratio of at least 1."""
    if text.lower() == "auto":
        return "auto"
    with suppress(ValueError):
        if 1 <= float(text) < float("inf"):
            return float(text)
    raise click.BadParameter(f"give auto, or a ratio of at least 1 such as 1.25, not {text}.")


def _numbers(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, float]:
    """The numbers in texts such as 0.05,0.95, each under its spelling, which is its JSON key."""
    words = [word.strip() for text in texts for word in text.split(",")]
    with suppress(ValueError):
        # 3,200 is more likely one number than two, so it is refused.
        ambiguous = any(re.fullmatch(r"[-+]?\d+(,\d+)+", text) for text in texts)
        if not ambiguous and all(math.isfinite(float(word)) for word in words):
            return {word: float(word) for word in words}
    raise click.BadParameter(
        f"give numbers with a decimal point, as in 0.05,0.95, not {' '.join(texts)}."
    )


def _levels(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, float]:
    """The levels of --quantiles, as `_numbers` gives them. Each must lie between 0 and 1."""
    with suppress(click.BadParameter):
        if all(0 < x < 1 for x in _numbers(context, option, texts).values()):
            return _numbers(context, option, texts)
    raise click.BadParameter(
        f"a level lies between 0 and 1, and {' '.join(texts)} does not. For 5% and 95%, give "
        "0.05,0.95."
    )


def _limits(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[Limit]:
    """The limits in texts such as 250, or duty=250,3e2. An output's name may itself contain =."""
    limits = []
    for text in texts:
        output, _, numbers = text.rpartition("=")
        for word, value in _numbers(context, option, (numbers,)).items():
            limits.append(Limit(output.strip(), word, value))
    return limits


def _within(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, tuple[float | None, float | None]]:
    """The (lower, upper) by name in texts such as fc=950:1050 or peak=:0.5. A name may be empty."""
    limits: dict[str, tuple[float | None, float | None]] = {}
    for text in texts:
        name, _, ends = (part.strip() for part in text.rpartition("="))
        if name in limits:
            raise click.BadParameter(f"{name or 'it'} is given twice. Join them, as in 950:1050.")
        try:
            lower, upper = (float(end) if end.strip() else None for end in ends.split(":"))
        except ValueError:
            raise click.BadParameter(
                f"give OUTPUT=LOWER:UPPER, as in fc=950:1050 or peak=:0.5, not {text}."
            ) from None
        limits[name] = lower, upper
    return limits


def _table_options(command: Callable[..., None]) -> Callable[..., None]:
    """A decorator that adds the options on how to read a table, which every command takes."""
    for option in (
        click.option(
            "--skiprows",
            metavar="N|[ROWS]",
            help="Ignore the first N lines, or those in a list such as [0,7]. They count from 0.",
        ),
        click.option(
            "--header",
            metavar="ROWS",
            help="The header's row or rows, such as 2 or 0,1, counted from 0 as in pandas.",
        ),
        click.option("--sheet", metavar="NAME", help="The sheet of a workbook that has several."),
        click.option("--encoding", metavar="NAME", help="The table's code page, such as cp1251."),
        click.option(
            "--decimal",
            type=click.Choice(["point", "comma"]),
            help="The decimal mark, where a number such as 1,234 could be read two ways.",
        ),
    ):
        command = option(command)
    return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="esquad")
def main() -> None:
    """Sensitivity indices and a surrogate of a costly model, from few runs.

    Describe the inputs in a study file, make a design, run your model on each of its rows,
    and fit. The surrogate is a Gaussian process, unless the study file has a degree, which selects
    the paper's polynomial method. In place of a file, - means standard input or output.
    """


@main.command("design")
@click.argument("study", type=_EXISTING)
@click.argument("more", metavar="", type=_EXISTING, nargs=-1)  # the rest of `--after a.csv b.csv`
@click.option("-o", "--output", type=_NEW, help="The CSV file to write. Default: standard output.")
@click.option(
    "--runs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Default: ten per input, or with a degree one per term.",
)
@click.option("--after", type=_EXISTING, multiple=True, metavar="RUNS...", help="The runs so far.")
@click.option(
    "--add",
    type=click.IntRange(min=1),
    metavar="N",
    help="With --after: write N new runs, where they help most.",
)
@click.option(
    "--near",
    multiple=True,
    callback=_limits,
    metavar="[OUTPUT=]LIMITS",
    help="With --after: choose the runs that settle the chance of passing these values.",
)
@_table_options
def design_command(
    study: Path,
    more: tuple[Path, ...],
    output: Path | None,
    runs: int | None,
    after: tuple[Path, ...],
    add: int | None,
    near: list[Limit],
    **hints: str | None,
) -> None:
    """Choose the runs to make for a study file.

    \b
    A study file looks like this. For the paper's method, put degree = 2 above it.
      [inputs]
      density = { distribution = "uniform", lower = 38.2, upper = 250.4 }
      load = { distribution = "normal", mean = 10, std = 0.1 }
    """
    is_first_design = not (after or more or add or near)
    is_further_batch = after and add and not runs
    if not (is_first_design or is_further_batch):
        raise click.UsageError(
            "Give --runs N for a first design, or --after RUNS and --add N for a further batch."
            + (" Only a further batch can be --near a limit." if near else "")
        )
    from .design_command import run

    run(study, None if output == Path("-") else output, runs or add, after + more, near, **hints)


@main.command("fit")
@click.argument("study_path", metavar="STUDY", type=_EXISTING)
@click.argument("runs_paths", metavar="RUNS...", type=_EXISTING, nargs=-1, required=True)
@click.option(
    "--prune",
    default="1",
    callback=_prune,
    metavar="RATIO|auto",
    help="With a degree: keep 1/RATIO of the terms, or let the data choose them.",
)
@click.option(
    "--quantiles",
    multiple=True,
    callback=_levels,
    metavar="LEVELS",
    help="Give these quantiles of each output, as in 0.05,0.95.",
)
@click.option(
    "--above",
    multiple=True,
    callback=_limits,
    metavar="[OUTPUT=]LIMITS",
    help="Give the probability of exceeding each value: for one output, or for all.",
)
@click.option(
    "--below",
    multiple=True,
    callback=_limits,
    metavar="[OUTPUT=]LIMITS",
    help="Give the probability of being less than each value: for one output, or for all.",
)
@click.option(
    "--within",
    multiple=True,
    callback=_within,
    metavar="[OUTPUT=]LOWER:UPPER",
    help="Give the chance of meeting all such limits at once. Either end may be left out.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON rather than a summary.")
@click.option("-o", "--output", type=_NEW, help="Save the surrogate, as JSON, for predict.")
@click.option("--plot", type=_NEW, help="Draw the results in a .png, .pdf or .svg file.")
@_table_options
def fit_command(**arguments: Any) -> None:
    """Fit each output in a table of runs.

    RUNS is a text table or an .xlsx workbook, with a column for each input and each output.
    Several files are stacked. One that has results alone is joined to the design by `run`.
    """
    from .fit_command import run

    run(**arguments)


@main.command("predict")
@click.argument("surrogate_path", metavar="SURROGATE", type=_EXISTING)
@click.argument("points_path", metavar="POINTS", type=_EXISTING)
@click.option("-o", "--output", type=_NEW, help="A new CSV file. Default: standard output.")
@click.option(
    "--interval",
    type=float,
    metavar="LEVEL",
    help="Add the range that should hold this share of new runs, such as 0.95.",
)
@_table_options
def predict_command(**arguments: Any) -> None:
    """Evaluate a saved surrogate on a table of points.

    Writes the table again, with a column for each output.
    """
    from .predict_command import run

    run(**arguments)
