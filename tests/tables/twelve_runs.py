"""Twelve runs of y = 10 + a + 2 b, to be written with some oddity and fitted."""

import numpy as np
import pandas as pd
from pytest import approx

COMMAND = "fit", "study.toml", "runs.csv"
RUNS = pd.DataFrame(np.random.default_rng(1).random((12, 2)), columns=["a", "b"])
RUNS = RUNS.assign(run=range(1, 13), y=10 + RUNS.a + 2 * RUNS.b)[["run", "a", "b", "y"]]
WHOLE = [90, 47, 58, 116, 175, 47, 80, 111, 140, 53, 151, 69]


def text(runs=RUNS, **options):
    return runs.to_csv(**{"index": False} | options)


def in_run_5(usual, odd):
    return [odd if run == 5 else usual for run in RUNS.run]


def assert_clean(result, names=("y",), runs=12):
    assert (list(result["outputs"]), result["runs_used"]) == (list(names), runs)
    first = result["outputs"][names[0]]
    assert (first["mean"], first["variance"]) == approx((11.5, 5 / 12))
