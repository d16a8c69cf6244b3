"""Notes, warnings and progress, on standard error."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from .._support.messages import FitWarning

_PATIENCE = 2.0  # seconds before progress is shown


def note(text: str) -> None:
    # On a terminal, this takes the place of a progress bar that is still on the line.
    click.echo(f"\r\033[K{text}" if sys.stderr.isatty() and os.name != "nt" else text, err=True)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Show the library's warnings as sentences, without a file and a line of source."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", FitWarning)
        warnings.showwarning = lambda message, *_, **__: note(f"Warning: {message}")
        yield


@contextmanager
def progress_bar(title: str, unit: str) -> Iterator[Callable[[int, int], None]]:
    """It appears only if the work is slow, and is erased from a terminal afterwards."""
    from tqdm import tqdm

    on_a_terminal = sys.stderr.isatty()
    with tqdm(
        desc=title,
        unit=unit,
        delay=_PATIENCE * (1 if on_a_terminal else 5),
        mininterval=0.2 if on_a_terminal else 10,  # a log file gets only a few lines
        leave=not on_a_terminal,
    ) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)
            if done == total and not on_a_terminal:
                bar.close()  # which ends its line, before any warning

        yield advance
