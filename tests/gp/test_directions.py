"""Kriging along active directions, on models of a weighted sum of the inputs."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import esquad
from esquad._distributions.laws import laws_of
from esquad._fitting.runs import Runs
from esquad._gp.inference import averaging
from esquad._gp.inference.directions import mean_gradients
from esquad._gp.kernels.features import Features
from esquad._gp.kernels.kernel import Kernel
from esquad._gp.kernels.matern import MaternFactor

WEIGHTS = np.array([1.0, -0.9, 0.8, 0.7, -0.6, 0.5])
INPUTS = {f"x{i}": stats.uniform(-1, 2) for i in range(len(WEIGHTS))}


def ridge(points):
    return np.tanh(1.5 * points @ WEIGHTS)


def drawn(count, seed):
    return np.random.default_rng(seed).uniform(-1, 1, (count, len(WEIGHTS)))


def error(surrogate):
    fresh = drawn(4000, 1)
    return np.sqrt(np.mean((surrogate(fresh) - ridge(fresh)) ** 2)) / ridge(fresh).std()


@pytest.fixture(scope="module")
def learned():
    return esquad.learn(INPUTS, drawn(90, 0), ridge(drawn(90, 0)))


def model_of(inputs, points, values):
    count = len(points)
    runs = Runs(laws_of(inputs), points, values[:, None], np.ones(count), ("",) * count)
    return averaging.learned_emulator(runs)


def test_gradients_are_those_of_the_posterior_mean():
    rng = np.random.default_rng(0)
    factors = [MaternFactor(0.7, 0.4), MaternFactor(1.3, -0.2)]
    kernel = Kernel(factors, [np.array([0.3]), np.array([0.1])], 1.0, 0.0, 0.0)
    scores, duals = 1.5 * rng.normal(size=(12, 2)), rng.normal(size=(12, 3))

    def features(at):
        return Features.of_values([np.column_stack([np.ones(len(at)), z]) for z in at.T])

    def mean(at):
        return kernel(features(at), features(scores)) @ duals

    expected = [(mean(scores + h) - mean(scores - h)) / 2e-6 for h in 1e-6 * np.eye(2)]
    assert mean_gradients(kernel, features(scores), duals) == approx(
        np.stack(expected, -1), abs=1e-6
    )


def test_the_first_direction_is_the_models_and_leaves_out_a_label():
    points = np.column_stack([drawn(90, 0), np.arange(90) % 3])
    values = ridge(points[:, :-1]) + 0.2 * (points[:, -1] == 1)
    directions = model_of(INPUTS | {"m": ["p", "q", "r"]}, points, values).choices[-1].directions
    assert abs(directions[:-1, 0] @ WEIGHTS) / np.linalg.norm(WEIGHTS) > 0.999
    assert not directions[-1].any()


def test_directions_cut_the_error_and_the_estimate_is_not_flattered(learned, monkeypatch):
    monkeypatch.setattr(averaging, "direction_stages", lambda *_: [])
    without = esquad.learn(INPUTS, drawn(90, 0), ridge(drawn(90, 0)))
    assert error(learned) < error(without) / 4
    assert error(learned) < learned.loo_error < error(without)


def test_directions_from_few_noisy_runs_do_not_make_the_estimate_hopeful():
    inputs, rng = {f"x{i}": stats.uniform() for i in range(20)}, np.random.default_rng(2)
    points, fresh = rng.random((60, 20)), rng.random((2000, 20))
    values, truth = (
        np.tanh(x.sum(axis=1) - 10) + 0.3 * rng.normal(size=len(x)) for x in (points, fresh)
    )
    surrogate = esquad.learn(inputs, points, values)
    assert surrogate.loo_error > 0.9 * (surrogate(fresh) - truth).std() / truth.std()


def test_the_statistics_are_those_of_the_model(learned):
    """By Jansen's estimator."""
    one, other = drawn(200_000, 2), drawn(200_000, 3)
    variance = ridge(one).var()
    assert learned.mean == approx(0, abs=0.005)
    assert learned.variance == approx(variance, rel=0.02)
    for column, name in enumerate(INPUTS):
        mixed = np.where(np.arange(len(INPUTS)) == column, other, one)
        total = np.mean((ridge(one) - ridge(mixed)) ** 2) / 2 / variance
        assert learned.sobol_total[name] == approx(total, abs=0.012)
        low, high = learned.intervals.sobol_total[name]
        assert low < total < high


def test_variance_that_the_expansion_cannot_hold_is_reported():
    inputs, weights = {f"x{i}": stats.uniform(-1, 2) for i in range(10)}, np.linspace(1.5, 0.75, 10)
    points, fresh = np.split(np.random.default_rng(0).uniform(-1, 1, (20_150, 10)), [150])
    surrogate = esquad.learn(inputs, points, np.cos(points @ weights) + points @ weights / 1.5)
    assert surrogate.variance < 0.95 * surrogate(fresh).var()
    assert ["more terms than the expansion" in text for text in surrogate.warnings] == [True]


def test_a_derivative_that_the_search_did_not_sample_still_rules_out_directions(monkeypatch):
    """Their kernel has no covariances with derivatives."""
    monkeypatch.setattr(averaging, "SEARCHED_OBSERVATIONS", 60)
    points, slopes = drawn(90, 0), np.full((90, len(WEIGHTS)), np.nan)
    last = np.random.default_rng(0).permutation(90)[-1]
    slopes[last] = 1.5 * WEIGHTS * (1 - ridge(points[last]) ** 2)
    runs = Runs(laws_of(INPUTS), points, ridge(points)[:, None], np.ones(90), (), slopes[:, None])
    assert not averaging.learned_emulator(runs).has_directions


def test_a_saved_fit_keeps_its_directions(learned, tmp_path):
    esquad.save(tmp_path / "ridge.json", {"y": learned})
    loaded, fresh = esquad.load(tmp_path / "ridge.json")["y"], drawn(20, 4)
    assert loaded(fresh) == approx(learned(fresh))
    assert np.array(loaded.prediction_interval(fresh)) == approx(
        np.array(learned.prediction_interval(fresh)), abs=1e-5
    )


@pytest.mark.parametrize("known", [np.s_[0, 0], np.s_[:]], ids=["one", "all"])
def test_true_derivatives_do_not_cost_the_directions(known):
    inputs, weights = dict.fromkeys("abc", (0, 1)), np.array([2, 1, -1.5])
    points, fresh = esquad.plan(inputs, 30), np.random.default_rng(0).random((1000, 3))
    values, gradients = np.tanh(points @ weights - 0.5), np.full((30, 3), np.nan)
    gradients[known] = np.outer(1 - values**2, weights)[known]
    fits = [esquad.learn(inputs, points, values, gradients=given) for given in (None, gradients)]
    without, with_them = (np.std(fit(fresh) - np.tanh(fresh @ weights - 0.5)) for fit in fits)
    assert with_them <= without
    assert fits[1].warnings == ()
