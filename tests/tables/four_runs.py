"""Four runs with two outputs, to be written in some layout and read."""

from pathlib import Path

import numpy as np
from pytest import approx

from esquad._runs.from_tables.run_table import read_runs
from esquad._study.study import read_study_file
from esquad._tables.table import Hints

POINTS = np.array([[0.125, 0.75], [0.5, 0.25], [0.875, 0.5], [0.25, 0.375]])
Y, Z = [4.5, 2.25, 5.75, 3.5], [100.5, 120.25, 90.5, 110.75]
ROWS = np.column_stack([POINTS, Y, Z]).tolist()
DESIGN = "a,b\n" + "".join(f"{a},{b}\n" for a, b in POINTS)


def read(*texts):
    paths = [Path(f"{number}.csv") for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    return read_runs(paths, read_study_file(Path("study.toml")), Hints())


def outputs(*texts):
    runs = read(*texts)
    assert runs.points == approx(POINTS)
    return {name: values.tolist() for name, values in runs.outputs.items()}


def table(header, style="{},{},{},{}"):
    return header + "\n" + "".join(style.format(*row, n=n) + "\n" for n, row in enumerate(ROWS, 1))
