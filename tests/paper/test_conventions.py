import numpy as np
import pytest

import esquad
from esquad._selection.greedy import pivot_rows
from replication import conventions
from replication.models import PISTON
from replication.simulation import Problem, Simulation
from replication.studies.trials import run_trials, trial_table


def test_row_scaling_divides_by_the_squared_norm():
    matrix, right_side = conventions.scale_rows(np.array([[3.0, 4], [0, 2]]), np.array([50.0, 8]))
    assert matrix == pytest.approx(np.array([[0.12, 0.16], [0, 0.5]]))
    assert right_side == pytest.approx([2, 2])


def test_pruning_order_ranks_by_the_largest_degree_first():
    indices = np.array([[0, 0, 0], [1, 1, 1], [0, 2, 0], [1, 0, 2], [2, 1, 0], [0, 0, 3]])
    assert conventions.largest_degree_ranks(indices).tolist() == [0, 1, 2, 3, 3, 4]


def test_sixteen_bit_pivots_index_as_numpy_would():
    rows, grid = np.array([0, 32767, 32768, 65535, 65536, 78124]), np.arange(78125)
    assert (conventions.wrap_to_int16(rows, 78125) == grid[[0, 32767, -32768, -1, 0, 12588]]).all()


@pytest.fixture(scope="module")
def problem():
    return Problem.of(PISTON, 2, 5)


def test_without_conventions_the_simulation_is_the_library(problem):
    reference = esquad.project(esquad.Basis.total_order(PISTON.inputs, 2), PISTON, nodes=5)
    table = trial_table(list(run_trials(PISTON, 2, None, [1, 1.25], 0, 0)), reference)
    order = problem.term_order((), np.arange(36))
    for row in table.itertuples():
        measured = problem.measure(pivot_rows(problem.rows), order[: row.terms], ())
        assert measured == pytest.approx((row.error, row.kappa), rel=1e-9)


def test_fast_solve_matches_the_svd_on_random_rows(problem):
    rng, terms = np.random.default_rng(0), np.arange(36)
    for _ in range(200):
        rows = problem.choose_rows("random", rng)
        matrix = problem.rows.take(rows)
        error = np.linalg.norm(
            np.linalg.solve(matrix, problem.right_side[rows]) - problem.reference
        )
        expected = error, np.linalg.cond(matrix)
        assert problem.measure(rows, terms, ()) == pytest.approx(expected, rel=1e-6)


def test_repeated_row_is_singular_and_not_a_large_number(problem):
    rows = pivot_rows(problem.rows)
    rows[1] = rows[0]
    assert problem.measure(rows, np.arange(36), ()) == (np.inf, np.inf)


def test_conventions_that_are_passed_over_change_nothing(problem):
    rows, order = pivot_rows(problem.rows), np.arange(36)
    assert problem.relevant(conventions.ALL, "effective", 1) == (conventions.ROW_SCALING,)
    with_all = problem.measure(rows, problem.term_order(conventions.ALL, order), conventions.ALL)
    assert with_all == pytest.approx(problem.measure(rows, order, (conventions.ROW_SCALING,)))


def test_outcomes_do_not_depend_on_what_was_asked_before(problem):
    busy, fresh = Simulation(problem, "random", 7), Simulation(problem, "random", 7)
    busy.outcomes(1.25, conventions.ALL, 3, 4)
    assert (busy.outcomes(1.15, (), 4, 5)[:2, :3] == fresh.outcomes(1.15, (), 2, 3)).all()
