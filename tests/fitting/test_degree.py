"""A warning blames the degree if that is why a fit is poor."""

import re

import numpy as np


def test_a_moving_peak_blames_the_degree_and_no_run(user, case):
    user.fit(case("moving_peak"))
    (line,) = [line for line in user.warnings.splitlines() if line.startswith("Warning")]
    assert "degree 4 cannot follow the model" in line


def test_a_wild_run_in_a_curve_is_still_named(fitted):
    points = np.random.default_rng(0).random((40, 2))
    values = np.outer(points @ [1, 2], [1, 0.5, 0.1])
    values[6, 2] *= 10
    assert "contradict run 7:" in str(fitted(points, values, 2).warnings)


def test_a_wave_blames_the_degree_and_noise_does_not(fitted):
    rng = np.random.default_rng(0)
    points = rng.random((100, 2))
    wave, noise = np.sin(12 * points[:, 0]), rng.normal(0, 0.7, 100)
    assert "degree 2 cannot follow" in str(fitted(points, points[:, 1] + wave, 2).warnings)
    assert "unexplained" in str(fitted(points, points[:, 1] + noise, 2).warnings)


def test_the_advised_lower_degree_does_as_well_as_was_said(user, case):
    (text,) = user.outputs(case("prune_high_degree"), "--prune", "auto")["y"]["warnings"]
    degree = int(re.search(r"and degree (\d) would give", text)[1])
    lower = user.outputs(case("prune_high_degree", degree))["y"]
    assert lower["loo_error"] < 0.05
    assert not lower["warnings"]
