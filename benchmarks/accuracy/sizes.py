"""Processor time and peak memory at the usual sizes, at ten times those, and at the limits."""

import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from cases import RESULTS
from scipy import stats

import esquad

SIZES = [  # task, inputs, runs, outputs
    ("learn", 10, 300, 1),
    ("learn", 10, 3000, 1),
    ("learn", 10, 12_000, 1),
    ("learn", 100, 300, 1),
    ("learn", 200, 500, 1),
    ("gradients", 10, 30, 1),
    ("gradients", 10, 300, 1),
    ("learn", 5, 100, 1),
    ("learn", 5, 100, 200),
    ("plan", 10, 300, 1),
    ("plan", 10, 3000, 1),
]


def measured(task, count, runs, outputs):
    """The model is a damped wave along one direction, at some times. It changes sign."""
    inputs = {f"x{i}": stats.uniform() for i in range(count)}
    direction = 1 / np.arange(1, count + 1) ** 2

    def model(x, when=2):
        return np.exp(-when * x[:, 1] / 4) * np.cos(when * x @ direction)

    points, fresh = np.split(np.random.default_rng(0).random((runs + 1000, count)), [runs])
    values = {f"t={t}": model(points, t) for t in np.linspace(2, 0, outputs)}
    slopes = None
    if task == "gradients":
        steps = 1e-30j * np.eye(count)
        slopes = {"t=2.0": np.column_stack([model(points + s).imag / 1e-30 for s in steps])}
    warnings.simplefilter("ignore", esquad.FitWarning)
    began, error = time.process_time(), None
    if task == "plan":
        esquad.plan(inputs, runs)
    else:
        fit = esquad.learn(inputs, points, values, gradients=slopes)["t=2.0"]
    seconds = time.process_time() - began
    if task != "plan":
        error = np.sqrt(np.mean((fit(fresh) - model(fresh)) ** 2)) / model(fresh).std()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS, else KiB
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    size = {"task": task, "inputs": count, "runs": runs, "outputs": outputs}
    return size | {"seconds": seconds, "megabytes": megabytes, "error": error}


if __name__ == "__main__":
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:  # so that each has its own peak
        rows = pd.DataFrame(pool.map(measured, *zip(*SIZES, strict=True)))
    rows.to_csv(RESULTS / "sizes.csv", index=False, float_format="%.4g")
