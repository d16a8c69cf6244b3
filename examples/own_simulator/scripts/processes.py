"""Running a program so that, when it is stopped, everything that it started stops too."""

import os
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil

_GRACE = 3  # seconds in which a simulator can tidy up, and hand back its licence


def run_for(seconds: float, command: list[str], folder: Path) -> int | None:
    """The exit code, or None if it ran out of time. Being stopped raises KeyboardInterrupt."""
    # The simulator has a process group of its own, so signals must be passed on to it.
    stops = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]
    for stop in stops:
        if signal.getsignal(stop) != signal.SIG_IGN:  # as it is under nohup
            signal.signal(stop, signal.default_int_handler)
    with (folder / "stdout.txt").open("wb") as out, (folder / "stderr.txt").open("wb") as err:
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=out, stderr=err, process_group=0
        )
    try:
        return process.wait(seconds)
    except subprocess.TimeoutExpired:
        return None
    finally:
        if process.poll() is None:
            for stop in stops:
                signal.signal(stop, signal.SIG_IGN)
            _end(process)


def _end(process: subprocess.Popen[bytes]) -> None:
    """The group has those whose parent has gone, and the tree has those that left the group."""
    tree = psutil.Process(process.pid).children(recursive=True)
    for stop in (signal.SIGTERM, signal.SIGKILL):
        with suppress(OSError):
            os.killpg(process.pid, stop)
        for child in tree:
            with suppress(psutil.Error):
                child.send_signal(stop)
        with suppress(subprocess.TimeoutExpired):
            process.wait(_GRACE)
        if stop == signal.SIGTERM:
            psutil.wait_procs(tree, _GRACE)
