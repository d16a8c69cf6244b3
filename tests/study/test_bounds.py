"""The study file's bounds on outputs."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import esquad
from esquad._study.bounds import bounds_by_output


def test_frozen_study_with_bounds():
    """Written by the first release that had the table. Never regenerate it."""
    study = esquad.read_study(Path(__file__).parent / "stored/bounds/study.toml")
    assert study.bounds == {"peak": (0, None), "share": (0, 1), "loss [dB]": (None, 0.5)}


def test_an_infinite_end_is_open(user):
    user.study(None, "[bounds]\ny = { Lower = -inf, upper = 2 }")
    assert esquad.read_study("study.toml").bounds == {"y": (None, 2)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bounds = [0, 1]", "below a line [bounds]"),
        ("[bound]\ny = { lower = 0 }", "Did you mean 'bounds'?"),
        ("[bounds]\ny = [0, 1]", "looks like peak = { lower = 0 }"),
        ("[bounds]\nlower = 0", "looks like peak = { lower = 0 }"),
        ("[bounds]\ny = {}", "no bound"),
        ("[bounds]\ny = { min = 0 }", "Did you mean 'lower'?"),
        ('[bounds]\ny = { lower = "0" }', "not a number"),
        ("[bounds]\ny = { lower = nan }", "finite"),
        ("[bounds]\ny = { lower = inf }", "finite"),
        ("[bounds]\ny = { lower = 1, upper = 1 }", "must be below"),
        ("[bounds]\ny.max = { lower = 0 }", "in quotes"),
        ("[bounds]\na = { lower = 0 }", "it is an input"),
    ],
)
def test_mistake_is_named(user, text, message):
    user.study(None, text)
    assert message in user.refused("design", "study.toml")


def test_names_are_matched_as_columns_are():
    bounds = {"T[1]": (1, 2), "T": (0, None), "lift": (None, 5)}
    outputs = ["T[0]", "T[1]", "Lift [N]", "drag"]
    expected = {"T[0]": (0, None), "T[1]": (1, 2), "Lift [N]": (None, 5)}
    assert bounds_by_output(bounds, outputs) == expected
    assert bounds_by_output({"t": (0, 1)}, ["T", "t"]) == {"t": (0, 1)}


@pytest.mark.parametrize("name", ["lfit", "T[7]"])
def test_name_of_no_output_is_refused(user, name):
    user.study(None, f'[bounds]\n"{name}" = {{ lower = 0 }}')
    Path("runs.csv").write_text("a,b,T[0],lift\n0,0,1,1\n1,0,2,2\n0,1,3,3\n")
    error = user.refused("fit", "study.toml", "runs.csv")
    assert f"[bounds] names {name!r}, but no output has that name. They are T, lift." in error


@pytest.mark.parametrize("degree", [None, 2])
def test_command_keeps_to_the_bound(user, degree):
    user.study(degree, "[bounds]\npeak = { lower = 0 }")
    runs = pd.DataFrame(np.random.default_rng(0).random((40, 2)), columns=["a", "b"])
    runs["Peak [V]"] = (runs.a + runs.b - 1).clip(lower=0)
    peak = user.outputs(runs, "-o", "saved.json")["Peak [V]"]
    assert peak["mean"] == pytest.approx(1 / 6, abs=0.02)
    predicted = user.table("predict", "saved.json", "runs.csv", "--interval", 0.95)
    assert predicted[["Peak [V]", "Peak [V] (low)"]].min().tolist() == [0, 0]
