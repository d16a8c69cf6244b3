"""One measurement for selection.py: measure.py TASK INPUTS DEGREE prints it as JSON."""

import json
import resource
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg, stats

import esquad
from esquad._polynomials.grid import Grid


def timed(work: Callable[[], Any], at_least: float = 1.0) -> tuple[float, Any]:
    """The median time of as many calls as fill `at_least` seconds, and the last result."""
    times: list[float] = []
    while sum(times) < at_least:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def lapack_pivots(matrix: np.ndarray) -> np.ndarray:
    return linalg.qr(matrix.T, pivoting=True, mode="raw", check_finite=False)[2][: matrix.shape[1]]


def race(basis: esquad.Basis) -> dict[str, Any]:
    """Alternate, so that a busy spell slows both. LAPACK's matrix is built off the clock."""
    matrix, ours, theirs = Grid.of(basis).matrix(), [], []
    for _ in range(5):
        seconds, design = timed(lambda: esquad.subsample(basis))
        ours.append(seconds)
        seconds, pivots = timed(lambda: lapack_pivots(matrix))
        theirs.append(seconds)
    squares = np.sqrt(design.weights)[:, None] * basis(design.points), matrix[pivots]
    kappas = [float(np.linalg.cond(square)) for square in squares]
    volumes = [np.linalg.slogdet(square)[1] / len(basis) for square in squares]
    volume_ratio = float(np.exp(volumes[0] - volumes[1]))
    # Pivoting maximises volume. The two break ties differently, which moves it a little.
    if abs(volume_ratio - 1) > 0.01:
        sys.exit(f"The selections are not equally good: volume ratio per term {volume_ratio}.")
    times = {"esquad": statistics.median(ours), "lapack": statistics.median(theirs)}
    return times | {"kappas": kappas, "volume_ratio": volume_ratio}


def select(basis: esquad.Basis) -> dict[str, Any]:
    seconds, design = timed(lambda: esquad.subsample(basis))
    if design.method != "qr":
        sys.exit(f"The default was {design.method}, not exact pivoting.")
    return {"seconds": seconds}


def lapack(basis: esquad.Basis) -> dict[str, Any]:
    matrix = Grid.of(basis).matrix()
    return {"seconds": timed(lambda: lapack_pivots(matrix))[0]}


def quadratic(basis: esquad.Basis) -> dict[str, Any]:
    seconds, design = timed(lambda: esquad.subsample(basis))
    rng = np.random.default_rng(0)
    form = rng.normal(size=(len(basis.names),) * 2)

    def model(x: np.ndarray) -> np.ndarray:
        return np.sum((x + 1) @ form * x, axis=1)

    fresh = rng.random((1000, len(form)))
    misses = esquad.fit(design, model(design.points))(fresh) - model(fresh)
    quality = {"kappa": design.condition_number, "error": np.abs(misses).max() / model(fresh).std()}
    return {"seconds": seconds, "method": design.method} | quality


def main(task: str, inputs: int, degree: int) -> None:
    basis = esquad.Basis.total_order({f"x{i}": stats.uniform() for i in range(inputs)}, degree)
    result = {"race": race, "esquad": select, "lapack": lapack, "quadratic": quadratic}[task](basis)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS, else KiB
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    sizes = {"points": (degree + 1) ** inputs, "terms": len(basis), "megabytes": megabytes}
    print(json.dumps(result | sizes))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
