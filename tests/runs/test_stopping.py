"""Interrupts as a terminal sends them, to a whole process group, and other reasons to stop."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import esquad

pytestmark = [
    pytest.mark.usefixtures("scratch"),
    pytest.mark.skipif(os.name != "posix", reason="it sends signals"),
]

BOX = {"a": (0, 1), "b": (0, 1)}
PLANNED = esquad.plan(BOX, 12)[:, 0].tolist()
PATIENCE = 180  # seconds, which only a test that fails will wait for

# The first four runs are quick. The others wait in a child, until a signal or the file "go".
SCRIPT = """
import contextlib, multiprocessing, os, pathlib, signal, subprocess, sys, esquad
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

signal.signal(signal.SIGINT, signal.default_int_handler)
QUICK, HERE, HOW, HABIT = {quick}, {here!r}, {how!r}, {habit!r}
SOLVER = '''
import os, signal, sys, time
signal.signal(signal.SIGINT, signal.SIG_DFL)
open("waiting-" + sys.argv[1], "w").close()
while not os.path.exists("go"):
    time.sleep(0.02)
'''

def model(a, b):
    pathlib.Path(HERE, f"started-{{a}}").touch()
    try:
        if a not in QUICK:
            subprocess.run([sys.executable, "-Sc", SOLVER, str(a)], check=True, cwd=HERE)
    except BaseException:
        if HABIT == "raises":
            raise
        return {{"y": float("nan"), "z": 1.0}}
    return {{"y": a + 2 * b, "z": a}}

if __name__ == "__main__":
    with contextlib.ExitStack() as stack:
        pool = None
        if HOW == "threads":
            pool = stack.enter_context(ThreadPoolExecutor(2))
        elif HOW == "processes":
            pool = stack.enter_context(ProcessPoolExecutor(2, multiprocessing.get_context("spawn")))
        elif HOW == "dask":
            from distributed import Client, LocalCluster
            cluster = stack.enter_context(LocalCluster(**{cluster}))
            pool = stack.enter_context(Client(cluster)).get_executor()
        try:
            esquad.analyse(model, {{"a": (0, 1), "b": (0, 1)}}, 12, file="runs.csv", executor=pool)
        except KeyboardInterrupt:
            pathlib.Path("interrupted").touch()
"""

CLUSTER = {
    "n_workers": 1,
    "threads_per_worker": 2,
    "processes": False,
    "protocol": "tcp://",
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    "local_directory": ".",
}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def count(pattern):
    return len(list(Path().glob(pattern)))


@contextmanager
def waiting_study(how, habit="raises"):
    """A process in its own session, with four runs made and every worker in a further one."""
    here = str(Path.cwd())
    script = SCRIPT.format(quick=PLANNED[:4], here=here, how=how, habit=habit, cluster=CLUSTER)
    Path("script.py").write_text(script)
    with subprocess.Popen([sys.executable, "script.py"], start_new_session=True) as process:
        try:
            workers = 1 if how == "serial" else 2
            wait_until(lambda: process.poll() is not None or count("waiting-*") == workers)
            assert process.poll() is None
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def runs_still_to_make():
    calls = []
    fits = esquad.analyse(
        lambda a, b: calls.append(a) or {"y": a + 2 * b, "z": a}, BOX, 12, file="runs.csv"
    )
    assert fits["y"].values == approx(fits["y"].points @ [1, 2])
    return len(calls)


@pytest.mark.parametrize(
    ("how", "habit"),
    [
        ("serial", "hides it"),
        ("threads", "raises"),
        ("threads", "hides it"),
        ("processes", "raises"),
        ("dask", "raises"),
    ],
)
def test_ctrl_c_starts_no_run_and_the_killed_ones_count_as_not_made(how, habit):
    with waiting_study(how, habit) as process:
        started = count("started-*")
        os.killpg(process.pid, signal.SIGINT)
        process.wait(PATIENCE)
    assert (count("interrupted"), count("started-*")) == (1, started)
    assert (len(pd.read_csv("runs.csv")), runs_still_to_make()) == (4, 8)


def test_runs_that_outlive_an_interrupt_are_kept():
    with waiting_study("threads") as process:
        process.send_signal(signal.SIGINT)
        wait_until(Path("interrupted").exists)
        Path("go").touch()
        process.wait(PATIENCE)
    assert (count("started-*"), runs_still_to_make(), count(".*")) == (6, 6, 0)


def test_file_is_refused_to_another_process_until_its_owner_is_killed():
    with waiting_study("serial") as process:
        with pytest.raises(ValueError, match="Another call of analyse is using"):
            runs_still_to_make()
        process.kill()
        process.wait(PATIENCE)
        assert runs_still_to_make() == 8


def test_second_call_in_one_process_is_refused_and_the_first_is_whole():
    def model(a, b):
        if a == PLANNED[5]:
            with pytest.raises(ValueError, match="Another call of analyse is using"):
                esquad.analyse(lambda a, b: -1, BOX, 30, file="./runs.csv")
        return a

    surrogate = esquad.analyse(model, BOX, 12, file="runs.csv")
    assert surrogate.values.tolist() == pd.read_csv("runs.csv", dtype=str).a.map(float).tolist()
    assert surrogate.values.tolist() == PLANNED


@pytest.mark.parametrize("finished", [0, 4])
@pytest.mark.parametrize("ends", ["before", "during", "after"])
def test_late_run_of_an_old_model_never_enters_a_new_file(finished, ends):
    started, release = threading.Event(), threading.Event()

    def old(a, b):
        if a == PLANNED[finished]:
            started.set()
            assert release.wait(PATIENCE)
        if a == PLANNED[finished + 1]:
            assert started.wait(PATIENCE)
            raise KeyboardInterrupt
        return -1.0

    def let_it_end(moment):
        if moment == ends:
            release.set()
            pool.shutdown()

    with ThreadPoolExecutor(2) as pool:
        with pytest.raises(KeyboardInterrupt):
            esquad.analyse(old, BOX, 12, file="runs.csv", executor=pool)
        Path("runs.csv").unlink()
        let_it_end("before")
        surrogate = esquad.analyse(lambda a, b: let_it_end("during") or a, BOX, 8, file="runs.csv")
        let_it_end("after")
    assert surrogate.values.tolist() == surrogate.points[:, 0].tolist()
    assert pd.read_csv("runs.csv")["model output"].tolist() == approx(surrogate.values)


def mistaken(a, b):
    """It fails at once in the first five runs, and in any other when it is told to."""
    Path(f"started-{a}").touch()
    if a not in PLANNED[:5]:
        wait_until(Path("go").exists)
    return a.rael


@pytest.mark.parametrize("by_address", [False, True])
def test_typing_mistake_on_dask_cancels_the_other_runs(by_address):
    from distributed import Client, LocalCluster

    with (
        LocalCluster(**CLUSTER) as cluster,
        Client(cluster.scheduler_address if by_address else cluster) as client,
    ):
        try:
            with pytest.raises(ValueError, match="stopped after 5"):
                esquad.analyse(mistaken, BOX, 12, executor=client.get_executor())
            (worker,) = cluster.workers.values()
            wait_until(lambda: not (any(client.processing().values()) or worker.state.ready))
        finally:
            Path("go").touch()
        wait_until(lambda: not worker.state.executing)
    assert count("started-*") <= 5 + 2  # and those that the two threads had by then


def test_script_without_a_guard_is_told_the_remedy():
    Path("script.py").write_text(
        "import esquad, multiprocessing, concurrent.futures as futures\n"
        "def model(a): return a\n"
        "with futures.ProcessPoolExecutor(1, multiprocessing.get_context('spawn')) as pool:\n"
        "    esquad.analyse(model, {'a': (0, 1)}, 6, executor=pool)\n"
    )
    error = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True).stderr
    assert 'if __name__ == "__main__":' in error.splitlines()[-1]


def test_every_worker_is_kept_busy_while_one_run_is_slow():
    others = threading.Semaphore(0)

    def model(a, b):
        if a == PLANNED[0]:
            assert all(others.acquire(timeout=PATIENCE) for _ in range(11))
        others.release()
        return a

    with ThreadPoolExecutor(2) as pool:
        assert np.isfinite(esquad.analyse(model, BOX, 12, executor=pool).values).all()
