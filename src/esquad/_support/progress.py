"""A progress bar on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PATIENCE = 2.0  # seconds before progress is shown
_LOG_PATIENCE = 5  # times as long, if it goes to a log file, from which it cannot be erased
_REDRAW, _LOG_REDRAW = 0.2, 10  # seconds between updates, so that a log file gets only a few lines


@contextmanager
def progress_bar(title: str, unit: str) -> Iterator[Callable[[int, int], None]]:
    """Give a function to call with the work done and its total, which draws a progress bar.

    The bar appears only if the work is slow, and a terminal or a notebook erases it afterwards.
    `unit` names one piece of the work, such as "run".
    """
    from tqdm import tqdm

    # A program with no console has None for standard error, and a logger there may lack `isatty`.
    watched = getattr(sys.stderr, "isatty", bool)() or "ipykernel" in sys.modules
    with tqdm(
        desc=title,
        unit=unit,
        delay=_PATIENCE * (1 if watched else _LOG_PATIENCE),
        mininterval=_REDRAW if watched else _LOG_REDRAW,
        leave=not watched,
        disable=sys.stderr is None,
    ) as bar:

        def advance(done: int, total: int) -> None:
            """Move the bar to `done` of `total`."""
            bar.total = total
            bar.update(done - bar.n)
            if done == total and not watched:
                bar.close()  # which ends its line, before any warning

        yield advance
