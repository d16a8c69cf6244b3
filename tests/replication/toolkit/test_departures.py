import numpy as np
import pytest

import esquad
from replication.experiments.models import PISTON
from replication.experiments.pivots import squared_residuals
from replication.toolkit import departures
from replication.toolkit.departures import skipped_swaps


def test_row_scaling_divides_by_the_squared_norm():
    matrix, right_side = departures.scale_rows(np.array([[3.0, 4], [0, 2]]), np.array([50.0, 8]))
    assert matrix == pytest.approx(np.array([[0.12, 0.16], [0, 0.5]]))
    assert right_side == pytest.approx([2, 2])


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_toolkit_order_lists_each_term_once_by_its_largest_degrees(degree):
    indices = esquad.Basis.total_order(PISTON.inputs, degree).indices
    order = departures.toolkit_order(indices)
    assert sorted(order) == list(range(len(indices)))
    ranks = [sorted(term, reverse=True) for term in indices[order].tolist()]
    assert ranks == sorted(ranks)


def test_sixteen_bit_pivots_index_as_numpy_would():
    rows, grid = np.array([0, 32767, 32768, 65535, 65536, 78124]), np.arange(78125)
    assert (departures.wrap_to_int16(rows, 78125) == grid[[0, 32767, -32768, -1, 0, 12588]]).all()


def test_control_replaces_as_many_pivots_as_would_wrap_and_repeats_none():
    rows = np.arange(0, 40000, 100)
    spoiled = departures.spoil(rows, 40000, np.random.default_rng(0))
    assert len(set(spoiled)) == len(rows)
    assert len(set(spoiled) - set(rows)) == np.sum(rows > 32767)


@pytest.mark.parametrize(
    ("rows", "skipped"), [([0, 1, 2], [False, True, False]), ([0, 2, 1], [False] * 3)]
)
def test_swap_is_skipped_where_the_best_row_stands_at_twice_the_step(rows, skipped):
    matrix, rows = np.diag([3.0, 1, 2]), np.array(rows)
    assert skipped_swaps(squared_residuals(matrix, rows), rows) == skipped


def test_wrong_pivot_is_not_put_down_to_the_skipped_swap_without_cause():
    matrix, rows = np.diag([4.0, 1, 2, 3]), np.arange(4)
    assert not skipped_swaps(squared_residuals(matrix, rows), rows)[1]
