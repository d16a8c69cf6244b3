import itertools

import numpy as np
import pytest
from committed import committed

import esquad
from replication.experiments import checks, illustrations
from replication.experiments.models import EXPONENTIAL, RUNGE
from replication.experiments.runge import study as runge_study
from replication.experiments.singular import singular_draws
from replication.experiments.trials import run_trials, summarise, trial_table
from replication.internals import Grid, GridRows, pivot_rows
from replication.presentation.figures.exponential import draw
from replication.support.seeds import stream


def test_singular_draws_are_kept_and_shown():
    reference = esquad.project(esquad.Basis.total_order(EXPONENTIAL.inputs, 2), EXPONENTIAL)
    runs = trial_table(list(run_trials(EXPONENTIAL, 2, 3, [1, 1.5], 60, 0)), reference)
    square = runs.query("method == 'random' and ratio == 1")
    assert square["repetition"].tolist() == list(range(1, 61))
    assert square["singular"].any()
    assert (square["singular"] == (square["kappa"] > 1e6)).all()
    assert (square.loc[square["singular"], ["error", "kappa"]] == np.inf).all(axis=None)
    summary = summarise(runs)
    assert summary.query("method == 'random' and ratio == 1")["error_mean"].item() == np.inf
    legend = draw(summary)["figure3_errors"].legends[0]
    assert any("singular" in text.get_text() for text in legend.get_texts())


def test_sparse_grid_is_the_two_axes_and_the_three_by_three_grid():
    three, five = (np.polynomial.legendre.leggauss(n)[0].round(9) for n in (3, 5))
    expected = {*itertools.product(three, three), *((x, 0) for x in five), *((0, y) for y in five)}
    assert set(map(tuple, illustrations.sparse_grid(5).round(9))) == expected
    assert len(illustrations.sparse_grid(5)) == 17


def test_draws_with_replacement_are_singular_as_often_as_they_repeat_a_row():
    table = singular_draws(4, 21, [1], 400, 0)["singular"].query("degree == 4").set_index("grid")
    repeats = 1 - np.prod(1 - np.arange(15) / 21**2)
    assert table["singular_share"]["stated+replacement"] == pytest.approx(repeats, abs=0.06)
    assert table["singular_share"]["stated"] < 0.02


def test_added_run_agrees_with_a_dense_fit_by_numpy():
    tables = runge_study(9, [0.5, 1.0], 5, 3, 0)
    added = tables["added_runs"].iloc[0]
    basis = esquad.Basis.hyperbolic(RUNGE.inputs, 9, 0.5)
    nodes, weights = np.polynomial.legendre.leggauss(10)
    grid = np.array(list(itertools.product(nodes, nodes)))
    rows = pivot_rows(GridRows(Grid.of(basis)), ties=stream(0, "q=0.5", added["tie_break"]))
    rows = np.r_[rows, np.linalg.norm(grid - [added["x"], added["y"]], axis=1).argmin()]
    root = np.sqrt(np.outer(weights, weights).ravel()[rows])
    x = np.linalg.lstsq(root[:, None] * basis(grid[rows]), root * RUNGE(grid[rows]))[0]
    axis = np.linspace(-0.9975, 0.9975, 400)
    mesh = np.array(list(itertools.product(axis, axis)))
    misfit = basis(mesh) @ x - RUNGE(mesh)
    error = np.linalg.norm(misfit) / np.linalg.norm(RUNGE(mesh))
    assert added["error_after"] == pytest.approx(error, rel=0.005)
    assert added["largest_error_after"] == pytest.approx(np.abs(misfit).max(), rel=0.05)
    assert added["fit_at_peak_after"] == pytest.approx(basis(np.array([[0.9, -0.9]]))[0] @ x)


def test_checks_stop_on_a_wrong_value():
    names = "exponential/summary", "exponential/reference", "piston/summary", "piston/moments"
    *tables, moments = map(committed, names)
    with pytest.raises(ValueError, match="relative mean"):
        checks.check(*tables, moments * 1.005, committed("piston/sobol"))
