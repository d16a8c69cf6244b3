"""Notes and warnings, on standard error."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import click

from .._support.messages import FitWarning

_ERASE_THE_LINE = "\r\033[K"  # a carriage return, and the ANSI code that clears to the end


def note(text: str) -> None:
    """Prints a line on standard error, apart from the results on standard output."""
    if sys.stderr and sys.stderr.isatty() and os.name != "nt":  # a progress bar may be on the line
        text = _ERASE_THE_LINE + text
    click.echo(text, err=True)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Show the library's warnings as sentences, without a file and a line of source."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", FitWarning)
        warnings.showwarning = lambda message, *_, **__: note(f"Warning: {message}")
        yield
