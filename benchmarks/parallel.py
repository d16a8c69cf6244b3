"""How long `analyse` takes over 64 runs that wait for about a second, on eight workers.

The peer is the same executor's own `map`, which logs nothing, over the same points. The runs differ
in length, so that an idle worker would show. Run it with `make benchmark`.
"""

import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
from distributed import Client, LocalCluster

import esquad

RUNS, WORKERS = 64, 8
INPUTS = {"a": (0, 1), "b": (0, 1)}


def model(a, b):
    start = time.time()
    time.sleep(0.5 + a)
    return {"start": start, "end": time.time()}


def compare(name, executor):
    """Print the time from the start of the first run to the end of the last, in both ways."""
    list(executor.map(model, np.linspace(0, 0.1, WORKERS), [0] * WORKERS))  # starts the workers
    fits = esquad.analyse(model, INPUTS, RUNS, executor=executor)
    ours = fits["end"].values.max() - fits["start"].values.min()
    mapped = list(executor.map(model, *fits["end"].points.T.tolist()))
    peer = max(run["end"] for run in mapped) - min(run["start"] for run in mapped)
    print(f"{name}: {ours:.2f} s, which is {ours / peer:.3f} times its own map")


def main():
    with ThreadPoolExecutor(WORKERS) as pool:
        compare("Threads", pool)
    with ProcessPoolExecutor(WORKERS) as pool:
        compare("Processes", pool)
    local = {"host": "127.0.0.1", "dashboard_address": None}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=WORKERS // 2, **local) as cluster,
        Client(cluster) as client,
    ):
        compare("Dask", client.get_executor())


if __name__ == "__main__":
    warnings.simplefilter("ignore", esquad.FitWarning)  # the times are not meant to be fitted well
    main()
