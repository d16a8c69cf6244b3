"""Outputs with a bound."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import esquad

CUBE = dict.fromkeys("abc", (0, 1))
# The output is max(0, a + b/2 + c/5 - 1.2).
RUNS = pd.read_csv(Path(__file__).parent / "cases/floor_at_zero/runs.csv")
POINTS, VALUES = RUNS[["a", "b", "c"]].to_numpy(), RUNS.iloc[:, -1].to_numpy()


@pytest.fixture(scope="module")
def floored():
    return esquad.learn(CUBE, POINTS, VALUES, bounds=(0, None))


def test_results_on_the_bound_are_fitted_as_censored(floored):
    assert floored.probability_above(0) == approx(0.1633, abs=0.001)
    assert (floored.mean, floored.std) == approx((0.02267, 0.0655), rel=0.002)
    assert (floored.quantile(0.5), floored.noise_variance, floored.warnings) == (0, 0, ())
    assert floored.within(upper=0).probability == approx(1 - 0.1633, abs=0.002)


def test_nothing_passes_the_bound(floored):
    assert floored(POINTS) == approx(VALUES, abs=1e-5)
    assert floored.prediction_interval(POINTS)[0].min() == 0
    assert floored.intervals.quantile(0.001) == (0, 0)
    assert floored.intervals.probability_below(0) == (0, 0)
    assert floored.probability_above(-1) == 1
    assert floored.sample(1000, rng=0)["output"].min() == 0
    assert floored.given(a=(0, 0.4)).intervals.mean == (0, 0)


def test_without_the_bound_a_warning_suggests_it():
    with pytest.warns(esquad.FitWarning, match=r"48 of the 60 runs .* bounds=\(None, 1\)"):
        esquad.learn(CUBE, POINTS, 1 - VALUES)
    counts = np.random.default_rng(0).poisson(2 * POINTS[:, 0])
    assert not any("bounds=" in text for text in esquad.learn(CUBE, POINTS, counts).warnings)


def test_two_bounds_by_name_with_a_degree():
    """3 a - 1, clipped to [0, 1], is 0, uniform and 1 with a chance of a third each."""
    design = esquad.Design.from_points(esquad.Basis.total_order(CUBE, 1), POINTS)
    line = 3 * POINTS[:, 0] - 1
    values = {"T": np.array([line.clip(0, 1)] * 2).T, "free": line}
    fits = esquad.fit(design, values, bounds={"T": (0, 1)})
    assert fits["T"].variance == approx([4 / 9 - 1 / 4] * 2, rel=1e-3)
    assert fits["T"]([[0, 0, 0], [0.5, 0, 0], [1, 0, 0]])[:, 0] == approx([0, 0.5, 1])
    assert fits["free"]([0, 0, 0]) == approx(-1)


def test_censored_runs_that_the_fit_contradicts_join_it():
    """The runs off the bound all lie on one flank, and would put the other far above 0."""
    x = np.linspace(0, 1, 21)
    y = np.where(x < 0.6, np.maximum(0, np.sin(3 * x) - 0.3), 0)
    surrogate = esquad.learn({"x": (0, 1)}, x, y, bounds=(0, None))
    assert surrogate(x[x > 0.7]).max() < 0.1


def test_output_that_meets_its_bound_with_no_slope_is_warned_of():
    values = np.maximum(POINTS @ [1, 1, 0.2] - 1, 0) ** 2
    with pytest.warns(esquad.FitWarning, match="do not show where the output meets it"):
        esquad.learn(CUBE, POINTS, values, bounds=(0, None))


def test_few_runs_off_the_bound_are_warned_of():
    values = np.maximum(VALUES - np.sort(VALUES)[-4], 0)
    design = esquad.Design.from_points(esquad.Basis.total_order(CUBE, 1), POINTS)
    with pytest.warns(esquad.FitWarning, match="Only 3 of the 60 runs lie off the bound"):
        esquad.fit(design, values, bounds=(0, None))


def test_bound_that_is_never_reached_changes_no_statistic():
    values = np.sin(POINTS).sum(axis=1)
    plain, bounded = (esquad.learn(CUBE, POINTS, values, bounds=x) for x in (None, (-5, 9)))
    assert (bounded.mean, bounded.sobol_total) == (plain.mean, plain.sobol_total)


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        (0, "two numbers"),
        ((1, 0), "lower end below"),
        ({"y": (0, None)}, "without a name"),
        ((0.01, None), r"is 0 in run \d+, beyond its bound of 0.01"),
    ],
)
def test_bad_bounds_are_named(bounds, message):
    with pytest.raises(ValueError, match=message):
        esquad.learn(CUBE, POINTS, VALUES, bounds=bounds)


def test_bound_and_runs_are_saved(floored, tmp_path):
    esquad.save(tmp_path / "fit.json", {"y": floored})
    loaded = esquad.load(tmp_path / "fit.json")["y"]
    assert loaded(POINTS) == approx(floored(POINTS))
    assert (loaded.std, loaded.sobol_total) == (floored.std, floored.sobol_total)
    assert np.array_equal(loaded.points, POINTS)
    assert np.array_equal(loaded.values, VALUES)
