"""Runs that keep to a few levels of each input: grids, factorials and other classical designs."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import esquad
from esquad._distributions.laws import laws_of
from esquad._gp import tuned
from esquad._gp.inference.between_levels import BetweenLevels
from esquad._gp.kernels.resolution import resolution_of

CUBE = dict.fromkeys("abc", stats.uniform())
FRESH = stats.qmc.Sobol(3, rng=1).random(4096)
STORED = Path(__file__).parents[1] / "study/stored/version4_levels/surrogate.json"


def additive(points):
    a, b, c = points.T
    return np.log(0.2 + a) + 1 / (1 + b) + np.cos(2 * c)


def mixed(points):
    a, b, c = points.T
    return np.exp(a * b) + np.sin(3 * c)


def ishigami(points):
    a, b, c = np.pi * (2 * points.T - 1)
    return np.sin(a) * (1 + 0.1 * c**4) + 7 * np.sin(b) ** 2


def grid(levels, inputs=3):
    return np.array(list(itertools.product(levels, repeat=inputs)), dtype=float)


def sparse_grid(level):
    nodes = [[0.5]] + [(1 + np.cos(np.linspace(0, np.pi, 2**k + 1))) / 2 for k in range(1, 5)]
    shares = (each for each in np.ndindex(5, 5, 5) if sum(each) == level)
    points = [p for each in shares for p in itertools.product(*(nodes[k] for k in each))]
    return np.unique(np.round(points, 12), axis=0)


def error(fit, model):
    return np.sqrt(np.mean((fit(FRESH) - model(FRESH)) ** 2)) / model(FRESH).std()


def holds(interval, value):
    return interval[0] < value < interval[1]


GAUSS_GRID = grid(esquad.gauss_rule(CUBE["a"], 4)[0])
STAR = np.vstack([np.zeros(3), np.eye(3), -np.eye(3)]) / 2 + 0.5
DESIGNS = {
    "the paper's points": esquad.subsample(esquad.Basis.total_order(CUBE, 4)).points,
    "Gauss grid": GAUSS_GRID,
    "rounded Gauss grid": GAUSS_GRID + 1e-5 * np.random.default_rng(0).normal(size=(64, 3)),
    "even grid": grid(np.linspace(0, 1, 5)),
    "two levels": grid([0, 1]),
    "unfinished": grid(np.linspace(0, 1, 5))[:75],
    "face-centred": np.vstack([grid([0, 1]), STAR]),
    "sparse grid": sparse_grid(3),
}


@pytest.mark.parametrize("model", [additive, mixed])
@pytest.mark.parametrize("design", DESIGNS)
def test_the_estimate_and_the_intervals_include_what_lies_between_the_levels(design, model):
    fit = esquad.learn(CUBE, DESIGNS[design], model(DESIGNS[design]))
    low, high = fit.prediction_interval(FRESH)
    assert error(fit, model) < 3 * fit.loo_error
    assert np.mean((low <= model(FRESH)) & (model(FRESH) <= high)) > 0.75
    assert holds(fit.intervals.mean, model(FRESH).mean())
    assert fit.checked == (not any("unchecked" in text for text in fit.warnings))
    assert error(fit, model) < 0.02 or not fit.checked


def test_the_papers_points_are_fitted_as_well_as_by_the_papers_method():
    design = esquad.subsample(esquad.Basis.total_order(CUBE, 4))
    values = additive(design.points)
    by_degree, learned = esquad.fit(design, values), esquad.learn(CUBE, design.points, values)
    assert error(learned, additive) < 1.1 * error(by_degree, additive)
    assert learned.mean == approx(
        1.2 * np.log(1.2) - 0.2 * np.log(0.2) - 1 + np.log(2) + np.sin(2) / 2, 1e-3
    )


def test_a_gauss_grid_gives_the_moments_of_its_quadrature_rule():
    fit = esquad.learn(CUBE, GAUSS_GRID, mixed(GAUSS_GRID))
    weights = grid(esquad.gauss_rule(CUBE["a"], 4)[1]).prod(axis=1)
    mean = weights @ mixed(GAUSS_GRID)
    assert (fit.mean, fit.variance) == approx(
        (mean, weights @ (mixed(GAUSS_GRID) - mean) ** 2), 1e-3
    )
    sine = 0.5 - np.sin(6) / 12 - ((1 - np.cos(3)) / 3) ** 2
    assert holds(fit.intervals.sobol_total["c"], sine / mixed(FRESH).var())


def test_interactions_on_a_sparse_grid_keep_to_the_degrees_that_it_resolves():
    fit = esquad.learn(CUBE, sparse_grid(4), ishigami(sparse_grid(4)))
    assert error(fit, ishigami) < 0.07
    assert holds(fit.intervals.sobol_total["c"], 0.2437)


def test_an_unfinished_factorial_keeps_its_variance_and_tells_an_idle_input():
    inputs, slopes = dict.fromkeys("abcdefg", stats.uniform()), np.array([1, 2, 3, 0, 2, 1, 4])
    points = grid([0, 1], 7)[:75]
    fit = esquad.learn(inputs, points, points @ slopes + 0.3 * points[:, 2] * points[:, 6])
    assert fit.std == approx(np.linalg.norm(slopes) / 12**0.5, rel=0.05)
    assert fit.intervals.sobol_total["d"][1] < 0.1 < np.ptp(fit.intervals.sobol_total["g"])


def test_an_input_that_seems_idle_on_three_levels_has_an_interval_too():
    fit = esquad.learn(CUBE, grid([0, 0.5, 1]), grid([0, 0.5, 1]) @ [1, 2, 0])
    assert 1e-3 < fit.intervals.sobol_total["c"][1] < 0.02


def test_spare_levels_show_that_a_fit_is_exact():
    points = grid(np.linspace(0, 1, 5))
    fit = esquad.learn(CUBE, points, points[:, 0] ** 2 - points[:, 1] * points[:, 2])
    assert fit.checked
    assert fit.loo_error < 1e-4


def test_the_advised_runs_leave_the_levels_and_check_the_fit():
    more = esquad.plan(CUBE, 16, after=(GAUSS_GRID, mixed(GAUSS_GRID)))
    assert min(len(np.unique(x.round(3))) for x in more.T) > 10
    points = np.vstack([GAUSS_GRID, more])
    fit = esquad.learn(CUBE, points, mixed(points))
    assert fit.checked
    assert error(fit, mixed) < min(3 * fit.loo_error, 0.003)


def test_a_slip_is_still_named_on_a_grid():
    points = grid(np.linspace(0, 1, 3))
    values = points @ [1, 2, 3] + 8 * (np.arange(27) == 13)
    assert "contradict run 14" in esquad.learn(CUBE, points, values).warnings[0]


def test_whole_results_of_an_exact_formula_do_not_make_the_output_a_count():
    points = grid([0, 0.5, 1])
    assert esquad.learn(CUBE, points, points @ [2, 0, 0]).quantile(0.3) == approx(0.6, abs=0.01)


def test_resolution_counts_levels_and_is_none_where_nothing_is_hidden():
    even, counted = laws_of({"x": stats.uniform(), "n": stats.randint(0, 3)})
    full, sparse = (resolution_of(even, points[:, 0]) for points in (GAUSS_GRID, sparse_grid(4)))
    assert (full.alone, full.in_interactions) == (4, 4)
    assert sparse.alone == 17
    assert 5 <= sparse.in_interactions < 9  # pairs of inputs meet on 5 by 5 and 9 by 3 levels
    assert resolution_of(even, GAUSS_GRID[:, 0], derivative_share=1).alone == 8
    assert resolution_of(even, FRESH[:30, 0]) is None
    assert resolution_of(counted, np.arange(30.0) % 3) is None


def test_the_error_between_levels_is_saved_for_each_column_of_a_curve(tmp_path):
    points = grid(np.linspace(0, 1, 4))
    curve = esquad.learn(CUBE, points, np.outer(additive(points), np.arange(1, 13)))
    esquad.save(tmp_path / "y.json", {"y": curve[11]})
    low, high = esquad.load(tmp_path / "y.json")["y"].prediction_interval(FRESH[:50])
    assert high - low == approx(12 * np.ptp(curve[0].prediction_interval(FRESH[:50]), axis=0), 1e-3)


def test_frozen_file_keeps_its_error_between_the_levels(tmp_path):
    """Written by the first release that stored it. Never regenerate it."""
    fit = esquad.load(STORED)["y"]
    assert fit([[0.25, 0.5]]) == approx([0.5625], abs=1e-4)
    at_a_level, between = np.ptp(fit.prediction_interval([[0.5, 0.5], [0.25, 0.5]]), axis=0)
    assert at_a_level < 0.01 < between
    assert not fit.checked
    document = json.loads(STORED.read_text())
    document["posteriors"][0]["between_levels"][0]["input"] = 2
    (tmp_path / "broken.json").write_text(json.dumps(document))
    with pytest.raises(ValueError, match="input"):
        esquad.load(tmp_path / "broken.json")


def test_the_error_between_levels_mostly_changes_its_sign_at_each():
    """As the error of interpolation does, which is a multiple of prod (x - level)."""
    levels, x = np.array([0.0, 1, 2, 3]), np.array([-0.3, 0.3, 0.6, 1.4, 2.5, 3.2])
    error = BetweenLevels(0, levels, np.array([2.0]))
    factors, stds = error.covariance_factors(x[:, None])[..., 0], error.stds(x[:, None])
    signs = np.sign(np.prod(x[:, None] - levels, axis=1))
    expected = np.where(np.outer(signs, signs) > 0, 1, 2 * tuned.ONE_SIGNED_SHARE - 1)
    assert factors.T @ factors / (stds * stds.T) == approx(expected)
