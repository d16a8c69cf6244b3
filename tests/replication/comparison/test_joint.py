"""The joint test passes tables that come from its hypothesis, and fails others."""

import numpy as np
import pandas as pd
import pytest
from committed import committed
from scipy import stats

from replication.comparison import joint
from replication.comparison.bands import fit_tables
from replication.comparison.simulation import Simulation
from replication.comparison.table_sets import experiments
from replication.experiments.models import PISTON
from replication.experiments.problem import Problem
from replication.support.printed import printed_values

SIZES = {"as_written": (60, 40), "conventions": (40, 20)}
CELLS = printed_values().query("degree == 2 and method == 'random' and ratio > 1")
PRINTED = np.log(CELLS["paper"].to_numpy(dtype=float))[None]
STATISTICS = pytest.mark.parametrize("statistic", [joint.summed_z, joint.mahalanobis])


def simulated_fits(model, seed):
    problem = Problem.of(model, 2, 5)
    simulations = [
        Simulation(problem, method, seed, [1, 1.15, 1.25], 5) for method in ("random", "effective")
    ]
    return pd.concat(t for s in simulations for t in fit_tables(s, SIZES)).assign(degree=2)


def toolkit_tables(fits):
    return experiments(fits[fits["hypothesis"] == "toolkit"], CELLS)


@pytest.fixture(scope="module")
def fits():
    return simulated_fits(PISTON, 0), simulated_fits(PISTON, 1)


def test_p_values_are_those_of_the_closed_forms_for_normal_cells():
    rng, degrees = np.random.default_rng(0), pd.Series([2, 2, 3, 3])
    null, table = rng.standard_normal((200_000, 4)), np.array([[2.0, 1, 1, 0.5]])
    summed, distance = (
        joint.JointTest(null, degrees, statistic).p_values(table)[0]
        for statistic in (joint.summed_z, joint.mahalanobis)
    )
    assert summed == pytest.approx(2 * stats.norm.sf(2.25), rel=0.05)
    assert distance == pytest.approx(stats.chi2(4).sf(6.25), rel=0.05)


def test_calibration_mends_a_statistic_that_is_fitted_to_few_experiments():
    few, independent, fresh = np.split(
        np.random.default_rng(0).standard_normal((20_100, 20)), [100, 10_100]
    )
    test = joint.JointTest(few, pd.Series([2] * 20), joint.mahalanobis)
    assert np.mean(test.p_values(fresh) <= 0.05) > 0.15
    assert np.mean(test.p_values(fresh, independent) <= 0.05) == pytest.approx(0.05, abs=0.01)


def test_parts_of_the_cells_add_up_to_the_squared_distance():
    parts = committed("joint_cells").groupby("hypothesis")["part"]
    tests = committed("joint_test")
    assert parts.sum().tolist() == pytest.approx((tests["all_cells_value"] ** 2).tolist())
    assert parts.size().tolist() == tests["all_cells_cells"].tolist()


@STATISTICS
def test_independent_tables_of_the_hypothesis_are_seldom_rejected(fits, statistic):
    null, fresh = map(toolkit_tables, fits)
    p_values = joint.JointTest(null, CELLS["degree"], statistic).p_values(fresh)
    assert 0.02 < np.mean(p_values <= 0.05) < 0.11
    assert 0.4 < np.mean(p_values <= 0.5) < 0.65


@STATISTICS
def test_printed_tables_pass_and_fail_once_their_errors_are_doubled(fits, statistic):
    test = joint.JointTest(toolkit_tables(fits[0]), CELLS["degree"], statistic)
    doubled = PRINTED + np.log(2) * CELLS["quantity"].str.startswith("error").to_numpy()
    assert test.p_values(PRINTED)[0] > 0.05
    assert test.p_values(doubled)[0] < 0.001


def test_tables_of_the_other_hypothesis_are_often_rejected(fits):
    test = joint.JointTest(toolkit_tables(fits[0]), CELLS["degree"], joint.mahalanobis)
    as_written = experiments(fits[1][fits[1]["hypothesis"] == "as-written"], CELLS)
    assert np.mean(test.p_values(as_written) <= 0.05) > 0.3


def test_tables_of_an_experiment_prune_the_same_systems(fits):
    """Then no condition number can rise from one table to the next."""
    cells = printed_values().query("degree == 2 and quantity in ['kappa', 'kappa_min']")
    as_written = fits[0][fits[0]["hypothesis"] == "as-written"]
    shared, fresh = (
        np.diff(experiments(as_written, cells, shared).reshape(-1, 3, 2), axis=1)
        for shared in (True, False)
    )
    assert (shared <= 1e-9).all()
    assert (fresh > 0).any()
