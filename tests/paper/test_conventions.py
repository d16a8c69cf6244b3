import numpy as np
import pytest
from scipy import stats

import esquad
from esquad._selection.greedy import pivot_rows
from replication import conventions
from replication.models import PISTON
from replication.nested import nested_fits
from replication.printed import data_table
from replication.simulation import Problem, Simulation
from replication.studies.trials import run_trials, trial_table

RATIOS = [1, 1.15, 1.25]


def test_row_scaling_divides_by_the_squared_norm():
    matrix, right_side = conventions.scale_rows(np.array([[3.0, 4], [0, 2]]), np.array([50.0, 8]))
    assert matrix == pytest.approx(np.array([[0.12, 0.16], [0, 0.5]]))
    assert right_side == pytest.approx([2, 2])


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_toolkit_order_lists_each_term_once_by_its_largest_degrees(degree):
    indices = esquad.Basis.total_order(PISTON.inputs, degree).indices
    order = conventions.toolkit_order(indices)
    assert sorted(order) == list(range(len(indices)))
    ranks = [sorted(term, reverse=True) for term in indices[order].tolist()]
    assert ranks == sorted(ranks)


def test_sixteen_bit_pivots_index_as_numpy_would():
    rows, grid = np.array([0, 32767, 32768, 65535, 65536, 78124]), np.arange(78125)
    assert (conventions.wrap_to_int16(rows, 78125) == grid[[0, 32767, -32768, -1, 0, 12588]]).all()


def test_control_replaces_as_many_pivots_as_would_wrap_and_repeats_none():
    rows = np.arange(0, 40000, 100)
    spoiled = conventions.spoil(rows, 40000, np.random.default_rng(0))
    assert len(set(spoiled)) == len(rows)
    assert len(set(spoiled) - set(rows)) == np.sum(rows > 32767)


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
    image = problem.image(rows, rng)
    matrix = problem.rows.take(np.arange(problem.rows.size))
    along = (matrix @ np.linalg.qr(matrix[image].T)[0]) ** 2
    residuals = np.cumsum(along[:, ::-1], axis=1)[:, ::-1]  # of each row, before each step
    assert set(image) != set(rows)
    assert np.diag(residuals[image]) == pytest.approx(residuals.max(axis=0), rel=1e-9)


def test_images_give_the_errors_that_fresh_pivotings_give(problem):
    fresh, images = (
        Simulation(problem, "effective", seed, RATIOS, pivotings).outcomes((), 300, 1, 1.15)
        for seed, pivotings in [(0, 300), (1, 5)]
    )
    assert stats.ks_2samp(fresh[:, 0, 0], images[:, 0, 0]).pvalue > 0.01


def test_model_of_the_toolkit_gives_what_the_toolkit_gave_where_ties_do_not_matter():
    runs = data_table("toolkit_runs").query("inputs == 'on [-1, 1]' and degree < 4")
    for degree, ratio in [(2, 1), (2, 1.25), (3, 1)]:
        simulation = Simulation(Problem.of(PISTON, degree, 5), "effective", 0, RATIOS, 3)
        kappas = simulation.outcomes(conventions.ALL, 6, 1, ratio)[:, 0, 1]
        given = runs.query(f"degree == {degree} and ratio == {ratio}")["kappa_given"].item()
        assert kappas == pytest.approx([float(given)] * 6, rel=2e-6)


def test_conventions_that_are_passed_over_change_nothing(problem):
    assert problem.relevant(conventions.ALL, "effective", 1) == (conventions.ROW_SCALING,)
    simulation = Simulation(problem, "effective", 0, RATIOS, 3)
    with_all, scaled = (
        simulation.outcomes(c, 5, 1, 1) for c in (conventions.ALL, (conventions.ROW_SCALING,))
    )
    assert with_all == pytest.approx(scaled)


def test_outcomes_do_not_depend_on_what_was_asked_before(problem):
    busy, fresh = (Simulation(problem, "random", 7, RATIOS, 1) for _ in range(2))
    busy.outcomes(conventions.ALL, 3, 4, 1.25)
    assert (busy.outcomes((), 4, 5, 1.15)[:2, :3] == fresh.outcomes((), 2, 3, 1.15)).all()
