"""examples/own_simulator, on a small study with a simulator whose answer is known."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "own_simulator"
UNIT = '{ distribution = "uniform", lower = 0, upper = 1 }'

# Logs each start. It crashes in one corner, and hangs on its third start while `hang` exists.
SIMULATOR = """
import json, pathlib, time
here, x = pathlib.Path(__file__).parent, json.load(open("inputs.json"))
with open(here / "started", "a") as log:
    print(x, file=log)
if (here / "hang").exists() and len((here / "started").read_text().splitlines()) == 3:
    (here / "hanging").touch()
    time.sleep(100)
assert min(x.values()) < 0.7
print(json.dumps({"y": x["a"] + 2 * x["b"]}))
"""


@pytest.fixture
def example(tmp_path):
    folder = tmp_path / "my study"
    shutil.copytree(EXAMPLE, folder, ignore=shutil.ignore_patterns("work", ".snakemake"))
    (folder / "study.toml").write_text(f"degree = 1\nnodes = 3\n[inputs]\na = {UNIT}\nb = {UNIT}")
    (folder / "simulator.py").write_text(SIMULATOR)
    return folder


def start(folder, *settings):
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--config", *settings]
    return subprocess.Popen(
        command,
        cwd=folder,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
        # Tests that are started in the background would pass on an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def finish(folder, *settings):
    process = start(folder, *settings)
    output = process.communicate()[0]
    assert process.returncode == 0, output


def starts(folder):
    return len((folder / "started").read_text().splitlines())


def test_interrupted_then_lengthened_study_repeats_no_finished_run(example):
    (example / "hang").touch()
    process = start(example, "runs=5")
    while not (example / "hanging").exists():
        assert process.poll() is None, process.communicate()[0]
        time.sleep(0.1)
    os.killpg(process.pid, signal.SIGINT)  # as Ctrl-C does
    process.communicate()
    assert len(list(example.glob("work/runs/*/result.json"))) == 2

    finish(example, "runs=5")
    assert starts(example) == 5 + 1
    finish(example, "runs=9")
    assert starts(example) == 9 + 1

    assert (example / "work/runs.csv").read_text().count("failed: exit code 1") == 1
    y = json.loads((example / "work/surrogate.json").read_text())["outputs"][0]
    assert y["runs"] == 8
    assert y["statistics"]["sobol_first"] == pytest.approx({"a": 0.2, "b": 0.8})

    failed = (example / "work/runs.csv").read_text().partition("; see ")[2].split()[0]
    shutil.rmtree(example / failed)
    (example / "simulator.py").write_text(SIMULATOR.replace("< 0.7", "< 1"))
    finish(example, "runs=9")
    assert starts(example) == 9 + 1 + 1
    assert "from 9 runs" in (example / "work/summary.txt").read_text()


def test_run_can_be_made_alone_as_a_cluster_node_makes_it(example):
    finish(example, "runs=3")
    result = next(example.glob("work/runs/*/result.json"))
    result.unlink()
    alone = "--target-jobs", f"simulate:key={result.parent.name}", "--allowed-rules", "simulate"
    finish(example, "runs=3", *alone)
    assert result.exists()


def test_wrong_command_is_not_recorded_as_a_crash(example):
    process = start(example, "runs=3", "command=no-such-simulator")
    assert "Cannot start no-such-simulator" in process.communicate()[0]
    assert process.returncode != 0
    assert not list(example.glob("work/runs/*/result.json"))
