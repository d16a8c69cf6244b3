"""Runs that satisfy an equation cannot show its effect, and the warning names that cause."""

import itertools

import numpy as np
import pytest
from scipy import stats

import esquad


def model(x):
    return np.exp(x[:, 0] * x[:, 1]) + np.sin(3 * x[:, 1]) + x[:, -1]


def test_four_specimens_leave_the_error_unchecked(user, case):
    y = user.outputs(case("four_specimens"))["y"]
    (text,) = y["warnings"]
    assert "unchecked: thick, length take only 4 combinations" in text


@pytest.mark.parametrize("degree", [None, 2])
@pytest.mark.parametrize(("made", "fixed"), [(4, 2), (7, 2), (14, 2), (5, 3), (12, 3)])
def test_specimens_are_named_until_runs_are_added_between_them(fitted, degree, made, fixed):
    points = np.random.default_rng(made).random((8 * made + 20, 4))
    points[:-20, :fixed] = np.tile(points[:made, :fixed], (8, 1))
    options = {"prune": "auto"} if degree else {}
    fit = fitted(points[:-20], model(points[:-20]), degree, **options)
    names = ", ".join("abc"[:fixed])
    assert not fit.checked
    assert f"{names} take only {made} combinations" in str(fit.warnings)
    assert "correlated" not in str(fit.warnings)
    assert "combinations" not in str(fitted(points, model(points), degree, **options).warnings)


def test_a_full_grid_is_not_taken_for_specimens(fitted):
    points = np.array(list(itertools.product([0, 0.5, 1], repeat=3)))
    assert "take only 3 values" in fitted(points, model(points)).warnings[0]


@pytest.mark.parametrize("degree", [None, 1, 2])
def test_one_input_at_a_time_is_the_cause(user, case, degree):
    user.outputs(case("one_at_a_time", degree))
    assert "no two inputs move together" in user.warnings
    assert "degree 3" not in user.warnings


@pytest.mark.parametrize("steps", [[1], np.linspace(0, 1, 9)])
def test_one_input_at_a_time_from_any_base(fitted, steps):
    base = np.array([0.2, 0.7, 0.4])
    points = np.array([base, *(np.where(row, x, base) for row in np.eye(3) for x in steps)])
    assert "no two inputs move together" in str(fitted(points, model(points)).warnings)


def test_shares_are_refused_with_their_sum(user, case):
    message = user.refused("fit", "study.toml", case("shares_sum_to_one"))
    assert "sand + silt + clay is 1 in every run" in message
    assert "drop one" in message
    assert "Make more runs" not in message


@pytest.mark.parametrize("decimals", [0, 10])
def test_rounded_percentages_among_other_inputs(decimals):
    rng = np.random.default_rng(0)
    shares = (100 * rng.dirichlet([1, 1, 1], 40)).round(decimals)
    points = np.column_stack([shares[:, 0], 100 * rng.random(40), shares[:, 1:]])
    fit = esquad.learn(dict.fromkeys("axbc", (0, 100)), points, model(points / 100))
    (text,) = [text for text in fit.warnings if "span only" not in text]
    assert text.startswith("a + b + c is 100 in every run")
    assert not fit.checked


def test_a_weighted_sum_is_written_out(fitted):
    points = np.random.default_rng(0).random((30, 3))
    points[:, 2] = (points[:, 0] + 3 * points[:, 1]) / 4
    assert "a + 3 b - 4 c is 0 in every run" in str(fitted(points, model(points)).warnings)


def test_few_random_runs_satisfy_no_sum_by_chance(fitted):
    for seed in range(30):
        points = np.random.default_rng(seed).random((7, 5))
        assert "in every run" not in str(fitted(points, model(points), 1).warnings)


@pytest.mark.parametrize("names", ["a", "ab"])
def test_the_low_decades_of_an_input_are_not_one_value(names):
    inputs = dict.fromkeys(names, stats.loguniform(1e-12, 1))
    points = esquad.plan(inputs, 25)
    fit = esquad.learn(inputs, points, np.log10(points).sum(axis=1))
    assert fit.warnings == ()
    assert fit.std == pytest.approx((12 * len(names)) ** 0.5, rel=1e-3)
