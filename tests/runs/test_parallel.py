"""`analyse` on real executors, and in real processes that are interrupted or killed."""

import multiprocessing
import os
import threading
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import esquad

pytestmark = pytest.mark.usefixtures("scratch")

BOX = {"a": (0, 1), "b": (0, 1)}
PLANNED = esquad.plan(BOX, 10)
ODD_ONE = PLANNED[6, 0]


class SolverError(Exception):
    """Like many exceptions, it can be pickled but not unpickled."""

    def __init__(self, code, text):
        super().__init__(f"{code}: {text}")


def raises_once(a, b):
    if a == ODD_ONE:
        raise SolverError(3, "no convergence")
    return {"y": a + 2 * b, "handle": threading.Lock()}


def dies_once(a, b):
    if a == ODD_ONE:
        os._exit(1)
    return a + 2 * b


def processes(count):
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"))


def test_file_and_fit_do_not_depend_on_the_order_of_finishing():
    ended = [threading.Event() for _ in range(11)]
    ended[10].set()

    def backwards(a, b):
        number = PLANNED[:, 0].tolist().index(a)
        assert ended[number + 1].wait(60)  # so all ten must be under way together
        ended[number].set()
        return np.sin(3 * a) + b

    with ThreadPoolExecutor(10) as pool:
        parallel = esquad.analyse(backwards, BOX, 10, file="parallel.csv", executor=pool)
    serial = esquad.analyse(backwards, BOX, 10, file="serial.csv")
    assert Path("parallel.csv").read_bytes() == Path("serial.csv").read_bytes()
    assert np.array_equal(parallel.coefficients, serial.coefficients)


def test_quick_failures_do_not_stop_slow_successes():
    failures = threading.Semaphore(0)

    def model(a, b):
        if a == PLANNED[0, 0]:
            assert all(failures.acquire(timeout=60) for _ in range(6))
        if a in PLANNED[1:7, 0]:
            failures.release()
            raise RuntimeError
        return a

    with ThreadPoolExecutor(2) as pool:
        surrogate = esquad.analyse(model, BOX, 10, file="runs.csv", executor=pool)
    assert np.isfinite(surrogate.values).sum() == 4


def test_typing_mistake_cancels_the_other_runs():
    calls = []
    with ThreadPoolExecutor(1) as pool, pytest.raises(ValueError, match="rael") as caught:
        esquad.analyse(lambda a, b: calls.append(a) or a.rael, BOX, 30, executor=pool)
    assert len(calls) <= 6
    assert isinstance(caught.value.__cause__, AttributeError)


def test_process_pool_survives_what_cannot_be_pickled():
    with processes(2) as pool:
        with pytest.raises(ValueError, match="top level of a module"):
            esquad.analyse(lambda a, b: a, BOX, 10, executor=pool)
        with pytest.warns(esquad.FitWarning, match="In run 7 .*3: no convergence"):
            fits = esquad.analyse(raises_once, BOX, 10, file="runs.csv", executor=pool)
    assert np.flatnonzero(np.isnan(fits["y"].values)).tolist() == [6]
    assert fits["y"].mean == approx(1.5, abs=0.01)


def test_broken_pool_keeps_the_finished_runs_and_blames_no_other():
    with processes(1) as pool, pytest.raises(BrokenExecutor) as caught:
        esquad.analyse(dies_once, BOX, 10, file="runs.csv", executor=pool)
    assert "The 6 runs so far" in caught.value.__notes__[0]
    assert pd.read_csv("runs.csv")["model output"].tolist() == approx(PLANNED[:6] @ [1, 2])


def test_dead_dask_worker_costs_only_its_own_run():
    import dask
    from distributed import Client, LocalCluster

    inputs, odd_one = {"key": (0, 1), "priority": (0, 1)}, PLANNED[9, 0]  # names of Dask's options

    def model(key, priority):
        if key == odd_one:
            # Dask may blame any run that the worker holds, so wait for the others to be logged.
            deadline = time.monotonic() + 60
            while Path(log).read_text().count("\n") < 10 and time.monotonic() < deadline:
                time.sleep(0.05)
            os._exit(1)
        return [key, key + 2 * priority]

    log = str(Path("runs.csv").resolve())
    Path(log).touch()
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=".",
        ) as cluster,
        Client(cluster) as client,
        pytest.warns(esquad.FitWarning, match="In run 10 it was KilledWorker"),
    ):
        curve = esquad.analyse(model, inputs, 10, file=log, executor=client.get_executor())
    assert np.flatnonzero(np.isnan(curve.values[:, 0])).tolist() == [9]
    assert curve.mean == approx([0.5, 1.5], abs=0.01)
