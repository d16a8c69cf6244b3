"""Measured inputs that are correlated in their file."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import esquad

pytestmark = pytest.mark.filterwarnings("error")


def study(user, table, degree=None, settings="", **columns):
    table.to_csv("measured.csv", index=False)
    law = '{{ distribution = "samples", file = "measured.csv", column = "{}" }}'.format
    columns = columns or {name: name for name in table}
    user.study(degree, settings, **{name: law(column) for name, column in columns.items()})


def measured(r, size=300, seed=0):
    scores = np.random.default_rng(seed).multivariate_normal([0, 0], [[1, r], [r, 1]], size)
    return pd.DataFrame({"load": 50 + 5 * scores[:, 0], "strength": 70 + 5 * scores[:, 1]})


def suggested():
    with pytest.warns(esquad.FitWarning) as said:
        esquad.read_study("study.toml")
    settings = re.search(r"study file: (.*\d)\.", str(said[-1].message))[1]
    return "[correlation]\n" + settings.replace(", ", "\n")


def test_suggested_correlation_gives_the_spread_of_the_rows(user):
    rows = measured(0.9)
    study(user, rows)
    assert "load.strength = 0." in user.succeeds("design", "study.toml").stderr
    study(user, rows, settings=suggested())
    margin = user.outputs(user.design().eval("margin = strength - load"))["margin"]
    assert margin["variance"] ** 0.5 == approx((rows.strength - rows.load).std(), rel=0.1)
    assert "row by row" not in user.warnings


def test_rows_stay_paired_across_gaps_and_names_are_quoted(user):
    rows = measured(-0.7, 2000).eval("noise = sin(1000 * load)")
    rows.loc[::7, "load"] = rows.loc[3::5, "strength"] = np.nan
    columns = {"wind speed": "load", "ρ": "strength", "c": "noise"}
    study(user, rows, **columns)
    key, value = suggested().removeprefix("[correlation]\n").split(" = ")
    assert (key, float(value)) == ('"wind speed"."ρ"', approx(-0.7, abs=0.03))


def test_suggestion_for_three_inputs_can_be_declared(user):
    rows = measured(0).eval("total = load + strength")
    study(user, rows)
    study(user, rows, settings=suggested())
    assert len(esquad.read_study("study.toml").correlation) == 3


def test_study_with_a_degree_must_lose_it(user):
    study(user, measured(0.9), degree=2)
    with pytest.warns(esquad.FitWarning, match="remove the degree"):
        esquad.read_study("study.toml")


@pytest.mark.parametrize("settings", ['correlation = "runs"', "[correlation]\nstrength.load = 0"])
def test_declared_pair_needs_no_word(user, settings):
    study(user, measured(0.9), settings=settings)
    assert esquad.read_study("study.toml").correlation


@pytest.mark.parametrize("size", [4, 12, 300])
def test_independent_columns_and_a_shared_column_need_no_word(user, size):
    for seed in range(5):
        study(user, measured(0, size, seed), a="load", b="strength", c="Load")
        assert esquad.read_study("study.toml").correlation is None
