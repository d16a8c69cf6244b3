"""One call of a Python model, and how it ended.

Worker processes import this module, so it imports little.
"""

import pickle
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from .._support.run_results import parts_of, split_result
from .._support.types import Floats

Model: TypeAlias = Callable[..., object]
Arguments: TypeAlias = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Outcome:
    """How one run ended."""

    numbers: dict[str, Floats] = field(default_factory=dict)  # the outputs that it gave, by name
    texts: dict[str, str] = field(default_factory=dict)  # what it returned that is not numbers
    error: Exception | None = None  # what it raised
    returned_none: bool = False
    is_whole: bool = False  # whether it gave numbers, and no None or NaN in the place of any


def call(model: Model, arguments: Arguments) -> Outcome:
    """Make one run, and reduce its result to plain arrays and text, which can always be pickled."""
    with _interrupts_passed_on():
        result = model(**arguments)
    numbers, texts = split_result(result)
    has_every_part = len({*numbers, *texts}) == len(parts_of(result))
    has_gaps = any(np.isnan(array).any() for array in numbers.values())
    is_whole = bool(numbers) and has_every_part and not has_gaps
    return Outcome(numbers, texts, returned_none=result is None, is_whole=is_whole)


def call_on_worker(model: Model, arguments: Arguments, _token: str) -> Outcome:
    """`call`, raising only exceptions that survive pickling: any other breaks a process pool.

    The token differs in every call, so that Dask never gives a remembered result for a new run.
    """
    try:
        return call(model, arguments)
    except Exception as error:
        if _survives_pickling(error):
            raise
        raise RuntimeError(repr(error)) from error


def _survives_pickling(error: Exception) -> bool:
    """Whether a copy of an exception can be made in another process."""
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return False
    return True


@contextmanager
def _interrupts_passed_on() -> Iterator[None]:
    """End a block in KeyboardInterrupt if Ctrl-C was pressed in it, even if the block caught that.

    A bare `except` hides an interrupt, and some solvers report it as an error of their own. Either
    would pass for a failed run. A program that handles the signal itself is left to do so.
    """
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not (is_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler):
        yield
        return
    interrupts = []

    def interrupt(*_: object) -> None:
        """Raise what Python's own handler raises, and remember it."""
        interrupts.append(KeyboardInterrupt())
        raise interrupts[-1]

    try:
        signal.signal(signal.SIGINT, interrupt)
        yield
    finally:
        if signal.getsignal(signal.SIGINT) is interrupt:  # the model may have set its own
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if interrupts:
            raise interrupts[-1]
