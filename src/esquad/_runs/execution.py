"""Calling a Python model at many points, in turn or on a `concurrent.futures.Executor`."""

import math
import queue
import secrets
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from functools import partial
from multiprocessing.reduction import ForkingPickler
from typing import TypeAlias

from .._support.types import Progress
from .calling import Arguments, Model, Outcome, call, call_on_worker

Recorder: TypeAlias = Callable[[int, Outcome], None]  # is given a run's index, and how it ended

_POLL = 0.2  # seconds. On Windows, an interrupt is only noticed between two waits.


def require_executor(executor: object, model: Model) -> None:
    """Refuse anything but None or an Executor, and a model that a process pool cannot send."""
    if executor is not None and not isinstance(executor, Executor):
        raise ValueError(
            "executor must be a concurrent.futures.Executor, such as ThreadPoolExecutor(8) or "
            f"Dask's client.get_executor(), not {executor!r}."
        )
    if isinstance(executor, ProcessPoolExecutor):
        try:
            ForkingPickler.dumps(model)
        except Exception as error:  # an object's own methods may raise anything
            raise ValueError(
                f"The model cannot be sent to another process: {error}. Define it with def at the "
                "top level of a module, or use a ThreadPoolExecutor."
            ) from error


def worker_count(executor: Executor | None) -> int | None:
    """How many runs an executor can make at once, or None if that is not known.

    No executor says so in public. A Dask cluster that adapts grows with the work that waits for it,
    and one that is known only by its address may do so too.
    """
    client = getattr(executor, "_client", None)
    cluster = getattr(client, "cluster", None)
    if client is not None and cluster is not None and not getattr(cluster, "_adaptive", None):
        return max(sum(client.nthreads().values()), 1)
    return getattr(executor, "_max_workers", None)


def make_runs(
    model: Model,
    runs: Sequence[Arguments],
    executor: Executor | None,
    record: Recorder,
    record_late: Recorder,
    progress: Progress,
) -> None:
    """Call `model(**runs[i])` for each i, and `record(i, outcome)` as soon as that call ends.

    An exception from the model is part of its outcome. An interrupt, a broken executor, or an
    exception from `record` stops the batch, and is raised. A run that is then under way on an
    executor goes to `record_late` if it returns, which may be in any thread.
    """
    if executor is not None:
        _make_in_parallel(model, runs, executor, record, record_late, progress)
        return
    for index, arguments in enumerate(runs):
        try:
            outcome = call(model, arguments)
        except Exception as error:
            outcome = Outcome(error=error)
        record(index, outcome)
        progress(index + 1, len(runs))


def _make_in_parallel(
    model: Model,
    runs: Sequence[Arguments],
    executor: Executor,
    record: Recorder,
    record_late: Recorder,
    progress: Progress,
) -> None:
    """`make_runs` on an executor.

    A run is submitted only when a worker is free, since a worker would take one from a queue before
    it could be cancelled. And this thread alone submits and records. Ctrl-C reaches it before the
    end of any run that it killed, so such a run is never taken for a failure, nor replaced.
    """
    under_way: dict[Future[Outcome], int] = {}  # with the index of each run
    ended = queue.SimpleQueue[Future[Outcome]]()
    done = 0
    try:
        while done < len(runs):
            limit = min(len(runs), done + (worker_count(executor) or math.inf))
            while (index := done + len(under_way)) < limit:
                # Bound beforehand, as Dask's submit takes names such as `key` for its own options.
                task = partial(call_on_worker, model, runs[index])
                under_way[future := executor.submit(task, secrets.token_hex())] = index
                future.add_done_callback(ended.put)
            try:
                future = ended.get(timeout=_POLL)
            except queue.Empty:
                continue
            record(under_way[future], _outcome_of(future))
            del under_way[future]
            done += 1
            progress(done, len(runs))
    except BaseException as reason:
        # A broken executor fails its futures by itself. Otherwise the last is cancelled first, so
        # that none moves up to a worker.
        if not isinstance(reason, BrokenExecutor):
            for future in reversed(under_way):
                future.cancel()
        for future, index in under_way.items():
            future.add_done_callback(partial(_pass_on_result, record_late, index))
        raise


def _outcome_of(future: Future[Outcome]) -> Outcome:
    """How a finished future's run ended. It raises whatever says nothing about that run's point."""
    if future.cancelled():
        raise RuntimeError("The executor cancelled a run. Was it shut down?")
    error = future.exception()
    if error is None:
        return future.result()
    if isinstance(error, BrokenExecutor) or not isinstance(error, Exception):
        raise error
    return Outcome(error=error)


def _pass_on_result(record: Recorder, index: int, future: Future[Outcome]) -> None:
    """Record a finished future's run, unless it was cancelled or raised an exception."""
    if not future.cancelled() and future.exception() is None:
        record(index, future.result())
