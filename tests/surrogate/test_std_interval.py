"""The interval on the standard deviation, and the doubt about a tail that no run reached."""

import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import esquad

CASES = Path(__file__).parents[1] / "fitting" / "cases"
IGNITION = 0.2027325541, *[0.1311821322] * 2, 0.0911607784, *[0.5493061443] * 4


def learned(name, sigmas):
    *names, output = runs = pd.read_csv(CASES / name / "runs.csv")
    inputs = dict(zip(names, map(stats.lognorm, sigmas), strict=True))
    return esquad.learn(inputs, runs[names], runs[output])


@pytest.mark.parametrize(
    ("name", "sigmas", "std"),
    [("ignition_tail", IGNITION, 0.3), ("noisy_lognormals", (1, 1), 6.87)],
)
def test_an_unreached_tail_is_in_the_interval_and_gets_a_warning(name, sigmas, std):
    fit = learned(name, sigmas)
    low, high = fit.intervals.std
    assert low < fit.std < std / 2 < std < high
    assert ["long tail that the runs hardly reach" in text for text in fit.warnings] == [True]


def test_a_far_probability_leaks_no_overflow():
    fit = learned("ignition_tail", IGNITION)
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        assert 0 <= fit.probability_above(2) < 0.01


@pytest.mark.parametrize("sign", [1, -1])
def test_the_advised_runs_bring_the_answer_closer(sign):
    inputs, rng = dict.fromkeys("ab", stats.lognorm(1)), np.random.default_rng(0)
    runs = pd.read_csv(CASES / "noisy_lognormals" / "runs.csv")
    points, values = runs[["a", "b"]].to_numpy(), sign * runs.y.to_numpy()
    (text,) = esquad.learn(inputs, points, values).warnings
    count, near = re.search(r"Add (\d+) runs.*--near (\S+)", text).groups()
    assert sign * float(near) >= runs.y.max()
    more = esquad.plan(inputs, int(count), after=(points, values), near=float(near))
    values = np.append(values, sign * more.prod(axis=1) + rng.normal(0, 0.25, len(more)))
    assert esquad.learn(inputs, np.vstack([points, more]), values).std > 4.5  # from 2.88, for 6.87


def test_with_noise_the_interval_is_about_that_of_a_regression():
    """For y = 3 a + noise, the slope has the standard error 0.2 / sqrt(N var(a))."""
    inputs, held, widths = {"a": (0, 1)}, 0, []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        points = rng.random((60, 1))
        fit = esquad.learn(inputs, points, 3 * points[:, 0] + rng.normal(0, 0.2, 60))
        low, high = fit.intervals.std
        held += low < 3 / 12**0.5 < high
        widths.append(high - low)
    assert held >= 9
    assert 1 < np.median(widths) / (2 * 1.96 * 0.2 / 60**0.5) < 2


@pytest.mark.parametrize("sigma", [1.5, 2])
def test_a_sum_of_very_wide_lognormals_is_exact(sigma):
    inputs = dict.fromkeys("ab", stats.lognorm(sigma))
    points = esquad.plan(inputs, 40)
    fit = esquad.learn(inputs, points, points.sum(axis=1))
    assert fit.loo_error < 1e-9
    assert fit.warnings == ()
    assert fit.intervals.std == approx([2**0.5 * inputs["a"].std()] * 2, rel=1e-6)
