import numpy as np
import pytest
from scipy import stats

import esquad
from replication.comparison.notebook import image_statistics
from replication.comparison.simulation import Simulation
from replication.experiments.images import Images
from replication.experiments.models import PISTON
from replication.experiments.problem import Problem
from replication.internals import Grid, fit_without_checks, pivot_rows
from replication.support.printed import data_table
from replication.toolkit import departures

RATIOS = [1, 1.15, 1.25]


@pytest.fixture(scope="module")
def problem():
    return Problem.of(PISTON, 2, 5)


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
        kappas = simulation.outcomes(departures.ALL, 6, 1, ratio)[:, 0, 1]
        given = runs.query(f"degree == {degree} and ratio == {ratio}")["kappa_given"].item()
        assert kappas == pytest.approx([float(given)] * 6, rel=2e-6)


def test_conventions_that_are_passed_over_change_nothing(problem):
    simulation = Simulation(problem, "effective", 0, RATIOS, 3)
    assert simulation.relevant(departures.ALL, 1) == (departures.ROW_SCALING,)
    with_all, scaled = (
        simulation.outcomes(c, 5, 1, 1) for c in (departures.ALL, (departures.ROW_SCALING,))
    )
    assert with_all == pytest.approx(scaled)


def test_outcomes_do_not_depend_on_what_was_asked_before(problem):
    busy, fresh = (Simulation(problem, "random", 7, RATIOS, 1) for _ in range(2))
    busy.outcomes(departures.ALL, 3, 4, 1.25)
    assert (busy.outcomes((), 4, 5, 1.15)[:2, :3] == fresh.outcomes((), 2, 3, 1.15)).all()


def test_statistics_of_an_image_are_those_of_the_librarys_fit_to_its_points():
    problem, basis = Problem.of(PISTON, 2, 5), esquad.Basis.total_order(PISTON.inputs, 2)
    images, points = Images(problem, pivot_rows(problem.rows)), Grid.of(basis).rule()[0]
    statistics = image_statistics(problem, images)
    assert len(statistics) == 5040 * 2**7
    for number in np.random.default_rng(0).integers(len(statistics), size=4):
        chosen = points[images.rows(number)]
        fit = fit_without_checks(esquad.Design.from_points(basis, chosen), PISTON(chosen))
        assert statistics[number] == pytest.approx([fit.variance, *fit.sobol_first.values()])
