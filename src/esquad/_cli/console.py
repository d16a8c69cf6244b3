"""Notes and warnings, on standard error."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import click

from .._support.messages import FitWarning


def note(text: str) -> None:
    click.echo(text, err=True)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Show the library's warnings as sentences, without a file and a line of source."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", FitWarning)
        warnings.showwarning = lambda message, *_, **__: note(f"Warning: {message}")
        yield
