import numpy as np
import pytest
from scipy import linalg

import esquad
from replication.experiments.images import random_image
from replication.experiments.models import PISTON
from replication.experiments.nested import nested_fits
from replication.experiments.pivots import shares_of_largest, squared_residuals
from replication.experiments.problem import Problem
from replication.experiments.trials import run_trials, trial_table
from replication.internals import pivot_rows

RATIOS = [1, 1.15, 1.25]


@pytest.fixture(scope="module")
def problem():
    return Problem.of(PISTON, 2, 5)


def test_without_conventions_the_simulation_is_the_library(problem):
    reference = esquad.project(esquad.Basis.total_order(PISTON.inputs, 2), PISTON, nodes=5)
    table = trial_table(list(run_trials(PISTON, 2, None, RATIOS, 0, 0)), reference)
    measured = problem.measure(pivot_rows(problem.rows), np.arange(36), table["terms"].tolist())
    assert np.array(measured) == pytest.approx(table[["error", "kappa"]].to_numpy(), rel=1e-9)


@pytest.mark.parametrize(("degree", "draws"), [(2, 200), (3, 40), (4, 5)])
def test_nested_fits_match_separate_svds(degree, draws):
    problem, rng = Problem.of(PISTON, degree, 5), np.random.default_rng(0)
    terms = problem.rows.terms
    sizes = [round(terms / ratio) for ratio in RATIOS]
    for _ in range(draws):
        rows = rng.choice(problem.rows.size, terms, replace=False)
        matrix, right_side = problem.rows.take(rows), problem.right_side[rows]
        fits = nested_fits(matrix, right_side, sizes)
        for size, (x, kappa) in zip(sizes, fits, strict=True):
            expected, *_, values = np.linalg.lstsq(matrix[:, :size], right_side)
            assert kappa == pytest.approx(values[0] / values[-1], rel=2e-6)
            assert np.linalg.norm(x - expected) < 1e-10 * np.linalg.norm(expected)


@pytest.mark.parametrize("terms", [36, 120])
def test_repeated_row_makes_the_square_system_singular_and_not_the_pruned_one(terms):
    for seed in range(10):
        matrix = np.random.default_rng(seed).standard_normal((terms, terms))
        matrix[1] = matrix[0]
        square, pruned = nested_fits(matrix, np.ones(terms), [terms, 30])
        assert square[1] == np.inf
        assert pruned[1] == pytest.approx(np.linalg.cond(matrix[:, :30]))


@pytest.mark.parametrize("degree", [2, 3])
def test_image_of_a_pivoting_is_a_pivoting(degree):
    problem, rng = Problem.of(PISTON, degree, 5), np.random.default_rng(0)
    rows = pivot_rows(problem.rows, ties=rng)
    image = random_image(problem, rows, rng)
    matrix = problem.rows.take(np.arange(problem.rows.size))
    along = (matrix @ np.linalg.qr(matrix[image].T)[0]) ** 2
    residuals = np.cumsum(along[:, ::-1], axis=1)[:, ::-1]  # of each row, before each step
    assert set(image) != set(rows)
    assert np.diag(residuals[image]) == pytest.approx(residuals.max(axis=0), rel=1e-9)


def test_replay_tells_lapacks_pivots_from_others():
    matrix = np.random.default_rng(0).standard_normal((40, 6))
    rows = linalg.qr(matrix.T, pivoting=True, mode="r")[1][:6]
    assert shares_of_largest(squared_residuals(matrix, rows), rows) == pytest.approx(1)
    assert shares_of_largest(squared_residuals(matrix, rows[::-1]), rows[::-1]).min() < 0.9
