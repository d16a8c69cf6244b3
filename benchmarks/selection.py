"""Time and memory of point selection, against LAPACK's pivoted QR on the same threads.

    make benchmark          # prints tables, and draws build/selection_cost.png

Each measurement has a process of its own, which fixes its threads and isolates its memory.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

PLOT = Path("build/selection_cost.png")
DEGREE = 4
PISTON_INPUTS = 7  # the pivots depend on the inputs' number and kind, not on their ranges


def measure(task: str, inputs: int, degree: int = DEGREE, threads: int = 1) -> dict[str, Any]:
    limits = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], threads)
    finished = subprocess.run(
        [sys.executable, Path(__file__).with_name("measure.py"), task, str(inputs), str(degree)],
        env=os.environ | {name: str(count) for name, count in limits.items()},
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(finished.stdout)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def race() -> None:
    print_header("Threads", "esquad", "LAPACK", "Ratio", "Condition numbers", "Volume ratio")
    for threads in (1, 2):
        result = measure("race", PISTON_INPUTS, threads=threads)
        ours, theirs = result["esquad"], result["lapack"]
        print_row(
            threads,
            f"{1000 * ours:.0f} ms",
            f"{theirs:.2f} s",
            f"{theirs / ours:.0f}",
            " and ".join(f"{kappa:.2f}" for kappa in result["kappas"]),
            f"{result['volume_ratio']:.4f}",
        )


def scaling() -> None:
    print_header("Inputs", "Points", "Terms", "Time", "Per entry", "Memory", "LAPACK", "Its memory")
    ours, theirs = [], []
    for inputs in range(4, 11):
        ours.append(case := measure("esquad", inputs))
        rival = ["", ""]
        if inputs <= PISTON_INPUTS:
            theirs.append(measure("lapack", inputs))
            rival = [f"{theirs[-1]['seconds']:.2g} s", f"{theirs[-1]['megabytes']:.0f} MB"]
        per_entry = 1e9 * case["seconds"] / (case["points"] * case["terms"])
        cost = f"{case['seconds']:.2g} s", f"{per_entry:.2f} ns", f"{case['megabytes']:.0f} MB"
        print_row(inputs, f"{case['points']:,}", case["terms"], *cost, *rival)
    draw(ours, theirs)


def beyond_listing() -> None:
    print_header("Inputs", "Terms", "Method", "Time", "Memory", "Condition number", "Quadratic")
    for inputs in (20, 50):
        case = measure("quadratic", inputs, degree=2)
        cost = f"{case['seconds']:.2g} s", f"{case['megabytes']:.0f} MB"
        quality = f"{case['kappa']:.0f}", f"error {case['error']:.0e}"
        print_row(inputs, case["terms"], case["method"], *cost, *quality)


def draw(ours: list[dict[str, Any]], theirs: list[dict[str, Any]]) -> None:
    figure = Figure(figsize=(8, 3.3), layout="constrained")
    time, memory = figure.subplots(1, 2)
    series = [("esquad", ours, "o-", "#0072B2"), ("LAPACK", theirs, "s--", "#D55E00")]
    for name, cases, line, colour in series:
        points = [case["points"] for case in cases]
        time.loglog(points, [case["seconds"] for case in cases], line, color=colour, label=name)
        memory.loglog(points, [case["megabytes"] for case in cases], line, color=colour, label=name)
    sizes = [(case["points"], 8e-6 * case["points"] * case["terms"]) for case in ours[2:]]
    memory.loglog(*zip(*sizes, strict=True), ":", color="grey", label="the matrix alone")
    for axes, label in ((time, "time on one thread (s)"), (memory, "peak of the process (MB)")):
        axes.set(xlabel=f"grid points, at degree {DEGREE}", ylabel=label)
        axes.legend(frameon=False)
    PLOT.parent.mkdir(exist_ok=True)
    figure.savefig(PLOT, dpi=150)


if __name__ == "__main__":
    race()
    scaling()
    beyond_listing()
