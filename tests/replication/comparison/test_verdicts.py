"""The rule itself, and that it catches a wrong paper and a wrong replication."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from esquad import Basis
from esquad._polynomials.grid import Grid
from esquad._selection.dense import DenseRows
from replication.comparison.bands import bands_of_cell
from replication.comparison.claims.piston import falls_with_pruning
from replication.comparison.simulation import Simulation
from replication.comparison.table_sets import sets_of_twenty
from replication.comparison.verdicts import AS_WRITTEN, Band, examine, verdict
from replication.experiments.models import PISTON
from replication.experiments.problem import Problem
from replication.support.printed import printed_values
from replication.toolkit.departures import ALL

SIZES = {
    "effective": {"as_written": (60, 2), "conventions": (30, 2)},
    "random": {"as_written": (20, 30), "conventions": (10, 30)},
}


def simulate(problem, method):
    return Simulation(problem, method, 0, [1, 1.15, 1.25], 10)


def judge(printed, values, **under):
    def values_under(conventions):
        return np.array(under.get("_".join(c.split("-")[0] for c in conventions), values))

    name, bands = verdict(examine(printed, values_under, ALL))
    return name, [band.conventions for band in bands]


@pytest.mark.parametrize(
    ("printed", "value", "expected"),
    [
        ("4.9126", 4.91266, "reproduced"),  # truncated
        ("4.9127", 4.91266, "reproduced"),  # rounded
        ("4.9128", 4.91266, "unexplained"),
        ("4.9125", 4.91266, "unexplained"),
        ("0.044", 0.0443, "reproduced"),
        ("0.0440", 0.0443, "unexplained"),  # a trailing zero is a digit
        ("330", 331, "unexplained"),
        ("330", 329, "unexplained"),
    ],
)
def test_digits(printed, value, expected):
    assert judge(printed, [value])[0] == expected


def test_band_is_the_central_99_percent():
    values = np.linspace(0, 1, 10001)
    verdicts = [judge(p, values)[0] for p in ("0.0040", "0.0060", "0.9940", "0.9960")]
    assert verdicts == ["unexplained", "consistent", "consistent", "unexplained"]
    assert Band.of("0.2500", values).percentile == pytest.approx(25, abs=0.02)


def test_singular_experiments_stay_in_the_band():
    band = Band.of("1.0", np.array([1.0] * 90 + [np.inf] * 10))
    assert (band.high, band.match) == (np.inf, "statistical")


def test_explanation_names_the_fewest_conventions():
    assert judge("2.0", [1], row=[2], row_pruning=[2]) == ("explained", ["row-scaling"])
    assert judge("2.0", [1], row_int16=[2]) == ("explained", ["row-scaling+int16-pivots"])
    assert judge("2.0", [1], row=[1, 3], int16=[2])[1] == ["int16-pivots", "row-scaling"]


def test_sets_of_twenty_have_the_exact_distribution():
    values = np.random.default_rng(0).random((2000, 30))
    minima = values.ravel()[sets_of_twenty(2000, 30)].min(axis=1)
    assert stats.kstest(minima, stats.beta(1, 20).cdf).statistic < 0.03


def unexplained(simulation, method, change=lambda cell: cell):
    cells = printed_values().query(f"degree == 2 and method == '{method}'").itertuples()
    return {
        (cell.ratio, cell.quantity)
        for cell in cells
        if verdict(bands_of_cell(simulation, change(cell), SIZES[method]))[0] == "unexplained"
    }


@pytest.fixture(scope="module")
def problem():
    return Problem.of(PISTON, 2, 5)


@pytest.mark.parametrize("method", ["effective", "random"])
def test_the_true_problem_leaves_nothing_unexplained(problem, method):
    assert unexplained(simulate(problem, method), method) == set()


def test_printed_value_that_is_off_is_caught(problem):
    wrong = {"5.185": "5.186", "0.0375": "0.0575"}
    found = unexplained(
        simulate(problem, "effective"),
        "effective",
        lambda cell: cell._replace(paper=wrong.get(cell.paper, cell.paper)),
    )
    assert found == {(1, "kappa"), (1.15, "error")}


def test_misprinted_piston_range_is_caught():
    misprinted = replace(PISTON, ranges={**PISTON.ranges, "S": (0.002, 0.005)})
    found = unexplained(simulate(Problem.of(misprinted, 2, 5), "effective"), "effective")
    assert (1, "error") in found


def test_missing_quadrature_weights_are_caught(problem):
    basis = Basis.total_order(PISTON.inputs, 2)
    points = Grid.of(basis).rule()[0]
    unweighted = replace(problem, rows=DenseRows(basis(points)), right_side=PISTON(points))
    assert (1, "kappa") in unexplained(simulate(unweighted, "effective"), "effective")


def test_random_rows_in_place_of_pivots_are_caught(problem):
    found = unexplained(simulate(problem, "random"), "effective")
    assert {(1, "kappa"), (1.15, "kappa"), (1.25, "kappa")} <= found


@pytest.mark.parametrize(
    ("steps", "expected"),
    [((0.9, 0.9), "holds"), ((0.999, 0.999), "holds"), ((1, 1), "fails"), ((0.9, 1), "fails")],
)
def test_claim_of_a_fall_is_held_to_its_words_under_both_seeds(steps, expected):
    cells = printed_values()
    rank = cells["ratio"].rank(method="dense")
    bands = pd.concat(
        cells[["id"]].assign(seed=seed, conventions=AS_WRITTEN, median=step**rank)
        for seed, step in zip(("main", "second"), steps, strict=True)
    )
    assert falls_with_pruning(cells[["id", "paper"]], bands).verdict == expected
